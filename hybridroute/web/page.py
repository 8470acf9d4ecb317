"""The page, and what only its script asks for. None of this is part of the public API."""

from importlib.resources import files
from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.responses import HTMLResponse, JSONResponse, Response

from hybridroute.export.map import bundle
from hybridroute.export.map.basemap import basemap
from hybridroute.export.map.box import Box
from hybridroute.export.map.scene import region_scene, route_scene
from hybridroute.export.units import UnitSystem, units_named
from hybridroute.web.routers import Routers
from hybridroute.web.schema import Trip

# The browser itself keeps the page from calling anyone else, and from running inline scripts.
# The page evaluates no strings, but tools that drive a browser do.
_POLICY = {"Content-Security-Policy": "default-src 'self' 'unsafe-eval'; img-src 'self' data:"}

_Latitude = Annotated[float, Query(ge=-90, le=90)]
_Longitude = Annotated[float, Query(ge=-180, le=180)]


def _static(name: str) -> str:
    return (files("hybridroute.web") / "static" / name).read_text("utf-8")


def page_routes(routers: Routers, example: dict[str, str] | None) -> APIRouter:
    """The page at /, and the routes under /page. `example` stands in for an empty URL query."""
    page = APIRouter(include_in_schema=False)
    network, whole = routers.network, Box(*routers.network.bounds)
    start = {"region": region_scene(network, whole), "bounds": whole.corners(), "example": example}

    @page.get("/")
    def index() -> Response:
        return HTMLResponse(_static("index.html"), headers=_POLICY)

    @page.get("/page/script.js")
    def script() -> Response:
        ours = bundle.drawing_script(
            *map(_static, ("client.js", "suggest.js", "form.js", "page.js"))
        )
        return Response(f"{bundle.leaflet_script()}\n{ours}", media_type="text/javascript")

    @page.get("/page/style.css")
    def style() -> Response:
        return Response(f"{bundle.style_sheet()}\n{_static('page.css')}", media_type="text/css")

    @page.get("/page/start")
    def opening() -> Response:
        return JSONResponse(start)

    @page.get("/page/basemap")
    def roads(west: _Longitude, south: _Latitude, east: _Longitude, north: _Latitude) -> Response:
        return JSONResponse(basemap(network, Box(west, south, east, north)))

    @page.post("/page/scene")
    def scene(trip: Trip, units: UnitSystem = "metric") -> Response:
        return JSONResponse(route_scene(routers.plan(trip), units_named(units)))

    return page
