"""A lower bound that puts a rate on battery use in place of the battery's bounds.

A feasible path uses at most initial - final of the battery in total. So for any rate p >= 0 its
fuel is at least the shortest distance under fuel + p·battery, less p·(initial - final).
"""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.solver.paper.cycles.bellman_ford import bellman_ford
from hybridroute.solver.paper.instances.feasibility import infeasible
from hybridroute.solver.paper.instances.instance import Instance

_RATES_TRIED = 32
_MARGIN = 1e-9


class Relaxation(NamedTuple):
    """The bound at one rate, with the edge weights and distances to the target behind it."""

    lower_bound: float
    rate: float
    weight: Floats
    to_target: Floats


def relax(instance: Instance) -> Relaxation:
    """The best bound among the rates tried. Raises NoRouteError if no edges lead to the target."""
    slopes = np.maximum(instance.pieces.rate, 0).tolist() or [0.0]
    rates = np.unique([0, *np.quantile(slopes, np.linspace(0, 1, _RATES_TRIED), method="lower")])
    best = None
    for rate in rates.tolist():
        weight = instance.curves.least(instance.curves.fuel + rate * instance.curves.battery)
        to_target, _, cycle = bellman_ford(
            instance.head, instance.tail, weight, len(instance.nodes), instance.target
        )
        bound = float(to_target[instance.source]) - rate * (instance.initial - instance.final)
        # The bound is concave in the rate, so once it falls it does not rise again.
        if len(cycle) or bound == np.inf or (best and bound < best.lower_bound * (1 - _MARGIN)):
            break
        best = Relaxation(max(bound, 0.0), rate, weight, to_target)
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
    credit = relaxation.rate * (instance.initial - instance.final)
    margin = _MARGIN * (most_fuel + relaxation.rate * instance.charge_scale)
    return np.flatnonzero(
        from_source[instance.tail] + weight + onward <= most_fuel + credit + margin
    )
