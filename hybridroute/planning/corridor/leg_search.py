"""The roads that one leg can use within a limit on time, found by two searches.

The first is A* from the start, guided by the network's landmarks. The second runs back from the
end, and keeps to the edges whose two times add up to no more than the limit.
"""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.buckets import Buckets, dequeue, enqueue, new_buckets
from hybridroute._compute.heap import Heap, new_heap, pop, push
from hybridroute._compute.index import Index
from hybridroute._compute.jit import subroutine, tight_kernel
from hybridroute._compute.trace import trace
from hybridroute.network.graph import UNREACHABLE_S
from hybridroute.planning.corridor.anchors import Anchors
from hybridroute.planning.corridor.moves import Moves

START, END = 0, 1  # the first two nodes of a leg; each other node is the end of an edge

_LANDMARK_ROUNDING_S = 0.05  # they are stored as float32
_ROUNDING = 1e-7


class TurnGraph(NamedTuple):
    """A network's edges and turns, weighed in seconds or in metres."""

    first_out: Ints
    turn_to: Ints
    turn_from: Ints
    turns_into: Index
    turn_s: Floats
    edge_weight: Floats
    landmark_s: Floats
    enclave: Ints
    traits: Ints
    timed: bool  # if not, turns weigh nothing and the landmarks do not apply


class LegQuery(NamedTuple):
    """Keep what lies on a way that weighs at most `factor * least + extra`."""

    departures: Anchors
    arrivals: Anchors
    avoid: int
    factor: float
    extra: float


class Workspace(NamedTuple):
    """Memory for one search at a time. Each search leaves it as it found it."""

    buckets: Buckets
    heap: Heap
    weight_from_start: Floats  # of each edge; infinite
    node: Ints  # of each edge; -1
    touched: Ints
    moves: Moves
    node_edge: Ints
    weight_to_go: Floats
    best_move: Ints  # out of each node
    best_head: Ints
    goal: Floats


def new_workspace(graph: TurnGraph) -> Workspace:
    """Memory for searches on this graph. Most of it is mapped only when first written."""
    edges, room = len(graph.edge_weight), 2 * len(graph.turn_to) + len(graph.edge_weight) + 64
    return Workspace(
        new_buckets(edges),
        new_heap(edges + 2),
        np.full(edges, np.inf),
        np.full(edges, -1, np.int32),
        np.empty(edges, np.int32),
        Moves(*np.empty((4, room), np.int32), *np.empty((2, room))),
        np.empty(edges + 2, np.int32),
        np.empty(edges + 2),
        np.empty(edges + 2, np.int32),
        np.empty(edges + 2, np.int32),
        np.empty(graph.landmark_s.shape[1], np.float32),
    )


@subroutine
def _is_anchored(enclave: Ints, edges: Ints, number: int) -> bool:
    found = number == 0
    for edge in edges:
        found |= enclave[edge] == number
    return found


@subroutine
def _may_cross(graph: TurnGraph, query: LegQuery, leaving: int, entering: int) -> bool:
    """A leg leaves only the enclave that it starts in, and enters only the one that it ends in."""
    return _is_anchored(graph.enclave, query.departures.edge, leaving) and _is_anchored(
        graph.enclave, query.arrivals.edge, entering
    )


@subroutine
def _aim_at(graph: TurnGraph, arrivals: Anchors, goal: Floats) -> None:
    """Find the landmark times of the leg's end, made safe for whichever edge it is reached by."""
    for column in range(len(goal)):
        goal[column] = -np.inf if graph.timed else UNREACHABLE_S
        for anchor, edge in enumerate(arrivals.edge):
            unused_s = (1.0 - arrivals.share[anchor]) * graph.edge_weight[edge]
            safe_s = graph.landmark_s[edge, column] + unused_s + _LANDMARK_ROUNDING_S
            goal[column] = max(goal[column], safe_s)


@subroutine
def _seconds_to_go(landmark_s: Floats, edge: int, goal: Floats) -> int:
    """A lower bound. It is in whole seconds because only a maximum of integers vectorises."""
    bound = np.int32(0)
    for column in range(len(goal)):
        bound = max(bound, np.int32(landmark_s[edge, column] - goal[column]))
    return int(bound)


@subroutine
def _arriving(graph: TurnGraph, arrivals: Anchors, edge: int, start: float) -> float:
    """The weight from a share of an edge to the leg's end, if that lies ahead on it."""
    weight = np.inf
    for anchor, same in enumerate(arrivals.edge):
        if same == edge and arrivals.share[anchor] >= start:
            weight = min(weight, (arrivals.share[anchor] - start) * graph.edge_weight[edge])
    return weight


