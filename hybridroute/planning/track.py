"""The best battery use on a drive that was recorded or drawn, where the road is not a choice."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.errors import NoRouteError
from hybridroute.ingest.tracks.cleaning import Line
from hybridroute.network.earth import steps_m
from hybridroute.physics.powertrain import Powertrain, Stretches
from hybridroute.physics.traffic import BACKGROUND_SHARE, surge_gain_mps2
from hybridroute.planning.answer.assemble import TripContext, assemble
from hybridroute.planning.answer.no_route import what_would_work_on_track
from hybridroute.planning.answer.values import BaseRoute, Waypoint
from hybridroute.planning.driving.course import Course, Shape
from hybridroute.planning.driving.ideal import ideal_drive
from hybridroute.planning.request.checks import number, top_speed_mps
from hybridroute.planning.request.prices import Tariff
from hybridroute.planning.request.trip import Presses, battery_for
from hybridroute.solver.curves import Curves

_STEP_S = 6.0
_CORNERING_MPS2 = 2.5
_PULL_AWAY_MPS2 = 1.0
_PARKED_AFTER_S = 300.0
_SURGE_WINDOW_STEPS = 31
_NEGLIGIBLE_SHARE = 0.005


class _Timing(NamedTuple):
    """The time on each piece of a line."""

    moving_s: Floats
    waiting_s: Floats
    warnings: list[str]


def plan_track(
    line: Line,
    powertrain: Powertrain,
    tariff: Tariff,
    *,
    presses: Presses | None = None,
    name: str = "the track",
    charge: float | None = None,
    arrive: float | None = None,
    speed_kmh: float = 60.0,
    max_speed_kmh: float | None = None,
) -> BaseRoute:
    """The battery plan for a cleaned track. `speed_kmh` is assumed where the track has no times."""
    battery = battery_for(tariff, charge, arrive)
    timing = _timing(line, number(speed_kmh, "The speed in km/h", 10, 250) / 3.6)
    least_s = line.length_m / top_speed_mps(max_speed_kmh)
    timing = timing._replace(moving_s=np.maximum(timing.moving_s, least_s))
    course = _course(line, timing, powertrain, battery.rate)
    drive = ideal_drive(course, powertrain, battery)
    if drive is None:
        raise NoRouteError(what_would_work_on_track(course, battery, powertrain.vehicle))
    ends = tuple(
        Waypoint(label, float(line.lat[at]), float(line.lon[at]), 0.0)
        for label, at in ((f"Start of {name}", 0), (f"End of {name}", -1))
    )
    return assemble(
        drive,
        TripContext(ends, tariff, course, presses or Presses()),
        warnings=[*line.warnings, *timing.warnings],
    )


def _timing(line: Line, assumed_mps: float) -> _Timing:
    """A leg far slower than a car pulls away holds a wait. A long wait is parking."""
    untimed = np.isnan(line.elapsed_s)
    elapsed_s = np.where(untimed, line.length_m / _cornering_mps(line, assumed_mps), line.elapsed_s)
    brisk_s = line.length_m / np.minimum(np.sqrt(_PULL_AWAY_MPS2 * line.leg_m), assumed_mps)
    moving_s = np.where(~untimed & (elapsed_s > 3 * brisk_s), brisk_s, elapsed_s)
    waiting_s = elapsed_s - moving_s
    parked = waiting_s * line.leg_m > _PARKED_AFTER_S * line.length_m
    warnings = []
    if (share := line.length_m[untimed].sum() / line.length_m.sum()) > _NEGLIGIBLE_SHARE:
        warnings.append(
            f"The track has no usable times on {100 * share:.1f} % of its length. There it is "
            f"driven at {3.6 * assumed_mps:.0f} km/h (--speed), and slower in bends."
        )
    if parked.any():
        warnings.append(
            f"Pauses of over {_PARKED_AFTER_S / 60:g} minutes count as parked, and are left out: "
            f"{waiting_s[parked].sum() / 60:,.0f} minutes in all."
        )
    return _Timing(moving_s, np.where(parked, 0.0, waiting_s), warnings)


def _cornering_mps(line: Line, straight_mps: float) -> Floats:
    """The speed on each piece, from the radius of the bends at its two ends."""
    heading = np.unwrap(np.arctan2(*steps_m(line.lon, line.lat)))
    radius_m = (line.length_m[1:] + line.length_m[:-1]) / 2 / np.abs(np.diff(heading)).clip(1e-6)
    speed_mps = np.sqrt(_CORNERING_MPS2 * radius_m).clip(max=straight_mps)
    speed_mps = np.pad(speed_mps, 1, constant_values=straight_mps)
    return np.asarray((speed_mps[1:] + speed_mps[:-1]) / 2)


def _course(line: Line, timing: _Timing, powertrain: Powertrain, rate: float) -> Course:
    """Steps of a few seconds each. Over less than that, a GPS speed is mostly noise."""
    tick = (np.cumsum(timing.moving_s) - timing.moving_s) // _STEP_S
    starts = np.flatnonzero(np.diff(tick, prepend=-1))
    length_m, moving_s, waiting_s = (
        np.add.reduceat(values, starts)
        for values in (line.length_m, timing.moving_s, timing.waiting_s)
    )
    bounds = np.append(starts, len(line.length_m))
    height_m = line.height_m[bounds]
    kinetic = _kinetic_j_per_kg(length_m, moving_s, waiting_s)
    energy = powertrain.curves(
        Stretches(length_m, moving_s, np.diff(height_m), kinetic, height_m[1:])
    )
    for total, per_s in zip(energy, powertrain.per_wait, strict=True):
        total += np.multiply.outer(waiting_s, per_s[0])
    return Course(
        distance_m=length_m,
        duration_s=moving_s + waiting_s,
        rise_m=np.diff(height_m),
        curves=Curves(powertrain.rates, *energy[:3]).with_rates([rate]),
        engine_off=np.zeros(len(starts), dtype=np.bool_),
        stop=np.full(len(starts), -1, dtype=np.int64),
        find_shapes=lambda: _shapes(line, bounds),
    )


def _kinetic_j_per_kg(length_m: Floats, moving_s: Floats, waiting_s: Floats) -> Floats:
    """What the track regains, but no less than in ordinary traffic; less what the physics adds."""
    speed_mps = length_m / moving_s
    energy = np.where(waiting_s > 0, 0.0, speed_mps**2 / 2)
    gained = np.diff(energy, prepend=0.0).clip(0.0)
    usual = surge_gain_mps2(speed_mps) * length_m
    usual_nearby, own_nearby = uniform_filter1d(np.stack([usual, gained]), _SURGE_WINDOW_STEPS)
    beyond_usual = gained * (1 - usual_nearby / own_nearby.clip(1e-9)).clip(0.0)
    return np.asarray(beyond_usual + (1 - BACKGROUND_SHARE) * usual)


def _shapes(line: Line, bounds: Ints) -> list[Shape]:
    points = list(zip(line.lon.tolist(), line.lat.tolist(), line.height_m.tolist(), strict=True))
    return [
        Shape(None, "", is_ferry=False, coordinates=tuple(points[first : last + 1]))
        for first, last in pairwise(bounds)
    ]
