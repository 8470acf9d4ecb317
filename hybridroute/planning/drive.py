"""A fixed road as a list of steps, and the best battery use on it."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybridroute._arrays import Bools, Floats, Ints
from hybridroute.physics.powertrain import Powertrain
from hybridroute.planning.journey import Coordinate
from hybridroute.solver.curves import Battery, Curves
from hybridroute.solver.path import plan_path

# Less fuel than this on one step is rounding.
_NO_FUEL_KWH = 1e-13


class Shape(NamedTuple):
    """Where a step runs."""

    way_id: int | None
    name: str
    is_ferry: bool
    coordinates: tuple[Coordinate, ...]


@dataclass(frozen=True)
class Course:
    """A road, with one entry for each step in every array. Energies are in kWh.

    A stop is a step of no length. Its curve is its plug: it can charge by `-least`, and its "fuel"
    is only the price that the objective puts on that charge.
    """

    distance_m: Floats
    duration_s: Floats
    rise_m: Floats
    curves: Curves
    engine_off: Bools  # in a zone; the curve there is a single point with no fuel
    stop: Ints  # the number of the stop, or -1 on the road
    find_shapes: Callable[[], list[Shape]]

    @functools.cached_property
    def shapes(self) -> list[Shape]:
        """The shape of each step. A stop's has no coordinates."""
        return self.find_shapes()


@dataclass(frozen=True)
class Drive:
    """A course with its battery use."""

    course: Course
    powertrain: Powertrain
    battery: Battery
    use_kwh: Floats  # of each step, before what a full battery sheds
    fuel_kwh: Floats
    charge_kwh: Floats  # at the start, and after each step

    @property
    def fuel_l(self) -> float:
        """The fuel burnt in all."""
        return float(self.fuel_kwh.sum()) / self.powertrain.vehicle.fuel_kwh_per_l

    def fraction(self, charge_kwh: float) -> float:
        """A charge as a share of the battery; 0 in a car that has none."""
        return float(charge_kwh) / self.battery.capacity if self.battery.capacity else 0.0


def plan_drive(course: Course, powertrain: Powertrain, battery: Battery) -> Drive | None:
    """The best battery use on a course, or None if the battery's bounds cannot be kept."""
    plan = plan_path(course.curves, battery)
    if plan.value == np.inf:
        return None
    fuel_kwh = np.where((course.stop < 0) & (plan.fuel > _NO_FUEL_KWH), plan.fuel, 0.0)
    return Drive(course, powertrain, battery, plan.use, fuel_kwh, plan.charge)
