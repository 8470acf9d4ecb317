"""The scripts and styles that draw a map, joined up for a saved file or the served page."""

import base64
import json
import re
from importlib.resources import files

_LEAFLET = files("xstatic.pkg.leaflet") / "data"
_ASSETS = files("hybridroute.export.map") / "assets"
_SCRIPTS = (
    "dom",
    "colours",
    "lines",
    "ground",
    "water",
    "roads",
    "relief",
    "labels",
    "profile",
    "route",
    "arrows",
    "card",
    "directions",
    "legend",
    "view",
)
_STYLES = ("frame", "card", "directions", "profile")


def asset(name: str) -> str:
    """The text of a file in `assets`."""
    return _ASSETS.joinpath(*name.split("/")).read_text("utf-8")


def drawing_script(*more: str) -> str:
    """The drawing code, and more code that uses it, in a scope of their own."""
    parts = [*(asset(f"{name}.js") for name in _SCRIPTS), *more]
    return "\n".join(["(() => {", '"use strict";', *parts, "})();"])


def style_sheet() -> str:
    """Leaflet's styles and ours."""
    leaflet = (_LEAFLET / "leaflet.css").read_text("utf-8")
    leaflet = re.sub(r"url\((images/.*?)\)", lambda url: f"url({_image(url[1])})", leaflet)
    return "\n".join([leaflet, *(asset(f"styles/{name}.css") for name in _STYLES)])


def leaflet_script() -> str:
    """Leaflet, with the pictures of its default marker."""
    code = (_LEAFLET / "leaflet.js").read_text("utf-8").partition("//# sourceMappingURL")[0]
    marker = {
        "iconUrl": _image("images/marker-icon.png"),
        "iconRetinaUrl": _image("images/marker-icon-2x.png"),
        "shadowUrl": _image("images/marker-shadow.png"),
    }
    options = json.dumps(marker)
    return f"{code}\nL.Icon.Default.imagePath = '';\nL.Icon.Default.mergeOptions({options});"


def jquery_script() -> str:
    """JQuery, which folium's popups need."""
    return (files("xstatic.pkg.jquery") / "data" / "jquery.slim.min.js").read_text("utf-8")


def _image(path: str) -> str:
    return f"data:image/png;base64,{base64.b64encode((_LEAFLET / path).read_bytes()).decode()}"
