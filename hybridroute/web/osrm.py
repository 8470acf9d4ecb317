"""OSRM's route service, so that its clients get thrifty routes."""

from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import JSONResponse

from hybridroute.errors import InputError, NoRouteError
from hybridroute.network.model import Network
from hybridroute.network.places.snapping import snap
from hybridroute.web.osrm_reply import osrm_reply
from hybridroute.web.osrm_request import OsrmError, OsrmRequest, read_request
from hybridroute.web.routers import Routers
from hybridroute.web.schema import Trip

_OTHER_SERVICES = ("nearest", "table", "match", "trip", "tile")
_ANY_CAR = ("driving", "car")


def osrm_routes(routers: Routers) -> APIRouter:
    """The routes under /route. OSRM's own manual describes them, so /openapi.json does not."""
    osrm = APIRouter(include_in_schema=False)

    @osrm.get("/route/{path:path}")
    def route(path: str, request: Request) -> JSONResponse:
        try:
            return JSONResponse(_answer(routers, read_request(path, request.query_params.items())))
        except OsrmError as error:
            return _refusal(error.code, str(error))
        except NoRouteError as error:
            return _refusal("NoRoute", str(error))
        except InputError as error:
            return _refusal("InvalidValue", str(error))

    def not_served() -> JSONResponse:
        return _refusal("InvalidService", "Of OSRM's services, only route is served.")

    for service in _OTHER_SERVICES:
        osrm.get(f"/{service}/{{path:path}}")(not_served)
    return osrm


def _refusal(code: str, message: str) -> JSONResponse:
    return JSONResponse({"code": code, "message": message}, 400)


def _answer(routers: Routers, asked: OsrmRequest) -> dict[str, Any]:
    _check_near_roads(routers.network, asked)
    origin, *via, destination = asked.places
    trip: dict[str, Any] = {
        "origin": origin,
        "destination": destination,
        "via": via,
        "avoid": asked.avoid,
        "charge": asked.charge,
        "alternatives": asked.alternatives > 0,
    }
    if asked.profile not in _ANY_CAR or routers.garage.owns(asked.profile):
        trip["vehicle"] = asked.profile
    route = routers.plan(Trip(**trip))
    places = route.origin, *route.via, route.destination
    for number, (place, radius_m) in enumerate(zip(places, asked.radiuses_m, strict=True)):
        if place.snap_m > radius_m:
            raise OsrmError(
                "NoSegment", f"No road is within {radius_m:g} m of coordinate {number}."
            )
    return osrm_reply(route, asked)


def _check_near_roads(network: Network, asked: OsrmRequest) -> None:
    for number, (lat, lon) in enumerate(asked.places):
        if snap(network, lat, lon, leave=False, arrive=False) is None:
            raise OsrmError(
                "NoSegment", f"No road is near coordinate {number}. Longitude comes first."
            )
