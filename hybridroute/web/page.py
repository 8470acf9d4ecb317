"""The page, and what only its script asks for. None of this is part of the public API."""

from importlib.resources import files
from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.encoders import jsonable_encoder
from fastapi.responses import HTMLResponse, JSONResponse, Response

from hybridroute.export.map import bundle
from hybridroute.export.map.basemap import basemap
from hybridroute.export.map.box import Box
from hybridroute.export.map.scene import region_scene, route_scene
from hybridroute.export.units import units_named
from hybridroute.web.routers import Routers
from hybridroute.web.schema import Preset, Text, Trip

# The browser itself keeps the page from calling anyone else, and from running inline scripts.
# The page evaluates no strings, but tools that drive a browser do.
_POLICY = {"Content-Security-Policy": "default-src 'self' 'unsafe-eval'; img-src 'self' data:"}

_SCRIPTS = ("client", "suggest", "fields", "places", "cars", "more", "form", "page")
# The command line's way to ease off, and the page's.
_EASING = "add --ease-off", "tick “Ease off” under “Stops, plugs, prices and more”"

_Latitude = Annotated[float, Query(ge=-90, le=90)]
_Longitude = Annotated[float, Query(ge=-180, le=180)]


def _static(name: str) -> str:
    return (files("hybridroute.web") / "static" / name).read_text("utf-8")


def page_routes(routers: Routers, example: dict[str, str] | None) -> APIRouter:
    """The page at /, and the routes under /page. `example` stands in for an empty URL query."""
    page = APIRouter(include_in_schema=False)
    network, whole = routers.network, Box(*routers.network.bounds)
    garage = routers.garage
    start = {
        "region": region_scene(network, whole),
        "bounds": whole.corners(),
        "example": example,
        "cars": {"own": garage.own, "presets": garage.entries()[len(garage.own) :]},
        "defaults": Trip(origin="", destination=""),
    }

    @page.get("/")
    def index() -> Response:
        return HTMLResponse(_static("index.html"), headers=_POLICY)

    @page.get("/page/script.js")
    def script() -> Response:
        ours = bundle.drawing_script(*(_static(f"{name}.js") for name in _SCRIPTS))
        return Response(f"{bundle.leaflet_script()}\n{ours}", media_type="text/javascript")

    @page.get("/page/style.css")
    def style() -> Response:
        return Response(f"{bundle.style_sheet()}\n{_static('page.css')}", media_type="text/css")

    @page.get("/page/start")
    def opening() -> Response:
        return JSONResponse(jsonable_encoder(start))

    @page.get("/page/car")
    def car(name: Text) -> Preset:
        return garage.entry(name)

    @page.get("/page/basemap")
    def roads(west: _Longitude, south: _Latitude, east: _Longitude, north: _Latitude) -> Response:
        return JSONResponse(basemap(network, Box(west, south, east, north)))

    @page.post("/page/scene")
    def scene(trip: Trip) -> Response:
        drawn = route_scene(routers.plan(trip), units_named(trip.units))
        return JSONResponse(drawn | {"easing_hint": drawn["easing_hint"].replace(*_EASING)})

    return page
