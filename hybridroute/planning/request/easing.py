"""The top speeds that a driver who eases off can set."""

import math
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute.planning.request.checks import number, one_of

KMH_PER_MPH = 1.609344
_STEP = 5


class Easing(NamedTuple):
    """A speed is a whole number on the speedometer, from `min_kmh` up."""

    min_kmh: float = 90.0
    unit_kmh: float = 1.0

    def speeds_below(self, top_mps: float) -> tuple[float, ...]:
        """The speeds that a search tries, in m/s: the lowest, and the multiples of 5."""
        whole = self._whole_below(top_mps)
        return tuple(self._mps(whole[(whole % _STEP == 0) | (whole == whole[:1])]).tolist())

    def lowest_in_time(self, *, length_m: Floats, speed_mps: Floats, spare_s: float) -> float:
        """The lowest speed that slows some stretches by no more than `spare_s`; else infinite."""
        fast = (speed_mps > self.min_kmh / 3.6) & (length_m > 0)
        speeds = self._mps(self._whole_below(float(speed_mps[fast].max(initial=0.0))))
        lost_s = (1 / speeds[:, None] - 1 / speed_mps[fast]).clip(0.0) @ length_m[fast]
        return float(speeds[lost_s <= spare_s].min(initial=math.inf))

    def kmh(self, speed_mps: float) -> float | None:
        """One of the speeds as callers see it; None for no top speed."""
        if speed_mps == math.inf:
            return None
        return round(3.6 * speed_mps / self.unit_kmh) * self.unit_kmh

    def _whole_below(self, top_mps: float) -> Floats:
        lowest = math.ceil(self.min_kmh / self.unit_kmh - 1e-9)
        return np.arange(lowest, 3.6 * top_mps / self.unit_kmh - 1e-3, dtype=np.float64)

    def _mps(self, whole: Floats) -> Floats:
        return whole * self.unit_kmh / 3.6


def easing_from(min_cruise_kmh: float, units: str) -> Easing:
    """A caller's lowest cruise speed, on a speedometer in km/h or in mph."""
    one_of(units, "The units", ("metric", "us"))
    min_kmh = number(min_cruise_kmh, "The lowest cruise speed in km/h (min_cruise_kmh)", 10, 400)
    return Easing(min_kmh, KMH_PER_MPH if units == "us" else 1.0)
