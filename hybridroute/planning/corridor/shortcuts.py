"""The shape of a customisable contraction hierarchy, which is the same for every car.

Its nodes are the network's edges, numbered by *rank*. Taking them out in that order leaves a
shortcut wherever a path ran through lower nodes only. So any lightest path can be had as shortcuts
that go up in rank and then down.
"""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Ints
from hybridroute._compute.heap import Heap, new_heap, pop, push
from hybridroute._compute.index import index_by
from hybridroute._compute.jit import tight_kernel
from hybridroute._compute.ragged import owners
from hybridroute.network.graph import Turns

_ROOM_PER_NODE = 8  # for shortcuts in each direction; it is doubled if that is too little


class Shortcuts(NamedTuple):
    """Three lists of shortcuts for each node."""

    edge: Ints  # of each rank
    rank: Ints  # of each edge
    first_up: Ints  # to higher nodes
    up_head: Ints
    first_down: Ints  # to lower nodes, lowest first
    down_head: Ints
    first_in: Ints  # the downward ones again, by their lower end
    in_tail: Ints


def contract(order: Ints, turns: Turns, is_used: Bools) -> Shortcuts:
    """The shortcuts over the turns that are used."""
    count, room = len(order), _ROOM_PER_NODE * len(order)
    rank = np.empty(count, np.int32)
    rank[order] = np.arange(count)
    first_up, first_down, unknown = np.zeros((3, count + 1), np.int32)
    while True:
        up_head, down_head = np.empty(room, np.int32), np.empty(room, np.int32)
        found = Shortcuts(
            order.copy(), rank, first_up, up_head, first_down, down_head, unknown, unknown
        )
        if _contract(found, turns, is_used, new_heap(count), np.full(count, -1, np.int32)):
            break
        room *= 2
    down_head = down_head[: first_down[-1]].copy()
    by_head = index_by(down_head, count)
    return found._replace(
        up_head=up_head[: first_up[-1]].copy(),
        down_head=down_head,
        first_in=by_head.first,
        in_tail=owners(first_down)[by_head.arcs],
    )


@tight_kernel
def _contract(found: Shortcuts, turns: Turns, is_used: Bools, lower: Heap, met_from: Ints) -> bool:
    """A node leads to whatever its lower heads lead up to. False if there is no room."""
    ups, downs = 0, 0
    for node in range(len(found.edge)):
        if max(ups, downs) + len(found.edge) > len(found.up_head):
            return False
        met_from[node], size, via = node, 0, -1
        start, end = turns.first_out[found.edge[node]], turns.first_out[found.edge[node] + 1]
        while True:
            for arc in range(start, end):
                head = found.rank[turns.to_edge[arc]] if via < 0 else found.up_head[arc]
                if met_from[head] == node or (via < 0 and not is_used[arc]):
                    continue
                met_from[head] = node
                if head > node:
                    found.up_head[ups], ups = head, ups + 1
                else:
                    size = push(lower, size, head, float(head))
            if size == 0:
                break
            via, size = pop(lower, size)
            found.down_head[downs], downs = via, downs + 1
            start, end = found.first_up[via], found.first_up[via + 1]
        found.first_up[node + 1], found.first_down[node + 1] = ups, downs
    return True
