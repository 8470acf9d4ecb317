"""The few clearly different routes between the thriftiest and the fastest."""

import numpy as np

from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.corridor.finder import ROUNDING_S, Corridor
from hybridroute.planning.paths.best import PathSearch, ProvedPath

_MAX_ALTERNATIVES = 3
_MAX_SEARCHES = 10
_LEAST_STEP = 0.005  # each search asks for a route this share of the fastest time quicker
_LEAST_OWN_SHARE = 0.15  # of its length that a route must not share with any other


def alternative_paths(
    car_network: CarNetwork, corridor: Corridor, search: PathSearch, thriftiest: ProvedPath
) -> list[ProvedPath]:
    """The best routes under ever tighter limits on time that take other roads, slowest first."""
    fastest_s = search.fastest.duration
    step_s = max(_LEAST_STEP * fastest_s, (thriftiest.path.duration - fastest_s) / _MAX_SEARCHES)
    front = [thriftiest]
    while front[-1].path.duration > fastest_s + 1e-6 and len(front) <= _MAX_SEARCHES:
        faster = search.best_within(max(front[-1].path.duration - step_s, fastest_s + ROUNDING_S))
        if faster is None:
            break
        front.append(faster)

    def own_share(proved: ProvedPath, other: ProvedPath) -> float:
        edges, theirs = (corridor.moves.edge[each.path.arcs] for each in (proved, other))
        length_m = car_network.length_m[edges[edges >= 0]]
        return float(length_m[~np.isin(edges[edges >= 0], theirs)].sum() / length_m.sum())

    kept = [thriftiest]
    for proved in reversed(front[1:]):  # the fastest has the first claim to a place
        if all(own_share(proved, other) >= _LEAST_OWN_SHARE for other in kept):
            kept.append(proved)
    return kept[1 : 1 + _MAX_ALTERNATIVES][::-1]
