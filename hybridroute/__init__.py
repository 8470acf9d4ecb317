"""The route and the battery use that together burn the least fuel in a hybrid car.

The names in `__all__` are the public API, which docs/api.md describes. All else is private. Each
name is imported when first used, so that a program pays only for what it needs.
"""

import importlib
from typing import TYPE_CHECKING, Any

from hybridroute.errors import HybridRouteError, InputError, NoRouteError, ServiceError

if TYPE_CHECKING:
    from hybridroute.ingest.build import build_network
    from hybridroute.ingest.online.services import Services
    from hybridroute.network.model import Network, load_network
    from hybridroute.physics.vehicle import Vehicle, load_vehicle
    from hybridroute.planning.prices import Prices
    from hybridroute.planning.trip import Stop
    from hybridroute.route import Range, Route
    from hybridroute.router import Router
    from hybridroute.solver import Solution, solve

__version__ = "1.0.0"

__all__ = [
    "HybridRouteError",
    "InputError",
    "Network",
    "NoRouteError",
    "Prices",
    "Range",
    "Route",
    "Router",
    "ServiceError",
    "Services",
    "Solution",
    "Stop",
    "Vehicle",
    "build_network",
    "load_network",
    "load_vehicle",
    "solve",
]

_HOMES = {
    "Network": "network.model",
    "Prices": "planning.prices",
    "Range": "route",
    "Route": "route",
    "Router": "router",
    "Services": "ingest.online.services",
    "Solution": "solver",
    "Stop": "planning.trip",
    "Vehicle": "physics.vehicle",
    "build_network": "ingest.build",
    "load_network": "network.model",
    "load_vehicle": "physics.vehicle",
    "solve": "solver",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hybridroute' has no attribute {name!r}")
    return getattr(importlib.import_module(f"hybridroute.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
