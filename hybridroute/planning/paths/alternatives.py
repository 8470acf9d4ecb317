"""The few clearly different routes between the thriftiest and the fastest."""

import numpy as np

from hybridroute.planning.corridor.finder import TripRoads
from hybridroute.planning.corridor.moves import move_curves
from hybridroute.planning.paths.best import ROUNDING_S, ProvedPath, best_path
from hybridroute.planning.request.terms import Terms

_MAX_ALTERNATIVES = 3
_MAX_SEARCHES = 10
_LEAST_STEP = 0.005  # each search asks for a route this share of the fastest time quicker
_LEAST_OWN_SHARE = 0.15  # of its length that a route must not share with any other


def alternative_paths(roads: TripRoads, thriftiest: ProvedPath) -> list[ProvedPath]:
    """The best routes under ever tighter limits on time that take other roads, slowest first."""
    car_network = roads.car_network

    def duration_s(path: ProvedPath) -> float:
        _, each_s = move_curves(car_network, roads.trip, path.moves, Terms((0.0,)), path.cruise_mps)
        return float(each_s.sum())

    def own_share(path: ProvedPath, other: ProvedPath) -> float:
        edges = path.moves.edge[path.moves.edge >= 0]
        length_m = car_network.graph.table.length_m[edges]
        return float(length_m[~np.isin(edges, other.moves.edge)].sum() / length_m.sum())

    fastest_s, last_s = duration_s(ProvedPath(roads.fastest)), duration_s(thriftiest)
    step_s = max(_LEAST_STEP * fastest_s, (last_s - fastest_s) / _MAX_SEARCHES)
    front: list[ProvedPath] = []
    while last_s > fastest_s + 1e-6 and len(front) < _MAX_SEARCHES:
        faster = best_path(roads, max(last_s - step_s, fastest_s + ROUNDING_S))
        if faster is None:
            break
        front.append(faster)
        last_s = duration_s(faster)

    kept = [thriftiest]
    for path in reversed(front):  # the fastest has the first claim to a place
        if all(own_share(path, other) >= _LEAST_OWN_SHARE for other in kept):
            kept.append(path)
    return kept[1 : 1 + _MAX_ALTERNATIVES][::-1]
