"""The best battery use on a drive that was recorded or drawn, where the road is not a choice."""

import math

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute.errors import NoRouteError
from hybridroute.ingest.tracks.cleaning import PARKED_AFTER_S, Line
from hybridroute.network.earth import steps_m
from hybridroute.physics.powertrain import Powertrain
from hybridroute.planning.answer.assemble import Cruise, TripContext, assemble
from hybridroute.planning.answer.no_route import what_would_work_on_track
from hybridroute.planning.answer.values import BaseRoute, Waypoint
from hybridroute.planning.driving.course import Course
from hybridroute.planning.driving.ideal import Drive, ideal_drive
from hybridroute.planning.driving.track_course import Timing, track_course
from hybridroute.planning.request.checks import number, top_speed_mps
from hybridroute.planning.request.prices import NOMINAL_RATE, TIE_RATE
from hybridroute.planning.request.trip import Trip

_CORNERING_MPS2 = 2.5
_PULL_AWAY_MPS2 = 1.0
_NEGLIGIBLE_SHARE = 0.005


def plan_track(
    line: Line,
    powertrain: Powertrain,
    trip: Trip,
    *,
    name: str = "the track",
    speed_kmh: float = 60.0,
    max_speed_kmh: float | None = None,
) -> BaseRoute:
    """The battery plan for a cleaned track. `speed_kmh` is assumed where the track has no times."""
    timing = time_track(line, number(speed_kmh, "The speed in km/h", 10, 250) / 3.6)
    timing = _slowed(line, timing, top_speed_mps(max_speed_kmh))
    ends = tuple(
        Waypoint(label, float(line.lat[at]), float(line.lon[at]), 0.0)
        for label, at in ((f"Start of {name}", 0), (f"End of {name}", -1))
    )

    def course_at(cruise_mps: float) -> Course:
        return track_course(line, _slowed(line, timing, cruise_mps), powertrain, trip.battery.rate)

    def plan(trip: Trip) -> BaseRoute:
        drives = {math.inf: ideal_drive(full_speed, powertrain, trip.battery)}
        for each in _speeds_in_time(line, timing, trip):
            drives[each] = ideal_drive(course_at(each), powertrain, trip.battery)
        cruise_mps = min(drives, key=lambda each: _value_kwh(drives[each], trip, each))
        if (drive := drives[cruise_mps]) is None:
            raise NoRouteError(
                what_would_work_on_track(full_speed, trip.battery, powertrain.vehicle)
            )
        kmh = trip.speeds.kmh(cruise_mps)
        return assemble(
            drive,
            TripContext(trip, ends, full_speed, plan_eased=plan),
            cruise=Cruise(kmh, lambda: full_speed) if kmh else None,
            warnings=[*line.warnings, *timing.warnings],
        )

    full_speed = course_at(math.inf)
    return plan(trip)


def _slowed(line: Line, timing: Timing, top_mps: float) -> Timing:
    return timing._replace(moving_s=np.maximum(timing.moving_s, line.length_m / top_mps))


def _speeds_in_time(line: Line, timing: Timing, trip: Trip) -> list[float]:
    """The lowest cruise speed within the limit on time, and the multiples of 5 above it."""
    if trip.easing is None:
        return []
    speed_mps = line.length_m / timing.moving_s
    spare_s = trip.max_delay * float(timing.moving_s.sum() + timing.waiting_s.sum())
    lowest = trip.easing.lowest_in_time(
        length_m=line.length_m, speed_mps=speed_mps, spare_s=spare_s
    )
    higher = [each for each in trip.easing.speeds_below(float(speed_mps.max())) if each > lowest]
    return [lowest, *higher] if lowest < math.inf else []


def _value_kwh(drive: Drive | None, trip: Trip, cruise_mps: float) -> tuple[float, float]:
    """What the objective counts; and then, for drives that it finds free, their electricity."""
    if drive is None:
        return math.inf, math.inf
    setting_kwh = trip.min_gain_kwh if cruise_mps < math.inf else 0.0
    used_kwh, rate = trip.battery.initial - float(drive.charge_kwh[-1]), trip.battery.rate
    if rate == TIE_RATE and not drive.fuel_l:
        return -math.inf, NOMINAL_RATE * used_kwh + setting_kwh
    return drive.warm_kwh + drive.cold_start_kwh + rate * used_kwh + setting_kwh, 0.0


def time_track(line: Line, assumed_mps: float) -> Timing:
    """A leg far slower than a car pulls away holds a wait. A long wait is parking."""
    untimed = np.isnan(line.elapsed_s)
    elapsed_s = np.where(untimed, line.length_m / _cornering_mps(line, assumed_mps), line.elapsed_s)
    brisk_s = line.length_m / np.minimum(np.sqrt(_PULL_AWAY_MPS2 * line.leg_m), assumed_mps)
    moving_s = np.where(~untimed & (elapsed_s > 3 * brisk_s), brisk_s, elapsed_s)
    waiting_s = elapsed_s - moving_s
    parked = waiting_s * line.leg_m > PARKED_AFTER_S * line.length_m
    warnings = []
    if (share := line.length_m[untimed].sum() / line.length_m.sum()) > _NEGLIGIBLE_SHARE:
        warnings.append(
            f"The track has no usable times on {100 * share:.1f} % of its length. There it is "
            f"driven at {3.6 * assumed_mps:.0f} km/h (--speed), and slower in bends."
        )
    if parked.any():
        warnings.append(
            f"Pauses of over {PARKED_AFTER_S / 60:g} minutes count as parked, and are left out: "
            f"{waiting_s[parked].sum() / 60:,.0f} minutes in all."
        )
    return Timing(moving_s, np.where(parked, 0.0, waiting_s), warnings)


def _cornering_mps(line: Line, straight_mps: float) -> Floats:
    """The speed on each piece, from the radius of the bends at its two ends."""
    heading = np.unwrap(np.arctan2(*steps_m(line.lon, line.lat)))
    radius_m = (line.length_m[1:] + line.length_m[:-1]) / 2 / np.abs(np.diff(heading)).clip(1e-6)
    speed_mps = np.sqrt(_CORNERING_MPS2 * radius_m).clip(max=straight_mps)
    speed_mps = np.pad(speed_mps, 1, constant_values=straight_mps)
    return np.asarray((speed_mps[1:] + speed_mps[:-1]) / 2)
