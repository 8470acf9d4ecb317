"""The search for the best few button presses of a plug-in."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.jit import tight_kernel
from hybridroute.planning.driving.controller import (
    ELECTRIC,
    NO_FLOOR,
    PLAY_KWH,
    Road,
    advance,
    floor_on_pressing,
)
from hybridroute.planning.driving.ideal import Drive
from hybridroute.solver.curves import CHARGE_ROUNDING

# Charges are told apart finely near the ideal plan's, and coarsely far from it.
_BANDS_EACH_SIDE = 10
_BANDS = 2 * _BANDS_EACH_SIDE + 1
_FINEST_BAND_KWH = 0.02


class PressRules(NamedTuple):
    """What may be asked of a driver. A *block* runs from one place for a press to the next."""

    first_stretch: Ints  # of each block, and the number of stretches
    start_m: Floats
    allowed: Bools  # [block, mode]
    press_kwh: float  # what a press must save
    max_changes: int
    min_gap_m: float


class _Plans(NamedTuple):
    """[block, slot]: the best plan so far for each count of changes, band of charge and mode."""

    rank: Floats  # infinite for an empty slot
    fuel: Floats
    charge: Floats
    floor: Floats
    last_press_m: Floats
    came_from: Ints


def best_modes(
    road: Road, ideal: Drive, rules: PressRules, value_of: Callable[[Floats, Floats], Floats]
) -> Ints | None:
    """The best mode found for each stretch, or None if no plan keeps the battery's bounds.

    `value_of` values plans by their fuel and their final charge.
    """
    battery, blocks = ideal.battery, len(rules.start_m)
    shape = blocks + 1, (rules.max_changes + 1) * _BANDS * 3
    fuel, charge, floor, last_press_m = np.empty((4, *shape))
    came_from = np.empty(shape, np.int32)
    plans = _Plans(np.full(shape, np.inf), fuel, charge, floor, last_press_m, came_from)
    first = 0, ELECTRIC
    plans.rank[first] = fuel[first] = last_press_m[first] = 0.0
    charge[first], floor[first] = battery.initial, NO_FLOOR
    _search(road, ideal.charge_kwh, ideal.powertrain.sustaining_rate, rules, plans)

    slots = np.flatnonzero(plans.rank[-1] < np.inf)
    play_kwh = np.where(fuel[-1, slots] > 0, PLAY_KWH, CHARGE_ROUNDING * battery.capacity)
    slots = slots[charge[-1, slots] >= battery.final - play_kwh]
    if not len(slots):
        return None
    values = value_of(plans.fuel[-1, slots], plans.charge[-1, slots])
    slot = int(slots[np.argmin(values + slots // (3 * _BANDS) * rules.press_kwh)])
    modes = np.empty(blocks, np.int64)
    for block in range(blocks, 0, -1):
        modes[block - 1], slot = slot % 3, plans.came_from[block, slot]
    return np.repeat(modes, np.diff(rules.first_stretch))


@tight_kernel
def _search(road: Road, ideal: Floats, rate: float, rules: PressRules, plans: _Plans) -> None:
    """Drive every plan through each block, with and without a press at its start."""
    for block, here_m in enumerate(rules.start_m):
        start, end = rules.first_stretch[block], rules.first_stretch[block + 1]
        for slot in range(plans.rank.shape[1]):
            if plans.rank[block, slot] == np.inf:
                continue
            for mode in range(3):
                fuel, charge = plans.fuel[block, slot], plans.charge[block, slot]
                floor, last_m = plans.floor[block, slot], plans.last_press_m[block, slot]
                changes, too_soon = slot // (3 * _BANDS), here_m - last_m < rules.min_gap_m
                if mode != slot % 3:
                    if (too_soon and block > 0) or changes == rules.max_changes:
                        continue
                    changes, last_m, floor = changes + 1, here_m, floor_on_pressing(mode, charge)
                if not rules.allowed[block, mode]:
                    continue
                for stretch in range(start, end):
                    burnt, charge, floor = advance(road, stretch, mode, charge, floor)
                    fuel += burnt if charge >= -CHARGE_ROUNDING * road.capacity else np.inf
                    charge = min(max(charge, 0.0), road.capacity)
                ahead = (charge - ideal[end]) / _FINEST_BAND_KWH
                band = min(int(np.sqrt(abs(ahead)) + 0.999), _BANDS_EACH_SIDE)
                band = _BANDS_EACH_SIDE + (band if ahead > 0 else -band)
                to = block + 1, (changes * _BANDS + band) * 3 + mode
                if fuel - rate * charge < plans.rank[to]:
                    plans.rank[to], plans.came_from[to] = fuel - rate * charge, slot
                    plans.fuel[to], plans.charge[to] = fuel, charge
                    plans.floor[to], plans.last_press_m[to] = floor, last_m
