"""Taking the loops that only serve to charge out of a path.

A route may rightly pass a junction twice, to get round a banned or very sharp turn. Only where a
legal move leads straight to a later part of the path, on less energy, is the rest such a loop.
Driving an edge twice always is.
"""

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.planning.corridor.finder import Corridor
from hybridroute.planning.corridor.leg_search import START


def without_loops(corridor: Corridor, path: Ints, energy: Floats) -> Ints:
    """The path with its loops cut out; the same array if it has none. `energy` is by move."""
    tail, head = corridor.moves.tail, corridor.moves.head
    on_path = np.zeros(len(corridor.node_edge), np.bool_)
    on_path[START] = on_path[head[path]] = True
    between = np.flatnonzero(on_path[tail] & on_path[head])
    if len(between) == len(path) == np.count_nonzero(on_path) - 1:
        return path

    steps_to_reach = {node: step for step, node in enumerate(head[path].tolist(), 1)}  # the most
    spent = np.concatenate([[0.0], np.cumsum(energy[path])])
    leaving: dict[int, list[int]] = {}
    for move in between.tolist():
        leaving.setdefault(tail[move], []).append(move)
    kept, step = [], 0
    while step < len(path):
        best, reached = path[step], step + 1
        for move in leaving[tail[best]]:
            later = steps_to_reach[head[move]]
            is_cheaper = energy[move] <= spent[later] - spent[step]
            if later > reached and (is_cheaper or move == path[step]):
                best, reached = move, later
        kept.append(best)
        step = reached
    return path if len(kept) == len(path) else np.array(kept, np.int32)
