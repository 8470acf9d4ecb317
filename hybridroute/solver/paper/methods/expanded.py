"""The paper's Section 7: A* on the battery-expanded network, whose arcs are made as needed."""

import math
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.heap import new_heap, pop, push
from hybridroute._compute.jit import kernel
from hybridroute.errors import InputError, NoRouteError
from hybridroute.solver.paper.cycles.conditions import (
    check_conditions,
    steepest_rate,
    why_unguaranteed,
)
from hybridroute.solver.paper.instances.feasibility import FeasiblePath, replay
from hybridroute.solver.paper.instances.instance import Instance, Outgoing
from hybridroute.solver.paper.instances.limits import check_epsilon, check_levels, check_size
from hybridroute.solver.paper.instances.parsing import InstanceLike, load_instance
from hybridroute.solver.paper.methods.expanded_network import arc_count, charge_levels
from hybridroute.solver.paper.methods.propagation import propagate
from hybridroute.solver.paper.methods.relaxation import Relaxation, relax
from hybridroute.solver.paper.methods.solution import Solution

DEFAULT_LEVELS = 100
_COPY_BYTES = 57

# The paper has a copy of each node ON each level. Two more lie above each level and keep their true
# charge, so that nothing is rounded. BETWEEN lets a curve that reaches no level be used at all.
# ANCHORED is for charges reached by corners alone since the battery was full, empty or at the
# start: an optimum that just fits the bounds has those, and no number of levels would hit them.
_ON, _BETWEEN, _ANCHORED, _KINDS = range(4)


class _Copies(NamedTuple):
    """The cheapest way known to each copy of each node."""

    fuel: Floats
    charge: Floats
    parent: Ints
    piece: Ints
    share: Floats


def expanded(
    instance: InstanceLike, *, levels: int | None = None, epsilon: float | None = None
) -> Solution:
    """The shortest path with the battery cut into `levels` equal steps (100 unless told).

    With `epsilon` instead, it picks enough levels for at most 1 + ε times the least fuel. The path
    is always feasible, and never worse than the shortest in `expanded_network`.
    """
    if levels is not None and epsilon is not None:
        raise InputError("Give levels or epsilon, not both: epsilon picks the levels.")
    levels = check_levels(DEFAULT_LEVELS if levels is None else levels)
    epsilon = None if epsilon is None else check_epsilon(epsilon)
    instance = load_instance(instance)
    conditions = check_conditions(instance)
    unguaranteed = why_unguaranteed(instance, conditions)
    relaxation = relax(instance)
    if epsilon is None:
        best = _shortest_path(instance, relaxation, levels, "Try fewer levels")
    else:
        best, levels = _refine(instance, relaxation, epsilon)
    lower = relaxation.lower_bound
    if not unguaranteed:
        lower = max(lower, best.fuel - _one_level_error(instance) / levels)
    warnings = unguaranteed if epsilon else ()
    lower = min(lower, best.fuel)
    return Solution(best.fuel, best.path, lower, "expanded", conditions, warnings, levels)


def _one_level_error(instance: Instance) -> float:
    """Under the cycle conditions, L levels cost at most this divided by L in extra fuel.

    Following the optimum on levels loses under one level on each of its at most n - 1 edges. To
    arrive with a final charge, as much again is held in reserve. The engine makes up for both.
    """
    lost = (len(instance.nodes) - 1) * (2 if instance.final else 1) * instance.capacity
    return lost and lost * steepest_rate(instance)


def _refine(instance: Instance, relaxation: Relaxation, epsilon: float) -> tuple[FeasiblePath, int]:
    """Add levels until their error is at most ε times what the optimum must then be."""
    error, levels = _one_level_error(instance), DEFAULT_LEVELS
    if error == math.inf:
        raise InputError(
            "epsilon cannot pick the levels, because a curve has a step and so an unbounded "
            "exchange rate. Give levels instead."
        )
    if free := propagate(instance, unit=1.0, top=0):  # no number of levels comes within ε of 0
        return free[0], levels
    while True:
        best = _shortest_path(instance, relaxation, levels, "Try a larger epsilon")
        needed = best.fuel and error * (1 + 1 / epsilon) / best.fuel
        if levels >= needed:
            return best, levels
        levels = math.ceil(1.1 * needed)  # with room for the fuel to fall


