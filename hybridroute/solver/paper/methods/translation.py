"""An instance in the form that the search which routes cars reads."""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.solver.curves import Battery, Curves
from hybridroute.solver.paper.cycles.bellman_ford import bellman_ford
from hybridroute.solver.paper.instances.arcs import RATE_ROUNDING, Arcs, convex_arcs
from hybridroute.solver.paper.instances.instance import ROUNDING, Instance
from hybridroute.solver.paper.instances.limits import MAX_BYTES, check_size
from hybridroute.solver.problem import Problem, blank_roadmap
from hybridroute.solver.search import Search

_LABEL_BYTES = 72  # besides its costs
_SPREAD = 2.0 ** np.arange(-3, 4)


class Translation(NamedTuple):
    """The search's problem. Its arc i is the convex arc `usable[i]` of `arcs`."""

    problem: Problem
    arcs: Arcs
    usable: Ints

    @property
    def max_labels(self) -> int:
        """As many labels as the limit on memory allows."""
        return int(MAX_BYTES / (8 * len(self.problem.curves.rates) + _LABEL_BYTES))

    def search(self) -> Search:
        """The search, with its work ordered at a middle rate, as heights order it on roads."""
        problem, roadmap = self.problem, blank_roadmap(self.problem)
        tail, head = problem.tail.astype(np.int64), problem.head.astype(np.int64)
        zero, guide = roadmap.guide, (roadmap.guide + len(problem.curves.rates)) // 2
        while guide > zero:
            weight = problem.curves.cost[:, guide].copy()
            potential, _, cycle = bellman_ford(tail, head, weight, problem.node_count)
            if not len(cycle):
                return Search(problem, roadmap._replace(potential=potential, guide=guide))
            guide = (zero + guide) // 2
        return Search(problem)

    def edges(self, path: Ints) -> Ints:
        """The instance's edge for each of the problem's arcs on a path."""
        return self.arcs.edge[self.usable[path]]


def translate(instance: Instance) -> Translation:
    """One arc for each convex part of each curve, costed at 0 and at every exchange rate."""
    arcs = convex_arcs(instance)
    # What no battery of this size can give or take is cut off, and its rounding errors with it.
    low, high = -np.inf if instance.spill else -instance.capacity, instance.capacity
    slack = ROUNDING * instance.charge_scale
    usable = np.flatnonzero((arcs.least <= high + slack) & (arcs.most >= low - slack))
    rates = _rates(instance, arcs)
    curves = Curves(
        rates,
        _costs(arcs, rates, low, high, slack),
        arcs.least.clip(low, high),
        arcs.most.clip(low, high),
    ).take(usable)
    edges = arcs.edge[usable]
    problem = Problem(
        tail=instance.tail[edges].astype(np.int32),
        head=instance.head[edges].astype(np.int32),
        curves=curves,
        battery=Battery(instance.capacity, instance.initial, instance.final, instance.spill),
        node_count=len(instance.nodes),
        source=instance.source,
        target=instance.target,
        rounding=ROUNDING * _typical(instance.curves.fuel),
    )
    return Translation(problem, arcs, usable)


def _rates(instance: Instance, arcs: Arcs) -> Floats:
    """Few rates such that each piece's rate is one of them, as far as its corners can tell."""
    pieces = arcs.pieces.take(arcs.pieces.width > 0)
    slope, fuel = pieces.rate, instance.curves.most(instance.curves.fuel)[pieces.edge]
    doubt = (
        RATE_ROUNDING * (fuel + np.abs(slope) * np.abs(pieces.battery).max(axis=1)) / pieces.width
    )

    distinct = len(np.unique(np.log(np.abs(slope[doubt < 1e-3 * np.abs(slope)])).round(7)))
    check_size(
        f"The exact search with {len(arcs.edge):,} convex arcs and {distinct:,} exchange rates",
        "Give the curves fewer distinct slopes, or try the expanded method.",
        memory_bytes=8 * distinct * (4 * len(arcs.edge) + len(instance.nodes)),
        steps=distinct * len(slope),
    )
    rates = [0.0]
    while (unmatched := np.abs(slope - rates[-1]) > doubt).any():
        slope, doubt = slope[unmatched], doubt[unmatched]
        rates.append(slope[doubt.argmin()])
    if max(rates) == 0:
        # Any further rate is harmless, and without one the search's bounds ignore the battery.
        use = np.abs(instance.curves.battery)
        rates += (_SPREAD * _typical(instance.curves.fuel) / _typical(use)).tolist()
    return np.sort(rates)


def _costs(arcs: Arcs, rates: Floats, low: float, high: float, slack: float) -> Floats:
    """For each arc and rate, the least fuel + rate·battery at a use between `low` and `high`.

    The costs are built outwards from the rate 0, as if each piece's rate were exactly its nearest
    rate. Otherwise a cycle that costs nothing could gain the difference on every lap.
    """
    pieces, zero = arcs.pieces, int(np.searchsorted(rates, 0.0))
    fuel = pieces.fuel + pieces.rate[:, None] * (pieces.battery - pieces.battery.clip(low, high))
    fuel[(pieces.battery[:, 0] > high + slack) | (pieces.battery[:, 1] < low - slack)] = np.inf
    least_fuel = np.minimum.reduceat(fuel.ravel(), 2 * arcs.first[:-1])

    # Above each rate, an arc gives up the pieces that save no more than that.
    nearest = np.searchsorted((rates[:-1] + rates[1:]) / 2, pieces.rate)
    use = np.repeat(arcs.most[:, None], len(rates), axis=1)
    np.minimum.at(use, (arcs.of_piece, nearest), pieces.battery[:, 0])
    rises = np.minimum.accumulate(use, axis=1, out=use)[:, :-1].clip(low, high) * np.diff(rates)
    costs = np.repeat(least_fuel[:, None], len(rates), axis=1)
    costs[:, zero + 1 :] += rises[:, zero:].cumsum(axis=1)
    costs[:, :zero] -= rises[:, :zero][:, ::-1].cumsum(axis=1)[:, ::-1]
    return costs


def _typical(amounts: Floats) -> float:
    """The size of some amounts, which a few prohibitive ones do not raise."""
    return float(np.median(amounts[amounts > 0])) if amounts.any() else 1.0
