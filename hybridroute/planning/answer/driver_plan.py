"""The ideal battery use as a few button presses that a driver can follow."""

import functools
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.physics.vehicle import BUTTONS
from hybridroute.planning.answer.directions.guide import Guide
from hybridroute.planning.answer.outlay import as_driven, is_settled, plugged_kwh, settled
from hybridroute.planning.answer.values import DriverPlan, Outlay, Step
from hybridroute.planning.driving.buttons import PressRules, best_modes
from hybridroute.planning.driving.controller import (
    CHARGE,
    ELECTRIC,
    HOLD,
    PLAY_KWH,
    follow,
    just_drive,
    road_of,
)
from hybridroute.planning.driving.ideal import Drive
from hybridroute.planning.request.trip import Trip

_FINEST_M = 200.0  # a press can be placed this finely, at up to so many places on a trip:
_PLACES = 50
_LEAST_GAIN_ML = 1.0  # whatever `min_gain_ml` says

_NOTHING_TO_PRESS = "Just drive: this car has no battery use to plan."
_NOTHING_TO_SAVE = "Just drive: changing modes would save next to nothing on this trip."
_HYBRID = (
    "Just drive: this hybrid has no battery buttons, so the route is your part. "
    "The charge profile is a target for the car's controller."
)
_OUT_OF_REACH = (
    "No plan was found that meets the charge targets with this car's modes and so few changes. "
    "The charge profile is a target for the car's controller."
)
_PURPOSES = ("drive on the battery", "keep the charge for later", "let the engine add charge")


class Planned(NamedTuple):
    """A plan, and what the route takes without its presses and with them."""

    plan: DriverPlan
    without: Outlay
    outlay: Outlay


def plan_for_driver(ideal: Drive, trip: Trip, guide: Guide | None) -> Planned:
    """The best steps found within the limits. They never do worse than just driving."""
    kind = trip.tariff.vehicle.kind
    if kind == "phev":
        return _PlugIn(ideal, trip, guide).plan()
    outlay = as_driven(ideal, trip)
    if kind == "hev":
        unplanned = just_drive(ideal.course, ideal).drive
        unplanned_outlay = settled(unplanned, ideal, trip, float(ideal.charge_kwh[-1]))
        outlay = max(unplanned_outlay, outlay, key=lambda each: each.fuel_l)
    step = Step(0.0, "auto", _HYBRID if kind == "hev" else _NOTHING_TO_PRESS)
    return Planned(DriverPlan((step,), outlay.fuel_l), outlay, outlay)


class _Option(NamedTuple):
    modes: Ints
    outlay: Outlay
    value_kwh: float
    is_by_charge: bool = False  # its presses come when the battery reaches the arrival charge

    @property
    def presses(self) -> Ints:
        return np.flatnonzero(np.diff(self.modes, prepend=ELECTRIC))


