"""The two searches over a leg's own roads, both guided by the hierarchy's weights to its end.

They apply the rules that the hierarchy leaves out, which can only make its weights too low.
"""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.heap import pop, push
from hybridroute._compute.jit import subroutine, tight_kernel
from hybridroute._compute.vectors import WIDTH, relax
from hybridroute.planning.corridor.anchors import LegQuery, may_cross
from hybridroute.planning.corridor.lanes import (
    FAR,
    NEVER,
    TICK,
    TIME,
    Lanes,
    move_ticks,
    turn_ticks,
)
from hybridroute.planning.corridor.manoeuvres import Manoeuvre
from hybridroute.planning.corridor.moves import Moves
from hybridroute.planning.corridor.potentials import (
    Potentials,
    TurnGraph,
    new_potentials,
    slot_to_go,
)
from hybridroute.planning.corridor.road_graph import Driving
from hybridroute.planning.corridor.shortcuts import Shortcuts

_EXIT = Manoeuvre.EXIT.value
START, END = 0, 1  # the first two nodes of a leg; each other node is the end of an edge


class Workspace(NamedTuple):
    """Memory for one search at a time. A search numbers the nodes that it keeps from START on."""

    potentials: Potentials
    node_of_slot: Ints  # true only where `slot_of_node` agrees, so that it never needs clearing
    slot_of_node: Ints
    node_edge: Ints
    weight: Floats  # from the start, in one lane
    ticks: Ints  # from the start, in all lanes
    moves: Moves


def new_workspace(graph: TurnGraph) -> Workspace:
    """Memory for searches on this graph. Most of it is mapped only when first written."""
    nodes, room = len(graph.link) + 2, 2 * len(graph.turn_to) + len(graph.link) + 64
    return Workspace(
        new_potentials(len(graph.link)),
        node_of_slot=np.zeros(nodes, np.int32),
        slot_of_node=np.empty(nodes, np.int32),
        node_edge=np.empty(nodes, np.int32),
        weight=np.empty(nodes),
        ticks=np.empty((nodes, WIDTH), np.int32),
        moves=Moves(*np.empty((4, room), np.int32), *np.empty((2, room))),
    )


@subroutine
def _choice_count(graph: TurnGraph, query: LegQuery, space: Workspace, node: int) -> int:
    edge = space.node_edge[node]
    turns = graph.first_out[edge + 1] - graph.first_out[edge]
    return int(len(query.departures.edge) if node == START else turns)


@subroutine
def _choice(
    graph: TurnGraph, query: LegQuery, space: Workspace, node: int, choice: int
) -> tuple[int, int, float]:
    """A way on from a node: its turn, its edge or -1 if that is barred, and where it starts."""
    if node == START:
        return -1, query.departures.edge[choice], query.departures.share[choice]
    before = space.node_edge[node]
    turn = graph.first_out[before] + choice
    edge = graph.turn_to[turn]
    return turn, edge if may_cross(query, graph.enclave[before], graph.enclave[edge]) else -1, 0.0


@subroutine
def _node_of(space: Workspace, slot: int, edge: int, nodes: int) -> tuple[int, int]:
    """A slot's node, which is new and unreached if it had none; and the new number of nodes."""
    node = np.int64(space.node_of_slot[slot])
    if END < node < nodes and space.slot_of_node[node] == slot:
        return int(node), nodes
    space.node_of_slot[slot], space.slot_of_node[nodes], space.node_edge[nodes] = nodes, slot, edge
    space.weight[nodes] = np.inf
    for lane in range(WIDTH):
        space.ticks[nodes, lane] = NEVER
    return nodes, nodes + 1


@subroutine
def _note_move(
    moves: Moves, at: int, ends: tuple[int, int], turn: int, edge: int, shares: tuple[float, float]
) -> None:
    moves.tail[at], moves.head[at] = ends
    moves.turn[at], moves.edge[at] = turn, edge
    moves.start[at], moves.end[at] = shares


