"""A* on the battery-expanded network, where one label stands for all copies of a node."""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.heap import Heap, pop, push
from hybridroute._compute.index import Index
from hybridroute._compute.jit import subroutine, tight_kernel
from hybridroute._compute.trace import trace
from hybridroute.solver.bounds import Bounds
from hybridroute.solver.curves import CHARGE_ROUNDING, confine
from hybridroute.solver.problem import Problem, Roadmap

# Making a label takes about as long as this many comparisons of two.
_COMPARISONS_PER_LABEL = 40


class Labels(NamedTuple):
    """Paths from the source. Arriving with charge `b` burns `max(cost[label] + rates * b)`."""

    cost: Floats  # [label, rate]
    lowest: Floats  # the charges that it can arrive with
    highest: Floats
    time: Floats
    bound: Floats  # on the value of any way on to the target
    table: Ints  # the table of bounds and the rate that gave `bound`
    rate: Ints
    node: Ints
    arc: Ints  # the last one
    parent: Ints
    earlier: Ints  # the label that was settled before it at the same node


class RunLimits(NamedTuple):
    """What one run looks for."""

    cutoff: float  # only values below this one
    max_labels: int
    time_limit: float = np.inf
    tolerance: float = 0.0  # gains smaller than this may be passed over
    greedy: bool = False  # follow the most promising arc and never look back
    loop_free: bool = False  # never come to a site twice; a heuristic, as dominance ignores it
    exhaustive: bool = False  # keep the cutoff, so as to find all labels of the target


class Run(NamedTuple):
    """What one run found."""

    best: int  # the best label at the target, or -1 if none is below the cutoff
    value: float
    lower_bound: float  # means nothing after a greedy or loop-free run
    finished: bool


class Store(NamedTuple):
    """The memory of a run, which the next run may use again. It is mapped when first written."""

    labels: Labels
    heap: Heap
    settled: Ints  # at each node, the start of the chain of `earlier` labels, or -1
    scratch: Floats


def new_store(problem: Problem, max_labels: int) -> Store:
    """Room for this many labels."""
    rate_count = len(problem.curves.rates)
    floats, ints = np.empty((5, max_labels)), np.empty((8, max_labels), np.int32)
    return Store(
        Labels(np.empty((max_labels, rate_count)), *floats[:4], *ints[:6]),
        Heap(floats[4], ints[6], ints[7]),
        np.empty(problem.node_count, np.int32),
        np.empty(rate_count),
    )


@subroutine
def _estimate(labels: Labels, label: int, bounds: Bounds, time_limit: float) -> None:
    """Set a label's bound: the highest that any rate and any rate on time proves."""
    cost, onward, node = labels.cost, bounds.cost, labels.node[label]
    best, best_table, best_rate = -np.inf, 0, 0
    time_left = (time_limit if time_limit < np.inf else 0.0) - labels.time[label]
    for table, time_rate in enumerate(bounds.time_rates):
        refund = time_rate * time_left
        for k in range(cost.shape[1]):
            bound = cost[label, k] + onward[table, node, k] - refund
            if bound > best:
                best, best_table, best_rate = bound, table, k
    labels.bound[label], labels.table[label], labels.rate[label] = best, best_table, best_rate


@subroutine
def _useful_charges(
    labels: Labels, label: int, bounds: Bounds, rates: Floats, cutoff: float
) -> tuple[float, float]:
    """A range outside which no charge of the label can lead to a value below the cutoff."""
    cost, onward = labels.cost, bounds.cost
    node, table, tight = labels.node[label], labels.table[label], labels.rate[label]
    lowest, highest = max(labels.lowest[label], bounds.need[node]), labels.highest[label]
    room = cutoff - labels.bound[label]
    for k in range(len(rates)):
        if k == tight:
            continue
        step = rates[k] - rates[tight]
        so_far = (room + cost[label, tight] - cost[label, k]) / step
        to_come = (onward[table, node, k] - onward[table, node, tight] - room) / step
        lowest = max(lowest, to_come if k > tight else so_far)
        highest = min(highest, so_far if k > tight else to_come)
    lowest = min(lowest, labels.highest[label])
    return lowest, max(lowest, highest)


@subroutine
def _is_beaten(
    labels: Labels,
    rival: int,
    cost: Floats,
    charges: tuple[float, float],
    time: float,
    rounding: float,
) -> tuple[bool, int]:
    """Whether `rival` or an earlier label is nowhere worse, and how many were compared."""
    compared = 0
    while rival >= 0:
        compared += 1
        if (
            labels.time[rival] <= time
            and labels.lowest[rival] <= charges[0]
            and labels.highest[rival] >= charges[1]
        ):
            worse = False
            for k in range(len(cost)):
                worse |= labels.cost[rival, k] > cost[k] + rounding
            if not worse:
                return True, compared
        rival = labels.earlier[rival]
    return False, compared


@subroutine
def _has_visited(labels: Labels, label: int, sites: Ints, site: int) -> bool:
    while label >= 0 and sites[labels.node[label]] != site:
        label = labels.parent[label]
    return label >= 0


