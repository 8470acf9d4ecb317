"""The best battery use on a course."""

import functools
from dataclasses import dataclass

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute.physics.powertrain import Powertrain
from hybridroute.planning.corridor.moves import BARRED_KWH
from hybridroute.planning.driving.course import Course
from hybridroute.planning.request.prices import TIE_RATE
from hybridroute.solver.curves import Battery, Curves
from hybridroute.solver.path import PathPlan, arrival_label, best_battery_use

# Less fuel than this on one stretch is rounding.
NO_FUEL_KWH = 1e-11


@dataclass(frozen=True)
class Drive:
    """A course with its battery use."""

    course: Course
    powertrain: Powertrain
    battery: Battery
    use_kwh: Floats  # of each stretch, before what a full battery sheds
    fuel_kwh: Floats  # with a warm engine
    charge_kwh: Floats  # at the start, and after each stretch

    @functools.cached_property
    def warm_kwh(self) -> float:
        """The fuel burnt, but for the cold start."""
        return float(self.fuel_kwh.sum())

    @functools.cached_property
    def cold_start_at(self) -> int | None:
        """The stretch on which the engine first runs. With no plug, a car always warms it up."""
        runs = self.fuel_kwh > 0
        if not self.warm_kwh and not self.powertrain.vehicle.has_plug:
            runs = (self.course.distance_m > 0) & ~self.course.engine_off
        return int(runs.argmax()) if runs.any() else None

    @property
    def cold_start_kwh(self) -> float:
        """The fuel that warms the engine up, if it runs."""
        return 0.0 if self.cold_start_at is None else self.powertrain.cold_start_kwh

    @property
    def fuel_l(self) -> float:
        """The fuel burnt in all."""
        return (self.warm_kwh + self.cold_start_kwh) / self.powertrain.vehicle.fuel_kwh_per_l

    @functools.cached_property
    def _arrival(self) -> tuple[Floats, float]:
        return arrival_label(self.course.curves, self.battery)

    def least_fuel_kwh(self, end_kwh: Floats) -> Floats:
        """The least fuel with which this course could end on each of some charges."""
        label, highest_kwh = self._arrival
        reached_kwh = np.minimum(end_kwh, highest_kwh)
        within = (label + np.outer(reached_kwh, self.course.curves.rates)).max(axis=1)
        return np.asarray(within + self.powertrain.sustaining_rate * (end_kwh - reached_kwh))

    def fraction(self, charge_kwh: float) -> float:
        """A charge as a share of the battery; 0 in a car that has none."""
        return float(charge_kwh) / self.battery.capacity if self.battery.capacity else 0.0


def ideal_drive(course: Course, powertrain: Powertrain, battery: Battery) -> Drive | None:
    """The best battery use on a course, or None if the battery's bounds cannot be kept."""
    plan = best_battery_use(course.curves, battery)
    if plan.value == np.inf:
        return None
    drive = _drive(course, powertrain, battery, plan)
    may_be_dear = battery.rate > TIE_RATE or course.stop.max() >= 0
    if powertrain.vehicle.has_plug and drive.warm_kwh and may_be_dear:
        # Fuel may be cheaper than charge, but not by enough to pay for a cold start.
        electric = best_battery_use(_engine_off(course), battery)
        if electric.value <= plan.value + powertrain.cold_start_kwh:
            return _drive(course, powertrain, battery, electric)
    return drive


def _drive(course: Course, powertrain: Powertrain, battery: Battery, plan: PathPlan) -> Drive:
    fuel_kwh = np.where((course.stop < 0) & (plan.fuel > NO_FUEL_KWH), plan.fuel, 0.0)
    return Drive(course, powertrain, battery, plan.use, fuel_kwh, plan.charge)


def _engine_off(course: Course) -> Curves:
    curves, is_road = course.curves, course.stop < 0
    use_kwh = np.where(is_road & (curves.cost[:, 0] > 0), BARRED_KWH, curves.most)
    cost = np.where(is_road[:, None], np.outer(use_kwh, curves.rates), curves.cost)
    return Curves(curves.rates, cost, np.where(is_road, use_kwh, curves.least), use_kwh)
