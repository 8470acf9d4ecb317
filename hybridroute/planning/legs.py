"""The roads that one leg can use within a limit on time, found by two searches.

The first is A* from the start, guided by the network's landmarks. The second runs back from the
end, and keeps to the edges whose two times add up to no more than the limit.
"""

from typing import NamedTuple

import numpy as np

from hybridroute._arrays import Floats, Ints
from hybridroute._heap import Heap, new_heap, pop, push
from hybridroute._index import Index
from hybridroute._jit import kernel
from hybridroute.planning.anchors import Anchors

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


class Request(NamedTuple):
    """Keep what lies on a way that weighs at most `factor * least + extra`."""

    departures: Anchors
    arrivals: Anchors
    avoid: int
    factor: float
    extra: float


class Moves(NamedTuple):
    """The arcs of a leg. Each is a turn, or -1 at the start, and then a part of an edge."""

    tail: Ints
    head: Ints
    turn: Ints
    edge: Ints
    start: Floats  # the shares of the edge between which it is driven
    end: Floats


class Workspace(NamedTuple):
    """Memory for one search at a time. Each search leaves it as it found it."""

    heap: Heap
    weight_from_start: Floats  # of each edge; infinite
    node: Ints  # of each edge; -1
    touched: Ints
    moves: Moves
    node_edge: Ints
    weight_to_go: Floats
    best_move: Ints  # out of each node


def new_workspace(graph: TurnGraph) -> Workspace:
    """Memory for searches on this graph. Most of it is mapped only when first written."""
    edges, room = len(graph.edge_weight), 2 * len(graph.turn_to) + len(graph.edge_weight) + 64
    return Workspace(
        new_heap(edges + 2),
        np.full(edges, np.inf),
        np.full(edges, -1, np.int32),
        np.empty(edges, np.int32),
        Moves(*np.empty((4, room), np.int32), *np.empty((2, room))),
        np.empty(edges + 2, np.int32),
        np.empty(edges + 2),
        np.empty(edges + 2, np.int32),
    )


@kernel
def _is_anchored(enclave: Ints, edges: Ints, number: int) -> bool:
    found = number == 0
    for edge in edges:
        found |= enclave[edge] == number
    return found


@kernel
def _may_cross(graph: TurnGraph, request: Request, leaving: int, entering: int) -> bool:
    """A leg leaves only the enclave that it starts in, and enters only the one that it ends in."""
    return _is_anchored(graph.enclave, request.departures.edge, leaving) and _is_anchored(
        graph.enclave, request.arrivals.edge, entering
    )


@kernel
def _goal_row(graph: TurnGraph, arrivals: Anchors) -> Floats:
    """The landmark times of the leg's end, made safe for whichever edge it is reached by."""
    goal = np.full(graph.landmark_s.shape[1], -np.inf, np.float32)
    for anchor, edge in enumerate(arrivals.edge):
        unused_s = (1.0 - arrivals.share[anchor]) * graph.edge_weight[edge] + _LANDMARK_ROUNDING_S
        for column in range(len(goal)):
            goal[column] = max(goal[column], graph.landmark_s[edge, column] + unused_s)
    return goal


