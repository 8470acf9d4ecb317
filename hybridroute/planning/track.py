"""The best battery use on a drive that was recorded or drawn, where the road is not a choice."""

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute.errors import NoRouteError
from hybridroute.ingest.tracks.cleaning import PARKED_AFTER_S, Line
from hybridroute.network.earth import steps_m
from hybridroute.physics.powertrain import Powertrain
from hybridroute.planning.answer.assemble import TripContext, assemble
from hybridroute.planning.answer.no_route import what_would_work_on_track
from hybridroute.planning.answer.values import BaseRoute, Waypoint
from hybridroute.planning.driving.ideal import ideal_drive
from hybridroute.planning.driving.track_course import Timing, track_course
from hybridroute.planning.request.checks import number, top_speed_mps
from hybridroute.planning.request.prices import Tariff
from hybridroute.planning.request.trip import Presses, battery_for

_CORNERING_MPS2 = 2.5
_PULL_AWAY_MPS2 = 1.0
_NEGLIGIBLE_SHARE = 0.005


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
    course = track_course(line, timing, powertrain, battery.rate)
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


def _timing(line: Line, assumed_mps: float) -> Timing:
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
