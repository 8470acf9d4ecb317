"""What a driver should be told about a route, as its warnings."""

from hybridroute.planning.legs import Moves
from hybridroute.planning.roads import Roads
from hybridroute.planning.trip import Trip

_FAR_FROM_ROAD_M = 200
_WIDE_GAP = 0.01


def remarks_on(roads: Roads, trip: Trip, moves: Moves, *, gap: float, looped: bool) -> list[str]:
    """Whole sentences, none twice."""
    network = roads.network
    remarks = [
        f"{place.label} lies well off the roads. The route uses the nearest one that it can."
        for place in trip.places
        if place.snap.distance_m > _FAR_FROM_ROAD_M
    ]
    turned = moves.turn >= 0
    for edge in moves.edge[turned][network.turns.timed_ban[moves.turn[turned]]]:
        name = network.ways.name.get(network.links.way[network.edges.link[edge]])
        remarks.append(
            f"The turn into {name or 'an unnamed road'} is banned at some hours. Check the signs."
        )
    if looped:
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
