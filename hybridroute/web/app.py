"""The web application: its routes, its guard, and how errors become statuses."""

from collections.abc import Collection

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse

from hybridroute import __version__
from hybridroute.errors import HybridRouteError, NoRouteError
from hybridroute.export.names import printable
from hybridroute.network.model import Network
from hybridroute.web.api import api_routes
from hybridroute.web.garage import Garage
from hybridroute.web.guard import Guard
from hybridroute.web.osrm import osrm_routes
from hybridroute.web.page import page_routes
from hybridroute.web.routers import Routers
from hybridroute.web.schema import Prices, Stop

_INNER_KEYS = {*Stop.model_fields, *Prices.model_fields}


def create_app(
    network: Network,
    *,
    garage: Garage | None = None,
    host: str = "127.0.0.1",
    more_hosts: Collection[str] = (),
    example: dict[str, str] | None = None,
) -> FastAPI:
    """The page and the API for a network, on a server that listens on `host`."""
    # FastAPI's pages of documentation load their scripts from a CDN, so they are off.
    app = FastAPI(title="hybridroute", version=__version__, docs_url=None, redoc_url=None)
    routers = Routers(network, garage or Garage())
    app.include_router(api_routes(routers))
    app.include_router(osrm_routes(routers))
    app.include_router(page_routes(routers, example))
    app.add_middleware(Guard, host=host, more_hosts=more_hosts)
    app.exception_handler(HybridRouteError)(_refused)
    app.exception_handler(RequestValidationError)(_malformed)
    return app


def _refused(_: Request, error: HybridRouteError) -> JSONResponse:
    return JSONResponse({"detail": str(error)}, 422 if isinstance(error, NoRouteError) else 400)


def _malformed(_: Request, error: RequestValidationError) -> JSONResponse:
    # A misspelt key is both unknown and missing, and the unknown one says more.
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    key = fault["loc"][1] if len(fault["loc"]) > 1 else None
    last = fault["loc"][-1]
    is_inner = last != key and (last in _INNER_KEYS or fault["type"] == "extra_forbidden")
    if not isinstance(key, str):
        detail = "The request must be one JSON object, sent as application/json."
    elif is_inner:
        detail = f"In the request, {last} of {key}: {fault['msg']}."
    elif fault["type"] == "string_type" and key in ("origin", "destination", "via"):
        detail = f"In the request, {key}: a place is an address, a name or [lat, lon]."
    elif key == "zones":
        detail = "In the request, zones: give the GeoJSON object itself. No file is read."
    else:
        detail = f"In the request, {key}: {fault['msg']}."
    return JSONResponse({"detail": f"{printable(detail)} See /openapi.json."}, 400)