@tight_kernel
def search_forward(graph: TurnGraph, query: LegQuery, space: Workspace) -> tuple[float, int]:
    """Weigh the edges from the start. Return the limit, or -1 for no way, and the edges touched."""
    first_out, turn_to, turn_s, timed = graph.first_out, graph.turn_to, graph.turn_s, graph.timed
    edge_weight, enclave, traits = graph.edge_weight, graph.enclave, graph.traits
    departures, arrivals = query.departures, query.arrivals
    buckets, weight, touched, goal = (
        space.buckets,
        space.weight_from_start,
        space.touched,
        space.goal,
    )
    _aim_at(graph, arrivals, goal)
    least, size, count, now = np.inf, 0, 0, 0
    first_arrival, last_arrival = len(edge_weight), -1
    for edge in arrivals.edge:
        first_arrival, last_arrival = min(first_arrival, edge), max(last_arrival, edge)
    for anchor in range(len(departures.edge)):
        edge, share = departures.edge[anchor], departures.share[anchor]
        weight[edge] = (1.0 - share) * edge_weight[edge]
        touched[count], count = edge, count + 1
        size += enqueue(buckets, now, edge, 0.0)
        least = min(least, _arriving(graph, arrivals, edge, share))

    while size > 0:
        edge, now = dequeue(buckets, now)
        size -= 1
        limit = query.factor * least + query.extra + _ROUNDING
        if now > limit:
            continue  # this leaves the queue empty for the next search
        for turn in range(first_out[edge], first_out[edge + 1]):
            after = turn_to[turn]
            if traits[after] & query.avoid or (
                enclave[after] != enclave[edge]
                and not _may_cross(graph, query, enclave[edge], enclave[after])
            ):
                continue
            entered = weight[edge] + (turn_s[turn] if timed else 0.0)
            if first_arrival <= after <= last_arrival:
                least = min(least, entered + _arriving(graph, arrivals, after, 0.0))
            if entered + edge_weight[after] < weight[after]:
                if weight[after] == np.inf:
                    touched[count], count = after, count + 1
                weight[after] = entered + edge_weight[after]
                to_go = _seconds_to_go(graph.landmark_s, after, goal)
                # An edge with no way to the end would land in the last bucket, out of all order.
                if weight[after] + to_go <= limit and to_go < UNREACHABLE_S / 2:
                    size += enqueue(buckets, now, after, weight[after] + to_go)
    limit = query.factor * least + query.extra + _ROUNDING
    return limit if least < np.inf else -1.0, count


@tight_kernel
def search_backward(
    graph: TurnGraph, query: LegQuery, space: Workspace, limit: float
) -> tuple[int, int]:
    """Put the moves within the limit in the workspace. Return the numbers of nodes and moves."""
    first_in, turns_in, turn_from = graph.turns_into.first, graph.turns_into.arcs, graph.turn_from
    turn_s, edge_weight, enclave, timed = (
        graph.turn_s,
        graph.edge_weight,
        graph.enclave,
        graph.timed,
    )
    departures, arrivals = query.departures, query.arrivals
    heap, weight, node_of, moves = space.heap, space.weight_from_start, space.node, space.moves
    node_edge, to_go, best_move = space.node_edge, space.weight_to_go, space.best_move
    node_edge[START], node_edge[END] = departures.edge[0], arrivals.edge[0]
    to_go[START], to_go[END], best_move[END] = np.inf, 0.0, -1
    nodes, count, size, anchor = 2, 0, 0, 0

    while anchor < len(arrivals.edge) or size > 0:
        if anchor < len(arrivals.edge):
            head, edge, end = END, arrivals.edge[anchor], arrivals.share[anchor]
            anchor += 1
        else:
            head, size = pop(heap, size)
            edge, end = node_edge[head], 1.0
        # The moves onto this edge: first from the leg's start, if it lies here, then by each turn.
        for position in range(first_in[edge] - len(departures.edge), first_in[edge + 1]):
            if position < first_in[edge]:
                departure = first_in[edge] - 1 - position
                tail, turn, start = START, -1, departures.share[departure]
                rest = to_go[head] + (end - start) * edge_weight[edge]
                if departures.edge[departure] != edge or start > end or rest > limit:
                    continue
            else:
                turn, start = turns_in[position], 0.0
                before = turn_from[turn]
                rest = to_go[head] + end * edge_weight[edge] + (turn_s[turn] if timed else 0.0)
                if weight[before] == np.inf or weight[before] + rest > limit:
                    continue
                if enclave[before] != enclave[edge] and not _may_cross(
                    graph, query, enclave[before], enclave[edge]
                ):
                    continue
                if node_of[before] < 0:
                    node_of[before], node_edge[nodes], to_go[nodes] = nodes, before, np.inf
                    nodes += 1
                tail = node_of[before]
            moves.tail[count], moves.head[count], moves.turn[count] = tail, head, turn
            moves.edge[count], moves.start[count], moves.end[count] = edge, start, end
            if rest < to_go[tail]:
                to_go[tail], best_move[tail], space.best_head[tail] = rest, count, head
                if tail != START:
                    size = push(heap, size, tail, rest)
            count += 1
    return nodes, count


class LegCorridor(NamedTuple):
    """A small graph of its own, from START to END."""

    moves: Moves
    node_edge: Ints
    weight_to_go: Floats
    best: Ints  # the moves of the lightest way


def find_leg(graph: TurnGraph, query: LegQuery, space: Workspace) -> LegCorridor | None:
    """The leg, or None if no road leads there."""
    limit, touched = search_forward(graph, query, space)
    leg = None
    if limit >= 0:
        nodes, count = search_backward(graph, query, space, limit)
        leg = LegCorridor(
            space.moves.first(count),
            space.node_edge[:nodes].copy(),
            space.weight_to_go[:nodes].copy(),
            trace(START, space.best_head, space.best_move, space.heap.items),
        )
        space.node[leg.node_edge] = -1
    space.weight_from_start[space.touched[:touched]] = np.inf
    return leg
