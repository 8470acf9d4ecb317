"""The best battery use on a fixed path, in time proportional to its length.

Going forward, it keeps how much more charge could have been bought so far at each rate. An empty
battery forces it to buy the cheapest, and a full one voids the dearest. Going backward, it shares
out what was bought among the arcs that offered it.
"""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute._compute.jit import subroutine, tight_kernel
from hybridroute.solver.curves import CHARGE_ROUNDING, Battery, Curves, confine


class PathPlan(NamedTuple):
    """What each arc of a path uses. The arrays mean nothing where the value is infinite."""

    value: float  # the fuel, plus the battery's rate for the charge used up
    use: Floats  # before any spill
    fuel: Floats
    charge: Floats  # at each node, the first included


def offers(curves: Curves) -> Floats:
    """For each arc and rate, how much of the battery can be spared at that rate."""
    offer = np.empty_like(curves.cost)
    _find_offers(curves, offer)
    return offer


@tight_kernel
def _find_offers(curves: Curves, offer: Floats) -> None:
    rates, cost, least, most = curves
    for arc in range(len(cost)):
        use = most[arc]
        for k in range(len(rates)):
            corner = least[arc]
            if k + 1 < len(rates):
                corner = max(corner, (cost[arc, k + 1] - cost[arc, k]) / (rates[k + 1] - rates[k]))
            offer[arc, k] = max(use - corner, 0.0)
            use -= offer[arc, k]


@subroutine
def _stock_up(offer: Floats, most: Floats, battery: Battery, low: Floats, stock: Floats) -> bool:
    """Fill in each node's lowest charge and stock, before the bounds; False if they cannot hold."""
    slack = CHARGE_ROUNDING * battery.capacity
    low[0] = battery.initial
    for k in range(stock.shape[1]):
        stock[0, k] = 0.0
    for arc in range(len(offer)):
        debt = max(-low[arc], 0.0)
        charge = min(max(low[arc], 0.0), battery.capacity)
        room = battery.capacity - charge
        low[arc + 1] = reach = charge - most[arc]
        for k in range(offer.shape[1]):
            bought = min(stock[arc, k], debt)
            debt -= bought
            kept = min(stock[arc, k] - bought, room)
            room -= kept
            stock[arc + 1, k] = kept + offer[arc, k]
            reach += stock[arc + 1, k]
        if reach < (battery.final if arc == len(offer) - 1 else 0.0) - slack:
            return False
        if not battery.spill and low[arc + 1] > battery.capacity + slack:
            return False
    return len(offer) > 0 or battery.initial >= battery.final - slack


def best_battery_use(curves: Curves, battery: Battery) -> PathPlan:
    """The least fuel for driving the arcs of `curves` in their order."""
    count, rate_count = curves.cost.shape
    arrays = np.empty(count), np.empty(count), np.empty(count + 1)
    stock = np.empty((count + 1, rate_count))
    return PathPlan(_plan(curves, offers(curves), battery, stock, arrays), *arrays)


@tight_kernel
def _plan(
    curves: Curves,
    offer: Floats,
    battery: Battery,
    stock: Floats,
    out: tuple[Floats, Floats, Floats],
) -> float:
    rates, cost, most = curves.rates, curves.cost, curves.most
    use, fuel, charge = out
    count = len(cost)
    if not _stock_up(offer, most, battery, charge, stock):
        return np.inf

    wanted = charge[count]
    for k in range(len(rates)):
        if rates[k] < battery.rate:
            wanted += stock[count, k]
    wanted = min(max(wanted, battery.final), battery.capacity)
    for arc in range(count - 1, -1, -1):
        missing = max(wanted - charge[arc + 1], 0.0)
        wanted = charge[arc + 1] + missing
        use[arc] = most[arc]
        fuel[arc] = cost[arc, 0] - rates[0] * most[arc]
        for k in range(len(rates)):
            if missing > 0.0 and offer[arc, k] > 0.0:
                spared = offer[arc, k] * min(missing / stock[arc + 1, k], 1.0)
                use[arc] -= spared
                fuel[arc] += rates[k] * spared
            missing -= stock[arc + 1, k]
        wanted += use[arc]

    value = 0.0
    for arc in range(count):
        charge[arc + 1] = min(max(charge[arc] - use[arc], 0.0), battery.capacity)
        value += fuel[arc]
    charge[count] = max(charge[count], battery.final)  # it can be short by rounding only
    return float(value + battery.rate * (battery.initial - charge[count]))


def arrival_label(curves: Curves, battery: Battery) -> tuple[Floats, float]:
    """The path's label at its end, with spill: the cost vector, and the highest charge.

    The highest charge is minus infinity if the battery must run flat on the way.
    """
    label = -curves.rates * battery.initial
    return label, _carry(label, curves, battery)


@tight_kernel
def _carry(label: Floats, curves: Curves, battery: Battery) -> float:
    rates, cost, least = curves.rates, curves.cost, curves.least
    highest = battery.initial
    for arc in range(len(cost)):
        if highest - least[arc] < -CHARGE_ROUNDING * battery.capacity:
            return -np.inf
        highest = min(max(highest - least[arc], 0.0), battery.capacity)
        for k in range(len(rates)):
            label[k] += cost[arc, k]
        confine(label, rates, 0.0, battery.capacity)
    return highest
