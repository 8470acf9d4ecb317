"""Travel times to and from a few far-apart edges, which bound the time between any two."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from hybridroute._compute.arrays import Floats
from hybridroute.network.graph import LANDMARKS, UNREACHABLE_S, Edges, Turns

# Times are rounded down to this, so that float32 holds every sum up to three days exactly.
_TICK_S = 1 / 64


def landmark_times(edges: Edges, turns: Turns) -> Floats:
    """A row for each edge: the times to the landmarks, then minus the times from them.

    For edges u and v, no column of `row[u] - row[v]` exceeds the time from the end of u to the end
    of v. Each landmark is the edge of the main component that is farthest from those before it.
    """
    count = len(edges.link)
    step_s = turns.duration_s.astype(np.float64) + edges.duration_s[turns.to_edge]
    step_s = np.floor(step_s / _TICK_S) * _TICK_S
    forward = csr_array((step_s, turns.to_edge, turns.first_out), shape=(count, count), copy=True)
    backward = forward.T.tocsr()
    _, component = connected_components(forward, connection="strong")
    main = component == np.bincount(component).argmax()
    # The far end of a slow farm track is remote, but lies beyond nothing that trips go to.
    eligible = main & (edges.enclave == 0) if (edges.enclave[main] == 0).any() else main

    rows = np.empty((count, 2 * LANDMARKS), np.float32)
    remoteness_s = _times_s(forward, int(eligible.argmax()))
    for column in range(LANDMARKS):
        landmark = int(np.where(eligible, remoteness_s, -1).argmax())
        to_s, from_s = _times_s(backward, landmark), _times_s(forward, landmark)
        rows[:, column], rows[:, LANDMARKS + column] = to_s, -from_s
        remoteness_s = np.minimum(remoteness_s, to_s + from_s) if column else to_s + from_s
    return rows


def _times_s(graph: Any, start: int) -> Floats:
    return np.asarray(dijkstra(graph, indices=start).clip(max=UNREACHABLE_S))
