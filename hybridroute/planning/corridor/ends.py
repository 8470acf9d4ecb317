"""Which road a place stands for, where the nearest one is cut off from the network at large."""

import contextlib
from dataclasses import replace

from hybridroute.errors import NoRouteError
from hybridroute.network.model import Network
from hybridroute.network.places.locate import Located
from hybridroute.planning.corridor.finder import LegSearch, TripRoads
from hybridroute.planning.corridor.lanes import LaneChoice
from hybridroute.planning.request.trip import Trip

_ON_THE_ROAD_M = 1.0
_SHORT_WALK_M = 40.0


def roads_for(search: LegSearch, trip: Trip, choice: LaneChoice) -> TripRoads:
    """The trip between the nearest roads if they are joined, and else between connected ones."""
    if not any(place.passed_over for place in trip.places):
        return TripRoads(search, trip, choice)
    network = search.car_network.network
    with contextlib.suppress(NoRouteError):
        return TripRoads(search, replace(trip, places=tuple(map(_at_nearest, trip.places))), choice)
    places = (_at_nearest(each) if _is_marooned(network, each) else each for each in trip.places)
    return TripRoads(search, replace(trip, places=tuple(places)), choice)


def _at_nearest(place: Located) -> Located:
    return place._replace(snap=place.passed_over or place.snap, passed_over=None)


def _is_marooned(network: Network, place: Located) -> bool:
    """Whether it is right on a separate road. A trip from elsewhere would be another trip."""
    nearest = place.passed_over
    return (
        nearest is not None
        and nearest.distance_m <= _ON_THE_ROAD_M
        and place.snap.distance_m > _SHORT_WALK_M
        and not network.grid.reach[nearest.link]
    )
