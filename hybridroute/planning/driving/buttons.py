"""What a plug-in does in each of its modes, and the search for the best few button presses.

The car cannot see ahead. In every mode it keeps the charge above a floor: zero in `electric`, the
charge at the press in `hold`, and a level that rises with time in `charge`. Near the floor it
spares the battery wherever that is cheap, as a hybrid does.
"""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.jit import kernel
from hybridroute.solver.curves import CHARGE_ROUNDING, Battery

ELECTRIC, HOLD, CHARGE = range(3)

_DEPLETING = -1.0  # the floor until the battery first runs out
_RATE_FALL_PER_KWH = 1.0  # at the floor, charge is worth the sustaining rate; above it, less

# Charges are told apart finely near the ideal plan's, and coarsely far from it.
_BANDS_EACH_SIDE = 16
_FINEST_BAND_KWH = 0.004


class Road(NamedTuple):
    """A drive as the car's own controller meets it. Arrays have one entry for each stretch."""

    rates: Floats
    offer: Floats  # [stretch, rate]: the battery that can be spared at that rate
    most: Floats  # the battery use with the least fuel
    least_fuel: Floats
    gain: Floats  # what `charge` adds to the battery
    plugged: Floats  # what a stop's plug adds
    allowed: Bools  # [stretch, mode]
    sustaining_rate: float


class PressRules(NamedTuple):
    """What may be asked of a driver."""

    start_m: Floats  # of each stretch
    press_cost: Floats  # what a press at the start of each stretch must save to be worth asking for
    max_changes: int
    min_gap_m: float


@kernel
def _advance(
    road: Road, capacity: float, stretch: int, mode: int, charge: float, floor: float
) -> tuple[float, float, float]:
    """One stretch's fuel, infinite if the battery runs flat; then the new charge and floor."""
    fuel, after = road.least_fuel[stretch], charge - road.most[stretch] + road.plugged[stretch]
    if mode == HOLD:
        floor = min(floor + road.plugged[stretch], capacity)
    elif mode == CHARGE:
        floor = min(charge + road.gain[stretch], capacity)
    elif road.plugged[stretch] > 0:
        floor = _DEPLETING
    elif after < 0:
        floor = 0.0
    if floor != _DEPLETING:
        rate = road.sustaining_rate * (1 - _RATE_FALL_PER_KWH * (charge - floor))
        for k in range(len(road.rates)):
            wanted = (capacity if road.rates[k] < rate else floor) - after
            if wanted <= 0:
                break
            spared = min(road.offer[stretch, k], wanted)
            after += spared
            fuel += road.rates[k] * spared
    if after < -CHARGE_ROUNDING * capacity or not road.allowed[stretch, mode]:
        fuel = np.inf
    return fuel, min(max(after, 0.0), capacity), floor


@kernel
def replay(road: Road, battery: Battery, modes: Ints) -> tuple[float, float]:
    """The fuel and final charge with a mode for each stretch. Infinite fuel: a bound is broken."""
    total, charge, floor = 0.0, battery.initial, _DEPLETING
    for stretch in range(len(modes)):
        if stretch == 0 or modes[stretch] != modes[stretch - 1]:
            floor = _DEPLETING if modes[stretch] == ELECTRIC else charge
        fuel, charge, floor = _advance(
            road, battery.capacity, stretch, modes[stretch], charge, floor
        )
        total += fuel
    if charge < battery.final - CHARGE_ROUNDING * battery.capacity:
        total = np.inf
    return total, charge


def best_modes(road: Road, battery: Battery, ideal_kwh: Floats, rules: PressRules) -> Ints | None:
    """The best mode for each stretch that the search finds, or None if none keeps the bounds."""
    slots = (rules.max_changes + 1) * (2 * _BANDS_EACH_SIDE + 1) * 3
    came_from = np.empty((len(road.most), slots), dtype=np.int16)
    states = np.full((2, slots, 5), np.inf)
    states[0, ELECTRIC] = 0.0, 0.0, battery.initial, _DEPLETING, 0.0
    _search(road, battery.capacity, ideal_kwh, rules, states, came_from)

    rank, cost, charge = states[len(came_from) % 2, :, :3].T
    arrived = np.flatnonzero(
        (rank < np.inf) & (charge >= battery.final - CHARGE_ROUNDING * battery.capacity)
    )
    if not len(arrived):
        return None
    slot = arrived[np.argmin(cost[arrived] - battery.rate * charge[arrived])]
    modes = np.empty(len(came_from), dtype=np.int64)
    for stretch in reversed(range(len(modes))):
        modes[stretch], slot = slot % 3, came_from[stretch, slot]
    return modes


@kernel
def _search(
    road: Road, capacity: float, ideal: Floats, rules: PressRules, states: Floats, came_from: Ints
) -> None:
    """Drive all plans forward, keeping the best for each count of changes, band of charge and mode.

    A state is its rank within its slot, its cost, its charge, its floor and its last press.
    """
    bands = 2 * _BANDS_EACH_SIDE + 1
    for stretch in range(len(came_from)):
        old, new, here_m = states[stretch % 2], states[1 - stretch % 2], rules.start_m[stretch]
        for slot in range(len(new)):
            new[slot, 0] = np.inf
        for slot in range(len(old)):
            if old[slot, 0] == np.inf:
                continue
            for mode in range(3):
                cost, charge, floor, last_m = old[slot, 1], old[slot, 2], old[slot, 3], old[slot, 4]
                changes = slot // (3 * bands)
                if mode != slot % 3:
                    too_soon = stretch > 0 and here_m - last_m < rules.min_gap_m
                    if (
                        too_soon
                        or changes == rules.max_changes
                        or rules.press_cost[stretch] == np.inf
                    ):
                        continue
                    cost, changes, last_m = cost + rules.press_cost[stretch], changes + 1, here_m
                    floor = _DEPLETING if mode == ELECTRIC else charge
                fuel, charge, floor = _advance(road, capacity, stretch, mode, charge, floor)
                ahead = (charge - ideal[stretch + 1]) / _FINEST_BAND_KWH
                band = min(int(np.sqrt(abs(ahead)) + 0.999), _BANDS_EACH_SIDE)
                band = _BANDS_EACH_SIDE + (band if ahead > 0 else -band)
                target = (changes * bands + band) * 3 + mode
                rank = cost + fuel - road.sustaining_rate * charge
                if rank < new[target, 0]:
                    new[target, 0], new[target, 1], new[target, 2] = rank, cost + fuel, charge
                    new[target, 3], new[target, 4], came_from[stretch, target] = floor, last_m, slot
