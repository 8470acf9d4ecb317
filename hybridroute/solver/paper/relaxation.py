"""A lower bound that puts a price on battery use in place of the battery's bounds.

A feasible path uses at most initial - final of the battery in total. So for any price p >= 0 its
fuel is at least the shortest distance under fuel + p·battery, less p·(initial - final).
"""

from typing import NamedTuple

import numpy as np

from hybridroute._arrays import Floats, Ints
from hybridroute.solver.paper.bellman_ford import bellman_ford
from hybridroute.solver.paper.feasibility import infeasible
from hybridroute.solver.paper.instance import Instance

_PRICES_TRIED = 32
_MARGIN = 1e-9


class Relaxation(NamedTuple):
    """The bound at one price, with the edge weights and distances to the target behind it."""

    lower_bound: float
    price: float
    weight: Floats
    to_target: Floats


def relax(instance: Instance) -> Relaxation:
    """The best bound among the prices tried. Raises NoRouteError if no edges lead to the target."""
    rates = np.maximum(instance.pieces.rate, 0).tolist() or [0.0]
    prices = np.unique([0, *np.quantile(rates, np.linspace(0, 1, _PRICES_TRIED), method="lower")])
    best = None
    for price in prices.tolist():
        weight = instance.curves.least(instance.curves.fuel + price * instance.curves.battery)
        to_target, _, cycle = bellman_ford(
            instance.head, instance.tail, weight, len(instance.nodes), instance.target
        )
        bound = float(to_target[instance.source]) - price * (instance.initial - instance.final)
        # The bound is concave in the price, so once it falls it does not rise again.
        if len(cycle) or bound == np.inf or (best and bound < best.lower_bound * (1 - _MARGIN)):
            break
        best = Relaxation(max(bound, 0.0), price, weight, to_target)
    if best is None:
        raise infeasible(instance)
    return best


def corridor(instance: Instance, relaxation: Relaxation, most_fuel: float) -> Ints:
    """The edges that a feasible path of at most `most_fuel` might use."""
    onward = relaxation.to_target[instance.head]
    weight = np.where(np.isfinite(onward), relaxation.weight, np.inf)
    from_source, _, cycle = bellman_ford(
        instance.tail, instance.head, weight, len(instance.nodes), instance.source
    )
    if len(cycle):  # of weight zero but for rounding, or `relax` would have met it
        return np.flatnonzero(np.isfinite(onward))
    credit = relaxation.price * (instance.initial - instance.final)
    margin = _MARGIN * (most_fuel + relaxation.price * instance.charge_scale)
    return np.flatnonzero(
        from_source[instance.tail] + weight + onward <= most_fuel + credit + margin
    )