@kernel
def search_forward(graph: TurnGraph, request: Request, space: Workspace) -> tuple[float, int]:
    """Weigh the edges from the start. Return the limit, or -1 for no way, and the edges touched."""
    first_out, turn_to, _, _, turn_s, edge_weight, landmark_s, enclave, traits, timed = graph
    departures, arrivals = request.departures, request.arrivals
    heap, weight, touched = space.heap, space.weight_from_start, space.touched
    goal = _goal_row(graph, arrivals)
    least, size, count = np.inf, np.int64(0), 0
    first_arrival, last_arrival = len(edge_weight), -1
    for edge in arrivals.edge:
        first_arrival, last_arrival = min(first_arrival, edge), max(last_arrival, edge)
    for anchor, edge in enumerate(departures.edge):
        weight[edge] = (1.0 - departures.share[anchor]) * edge_weight[edge]
        touched[count], count = edge, count + 1
        size = push(heap, size, np.int64(edge), np.float64(0.0))
        for other, same in enumerate(arrivals.edge):
            share = arrivals.share[other] - departures.share[anchor]
            if same == edge and share >= 0.0:
                least = min(least, share * edge_weight[edge])

    while size > 0 and heap.keys[0] <= request.factor * least + request.extra:
        edge, size = pop(heap, size)
        for turn in range(first_out[edge], first_out[edge + 1]):
            after = turn_to[turn]
            if traits[after] & request.avoid or (
                enclave[after] != enclave[edge]
                and not _may_cross(graph, request, enclave[edge], enclave[after])
            ):
                continue
            entered = weight[edge] + (turn_s[turn] if timed else 0.0)
            if first_arrival <= after <= last_arrival:
                for anchor, same in enumerate(arrivals.edge):
                    if same == after:
                        least = min(least, entered + arrivals.share[anchor] * edge_weight[after])
            if entered + edge_weight[after] < weight[after]:
                if weight[after] == np.inf:
                    touched[count], count = after, count + 1
                weight[after] = entered + edge_weight[after]
                to_go = np.float32(0.0)
                for column in range(len(goal) if timed else 0):
                    to_go = max(to_go, landmark_s[after, column] - goal[column])
                size = push(heap, size, np.int64(after), weight[after] + to_go)
    for slot in range(size):
        heap.slots[heap.items[slot]] = -1
    limit = request.factor * least + request.extra + _ROUNDING
    return limit if least < np.inf else -1.0, count


@kernel
def search_backward(
    graph: TurnGraph, request: Request, space: Workspace, limit: float
) -> tuple[int, int]:
    """Put the moves within the limit in the workspace. Return the numbers of nodes and moves."""
    _, _, turn_from, (first_in, turns_in), turn_s, edge_weight, _, enclave, _, timed = graph
    departures, arrivals = request.departures, request.arrivals
    heap, weight, node_of, _, moves, node_edge, to_go, best_move = space
    node_edge[START], node_edge[END] = departures.edge[0], arrivals.edge[0]
    to_go[START], to_go[END] = np.inf, 0.0
    nodes, count, size, anchor = 2, 0, np.int64(0), 0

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
                    graph, request, enclave[before], enclave[edge]
                ):
                    continue
                if node_of[before] < 0:
                    node_of[before], node_edge[nodes], to_go[nodes] = nodes, before, np.inf
                    nodes += 1
                tail = node_of[before]
            moves.tail[count], moves.head[count], moves.turn[count] = tail, head, turn
            moves.edge[count], moves.start[count], moves.end[count] = edge, start, end
            if rest < to_go[tail]:
                to_go[tail], best_move[tail] = rest, count
                if tail != START:
                    size = push(heap, size, np.int64(tail), rest)
            count += 1
    return nodes, count


@kernel
def best_moves(space: Workspace) -> Ints:
    """The lightest way from the start to the end, after a backward search."""
    count, node = 0, START
    while node != END:
        count, node = count + 1, space.moves.head[space.best_move[node]]
    path, node = np.empty(count, np.int32), START
    for step in range(count):
        path[step] = space.best_move[node]
        node = space.moves.head[path[step]]
    return path


class Leg(NamedTuple):
    """A small graph of its own, from START to END."""

    moves: Moves
    node_edge: Ints
    weight_to_go: Floats
    best: Ints  # the moves of the lightest way


def find_leg(graph: TurnGraph, request: Request, space: Workspace) -> Leg | None:
    """The leg, or None if no road leads there."""
    limit, touched = search_forward(graph, request, space)
    leg = None
    if limit >= 0:
        nodes, count = search_backward(graph, request, space, limit)
        leg = Leg(
            Moves(*(column[:count].copy() for column in space.moves)),
            space.node_edge[:nodes].copy(),
            space.weight_to_go[:nodes].copy(),
            best_moves(space),
        )
        space.node[leg.node_edge] = -1
    space.weight_from_start[space.touched[:touched]] = np.inf
    return leg
