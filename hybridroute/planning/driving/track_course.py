"""A recorded or drawn track as a course: stretches of a few seconds, with their curves."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.ingest.tracks.cleaning import Line
from hybridroute.physics.powertrain import ScaledPowertrain, Stretches
from hybridroute.physics.traffic import BACKGROUND_SHARE, surge_braked_share, surge_gain_mps2
from hybridroute.planning.driving.course import Course, Shapes
from hybridroute.solver.curves import Curves

_STEP_S = 6.0
_SURGE_WINDOW_STEPS = 31


class Timing(NamedTuple):
    """The time on each piece of a line."""

    moving_s: Floats
    waiting_s: Floats
    warnings: list[str]


class TrackStretches(NamedTuple):
    """A track cut into stretches of a few seconds. Over less, a GPS speed is mostly noise."""

    moving: Stretches
    waiting_s: Floats
    bounds: Ints  # the point of the line at which each starts, and the last point

    def curves(self, powertrain: ScaledPowertrain) -> Curves:
        """The curve of each stretch, with its wait."""
        energy = powertrain.curves(self.moving)
        for total, per_s in zip(energy, powertrain.per_wait, strict=True):
            total += np.multiply.outer(self.waiting_s, per_s[0])
        return Curves(powertrain.rates, energy.cost_kwh, energy.least_kwh, energy.most_kwh)


def track_stretches(line: Line, timing: Timing) -> TrackStretches:
    """What a track asks of any car."""
    tick = (np.cumsum(timing.moving_s) - timing.moving_s) // _STEP_S
    starts = np.flatnonzero(np.diff(tick, prepend=-1))
    length_m, moving_s, waiting_s = (
        np.add.reduceat(values, starts)
        for values in (line.length_m, timing.moving_s, timing.waiting_s)
    )
    bounds = np.append(starts, len(line.length_m))
    height_m = line.height_m[bounds]
    kinetic = _kinetic_j_per_kg(length_m, moving_s, waiting_s)
    moving = Stretches(length_m, moving_s, np.diff(height_m), kinetic, height_m[1:])
    return TrackStretches(moving, waiting_s, bounds)


def track_course(line: Line, timing: Timing, powertrain: ScaledPowertrain, rate: float) -> Course:
    """The track for one car. `rate` is the worth of charge on arrival."""
    track = track_stretches(line, timing)
    count = len(track.waiting_s)
    return Course(
        distance_m=track.moving.length_m,
        duration_s=track.moving.duration_s + track.waiting_s,
        rise_m=track.moving.rise_m,
        curves=track.curves(powertrain).with_rates([rate]),
        engine_off=np.zeros(count, dtype=np.bool_),
        stop=np.full(count, -1, dtype=np.int64),
        find_shapes=lambda: _shapes(line, track.bounds),
    )


def _kinetic_j_per_kg(length_m: Floats, moving_s: Floats, waiting_s: Floats) -> Floats:
    """What the track regains, but no less than in ordinary traffic; less what the physics adds."""
    speed_mps = length_m / moving_s
    energy = np.where(waiting_s > 0, 0.0, speed_mps**2 / 2)
    gained = np.diff(energy, prepend=energy[0]).clip(0.0)  # a recording may begin in motion
    usual = surge_gain_mps2(speed_mps) * length_m
    usual_nearby, own_nearby = uniform_filter1d(np.stack([usual, gained]), _SURGE_WINDOW_STEPS)
    beyond_usual = gained * (1 - usual_nearby / own_nearby.clip(1e-9)).clip(0.0)
    return np.asarray(
        (beyond_usual + (1 - BACKGROUND_SHARE) * usual) * surge_braked_share(speed_mps)
    )


def _shapes(line: Line, bounds: Ints) -> Shapes:
    points = tuple(zip(line.lon.tolist(), line.lat.tolist(), line.height_m.tolist(), strict=True))
    lines = [points[first : last + 1] for first, last in pairwise(bounds)]
    return Shapes([None] * len(lines), [""] * len(lines), np.zeros(len(lines), np.bool_), lines)