@subroutine
def _cross(
    labels: Labels, label: int, arc: int, new: int, problem: Problem, scratch: Floats
) -> bool:
    """Write the label that crossing an arc gives; False if no charge survives it."""
    rates, arc_cost, least, most = problem.curves
    capacity = problem.battery.capacity
    lowest = 0.0 if problem.battery.spill else labels.lowest[label] - most[arc]
    highest = labels.highest[label] - least[arc]
    if highest < -CHARGE_ROUNDING * capacity or lowest > capacity + CHARGE_ROUNDING * capacity:
        return False
    labels.lowest[new] = min(max(lowest, 0.0), capacity)
    labels.highest[new] = min(max(highest, 0.0), capacity)
    labels.node[new], labels.arc[new], labels.parent[new] = problem.head[arc], arc, label
    for k in range(len(rates)):
        scratch[k] = labels.cost[label, k] + arc_cost[arc, k]
    confine(scratch, rates, 0.0, capacity)
    for k in range(len(rates)):
        labels.cost[new, k] = scratch[k]
    return True


@subroutine
def _start(store: Store, problem: Problem, bounds: Bounds, limits: RunLimits) -> None:
    labels, rates, battery = store.labels, problem.curves.rates, problem.battery
    for node in range(problem.node_count):
        store.settled[node] = -1
    store.heap.slots[0] = -1
    for k in range(len(rates)):
        labels.cost[0, k] = -rates[k] * battery.initial
    labels.lowest[0] = 0.0 if battery.spill else battery.initial
    labels.highest[0], labels.time[0] = battery.initial, 0.0
    labels.node[0], labels.arc[0], labels.parent[0] = problem.source, -1, -1
    _estimate(labels, 0, bounds, limits.time_limit)


@subroutine
def _arrival_value(labels: Labels, label: int, problem: Problem, arrival: Floats) -> float:
    """What a label is worth if the trip ends with it."""
    short = problem.battery.final - labels.highest[label]
    if labels.node[label] != problem.target or short > CHARGE_ROUNDING * problem.battery.capacity:
        return np.inf
    value = -np.inf
    for k in range(len(arrival)):
        value = max(value, labels.cost[label, k] + arrival[k])
    return value


@tight_kernel
def run_labels(
    problem: Problem,
    roadmap: Roadmap,
    outgoing: Index,
    bounds: Bounds,
    arrival: Floats,
    limits: RunLimits,
    store: Store,
) -> Run:
    """Settle labels in the order of their bounds, until none can beat the best at the target."""
    rates, head = problem.curves.rates, problem.head
    slack = CHARGE_ROUNDING * problem.battery.capacity
    # Labels nearer the target go first by up to the tolerance, so that an answer comes early.
    haste = limits.tolerance / max(roadmap.time_to_go[problem.source], 1e-9)
    labels, heap, settled, scratch = store
    _start(store, problem, bounds, limits)
    count, size = 1, push(heap, 0, 0, labels.bound[0])
    cutoff, best, best_value = limits.cutoff - limits.tolerance, -1, np.inf
    comparisons_left = _COMPARISONS_PER_LABEL * limits.max_labels

    while size > 0 and comparisons_left > 0:
        node = labels.node[heap.items[0]]
        if count + outgoing.first[node + 1] - outgoing.first[node] > limits.max_labels:
            break
        label, size = pop(heap, size)
        if labels.bound[label] >= cutoff:
            continue
        if settled[node] >= 0:
            lowest, highest = _useful_charges(labels, label, bounds, rates, cutoff)
            for k in range(len(rates)):
                scratch[k] = labels.cost[label, k]
            confine(scratch, rates, lowest, highest)
            time = labels.time[label] if limits.time_limit < np.inf else np.inf
            charges = (lowest + slack, highest - slack)
            beaten, compared = _is_beaten(
                labels, settled[node], scratch, charges, time, problem.rounding
            )
            comparisons_left -= compared
            if beaten:
                continue
        labels.earlier[label], settled[node] = settled[node], label
        value = _arrival_value(labels, label, problem, arrival)
        if value < cutoff and not limits.exhaustive:
            cutoff, best, best_value = value - limits.tolerance, label, value
        if limits.greedy:
            size = 0

        for position in range(outgoing.first[node], outgoing.first[node + 1]):
            arc = int(outgoing.arcs[position])
            time, after = labels.time[label] + roadmap.duration[arc], head[arc]
            if (
                time + roadmap.time_to_go[after] > limits.time_limit
                or not _cross(labels, label, arc, count, problem, scratch)
                or labels.highest[count] < bounds.need[after] - slack
            ):
                continue
            labels.time[count] = time
            _estimate(labels, count, bounds, limits.time_limit)
            if labels.bound[count] >= cutoff:
                continue
            if limits.loop_free and _has_visited(labels, label, roadmap.site, roadmap.site[after]):
                continue
            heap.slots[count] = -1
            size = push(heap, size, count, labels.bound[count] + haste * roadmap.time_to_go[after])
            count += 1

    lower_bound = cutoff
    for slot in range(size):
        lower_bound = min(lower_bound, labels.bound[heap.items[slot]])
    return Run(best, best_value, lower_bound, lower_bound >= cutoff)


def arcs_of(store: Store, label: int) -> Ints:
    """The path of a label, from the source."""
    scratch = store.heap.items  # free between runs
    return trace(label, store.labels.parent, store.labels.arc, scratch)[::-1].copy()
