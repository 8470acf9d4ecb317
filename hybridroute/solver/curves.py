"""Convex fuel/battery curves, held as their cost at a few exchange rates.

docs/search.md explains the representation. Fuel and battery are in the caller's units. All float
arrays are writable, contiguous float64, so that each kernel is compiled once.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.jit import subroutine, tight_kernel


class Curves(NamedTuple):
    """Using `x` of the battery on arc `a` burns `max(cost[a] - rates * x)`, never below zero."""

    rates: Floats  # rising, in fuel per unit of battery; holds 0 and every slope of every curve
    cost: Floats  # [arc, rate]: the least of fuel + rate * x
    least: Floats  # x lies between these two; a negative x charges
    most: Floats

    def take(self, arcs: Ints) -> "Curves":
        """The curves of some arcs, in the given order."""
        return Curves(self.rates, self.cost[arcs], self.least[arcs], self.most[arcs])

    def with_rates(self, extra: Iterable[float]) -> "Curves":
        """The same curves, also costed at the `extra` rates, none below the lowest."""
        rates = np.array(sorted({*self.rates.tolist(), *extra}))
        if len(rates) == len(self.rates):
            return self
        cost = np.empty((len(self.cost), len(rates)))
        _interpolate(self, rates, cost)
        return Curves(rates, cost, self.least, self.most)


class Battery(NamedTuple):
    """The bounds on the charge, and what a unit of it is worth at the end of the trip."""

    capacity: float
    initial: float
    final: float  # the least charge on arrival
    spill: bool  # whether a full battery may shed what it cannot take; if so, no rate is negative
    rate: float = 0.0  # one of the curves' rates; the objective adds rate * (initial - arrival)


# Charges this close, as a share of the capacity, count as equal.
CHARGE_ROUNDING = 1e-11


@tight_kernel
def _interpolate(curves: Curves, rates: Floats, out: Floats) -> None:
    # A curve has no corner between two neighbouring rates, so its cost is straight there.
    known, cost, least = curves.rates, curves.cost, curves.least
    top = len(known) - 1
    for arc in range(len(cost)):
        k = 0
        for column, rate in enumerate(rates):
            while k < top and known[k + 1] <= rate:
                k += 1
            use = least[arc]
            if k < top:
                use = (cost[arc, k + 1] - cost[arc, k]) / (known[k + 1] - known[k])
            out[arc, column] = cost[arc, k] + (rate - known[k]) * use


@subroutine
def confine(cost: Floats, rates: Floats, lowest: float, highest: float) -> None:
    """Cut `F(b) = max(cost + rates * b)` down to `lowest <= b <= highest`, in place."""
    fuel = -np.inf  # the most that any higher rate asks for the lowest charge
    for k in range(len(cost) - 1, -1, -1):
        old, worth = cost[k], rates[k] * lowest
        cost[k] = fuel - worth if fuel - worth > old else old
        fuel = old + worth if old + worth > fuel else fuel
    fuel = -np.inf  # the most that any lower rate asks for the highest charge
    for k in range(len(cost)):
        old, worth = cost[k], rates[k] * highest
        cost[k] = fuel - worth if fuel - worth > old else old
        fuel = old + worth if old + worth > fuel else fuel


def arrival_cost(rates: Floats, battery: Battery) -> Floats:
    """At each rate, the least of what is paid on arrival with charge `b`, plus rate * b."""
    charge = np.where(rates < battery.rate, battery.capacity, battery.final)
    return battery.rate * (battery.initial - charge) + rates * charge
