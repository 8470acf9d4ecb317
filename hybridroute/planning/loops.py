"""Taking loops out of a path.

A route may rightly pass a junction twice, to get round a turn ban. Only where a legal move leads
straight to a later part of the path is the part in between a loop.
"""

import numpy as np

from hybridroute._arrays import Ints
from hybridroute.planning.corridor import Corridor
from hybridroute.planning.legs import START


def without_loops(corridor: Corridor, path: Ints) -> Ints:
    """The path with its loops cut out; the same array if it has none."""
    tail, head = corridor.moves.tail, corridor.moves.head
    last_step = np.full(len(corridor.node_edge), -1, np.int32)
    np.maximum.at(last_step, head[path], np.arange(len(path), dtype=np.int32))
    last_step[START] = len(path)  # no move leads there, but it is on the path
    between = np.flatnonzero((last_step[tail] >= 0) & (last_step[head] >= 0))
    if len(between) == len(path) == np.count_nonzero(last_step >= 0) - 1:
        return path

    # From each node, take the move that skips most, and the path's own where that does as well.
    onward: dict[int, int] = {}
    for move in [*path, *between]:
        known = onward.get(tail[move])
        if known is None or last_step[head[move]] > last_step[head[known]]:
            onward[tail[move]] = move
    kept = [onward[START]]
    while head[kept[-1]] != corridor.target:
        kept.append(onward[head[kept[-1]]])
    return path if len(kept) == len(path) else np.array(kept, np.int32)
