"""A route or a range as a folium map: one HTML file that works from disk, with no internet."""

import html
import json
from typing import Any

import folium
import numpy as np
from branca.element import Element

from hybridroute.export.map import bundle
from hybridroute.export.map.basemap import basemap
from hybridroute.export.map.box import box_around
from hybridroute.export.map.scene import (
    bare_region_scene,
    range_points,
    range_scene,
    region_scene,
    route_points,
    route_scene,
)
from hybridroute.export.names import printable
from hybridroute.export.units import UnitSystem, units_named
from hybridroute.planning.answer.values import BaseRoute
from hybridroute.planning.range import BaseRange

# The roads that are drawn reach this far past the route: a share of its extent, or some degrees.
_MARGIN = 1.0, 0.06


def route_map(route: BaseRoute, *, units: UnitSystem = "metric") -> folium.Map:
    """The route coloured by charge, with its summary and its profile."""
    scene = route_scene(route, units_named(units))
    network, points = route.detail.network, route_points(route)
    box = box_around(points).widened(*_MARGIN)
    return _OfflineMap(
        f"{route.origin.label} → {route.destination.label}",
        {
            "scene": scene,
            "units": units,
            "region": region_scene(network, box) if network else bare_region_scene(route),
            "basemap": network and basemap(network, box, near=points),
        },
    )


def range_map(reach: BaseRange, *, units: UnitSystem = "metric") -> folium.Map:
    """The roads that a charge reaches with the engine off, one way and there and back."""
    scene = range_scene(reach, units_named(units))
    network, points = reach.network, range_points(reach)
    box = box_around(points).widened(*_MARGIN)
    levels = np.zeros(len(network.links.way), dtype=np.uint8)
    levels[reach.one_way], levels[reach.round_trip] = 1, 2
    return _OfflineMap(
        f"Range from {reach.origin.label}",
        {
            "scene": scene,
            "units": units,
            "region": region_scene(network, box),
            "basemap": basemap(network, box, near=points[:1], reach=levels),
        },
    )


class _Verbatim(Element):
    """Text that goes into the page as it is. folium runs its own elements through Jinja twice."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class _Drawing(Element):
    """The script that draws on a map. It runs after the map is made and before a user's layers."""

    def __init__(self, content: dict[str, Any]) -> None:
        super().__init__()
        # With no "<" left, no name can end the script.
        self.content = json.dumps(content, separators=(",", ":")).replace("<", r"\u003c")

    def render(self, **kwargs: Any) -> str:
        page: Any = self.get_root()
        call = f"showSaved({self._parent and self._parent.get_name()}, {self.content});"
        script = bundle.drawing_script(bundle.asset("saved.js"), call)
        page.script.add_child(_Verbatim(script), name=self.get_name())
        return ""


class _OfflineMap(folium.Map):
    """A folium map that carries its libraries in place of links to them."""

    def __init__(self, title: str, content: dict[str, Any]) -> None:
        super().__init__(content["scene"]["bounds"][0], tiles=None, zoom_control=False)
        self.title = title
        self.default_js, self.default_css, self.glyphicons_css = [], [], ""
        self.add_child(_Drawing(content))

    def render(self, **kwargs: Any) -> Any:
        page: Any = self.get_root()
        head = (
            f"<title>{html.escape(printable(self.title))}</title>\n"
            '<link rel="icon" href="data:,">\n'
            f"<style>{bundle.style_sheet()}</style>\n"
            f"<script>{bundle.leaflet_script()}</script>\n"
            f"<script>{bundle.jquery_script()}</script>"
        )
        page.header.add_child(_Verbatim(head), name="hybridroute")
        if _holds_icon(self):
            self._link_icon_fonts()
        super().render(**kwargs)  # type: ignore[no-untyped-call]

    def _link_icon_fonts(self) -> None:
        """A user's `folium.Icon` needs a plug-in and fonts that exist only online."""
        self.glyphicons_css = getattr(folium.Map, "glyphicons_css", "")
        for name, url in folium.Map.default_js:
            if name.startswith("awesome"):
                self.add_js_link(name, url)
        for name, url in folium.Map.default_css:
            if name.startswith(("awesome", "glyphicons")):
                self.add_css_link(name, url)


def _holds_icon(element: Element) -> bool:
    icons = (element, getattr(element, "icon", None))
    return any(isinstance(icon, folium.Icon) for icon in icons) or any(
        map(_holds_icon, element._children.values())
    )