def _shortest_path(
    instance: Instance, relaxation: Relaxation, levels: int, advice: str
) -> FeasiblePath:
    check_size(
        f"The expanded network with {levels:,} levels",
        f"{advice}, or the exact method.",
        memory_bytes=_COPY_BYTES * _KINDS * (levels + 3) * len(instance.nodes),
        steps=2 * arc_count(instance, levels),
    )
    graph, charges = instance.outgoing, charge_levels(instance, levels)
    count = _KINDS * len(charges) * len(instance.nodes)
    copies = _Copies(
        np.full(count, np.inf),
        np.empty(count),
        np.full(count, -1),
        np.empty(count, np.int64),
        np.empty(count),
    )
    copy = _a_star(graph, charges, relaxation.to_target, relaxation.rate, copies)
    if copy < 0:
        raise NoRouteError(
            f"The expanded network with {levels:,} levels has no feasible path. More levels may "
            "find one, and the exact method tells whether one exists."
        )
    trail = []
    while copies.parent[copy] >= 0:
        trail.append(copy)
        copy = copies.parent[copy]
    pieces, shares = copies.piece[trail[::-1]], copies.share[trail[::-1]]
    return replay(instance, graph.pieces.edge[pieces], graph.pieces.alpha_at(pieces, shares))


@kernel
def _a_star(
    graph: Outgoing, charges: Floats, to_target: Floats, rate: float, copies: _Copies
) -> int:
    """The first copy of the target to be settled with enough charge, or -1."""
    per_node, slack = _KINDS * len(charges), graph.slack
    settled = np.zeros(len(copies.fuel), np.bool_)
    copy = graph.source * per_node + _KINDS * int(np.searchsorted(charges, graph.initial))
    copies.fuel[copy], copies.charge[copy] = 0.0, graph.initial
    heap = new_heap(len(copies.fuel))
    size = push(heap, 0, copy, 0.0)
    slots, shares = np.empty(len(charges) + 4, np.int64), np.empty(len(charges) + 4)
    while size > 0:
        copy, size = pop(heap, size)
        settled[copy] = True
        node, charge = copy // per_node, copies.charge[copy]
        if node == graph.target and charge >= graph.final - slack:
            return copy
        anchored = copy % _KINDS == _ANCHORED or copies.parent[copy] < 0
        anchored |= min(charge, graph.capacity - charge) <= slack
        for piece in range(graph.first[node], graph.first[node + 1]):
            head = graph.head[piece]
            if to_target[head] == np.inf:
                continue
            fuel0, fuel1 = graph.pieces.fuel[piece, 0], graph.pieces.fuel[piece, 1]
            left0 = charge - graph.pieces.battery[piece, 0]
            left1 = charge - graph.pieces.battery[piece, 1]
            ceiling = graph.capacity if graph.spill else np.inf
            for move in range(
                _moves(charges, left0, left1, ceiling, slack, anchored, slots, shares)
            ):
                there, share = head * per_node + slots[move], shares[move]
                fuel = copies.fuel[copy] + (1 - share) * fuel0 + share * fuel1
                if fuel > copies.fuel[there] or settled[there]:
                    continue
                left = min((1 - share) * left0 + share * left1, graph.capacity)
                if fuel < copies.fuel[there] or left > copies.charge[there]:
                    copies.fuel[there], copies.charge[there] = fuel, left
                    copies.parent[there], copies.piece[there] = copy, piece
                    copies.share[there] = share
                    to_go = to_target[head] - rate * (charges[slots[move] // _KINDS] - graph.final)
                    size = push(heap, size, there, fuel + max(to_go, 0.0))
    return -1


@kernel
def _moves(
    charges: Floats,
    left0: float,
    left1: float,
    ceiling: float,
    slack: float,
    anchored: bool,
    slots: Ints,
    shares: Floats,
) -> int:
    """List the copies reached by a piece whose ends leave `left0` and `left1`, and count them."""
    count = 0
    for share in (0.0, 1.0):
        left = min(left1 if share else left0, ceiling)
        if -slack <= left <= charges[-1] + slack:
            level = max(int(np.searchsorted(charges, left + slack, side="right")) - 1, 0)
            slots[count] = _KINDS * level + (_BETWEEN if left > charges[level] + slack else _ON)
            slots[count + 1] = _KINDS * level + _ANCHORED
            shares[count] = shares[count + 1] = share
            count += 1 + anchored
    level = int(np.searchsorted(charges, left1, side="right"))
    while level < len(charges) and charges[level] < left0:
        slots[count] = _KINDS * level + _ON
        shares[count] = (left0 - charges[level]) / (left0 - left1)
        count, level = count + 1, level + 1
    return count
