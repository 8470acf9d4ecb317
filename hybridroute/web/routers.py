"""One network, with routers for the cars and conditions last used, shared by all requests."""

import functools

from hybridroute.network.model import Network
from hybridroute.network.places.locate import Place
from hybridroute.planning.answer.values import BaseRoute
from hybridroute.planning.request.prices import Prices
from hybridroute.planning.request.trip import Stop
from hybridroute.router import Router
from hybridroute.web import schema
from hybridroute.web.garage import Garage
from hybridroute.web.zones import inline_zones

_ROUTERS_KEPT = 4  # each holds a curve for every edge of the network
_CONDITIONS = {"temperature_c", "load_kg", "max_speed_kmh"}
_CONVERTED = {"vehicle", "prices", "destination", "via", "zones"}


class Routers:
    """Plans the trips that requests ask for."""

    def __init__(self, network: Network, garage: Garage) -> None:
        self.network = network
        self.garage = garage
        self._router = functools.lru_cache(_ROUTERS_KEPT)(functools.partial(Router, network))

    def plan(self, trip: schema.Trip) -> BaseRoute:
        """The route of a trip."""
        router = self._router(
            self.garage.car(trip.vehicle),
            prices=Prices(**trip.prices.model_dump()),
            **trip.model_dump(include=_CONDITIONS),
        )
        return router.route(
            destination=_stop(trip.destination),
            via=[_stop(each) for each in trip.via],
            zones=None if trip.zones is None else inline_zones(trip.zones),
            **trip.model_dump(exclude=_CONDITIONS | _CONVERTED),
        )


def _stop(place: schema.Place | schema.Stop) -> Place | Stop:
    return Stop(**place.model_dump()) if isinstance(place, schema.Stop) else place