@tight_kernel
def lightest_path(
    graph: TurnGraph,
    driving: Driving,
    shortcuts: Shortcuts,
    lanes: Lanes,
    query: LegQuery,
    space: Workspace,
    lane: int,
    exit_ticks: float,
    is_barred: Bools,
) -> bool:
    """A* in one lane, off the links that are barred, if any. False if there is no way.

    Each node's best move stands in `space.moves` under the node's own number.
    """
    potentials, arrivals, weight = space.potentials, query.arrivals, space.weight
    weight[START], weight[END], space.node_edge[START] = 0.0, np.inf, 0
    nodes, size = 2, push(potentials.heap, 0, START, 0.0)
    while size > 0:
        key = potentials.heap.keys[0]
        node, size = pop(potentials.heap, size)
        if key >= weight[END]:
            continue
        for choice in range(_choice_count(graph, query, space, node)):
            turn, edge, start = _choice(graph, query, space, node, choice)
            if edge < 0 or (len(is_barred) > 0 and is_barred[graph.link[edge]]):
                continue
            if lanes.edge_ticks[edge, lane] >= FAR:
                continue
            exact = lanes.exact[edge] / TICK[TIME]
            edge_ticks = exact if lane == TIME else lanes.edge_ticks[edge, lane]
            entered = weight[node] + turn_ticks(driving, lanes, turn, lane)
            if turn >= 0 and driving.manoeuvre[turn] == _EXIT:
                entered += exit_ticks
            for anchor in range(-1, len(arrivals.edge)):
                head, end, to_go = END, arrivals.share[anchor], 0
                if anchor < 0:
                    slot = slot_to_go(shortcuts, lanes.up, potentials, edge)
                    head, nodes = _node_of(space, slot, edge, nodes)
                    end, to_go = 1.0, potentials.to_go[slot, lane]
                elif arrivals.edge[anchor] != edge or end < start:
                    continue
                total = entered + (end - start) * edge_ticks
                if total < weight[head] and to_go < FAR:
                    weight[head] = total
                    _note_move(space.moves, head, (node, head), turn, edge, (start, end))
                    size = push(potentials.heap, size, head, total + to_go)
    return bool(weight[END] < np.inf)


@subroutine
def _is_within(space: Workspace, node: int, slot: int, limit: Floats) -> bool:
    """Whether the step at hand, from a node to a slot, can lie on a way within the limits."""
    step, to_go = space.potentials.step, space.potentials.to_go
    is_within = max(step[TIME], to_go[slot, TIME]) < FAR
    for lane in range(WIDTH):
        total = np.int64(space.ticks[node, lane]) + step[lane] + to_go[slot, lane]
        is_within &= total <= limit[lane]
        if node == START:
            space.ticks[END, lane] = min(space.ticks[END, lane], total)
    return bool(is_within)


@tight_kernel
def flood(
    graph: TurnGraph,
    driving: Driving,
    shortcuts: Shortcuts,
    lanes: Lanes,
    query: LegQuery,
    space: Workspace,
    limit: Floats,
    max_nodes: int,
) -> tuple[int, int]:
    """Keep the moves that lie on a way within each lane's limit. Return the nodes and the moves.

    It gives up beyond `max_nodes`. Either way, `space.ticks[END]` is no more than any way weighs.
    """
    potentials, arrivals, ticks = space.potentials, query.arrivals, space.ticks
    step, to_go = potentials.step, potentials.to_go
    space.node_edge[START], space.node_edge[END] = query.departures.edge[0], arrivals.edge[0]
    for lane in range(WIDTH):
        ticks[START, lane], ticks[END, lane] = 0, NEVER
    nodes, count, listed, size = 2, 0, 0, push(potentials.heap, 0, START, 0.0)
    # First the weights from the start settle, and then one more scan of each node lists its moves.
    while size > 0 or (listed < nodes and nodes <= max_nodes):
        is_listing = size == 0
        if is_listing:
            node, listed = listed, listed + 1
        else:
            node, size = pop(potentials.heap, size)
        if node == END or (nodes > max_nodes and node != START):
            continue
        for choice in range(_choice_count(graph, query, space, node)):
            turn, edge, start = _choice(graph, query, space, node, choice)
            if edge < 0:
                continue
            for anchor in range(-1, len(arrivals.edge)):
                slot, end = -1, arrivals.share[anchor]
                if anchor < 0:
                    slot, end = slot_to_go(shortcuts, lanes.up, potentials, edge), 1.0
                elif arrivals.edge[anchor] != edge or end < start:
                    continue
                move_ticks(driving, lanes, turn, edge, end - start, step)
                if not _is_within(space, node, slot, limit):
                    continue
                head = END
                if slot >= 0:
                    head, nodes = _node_of(space, slot, edge, nodes)
                if is_listing:
                    _note_move(space.moves, count, (node, head), turn, edge, (start, end))
                    count += 1
                elif head != END and relax(ticks[head], ticks[node], step):
                    # Far from the end first: most nodes then come after all that lead to them.
                    size = push(potentials.heap, size, head, -float(to_go[slot, TIME]))
    return nodes, count
