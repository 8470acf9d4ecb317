"""The ideal battery use as a few button presses that a driver can follow."""

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.ragged import offsets, owners
from hybridroute.physics.vehicle import BUTTONS
from hybridroute.planning.answer.values import DriverPlan, Step
from hybridroute.planning.driving.buttons import ELECTRIC, PressRules, Road, best_modes, replay
from hybridroute.planning.driving.ideal import Drive
from hybridroute.planning.driving.usual import usual_drive
from hybridroute.planning.request.trip import Presses
from hybridroute.solver.path import offers

_FINEST_M = 100.0  # a press can be placed this finely, at up to so many places on a trip:
_PLACES = 250
_PRESS_SAVES_L = 0.001  # a press must save this much, and this share of the ideal fuel:
_PRESS_SAVES_SHARE = 0.001
_MID_ROAD_FACTOR = 1.5  # a press is easier to remember where a road begins
_CHARGING_SHARE = 0.2  # of the engine's rated power goes to the battery in `charge`

_NOTHING_TO_PRESS = "Just drive: this car has no battery use to plan."
_NOTHING_TO_SAVE = "Just drive: changing modes would save nothing on this trip."
_HYBRID = (
    "Just drive: this hybrid has no battery buttons, so the route is your part. "
    "The charge profile is a target for the car's controller."
)
_OUT_OF_REACH = (
    "No plan was found that meets the charge targets with this car's modes and so few changes. "
    "The charge profile is a target for the car's controller."
)
_PURPOSES = ("drive on the battery", "keep the charge for later", "let the engine add charge")


def plan_for_driver(drive: Drive, presses: Presses) -> DriverPlan:
    """The best steps found within the limits, and the fuel of following them."""
    kind = drive.powertrain.vehicle.kind
    if kind == "phev":
        return _plug_in_plan(drive, int(presses.max_changes), float(presses.min_gap_m))
    if kind == "hev":
        return _remark("auto", _HYBRID, _unplanned_fuel_l(drive))
    return _remark("auto", _NOTHING_TO_PRESS, drive.fuel_l)


def _remark(mode: str, text: str, fuel_l: float) -> DriverPlan:
    return DriverPlan((Step(0.0, mode, text),), fuel_l)


def _unplanned_fuel_l(drive: Drive) -> float:
    """What the car's own controller burns on this road, corrected to the same final charge."""
    usual = usual_drive(drive.course, drive.powertrain, drive.battery)
    owed_kwh = drive.powertrain.sustaining_rate * (drive.charge_kwh[-1] - usual.charge_kwh[-1])
    owed_l = float(owed_kwh) / drive.powertrain.vehicle.fuel_kwh_per_l
    return max(usual.fuel_l + owed_l, drive.fuel_l)


def _plug_in_plan(drive: Drive, max_changes: int, min_gap_m: float) -> DriverPlan:
    course, battery = drive.course, drive.battery
    kwh_per_l = drive.powertrain.vehicle.fuel_kwh_per_l
    piece_m = max(_FINEST_M, course.distance_m.sum() / _PLACES)
    counts = np.maximum(np.ceil(course.distance_m / piece_m), 1).astype(np.int64)
    source = owners(offsets(counts))  # long steps are cut up, so that a press can fall within one
    road = _road(drive, source, 1 / counts[source])
    press_kwh = max(_PRESS_SAVES_L, _PRESS_SAVES_SHARE * drive.fuel_l) * kwh_per_l

    fuel_kwh, end_kwh = replay(road, battery, np.full(len(source), ELECTRIC, dtype=np.int64))
    loss_kwh = fuel_kwh - drive.fuel_kwh.sum() - battery.rate * (end_kwh - drive.charge_kwh[-1])
    if loss_kwh <= press_kwh:
        return _remark("electric", _NOTHING_TO_SAVE, fuel_kwh / kwh_per_l)

    along_m = np.concatenate([[0.0], np.cumsum((course.distance_m / counts)[source])])
    names = [course.shapes[step].name for step in source]
    rules = PressRules(
        along_m, press_kwh * _effort(road, names, along_m, piece_m), max_changes, min_gap_m
    )
    ideal_kwh = np.interp(np.arange(len(along_m)), offsets(counts), drive.charge_kwh)
    modes = best_modes(road, battery, ideal_kwh, rules)
    if modes is None or (fuel_kwh := replay(road, battery, modes)[0]) == np.inf:
        return _remark("auto", _OUT_OF_REACH, drive.fuel_l)
    if (modes == ELECTRIC).all():
        return _remark("electric", _NOTHING_TO_SAVE, fuel_kwh / kwh_per_l)
    presses = np.flatnonzero(np.diff(modes, prepend=-1)).tolist()
    steps = [
        Step(float(along_m[at]), BUTTONS[modes[at]], _text(modes, at, names)) for at in presses
    ]
    return DriverPlan(tuple(steps), fuel_kwh / kwh_per_l)


def _road(drive: Drive, source: Ints, share: Floats) -> Road:
    """Each piece takes a share of its step. A plug gives what the ideal plan takes from it."""
    course, curves, car = drive.course, drive.course.curves, drive.powertrain.vehicle
    driven = share * (course.stop[source] < 0)
    allowed = np.tile([button in car.modes for button in BUTTONS], (len(source), 1))
    allowed[course.engine_off[source] & (driven > 0), ELECTRIC + 1 :] = False
    return Road(
        rates=curves.rates,
        offer=offers(curves)[source] * driven[:, None],
        most=curves.most[source] * driven,
        least_fuel=curves.cost[source, 0] * driven,
        gain=_CHARGING_SHARE * car.engine_kw / 3600 * course.duration_s[source] * driven,
        plugged=-drive.use_kwh[source] * (driven == 0),
        allowed=allowed,
        sustaining_rate=drive.powertrain.sustaining_rate,
    )


def _effort(road: Road, names: list[str], along_m: Floats, piece_m: float) -> Floats:
    """How much a press at each piece asks of the driver; infinite where none is tried."""
    effort = np.full(len(names), np.inf)
    effort[np.diff(along_m[:-1] // piece_m, prepend=-1) > 0] = _MID_ROAD_FACTOR
    effort[1:][(road.allowed[1:] != road.allowed[:-1]).any(axis=1)] = 1.0  # the edge of a zone
    effort[[_begins(names, at) for at in range(len(names))]] = 1.0
    return effort


def _begins(names: list[str], at: int) -> bool:
    return at == 0 or names[at] not in ("", names[at - 1])


def _text(modes: Ints, at: int, names: list[str]) -> str:
    button, purpose = BUTTONS[modes[at]], _PURPOSES[modes[at]]
    if at == 0:
        return f"Start in {button}: {purpose}."
    if names[at]:
        where = f" {'on' if names[at] in names[:at] else 'as you join'} {names[at]}"
    else:
        where = next((f" after {name}" for name in reversed(names[:at]) if name), "")
    return f"Switch to {button}{where}: {purpose}."
