"""Shortest distances and negative cycles under weights of either sign."""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.jit import kernel

# A smaller gain is rounding, which would otherwise make a cycle of weight zero look negative.
_LEAST_GAIN = 1e-14


class Tree(NamedTuple):
    """Shortest paths, which mean nothing if `cycle` holds the edges of a negative cycle."""

    distance: Floats
    entered_by: Ints
    cycle: Ints


def bellman_ford(
    tail: Ints, head: Ints, weight: Floats, node_count: int, root: int | None = None
) -> Tree:
    """Shortest paths from `root`, or from all nodes at once. An infinite weight is no edge."""
    order = np.argsort(tail, kind="stable")
    first = np.searchsorted(tail[order], np.arange(node_count + 1))
    distance = np.zeros(node_count)
    if root is not None:
        distance[np.arange(node_count) != root] = np.inf
    entered_by = np.full(node_count, -1)
    on_cycle = _relax(first, order, tail, head, weight, distance, entered_by)
    cycle = [entered_by[on_cycle]] if on_cycle >= 0 else []
    while cycle and tail[cycle[-1]] != on_cycle:
        cycle.append(entered_by[tail[cycle[-1]]])
    return Tree(distance, entered_by, np.array(cycle[::-1], dtype=np.int64))


@kernel
def _relax(
    first: Ints,
    order: Ints,
    tail: Ints,
    head: Ints,
    weight: Floats,
    distance: Floats,
    entered_by: Ints,
) -> int:
    """Lower `distance` until it settles (-1) or `entered_by` closes a cycle (a node on it)."""
    count = len(distance)
    queue, queued = np.arange(count), np.ones(count, np.bool_)
    taken, added = 0, count
    while taken < added:
        node = queue[taken % count]
        queued[node] = False
        taken += 1
        for edge in order[first[node] : first[node + 1]]:
            reached = distance[node] + weight[edge]
            if reached + _LEAST_GAIN * abs(reached) < distance[head[edge]]:
                distance[head[edge]], entered_by[head[edge]] = reached, edge
                if not queued[head[edge]]:
                    queue[added % count], queued[head[edge]] = head[edge], True
                    added += 1
        if taken % count == 0 or taken == added:
            on_cycle = _node_on_cycle(tail, entered_by)
            if on_cycle >= 0:
                return on_cycle
    return -1


@kernel
def _node_on_cycle(tail: Ints, entered_by: Ints) -> int:
    seen_from = np.full(len(entered_by), -1)
    for start in range(len(entered_by)):
        node = start
        while seen_from[node] < 0 and entered_by[node] >= 0:
            seen_from[node] = start
            node = tail[entered_by[node]]
        if seen_from[node] == start:
            return node
    return -1
