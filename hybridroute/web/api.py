"""The public JSON API."""

from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.responses import HTMLResponse, JSONResponse, Response

from hybridroute.export.document import route_document
from hybridroute.export.gpx import route_gpx
from hybridroute.export.map.page import route_map
from hybridroute.export.units import UnitSystem
from hybridroute.network.addresses.lookup import suggest
from hybridroute.network.places.locate import MAX_PLACE_LENGTH, MAX_WORDS_LENGTH
from hybridroute.network.places.map_links import has_link
from hybridroute.web.routers import Routers
from hybridroute.web.schema import Preset, Problem, Route, Suggestion, Trip


class _GpxResponse(Response):
    media_type = "application/gpx+xml"


def api_routes(routers: Routers) -> APIRouter:
    """The routes under /api."""
    failure = {
        "description": "400: bad input. 413: too large. 422: no route meets the trip.",
        "content": {"application/json": {"schema": Problem.model_json_schema()}},
    }
    api = APIRouter(
        prefix="/api",
        responses={"4XX": failure},
        generate_unique_id_function=lambda route: route.name,
    )

    @api.post("/route", response_model=Route)
    def route(trip: Trip) -> Response:
        """The route and the battery plan of a trip."""
        return JSONResponse(route_document(routers.plan(trip)))

    @api.post("/route.gpx", response_class=_GpxResponse)
    def gpx(trip: Trip) -> str:
        """The same route as GPX, with the directions."""
        return route_gpx(routers.plan(trip))

    @api.post("/route.html", response_class=HTMLResponse)
    def saved_map(trip: Trip, units: UnitSystem | None = None) -> str:
        """The same route as a map in one file. `units` overrides those of the trip."""
        trip.units = units or trip.units
        return route_map(routers.plan(trip), units=trip.units).get_root().render()

    @api.get("/suggest")
    def suggestions(
        text: Annotated[str, Query(max_length=MAX_PLACE_LENGTH)],
        limit: Annotated[int, Query(ge=1, le=20)] = 6,
    ) -> list[Suggestion]:
        """Addresses and names in the network that fit what has been typed so far."""
        if len(text) > MAX_WORDS_LENGTH or has_link(text):
            return []
        matches = suggest(routers.network.addresses, text, limit)
        return [Suggestion(label=match.label, lat=match.lat, lon=match.lon) for match in matches]

    @api.get("/vehicles")
    def vehicles(text: Annotated[str, Query(max_length=MAX_WORDS_LENGTH)] = "") -> list[Preset]:
        """The server's own cars and the presets; with `text`, any cars that have these words."""
        return routers.garage.search(text) if text.strip() else routers.garage.entries()

    return api