class _PlugIn:
    """The plan for a car with buttons."""

    def __init__(self, ideal: Drive, trip: Trip, guide: Guide | None) -> None:
        self._ideal, self._trip, self._guide = ideal, trip, guide
        self._car, self._end_kwh = trip.tariff.vehicle, float(ideal.charge_kwh[-1])
        self._press_kwh = max(trip.min_gain_ml, _LEAST_GAIN_ML) / 1000 * self._car.fuel_kwh_per_l
        self._usual = just_drive(ideal.course, ideal)

    @functools.cached_property
    def _along_m(self) -> Floats:
        return np.concatenate([[0.0], self._ideal.course.distance_m.cumsum()])

    def plan(self) -> Planned:
        ideal, usual = self._ideal, self._option(self._usual.drive, self._usual_modes())
        usual = usual._replace(is_by_charge=True)
        max_changes, best = int(self._trip.presses.max_changes), None
        if not self._usual.runs_flat and self._is_allowed(usual):
            best = usual
            loss_kwh = usual.value_kwh - self._option(ideal, usual.modes).value_kwh
            max_changes = min(max_changes, int(loss_kwh / self._press_kwh))
        if max_changes > 0 or best is None:
            pressed = self._search(max_changes)
            to_beat = best.value_kwh if best else np.inf
            if pressed and pressed.value_kwh + len(pressed.presses) * self._press_kwh < to_beat:
                best = pressed
        if best is None:
            outlay = max(usual, self._option(ideal, usual.modes), key=lambda each: each.value_kwh)
            plan = DriverPlan((Step(0.0, "auto", _OUT_OF_REACH),), outlay.outlay.fuel_l)
            return Planned(plan, outlay.outlay, outlay.outlay)
        # Where just driving runs the battery flat in a zone, there is nothing to compare with.
        without = best if self._usual.runs_flat or not len(best.presses) else usual
        gain_l = max(without.value_kwh - best.value_kwh, 0.0) / self._car.fuel_kwh_per_l
        plan = DriverPlan(self._steps(best), best.outlay.fuel_l, gain_l)
        return Planned(plan, without.outlay, best.outlay)

    def _option(self, drive: Drive, modes: Ints) -> _Option:
        trip = self._trip
        outlay = settled(drive, self._ideal, trip, self._end_kwh)
        value_kwh = (
            outlay.fuel_l * self._car.fuel_kwh_per_l + trip.battery.rate * outlay.battery_kwh
        )
        for stop, kwh in zip(trip.stops, plugged_kwh(drive), strict=True):
            dearer = trip.tariff.battery_rate(stop.price_per_kwh) - trip.battery.rate
            value_kwh += dearer * kwh * self._car.charger_efficiency
        return _Option(modes, outlay, value_kwh)

    def _usual_modes(self) -> Ints:
        """A real car runs down to empty, so holding any higher charge takes a press."""
        usual, course = self._usual, self._ideal.course
        modes = np.full(len(course.stop), ELECTRIC, np.int64)
        if self._ideal.battery.final > 0:
            modes[(usual.floor_kwh > 0) & ~course.engine_off] = HOLD
            is_low = usual.drive.charge_kwh[:-1] < usual.floor_kwh - PLAY_KWH
            modes[(modes == HOLD) & np.logical_and.accumulate(is_low)] = CHARGE
        return modes

    def _is_allowed(self, option: _Option) -> bool:
        presses, rules, battery = option.presses, self._trip.presses, self._ideal.battery
        if not len(presses):
            return bool(self._usual.drive.charge_kwh[-1] >= battery.final - 1e-9)
        gaps_m = np.diff(self._along_m[presses[presses > 0]], prepend=0.0)
        return bool(
            len(presses) <= rules.max_changes
            and (gaps_m >= rules.min_gap_m).all()
            and all(BUTTONS[mode] in self._car.modes for mode in option.modes[presses])
            and self._usual.drive.charge_kwh[-1] >= battery.final - PLAY_KWH
        )

    def _search(self, max_changes: int) -> _Option | None:
        ideal, course = self._ideal, self._ideal.course
        starts = self._places()
        allowed = np.tile([button in self._car.modes for button in BUTTONS], (len(starts), 1))
        allowed[np.logical_or.reduceat(course.engine_off, starts), ELECTRIC + 1 :] = False
        rules = PressRules(
            first_stretch=np.append(starts, len(course.stop)),
            start_m=self._along_m[starts],
            allowed=allowed,
            press_kwh=self._press_kwh,
            max_changes=max_changes,
            min_gap_m=float(self._trip.presses.min_gap_m),
        )
        road = road_of(course, ideal, reserve_kwh=0.0)
        modes = best_modes(road, ideal, rules, self._values_kwh)
        if modes is None:
            return None
        return self._option(follow(road, course, ideal, modes).drive, modes)

    def _values_kwh(self, fuel_kwh: Floats, end_kwh: Floats) -> Floats:
        """As `settled` has it, with no credit for leaving more charge than just driving does."""
        ideal, burns = self._ideal, fuel_kwh > 0
        credited_kwh = np.minimum(end_kwh, max(self._usual.drive.charge_kwh[-1], self._end_kwh))
        least_kwh = ideal.least_fuel_kwh(np.append(credited_kwh, self._end_kwh))
        values = np.where(
            is_settled(burns, end_kwh, self._end_kwh),
            least_kwh[-1] - least_kwh[:-1] - ideal.battery.rate * self._end_kwh,
            -ideal.battery.rate * end_kwh,
        )
        return np.asarray(values + fuel_kwh + burns * ideal.powertrain.cold_start_kwh)

    def _places(self) -> Ints:
        """The stretches at whose start a press is tried: junctions, and the edges of zones."""
        course, along_m = self._ideal.course, self._along_m
        cues = np.flatnonzero(self._guide.cues) if self._guide else np.arange(len(course.stop))
        spacing_m = max(_FINEST_M, along_m[-1] / _PLACES)
        spaced = cues[np.diff(along_m[cues] // spacing_m, prepend=-1) > 0]
        borders = np.flatnonzero(np.diff(course.engine_off) | (course.stop[:-1] >= 0)) + 1
        return np.union1d(spaced, borders)

    def _steps(self, option: _Option) -> tuple[Step, ...]:
        if not len(option.presses):
            return (Step(0.0, "electric", _NOTHING_TO_SAVE),)
        starts = np.flatnonzero(np.diff(option.modes, prepend=-1)).tolist()
        return tuple(
            Step(float(self._along_m[at]), BUTTONS[option.modes[at]], self._text(option, at))
            for at in starts
        )

    def _text(self, option: _Option, at: int) -> str:
        mode, ideal = option.modes[at], self._ideal
        button, purpose, engine_off = BUTTONS[mode], _PURPOSES[mode], ideal.course.engine_off
        if at == 0:
            return f"Start in {button}: {purpose}."
        where = f" {self._guide.where(at)}" if self._guide else ""
        if engine_off[at] != engine_off[at - 1] and not (self._guide and self._guide.cues[at]):
            where = f" as you {'enter' if engine_off[at] else 'leave'} the zone"
        elif option.is_by_charge and mode == HOLD and not engine_off[at - 1]:
            where = (
                f" when the battery is at {100 * ideal.fraction(self._usual.floor_kwh[at]):.0f} %"
            )
        return f"Switch to {button}{where}: {purpose}."
