"""What a driver should be told about a route, as its warnings."""

from collections.abc import Iterator

import numpy as np

from hybridroute.network.graph import WayFlag
from hybridroute.network.model import Network
from hybridroute.planning.answer.road_warnings import on_conditions
from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.corridor.moves import Moves
from hybridroute.planning.request.trip import Trip

_FAR_FROM_ROAD_M = 200
_NOTICEABLE_GAP = 0.001
_WIDE_GAP = 0.01


def remarks_on(
    car_network: CarNetwork, trip: Trip, moves: Moves, *, gap: float, looped: bool
) -> list[str]:
    """Whole sentences, none twice."""
    network = car_network.network
    remarks = [warning for place in trip.places for warning in place.warnings]
    remarks += [
        f"{place.label} is far from the nearest road that this trip can use."
        for place in trip.places
        if place.snap.distance_m > _FAR_FROM_ROAD_M
    ]
    if car_network.graph.table.is_remarkable[moves.edge].any():
        remarks += _on_the_road(network, moves)
        remarks += on_conditions(car_network.roads, trip.occasion, moves)
    if trip.occasion.depart and not network.conditions:
        remarks.append(
            "The time of departure was ignored: this network file is too old to hold closures and "
            "timed limits. Rebuild it with `hybridroute build`."
        )
    if looped and gap >= _NOTICEABLE_GAP:
        remarks.append(
            "Driving in circles to charge would do better on paper. This is the best route found "
            f"without loops, and it is at most {100 * gap:.2f} % worse."
        )
    elif gap > _WIDE_GAP:
        remarks.append(
            f"The search used up its work budget. A route up to {100 * gap:.1f} % better may exist."
        )
    if trip.zones and not trip.zones.links.any():
        remarks.append("No zone touches a road of this network. Check the zones' coordinates.")
    if network.report.flat:
        remarks.append("The network was built without heights, so hills are left out.")
    return list(dict.fromkeys(remarks))


def _on_the_road(network: Network, moves: Moves) -> Iterator[str]:
    links = network.edges.link[np.maximum(moves.edge, 0)]
    ways, turned = network.links.way[links], moves.turn >= 0
    is_restricted = network.ways.flags[ways] & WayFlag.RESTRICTED.value > 0
    turns_back = turned.copy()
    turns_back[1:] &= (links[1:] == links[:-1]) & (moves.edge[1:] != moves.edge[:-1])
    is_timed = turned.copy()
    is_timed[turned] = network.turns.timed_ban[moves.turn[turned]]
    for found, text in (
        (is_timed, "The turn into {} is banned at some hours. Check the signs."),
        (turns_back, "The route turns round at the end of {}, to get past a banned turn."),
        (
            is_restricted & (moves.end > moves.start),
            "The route uses {}, where access is restricted.",
        ),
    ):
        for way in ways[found]:
            yield text.format(network.ways.name.get(way) or "an unnamed road")
