"""An instance in the form that the search which routes cars reads."""

from typing import NamedTuple

import numpy as np

from hybridroute._arrays import Floats, Ints
from hybridroute.solver.curves import Battery, Curves
from hybridroute.solver.paper.arcs import RATE_ROUNDING, Arcs, convex_arcs
from hybridroute.solver.paper.instance import ROUNDING, Instance
from hybridroute.solver.paper.limits import MAX_BYTES, check_size
from hybridroute.solver.problem import Problem

_LABEL_BYTES = 72  # besides its costs


class Translation(NamedTuple):
    """The search's problem. Its arc i is the convex arc `usable[i]` of `arcs`."""

    problem: Problem
    arcs: Arcs
    usable: Ints

    @property
    def max_labels(self) -> int:
        """As many labels as the limit on memory allows."""
        return int(MAX_BYTES / (8 * len(self.problem.curves.prices) + _LABEL_BYTES))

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
    prices = _prices(instance, arcs)
    curves = Curves(
        prices,
        _costs(arcs, prices, low, high, slack),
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


def _prices(instance: Instance, arcs: Arcs) -> Floats:
    """Few prices such that each piece's rate is one of them, as far as its corners can tell."""
    pieces = arcs.pieces.take(arcs.pieces.width > 0)
    rate, fuel = pieces.rate, instance.curves.most(instance.curves.fuel)[pieces.edge]
    doubt = (
        RATE_ROUNDING * (fuel + np.abs(rate) * np.abs(pieces.battery).max(axis=1)) / pieces.width
    )

    distinct = len(np.unique(np.log(np.abs(rate[doubt < 1e-3 * np.abs(rate)])).round(7)))
    check_size(
        f"The exact search with {len(arcs.edge):,} convex arcs and {distinct:,} exchange rates",
        "Give the curves fewer distinct slopes, or try the expanded method.",
        memory_bytes=8 * distinct * (2 * len(arcs.edge) + len(instance.nodes)),
        steps=distinct * len(rate),
    )
    prices = [0.0]
    while (unmatched := np.abs(rate - prices[-1]) > doubt).any():
        rate, doubt = rate[unmatched], doubt[unmatched]
        prices.append(rate[doubt.argmin()])
    return np.sort(prices)


def _costs(arcs: Arcs, prices: Floats, low: float, high: float, slack: float) -> Floats:
    """For each arc and price, the least fuel + price·battery at a use between `low` and `high`."""
    pieces = arcs.pieces
    battery = pieces.battery.clip(low, high)
    fuel = pieces.fuel + pieces.rate[:, None] * (pieces.battery - battery)
    fuel[(pieces.battery[:, 0] > high + slack) | (pieces.battery[:, 1] < low - slack)] = np.inf
    costs = np.empty((len(arcs.edge), len(prices)))
    for column, price in enumerate(prices):
        costs[:, column] = np.minimum.reduceat(
            (fuel + price * battery).ravel(), 2 * arcs.first[:-1]
        )
    return costs


def _typical(fuel: Floats) -> float:
    """The size of the fuel values, which a few prohibitive ones do not raise."""
    return float(np.median(fuel[fuel > 0])) if fuel.any() else 1.0
