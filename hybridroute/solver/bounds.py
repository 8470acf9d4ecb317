"""Lower bounds on what remains to pay from each node, for every charge at once."""

import sys
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.heap import Heap, new_heap, pop, push
from hybridroute._compute.index import Index, index_by
from hybridroute._compute.jit import tight_kernel
from hybridroute.solver.curves import CHARGE_ROUNDING, Battery, Curves, confine
from hybridroute.solver.problem import Problem, Roadmap, blank_roadmap

# A bound that falls by less than this share of itself has only been rounded differently.
_RELATIVE_ROUNDING = 1e-14


class Bounds(NamedTuple):
    """From node `v` with charge `b`, at least `max(cost[m, v] - rates * b)` remains to pay.

    Table `m` also charges `time_rates[m]` for each unit of time.
    """

    time_rates: Floats
    cost: Floats  # [table, node, rate]
    need: Floats  # the charge without which a node cannot reach the target


def sweep(
    problem: Problem,
    roadmap: Roadmap,
    incoming: Index,
    bounds: Bounds,
    arrival: Floats,
    max_scans: int,
) -> bool:
    """Fill in the last table of `bounds`, backwards from the target; False if it ran out of scans.

    A node keeps one vector, the least at each rate over all its ways on. Costs can be negative
    and the best way differs by rate, so a node is scanned again whenever its vector falls.
    """
    cost, need = bounds.cost[-1], bounds.need
    cost.fill(np.inf)
    need.fill(np.inf)
    cost[problem.target], need[problem.target] = arrival, problem.battery.final
    scratch = new_heap(problem.node_count), np.empty_like(arrival)
    return _relax(problem, roadmap, incoming, bounds, max_scans, scratch)


@tight_kernel
def _relax(
    problem: Problem,
    roadmap: Roadmap,
    incoming: Index,
    bounds: Bounds,
    max_scans: int,
    scratch: tuple[Heap, Floats],
) -> bool:
    rates, arc_cost, least = problem.curves.rates, problem.curves.cost, problem.curves.least
    tail, capacity, rounding = problem.tail, problem.battery.capacity, problem.rounding
    duration, potential, guide = roadmap.duration, roadmap.potential, roadmap.guide
    first, arcs = incoming
    time_rate, cost, need = bounds.time_rates[-1], bounds.cost[-1], bounds.need
    slack = CHARGE_ROUNDING * capacity
    heap, onward = scratch
    size = push(heap, 0, problem.target, 0.0)
    for _scan in range(max_scans):
        if size == 0:
            return True
        node, size = pop(heap, size)
        for k in range(len(rates)):
            onward[k] = cost[node, k]
        confine(onward, rates, -capacity, 0.0)  # the mirror image of a forward label
        for position in range(first[node], first[node + 1]):
            arc = arcs[position]
            before = tail[arc]
            needed = max(need[node] + least[arc], 0.0)
            if needed > capacity + slack:
                continue
            fell = needed < need[before] - slack
            need[before] = min(need[before], needed)
            toll = time_rate * duration[arc]
            for k in range(len(rates)):
                new, old = onward[k] + arc_cost[arc, k] + toll, cost[before, k]
                fell |= new + (_RELATIVE_ROUNDING * abs(new) + rounding) < old
                cost[before, k] = new if new < old else old
            if fell:
                size = push(heap, size, before, cost[before, guide] + potential[before])
    return size == 0


def least_to_go(problem: Problem, weight: Floats) -> Floats:
    """The least weight from each node to the target, under weights that are not negative."""
    least = np.full(problem.node_count, np.inf)
    incoming, heap = index_by(problem.head, problem.node_count), new_heap(problem.node_count)
    _dijkstra(problem.tail, incoming, weight, problem.target, least, heap)
    return least


@tight_kernel
def _dijkstra(
    tail: Ints, incoming: Index, weight: Floats, target: int, least: Floats, heap: Heap
) -> None:
    least[target] = 0.0
    size = push(heap, 0, target, 0.0)
    while size > 0:
        node, size = pop(heap, size)
        for position in range(incoming.first[node], incoming.first[node + 1]):
            arc = incoming.arcs[position]
            if least[node] + weight[arc] < least[tail[arc]]:
                least[tail[arc]] = least[node] + weight[arc]
                size = push(heap, size, tail[arc], least[tail[arc]])


def charge_needed(
    *,
    tail: Ints,
    head: Ints,
    use: Floats,
    potential: Floats,
    capacity: float,
    target: int,
    final: float,
) -> Floats:
    """The least charge with which each node reaches the target, where each arc's use is fixed.

    It is infinite where a full battery would not do. No cycle may gain charge.
    """
    node_count, use = len(potential), use.astype(np.float64)
    battery = Battery(float(capacity), 0.0, float(final), spill=True)
    curves = Curves(np.ones(1), use.reshape(-1, 1), use, use)
    ends = tail.astype(np.int32), head.astype(np.int32)
    problem = Problem(*ends, curves, battery, node_count, target, target)
    roadmap = blank_roadmap(problem)._replace(potential=potential, guide=0)
    bounds = Bounds(np.zeros(1), np.empty((1, node_count, 1)), np.empty(node_count))
    sweep(
        problem,
        roadmap,
        index_by(problem.head, node_count),
        bounds,
        np.full(1, battery.final),
        sys.maxsize,
    )
    return bounds.need
