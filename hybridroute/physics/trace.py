"""A speed trace, as driven on a dynamometer."""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute.physics.air import GRAVITY_MPS2, ROTATING_MASS_FACTOR
from hybridroute.physics.table import Phases
from hybridroute.physics.vehicle import Vehicle


class Trace(NamedTuple):
    """Samples of a drive. Speed and grade change evenly from each sample to the next."""

    time_s: Floats
    speed_mps: Floats
    grade: Floats

    @property
    def distance_m(self) -> float:
        """The distance covered."""
        return float(np.trapezoid(self.speed_mps, self.time_s))

    def phases(self, car: Vehicle) -> Phases:
        """The power at the wheels from each sample to the next."""
        duration_s = np.diff(self.time_s)
        speed_mps = (self.speed_mps[1:] + self.speed_mps[:-1]) / 2
        slope = np.sin(np.arctan((self.grade[1:] + self.grade[:-1]) / 2))
        acceleration_mps2 = np.diff(self.speed_mps) / duration_s
        force_n = np.polyval(car.road_load[::-1], speed_mps) + car.mass_kg * (
            GRAVITY_MPS2 * slope + ROTATING_MASS_FACTOR * acceleration_mps2
        )
        return Phases((force_n * speed_mps / 1000)[:, None], duration_s[:, None])
