"""Look-up of a graph's arcs by one of their ends."""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Ints
from hybridroute._compute.jit import tight_kernel


class Index(NamedTuple):
    """The arcs at node `v` are `arcs[first[v]:first[v + 1]]`."""

    first: Ints
    arcs: Ints


def index_by(ends: Ints, node_count: int) -> Index:
    """Group arcs by the node in `ends`, with a counting sort."""
    first, arcs = np.zeros(node_count + 2, np.int32), np.empty(len(ends), np.int32)
    _sort(ends, first, arcs)
    return Index(first[:-1], arcs)


@tight_kernel
def _sort(ends: Ints, first: Ints, arcs: Ints) -> None:
    for node in ends:
        first[node + 2] += 1
    for node in range(2, len(first)):
        first[node] += first[node - 1]
    for arc, node in enumerate(ends):
        arcs[first[node + 1]] = arc
        first[node + 1] += 1
