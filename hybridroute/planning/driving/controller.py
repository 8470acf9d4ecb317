"""The car's own controller, which cannot see ahead. The usual drive and the buttons both use it.

It holds the charge near a *floor*. It picks the best point of each curve at a rate for charge that
rises as the battery nears that floor (equivalent consumption minimisation). In `electric` there is
no floor until the battery is down to its reserve. In `hold` it is the charge at the press, and in
`charge` it rises with time.
"""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.jit import subroutine, tight_kernel
from hybridroute.planning.driving.course import Course
from hybridroute.planning.driving.ideal import NO_FUEL_KWH, Drive
from hybridroute.solver.curves import CHARGE_ROUNDING
from hybridroute.solver.path import offers

ELECTRIC, HOLD, CHARGE = range(3)
PLAY_KWH = 0.2  # a controller that holds a charge can end this far below it
NO_FLOOR = -1.0

# The rate falls by this share for each kWh above the floor. On real trips the least fuel is burnt
# between 2 and 4, so the usual drive is as hard to beat as it can be made.
_RATE_DROP_PER_KWH = 3.0
_CHARGING_SHARE = 0.2  # of the engine's rated power goes to the battery in `charge`


class Road(NamedTuple):
    """A course as the controller meets it. Most arrays have one entry for each stretch."""

    rates: Floats
    above_floor: Floats  # at each rate it buys charge up to this much above the floor
    offer: Floats  # [stretch, rate]: the battery that can be spared at that rate
    most: Floats  # the battery use with the least fuel
    least_fuel: Floats
    gain: Floats  # what `charge` adds to the battery
    plug: Floats  # what a stop's plug can give
    plug_up_to: Floats  # the charge at which the driver pulls it
    reserve: Floats  # what `electric` keeps in the battery
    capacity: float


class Controlled(NamedTuple):
    """A drive, and what the controller did on each stretch."""

    drive: Drive
    floor_kwh: Floats
    runs_flat: bool  # if so, the fuel holds what making up for that would take


def road_of(course: Course, ideal: Drive, reserve_kwh: float) -> Road:
    """At a plug the driver charges as far as the ideal drive does, if that plugs in at all.

    `reserve_kwh` is for the end of the trip. Before a plug, less need be kept.
    """
    curves, powertrain, is_road = course.curves, ideal.powertrain, course.stop < 0
    plug_up_to, reserve = np.zeros(len(is_road)), np.full(len(is_road), float(reserve_kwh))
    if not is_road.all():
        plug_up_to = np.where(~is_road & (ideal.use_kwh < 0), ideal.charge_kwh[1:], 0.0)
        to_come_kwh = np.where(plug_up_to > 0, -curves.least, 0.0)[::-1].cumsum()[::-1]
        reserve = (reserve - to_come_kwh).clip(0.0)
    return Road(
        rates=curves.rates,
        above_floor=(1 - curves.rates / (powertrain.sustaining_rate or 1.0)) / _RATE_DROP_PER_KWH,
        offer=offers(curves),
        most=curves.most,
        least_fuel=curves.cost[:, 0].copy(),
        gain=_CHARGING_SHARE * powertrain.vehicle.engine_kw / 3600 * course.duration_s,
        plug=np.where(is_road, -1.0, -curves.least),
        plug_up_to=plug_up_to,
        capacity=ideal.battery.capacity,
        reserve=reserve,
    )


def just_drive(course: Course, ideal: Drive) -> Controlled:
    """A plug-in uses its battery down to the charge that it must arrive with, and holds that.

    A hybrid holds it from the start. `ideal` is a drive on the same road.
    """
    road = road_of(course, ideal, ideal.battery.final)
    return follow(road, course, ideal, np.full(len(course.stop), ELECTRIC, np.int64))


def follow(road: Road, course: Course, ideal: Drive, modes: Ints) -> Controlled:
    """The drive with a mode for each stretch."""
    powertrain, count = ideal.powertrain, len(modes)
    out = _Log(np.empty(count), np.empty(count), np.empty(count + 1), np.empty(count))
    out.charge[0] = ideal.battery.initial
    floor = NO_FLOOR if powertrain.vehicle.has_plug else ideal.battery.final
    runs_flat = _follow(road, modes, floor, powertrain.sustaining_rate, out)
    drive = Drive(course, powertrain, ideal.battery, out.use, out.fuel, out.charge)
    return Controlled(drive, out.floor, runs_flat)


class _Log(NamedTuple):
    use: Floats
    fuel: Floats
    charge: Floats
    floor: Floats


@subroutine
def floor_on_pressing(mode: int, charge: float) -> float:
    """The floor that a button sets."""
    return NO_FLOOR if mode == ELECTRIC else charge


@subroutine
def advance(
    road: Road, stretch: int, mode: int, charge: float, floor: float
) -> tuple[float, float, float]:
    """One stretch's fuel, the charge after it, which can be out of bounds, and the new floor."""
    if road.plug[stretch] >= 0:
        plugged = max(min(road.plug[stretch], road.plug_up_to[stretch] - charge), 0.0)
        if plugged > 0:
            floor = floor_on_pressing(mode, min(floor + plugged, road.capacity))
        return 0.0, charge + plugged, floor
    fuel, after = road.least_fuel[stretch], charge - road.most[stretch]
    if mode == CHARGE:
        floor = min(charge + road.gain[stretch], road.capacity)
    elif mode == ELECTRIC and after < road.reserve[stretch] - CHARGE_ROUNDING * road.capacity:
        floor = road.reserve[stretch]
    for k in range(0 if floor == NO_FLOOR else len(road.rates)):
        level = floor + (max(road.above_floor[k], 0.0) if mode == CHARGE else road.above_floor[k])
        wanted = min(max(level, 0.0), road.capacity) - after
        if wanted <= 0:
            break
        spared = min(road.offer[stretch, k], wanted)
        after += spared
        fuel += road.rates[k] * spared
    return fuel if fuel > NO_FUEL_KWH else 0.0, after, floor


@tight_kernel
def _follow(road: Road, modes: Ints, floor: float, flat_rate: float, out: _Log) -> bool:
    runs_flat, mode = False, ELECTRIC
    for stretch in range(len(modes)):
        charge = out.charge[stretch]
        if modes[stretch] != mode:
            mode, floor = modes[stretch], floor_on_pressing(modes[stretch], charge)
        fuel, after, floor = advance(road, stretch, modes[stretch], charge, floor)
        if after < -CHARGE_ROUNDING * road.capacity:
            runs_flat, fuel = True, fuel - flat_rate * after
        out.use[stretch], out.fuel[stretch], out.floor[stretch] = charge - after, fuel, floor
        out.charge[stretch + 1] = min(max(after, 0.0), road.capacity)
    return runs_flat
