"""Nested dissection of a graph that lies in the plane, by small cuts of its links.

Dead ends and chains go first. The rest is cut in two again and again by *inertial flow* (Schild and
Sommer): the least cut between the two outer quarters, in whichever of four directions is best.
"""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.index import Index, index_by
from hybridroute._compute.jit import tight_kernel
from hybridroute._compute.ragged import offsets

_DIRECTIONS = np.array([[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, -1.0]])


class _Graph(NamedTuple):
    """The arcs out of node `v` are those from `first[v]` up to `first[v + 1]`, two for a link."""

    first: Ints
    head: Ints
    twin: Ints  # the arc that runs the other way
    link: Ints
    capacity: Ints  # 0 once the link is cut
    spare: Ints  # the capacity that the flow leaves


class _Scratch(NamedTuple):
    """A value for each node."""

    seen: Ints  # the last round of search that came to it
    sink: Ints  # the first round of the last flow in which it was a sink
    came_by: Ints
    queue: Ints
    side: Ints  # in the best cut so far
    cells: Ints  # a stack of the starts and ends of the cells that are still to be cut


def dissect(ends: Ints, width: Ints, places: Floats) -> Ints:
    """All links, in an order in which each cut comes after the parts that it separates.

    `ends` has a row of two nodes for each link, `width` is what cutting it costs, and `places` has
    a row of x and y for each node.
    """
    ends, width = ends.astype(np.int32).reshape(-1), width.astype(np.int32)
    order, at_node = np.empty(len(width), np.int32), index_by(ends, len(places))
    slot = np.argsort(at_node.arcs).astype(np.int32)
    stack = np.empty(len(places) + len(ends), np.int32)
    peeled = _peel(ends, width, at_node, slot, np.diff(at_node.first), stack, order)

    link = np.flatnonzero(np.bincount(order[:peeled], minlength=len(width)) == 0)
    is_loop = ends[2 * link] == ends[2 * link + 1]  # no cut would ever take these
    order[peeled : peeled + is_loop.sum()], link = link[is_loop], link[~is_loop]
    nodes, tail = np.unique(ends.reshape(-1, 2)[link].reshape(-1), return_inverse=True)
    half = np.argsort(tail, kind="stable")
    columns = (
        offsets(np.bincount(tail)),
        tail[half ^ 1],
        np.argsort(half)[half ^ 1],
        link[half // 2],
        width[link[half // 2]],
        np.zeros(len(half)),
    )
    graph = _Graph._make(column.astype(np.int32) for column in columns)
    along = np.argsort(_DIRECTIONS @ places[nodes].T, axis=1, kind="stable").astype(np.int32)
    scratch = _Scratch._make(np.zeros((len(_Scratch._fields), 2 * len(nodes) + 2), np.int32))
    _cut_up(graph, along, scratch, int(graph.capacity.sum()) + 1, order)
    return order


@tight_kernel
def _peel(
    ends: Ints, width: Ints, at_node: Index, slot: Ints, degree: Ints, stack: Ints, order: Ints
) -> int:
    """Put dead ends, loops and all but one link of each chain in order. Return their number.

    Link `n` has the ends `2 * n` and `2 * n + 1`, and `slot` is where each stands in `at_node`.
    """
    count, size = 0, len(degree)
    for node in range(size):
        stack[node] = node
    while size > 0:
        size -= 1
        node = stack[size]
        if not 0 < degree[node] <= 2:
            continue
        gone, kept = -1, -1
        for position in range(at_node.first[node], at_node.first[node + 1]):
            if at_node.arcs[position] >= 0:
                gone, kept = at_node.arcs[position], gone
        if kept >= 0 and width[gone >> 1] < width[kept >> 1]:
            gone, kept = kept, gone
        far = ends[gone ^ 1]
        order[count], degree[node], count = gone >> 1, 0, count + 1
        if far == node:
            continue
        at_node.arcs[slot[gone ^ 1]] = kept
        if kept < 0:
            degree[far] -= 1
        else:
            ends[kept], slot[kept] = far, slot[gone ^ 1]
            if ends[kept ^ 1] != far:
                continue
            at_node.arcs[slot[kept]] = at_node.arcs[slot[kept ^ 1]] = -1
            order[count], count = kept >> 1, count + 1
            degree[far] -= 2
        stack[size], size = far, size + 1
    return count


@tight_kernel
def _cut_up(graph: _Graph, along: Ints, scratch: _Scratch, most_flow: int, order: Ints) -> None:
    """Fill `order` from its end. A cell is a range in each row of `along`, the sorted nodes."""
    first, head, capacity = graph.first, graph.head, graph.capacity
    cells, side, seen, queue = scratch.cells, scratch.side, scratch.seen, scratch.queue
    cells[0], cells[1] = 0, along.shape[1]
    size, free = 2, len(order)
    search = most_flow  # any start will do, but numba would compile `_flow` again for a constant
    while size > 0:
        size -= 2
        start, end = cells[size], cells[size + 1]
        if end - start < 2:
            continue
        least, best_balance = most_flow, 0
        for direction in range(len(along)):
            flow, reached, search = _flow(
                graph, along[direction], start, end, least, scratch, search
            )
            balance = min(reached, end - start - reached)
            if flow < least or (flow == least and balance > best_balance):
                least, best_balance = flow, balance
                for at in range(start, end):
                    side[along[0, at]] = seen[along[0, at]] == search

        for at in range(start, end):
            node = along[0, at]
            for arc in range(first[node], first[node + 1]):
                if capacity[arc] > 0 and side[node] != side[head[arc]]:
                    capacity[arc] = capacity[graph.twin[arc]] = 0
                    free -= 1
                    order[free] = graph.link[arc]
        middle = start
        for direction in range(len(along)):
            middle, others = start, 0
            for at in range(start, end):
                node = along[direction, at]
                if side[node]:
                    along[direction, middle], middle = node, middle + 1
                else:
                    queue[others], others = node, others + 1
            for at in range(others):
                along[direction, middle + at] = queue[at]
        cells[size + 1], cells[size + 2], cells[size + 3] = middle, middle, end
        size += 4


@tight_kernel
def _flow(
    graph: _Graph, nodes: Ints, start: int, end: int, most: int, scratch: _Scratch, search: int
) -> tuple[int, int, int]:
    """The flow from a cell's first quarter to its last, given up above `most`.

    Also the number of nodes on the near side of the cut, and the round that marks them as seen.
    """
    first, head, twin, spare = graph.first, graph.head, graph.twin, graph.spare
    seen, came_by, queue = scratch.seen, scratch.came_by, scratch.queue
    quarter, mark = max((end - start) // 4, 1), search + 1
    for at in range(start, end):
        for arc in range(first[nodes[at]], first[nodes[at] + 1]):
            spare[arc] = graph.capacity[arc]
        scratch.sink[nodes[at]] = mark if at >= end - quarter else 0
    flow, before, size = 0, -1, 0
    while before < flow <= most:
        before, search, size, at = flow, search + 1, quarter, 0
        for source in range(quarter):
            node = nodes[start + source]
            queue[source], seen[node], came_by[node] = node, search, -1
        while at < size:
            node, at = queue[at], at + 1
            for arc in range(first[node], first[node + 1]):
                far = head[arc]
                if spare[arc] == 0 or seen[far] == search:
                    continue
                if scratch.sink[far] != mark:
                    queue[size], seen[far], came_by[far], size = far, search, arc, size + 1
                    continue
                # One search serves many paths, as long as their arcs have room.
                back = arc
                while back >= 0 and spare[back] > 0:
                    back = came_by[head[twin[back]]]
                back, flow = (arc, flow + 1) if back < 0 else (-1, flow)
                while back >= 0:
                    spare[back] -= 1
                    spare[twin[back]] += 1
                    back = came_by[head[twin[back]]]
    return flow, size, search
