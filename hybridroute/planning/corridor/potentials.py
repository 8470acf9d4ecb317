"""The least weight from any edge to the end of a leg, in all lanes, from the hierarchy.

One search goes back from the end, along the downward shortcuts. After it, a node's weight is the
least over its upward shortcuts, and is worked out only when a search comes to ask for it.
"""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Ints
from hybridroute._compute.heap import Heap, new_heap, pop, push
from hybridroute._compute.jit import subroutine, tight_kernel
from hybridroute._compute.vectors import WIDTH, relax
from hybridroute.planning.corridor.anchors import LegQuery, is_among
from hybridroute.planning.corridor.lanes import NEVER, TIME, Lanes, move_ticks
from hybridroute.planning.corridor.road_graph import Driving
from hybridroute.planning.corridor.shortcuts import Shortcuts


class TurnGraph(NamedTuple):
    """How a network's edges join."""

    first_out: Ints
    turn_to: Ints
    first_in: Ints
    turns_in: Ints
    enclave: Ints
    link: Ints


class Potentials(NamedTuple):
    """The nodes that were met have a *slot* each, so that their data lies close together."""

    slot: Ints  # of each node, or -1
    node: Ints  # of each slot
    to_go: Ints  # [slot, lane]
    is_final: Bools
    next_arc: Ints  # the upward shortcut that is to be looked at next
    stack: Ints
    heap: Heap  # empty between searches
    used: Ints  # its one entry is the number of slots in use
    step: Ints  # room for a row of ticks


def new_potentials(edges: int) -> Potentials:
    """Memory for one leg at a time. Most of it is mapped only when first written."""
    return Potentials(
        slot=np.full(edges, -1, np.int32),
        node=np.empty(edges, np.int32),
        to_go=np.empty((edges + 1, WIDTH), np.int32),
        is_final=np.empty(edges, np.bool_),
        next_arc=np.empty(edges, np.int32),
        stack=np.empty(edges + 2, np.int32),
        heap=new_heap(edges + 2),
        used=np.zeros(1, np.int32),
        step=np.empty(WIDTH, np.int32),
    )


@subroutine
def _slot_of(potentials: Potentials, node: int) -> int:
    slot = np.int64(potentials.slot[node])
    if slot < 0:
        slot = np.int64(potentials.used[0])
        potentials.used[0], potentials.slot[node], potentials.node[slot] = slot + 1, slot, node
        potentials.is_final[slot], potentials.next_arc[slot] = False, 0
        for lane in range(WIDTH):
            potentials.to_go[slot, lane] = NEVER
    return int(slot)


@tight_kernel
def aim(
    graph: TurnGraph,
    driving: Driving,
    shortcuts: Shortcuts,
    lanes: Lanes,
    query: LegQuery,
    potentials: Potentials,
) -> None:
    """Forget the last leg, and search back from the end of this one."""
    for slot in range(potentials.used[0]):
        potentials.slot[potentials.node[slot]] = -1
    potentials.used[0] = 0
    to_go, step, arrivals = potentials.to_go, potentials.step, query.arrivals
    for lane in range(WIDTH):
        to_go[-1, lane] = 0  # the last row stands for the end itself
    size, anchor = 0, 0
    while anchor < len(arrivals.edge) or size > 0:
        if anchor < len(arrivals.edge):
            slot, edge, share = -1, arrivals.edge[anchor], arrivals.share[anchor]
            first, last, anchor = 0, 0, anchor + 1
        else:
            slot, size = pop(potentials.heap, size)
            node = potentials.node[slot]
            edge, share = shortcuts.edge[node], 1.0
            first, last = shortcuts.first_in[node], shortcuts.first_in[node + 1]
        # No shortcut leads into an enclave, so in the end's own the turns themselves are followed.
        turns = graph.first_in[edge + 1] - graph.first_in[edge]
        if slot >= 0 and not is_among(graph.enclave[edge], query.entering[1:]):
            turns = 0
        for arc in range(first - turns, last):
            if arc < first:
                turn = graph.turns_in[graph.first_in[edge + 1] + arc - first]
                tail = shortcuts.rank[driving.turn_from[turn]]
                move_ticks(driving, lanes, turn, edge, share, step)
                before = _slot_of(potentials, tail)
                fell = relax(to_go[before], to_go[slot], step)
            else:
                tail = shortcuts.in_tail[arc]
                before = _slot_of(potentials, tail)
                fell = relax(to_go[before], to_go[slot], lanes.down[arc])
            if fell:
                is_own = is_among(graph.enclave[shortcuts.edge[tail]], query.entering[1:])
                key = to_go[before, TIME] - NEVER if is_own else tail
                size = push(potentials.heap, size, before, float(key))


@subroutine
def slot_to_go(shortcuts: Shortcuts, up: Ints, potentials: Potentials, edge: int) -> int:
    """The slot whose `to_go` is the least weight from the end of an edge to the end of the leg."""
    wanted = _slot_of(potentials, shortcuts.rank[edge])
    to_go, stack = potentials.to_go, potentials.stack
    stack[0], size = wanted, 0 if potentials.is_final[wanted] else 1
    while size > 0:
        slot = stack[size - 1]
        node = potentials.node[slot]
        first, last = shortcuts.first_up[node], shortcuts.first_up[node + 1]
        for arc in range(first + potentials.next_arc[slot], last):
            above = _slot_of(potentials, shortcuts.up_head[arc])
            if not potentials.is_final[above]:
                potentials.next_arc[slot] = arc - first
                stack[size], size = above, size + 1
                break
            relax(to_go[slot], to_go[above], up[arc])
        else:
            potentials.is_final[slot], size = True, size - 1
    return wanted
