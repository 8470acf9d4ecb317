"""One network, with routers for the presets last used, shared by all requests."""

import functools

from hybridroute.errors import InputError
from hybridroute.network.model import Network
from hybridroute.physics.vehicle import preset_names
from hybridroute.planning.answer.values import BaseRoute
from hybridroute.router import Router
from hybridroute.web.schema import Trip

_ROUTERS_KEPT = 4  # each holds a curve for every edge of the network


class Routers:
    """Plans the trips that requests ask for."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._router = functools.lru_cache(_ROUTERS_KEPT)(functools.partial(Router, network))

    def plan(self, trip: Trip) -> BaseRoute:
        """The route of a trip."""
        # A router would take any other name for the path of a file.
        preset = trip.vehicle.strip().lower()
        if preset not in preset_names():
            raise InputError(
                f"There is no preset {trip.vehicle!r}. Use one of {', '.join(preset_names())}."
            )
        return self._router(preset).route(**trip.model_dump(exclude={"vehicle"}))
