"""The best battery use on a course."""

from dataclasses import dataclass

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute.physics.powertrain import Powertrain
from hybridroute.planning.driving.course import Course
from hybridroute.solver.curves import Battery
from hybridroute.solver.path import best_battery_use

# Less fuel than this on one stretch is rounding.
_NO_FUEL_KWH = 1e-13


@dataclass(frozen=True)
class Drive:
    """A course with its battery use."""

    course: Course
    powertrain: Powertrain
    battery: Battery
    use_kwh: Floats  # of each stretch, before what a full battery sheds
    fuel_kwh: Floats
    charge_kwh: Floats  # at the start, and after each stretch

    @property
    def fuel_l(self) -> float:
        """The fuel burnt in all."""
        return float(self.fuel_kwh.sum()) / self.powertrain.vehicle.fuel_kwh_per_l

    def fraction(self, charge_kwh: float) -> float:
        """A charge as a share of the battery; 0 in a car that has none."""
        return float(charge_kwh) / self.battery.capacity if self.battery.capacity else 0.0


def ideal_drive(course: Course, powertrain: Powertrain, battery: Battery) -> Drive | None:
    """The best battery use on a course, or None if the battery's bounds cannot be kept."""
    plan = best_battery_use(course.curves, battery)
    if plan.value == np.inf:
        return None
    fuel_kwh = np.where((course.stop < 0) & (plan.fuel > _NO_FUEL_KWH), plan.fuel, 0.0)
    return Drive(course, powertrain, battery, plan.use, fuel_kwh, plan.charge)
