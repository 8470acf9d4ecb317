"""A drive as the segments of a route."""

import itertools
import typing

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute.planning.answer.values import Mode, Segment
from hybridroute.planning.driving.ideal import Drive

# With the engine on, battery use below this share of the fuel's energy counts as none.
_HOLDING_SHARE = 0.03
_MODES = np.array(typing.get_args(Mode), dtype=object)
_ELECTRIC, _BLENDED, _ENGINE, _CHARGE, _RECUPERATE, _COAST, _FERRY = range(len(_MODES))


def segments_of(drive: Drive) -> tuple[Segment, ...]:
    """One segment for each stretch on the road. The cold start is on the first that burns fuel."""
    course, curves, shapes = drive.course, drive.course.curves, drive.course.shapes
    fuel_kwh = drive.fuel_kwh.copy()
    if drive.cold_start_at is not None:
        fuel_kwh[drive.cold_start_at] += drive.cold_start_kwh
    charges = (drive.charge_kwh / (drive.battery.capacity or np.inf)).tolist()
    span_kwh = np.where(curves.most > curves.least, curves.most - curves.least, np.inf)
    modes = np.where(shapes.is_ferry, _FERRY, _modes(fuel_kwh, drive.use_kwh))
    segments = map(
        Segment,
        shapes.way_id,
        shapes.name,
        course.distance_m.tolist(),
        course.duration_s.tolist(),
        (fuel_kwh / drive.powertrain.vehicle.fuel_kwh_per_l).tolist(),
        charges,
        charges[1:],
        ((curves.most - drive.use_kwh) / span_kwh).clip(0.0, 1.0).tolist(),
        _MODES[modes].tolist(),
        shapes.coordinates,
    )
    is_driven = (course.distance_m > 0) | (course.stop < 0) & (course.duration_s > 0)
    return tuple(itertools.compress(segments, is_driven.tolist()))


def _modes(fuel_kwh: Floats, use_kwh: Floats) -> Floats:
    off = np.where(use_kwh > 0, _ELECTRIC, np.where(use_kwh < 0, _RECUPERATE, _COAST))
    on = np.where(use_kwh > 0, _BLENDED, _CHARGE)
    on[np.abs(use_kwh) <= _HOLDING_SHARE * fuel_kwh] = _ENGINE
    return np.where(fuel_kwh == 0, off, on)
