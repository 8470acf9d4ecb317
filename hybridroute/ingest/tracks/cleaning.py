"""From raw GPS fixes to a line with believable times and heights."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.interpolate import make_smoothing_spline
from scipy.ndimage import median_filter

from hybridroute._compute.arrays import Bools, Floats
from hybridroute._compute.ragged import offsets, owners
from hybridroute._files import StrPath
from hybridroute.errors import InputError
from hybridroute.ingest.heights.rasters import Samples, name_tiles, plausible, sample_rasters
from hybridroute.ingest.heights.road_heights import GROUND, MAX_OUTSIDE_SHARE, TUNNEL, road_heights
from hybridroute.ingest.tracks.fixes import FASTEST_MPS, Fixes, runs
from hybridroute.ingest.tracks.walking import walked_legs
from hybridroute.network.earth import plane_m, steps_m
from hybridroute.network.graph import RoadClass

MAX_TRACK_M = 3_000_000.0
PARKED_AFTER_S = 300.0

_SPIKE_M = 30.0
_SPIKE_MPS = 25.0
_STALE_FIXES = 5
_STALE_M = 5000.0
_SHORE_M = 10.0
_SHORE_GRADE = 0.1
_WORST_NOISE_M = 12.0
_MANOEUVRE_M2_PER_S3 = 3.0  # how freely a car changes speed, for the smoothing spline
_SPACING_M = 15.0
_STANDING_MPS = 1.0
_DRIFT_M = 100.0  # how far a standing receiver may seem to wander
_STRAIGHT_SHARE = 0.8  # of its length, that a queue gets ahead
_SHORTEST_M = 0.1
_PIECE_M = 50.0
_GAP_M = 300.0
_GAP_IN_HEIGHTS_M = 1000.0


class Line(NamedTuple):
    """Points, and the straight pieces between them, none longer than 50 m."""

    lon: Floats
    lat: Floats
    height_m: Floats
    length_m: Floats
    elapsed_s: Floats  # NaN where the track does not say
    leg_m: Floats  # the distance between the two fixes that the piece lies between
    warnings: tuple[str, ...]


def clean_track(fixes: Fixes, *, dem: Sequence[StrPath] = (), flat: bool = False) -> Line:
    """The track without spikes, jitter or walks. Heights are its own unless `dem` or `flat`."""
    if flat and dem:
        raise InputError("Give either --dem or --flat, not both.")
    fixes, spikes = steady_fixes(fixes)
    warnings = [f"GPS fixes far off the track were left out: {spikes}."] * bool(spikes)
    fixes, walked_m = _without_walks(fixes)
    if walked_m:
        warnings.append(f"{walked_m / 1000:,.1f} km were on foot, and are left out.")
    fixes = fixes.take(~_drifting(fixes))
    leg_m = fixes.legs_m().clip(_SHORTEST_M)
    if not _SPACING_M <= leg_m.sum() <= MAX_TRACK_M:
        raise InputError(
            f"The track is {leg_m.sum() / 1000:,.2f} km long. It must be from {_SPACING_M:g} m to "
            f"{MAX_TRACK_M / 1000:,.0f} km. If the file holds other tracks, pick one with --track."
        )
    gaps = leg_m > max(_GAP_M, 10 * float(np.median(leg_m)))
    gaps &= np.isfinite(fixes.time_s).any()  # a drawn track has long legs wherever it is straight
    if gaps.any():
        share = leg_m[gaps].sum() / leg_m.sum()
        warnings.append(f"Gaps in the recording, {_percent(share)}, are taken as straight lines.")

    counts = np.maximum(np.ceil(leg_m / _PIECE_M), 1).astype(np.int64)
    leg = owners(offsets(counts))
    lon, lat, own_m = (np.interp(np.arange(len(leg) + 1), offsets(counts), v) for v in fixes[:3])
    length_m = (leg_m / counts)[leg]
    if flat:
        height_m: Floats = np.zeros(len(lon))
        warnings.append("The track is taken as flat, so hills are left out.")
    else:
        ground = _terrain(dem, _wrapped(lon), lat) if dem else _own_heights(own_m, length_m)
        points = np.arange(len(lon))
        # Where the signal is lost, it is often in a tunnel.
        structure = np.where(gaps[leg], TUNNEL, GROUND)
        # A receiver's heights drift, so they prove no more than a main road's steepest grade.
        road_class = RoadClass.UNCLASSIFIED if dem else RoadClass.PRIMARY
        pieces = lon, lat, points[:-1], points[1:], length_m, structure
        height_m = road_heights(*pieces, lambda *_: ground, road_class=road_class).height_m
    elapsed_s = (_elapsed_s(fixes.time_s, leg_m) / counts)[leg]
    return Line(_wrapped(lon), lat, height_m, length_m, elapsed_s, leg_m[leg], tuple(warnings))


def steady_fixes(fixes: Fixes) -> tuple[Fixes, int]:
    """Fixes without jitter and well apart, and how many were left out as far off the track."""
    fixes = fixes._replace(lon=np.unwrap(fixes.lon, period=360), height_m=_heights(fixes))
    fixes = _spread_repeated_times(fixes)
    spikes = _spikes(fixes) | _stale(fixes)
    fixes = _filled_in(fixes.take(~spikes))
    noise_m = _noise_m(fixes)
    # Without times there is no smoothing, so wider spacing must hide the jitter.
    spacing_m = (4 if np.isfinite(fixes.time_s).any() else 7) * noise_m
    return _thinned(_smoothed(fixes, noise_m), max(_SPACING_M, spacing_m)), int(spikes.sum())


def _without_walks(fixes: Fixes) -> tuple[Fixes, float]:
    """The fixes of the legs that were driven, and the distance on foot."""
    walked = walked_legs(fixes)
    if not walked.any():
        return fixes, 0.0
    if walked.all():
        raise InputError("The track is a walk, not a drive: it stays under 10 km/h.")
    driven = np.append(~walked, False) | np.append(False, ~walked)
    return fixes.take(driven), float(fixes.legs_m()[walked].sum())


def _wrapped(lon: Floats) -> Floats:
    return np.where(np.abs(lon) > 180, (lon + 180) % 360 - 180, lon)


def _percent(share: float) -> str:
    return f"{100 * share:.1f} % of its length"


def _heights(fixes: Fixes) -> Floats:
    """Many programs write 0 for a height that they do not know. A true 0 has a shore beside it."""
    height_m = plausible(fixes.height_m)
    known = np.flatnonzero(np.isfinite(height_m))
    along_m = np.append(0.0, fixes.legs_m().cumsum())[known]
    for first, end in runs(height_m[known] == 0):
        sides = [(first, first - 1)] * (first > 0) + [(end - 1, end)] * (end < len(known))
        if not sides or any(
            abs(height_m[known[beside]])
            > _SHORE_M + _SHORE_GRADE * abs(along_m[beside] - along_m[zero])
            for zero, beside in sides
        ):
            height_m[known[first:end]] = np.nan
    return height_m


def _spread_repeated_times(fixes: Fixes) -> Fixes:
    """A receiver that logs faster than its clock ticks repeats each time."""
    first = np.flatnonzero(np.diff(fixes.time_s, prepend=np.nan) != 0)
    time_s = np.interp(np.arange(len(fixes.time_s)), first, fixes.time_s[first])
    time_s[first[-1] + 1 :] = np.nan
    return fixes._replace(time_s=time_s if len(first) > 1 else time_s * np.nan)


def _spikes(fixes: Fixes) -> Bools:
    """The fixes that no car could have reached from the middle of their neighbours."""
    if len(fixes.lon) < 10:
        return np.zeros(len(fixes.lon), dtype=np.bool_)
    east, north = (v - median_filter(v, size=5, mode="mirror") for v in (fixes.lon, fixes.lat))
    off_m = np.hypot(*plane_m(east, north, fixes.lat).T)
    step_s = np.pad(np.abs(np.diff(fixes.time_s)), 1, mode="edge")
    reach_m = _SPIKE_MPS * np.fmin(step_s[1:], step_s[:-1])
    reach_m[[0, -1]] *= FASTEST_MPS / _SPIKE_MPS
    untimed_reach_m = max(50 * float(np.median(fixes.legs_m())), 5000.0)
    return np.asarray(off_m > np.nan_to_num(reach_m, nan=untimed_reach_m).clip(_SPIKE_M))


def _stale(fixes: Fixes) -> Bools:
    """A few fixes at either end that lie a world away, where the receiver was last switched on."""
    stale = np.zeros(len(fixes.lon), dtype=np.bool_)
    if len(stale) > 4 * _STALE_FIXES:
        leg_m = fixes.legs_m()
        far = leg_m > max(_STALE_M, 10 * leg_m[_STALE_FIXES:-_STALE_FIXES].sum())
        far |= (leg_m > _STALE_M) & (leg_m > 10 * FASTEST_MPS * np.abs(np.diff(fixes.time_s)))
        for legs, marks in ((far, stale), (far[::-1], stale[::-1])):
            marks[: np.flatnonzero(legs[:_STALE_FIXES]).max(initial=-1) + 1] = True
    return stale


def _noise_m(fixes: Fixes) -> float:
    """The jitter, from how far fixes lie to the side of the line through their neighbours."""
    legs = steps_m(fixes.lon, fixes.lat)
    before, across = legs[:, :-1], legs[:, :-1] + legs[:, 1:]
    area_m2 = np.abs(before[0] * across[1] - before[1] * across[0])
    aside_m = area_m2 / np.hypot(*across).clip(1e-9)
    # The lowest quarter comes from straight road. For normal noise it ends at 0.39 deviations.
    return min(float(np.quantile(aside_m, 0.25)) / 0.39, _WORST_NOISE_M) if len(aside_m) > 8 else 0


def _smoothed(fixes: Fixes, noise_m: float) -> Fixes:
    """Each unbroken run of timed fixes, moved onto a path that a car could take."""
    step_s = np.diff(fixes.time_s)
    breaks = np.flatnonzero(~((step_s >= 0.01) & (step_s <= 10))) + 1
    lon, lat = fixes.lon.copy(), fixes.lat.copy()
    for run in np.split(np.arange(len(lon)), breaks):
        if len(run) >= 5 and noise_m > 0.3:
            time_s = fixes.time_s[run] - fixes.time_s[run[0]]
            for values in (lon, lat):
                stiffness = noise_m**2 / _MANOEUVRE_M2_PER_S3
                values[run] = make_smoothing_spline(time_s, values[run], lam=stiffness)(time_s)
    return fixes._replace(lon=lon, lat=lat)


def _thinned(fixes: Fixes, spacing_m: float) -> Fixes:
    """Each kept fix is well away from the one before, so that standing adds no distance."""
    east, north = np.cumsum(steps_m(fixes.lon, fixes.lat), axis=1)
    kept, last = [0], 0j
    for index, place in enumerate((east + 1j * north).tolist(), start=1):
        if abs(place - last) >= spacing_m:
            kept.append(index)
            last = place
    if len(kept) > 1:
        kept[-1] = len(east)
    return fixes.take(np.array(kept))


def _filled_in(fixes: Fixes) -> Fixes:
    along_m = np.concatenate([[0.0], np.cumsum(fixes.legs_m())])
    return fixes._replace(
        height_m=_filled(fixes.height_m, along_m, _GAP_IN_HEIGHTS_M),
        time_s=_filled(fixes.time_s, along_m, np.inf),
    )


def _filled(values: Floats, along_m: Floats, longest_m: float) -> Floats:
    """Missing values between two known ones, evenly by distance, unless those lie far apart."""
    known = np.flatnonzero(np.isfinite(values))
    if not len(known):
        return values
    filled = np.interp(along_m, along_m[known], values[known], left=np.nan, right=np.nan)
    span_m = np.diff(along_m[known], prepend=np.inf, append=-np.inf)
    too_long = span_m[np.searchsorted(known, np.arange(len(values)))] > longest_m
    return np.where(np.isfinite(values), values, np.where(too_long, np.nan, filled))


def _drifting(fixes: Fixes) -> Bools:
    """The inner fixes of each slow run that wanders about one place. A creeping queue does not."""
    leg_m, leg_s = fixes.legs_m(), np.diff(fixes.time_s)
    drifting = np.zeros(len(fixes.lon), dtype=np.bool_)
    for first, last in runs(leg_m < _STANDING_MPS * leg_s):
        ahead_m = fixes.apart_m(first, last)
        is_straight = ahead_m > _STRAIGHT_SHARE * leg_m[first:last].sum()
        is_queue = is_straight and leg_s[first:last].max() < PARKED_AFTER_S
        drifting[first + 1 : last] = ahead_m < _DRIFT_M and not is_queue
    return drifting


def _elapsed_s(time_s: Floats, leg_m: Floats) -> Floats:
    """The time for each leg; NaN where the clock is missing, runs backwards or cannot be right."""
    elapsed_s = np.diff(time_s)
    return np.where(elapsed_s * FASTEST_MPS > leg_m, elapsed_s, np.nan)


def _own_heights(height_m: Floats, length_m: Floats) -> Samples:
    missing = length_m[np.isnan(height_m[1:] + height_m[:-1])].sum() / length_m.sum()
    if missing > MAX_OUTSIDE_SHARE:
        raise InputError(
            f"The track has no heights on {_percent(missing)} (a 0 counts only beside a shore). "
            "Give elevation rasters with --dem, or leave hills out with --flat."
        )
    return Samples(height_m, np.ones(len(height_m), dtype=np.bool_))


def _terrain(dem: Sequence[StrPath], lon: Floats, lat: Floats) -> Samples:
    samples = sample_rasters(dem, lon, lat)
    outside = ~samples.covered
    if outside.mean() > MAX_OUTSIDE_SHARE:
        raise InputError(
            f"The track leaves the elevation data on {_percent(outside.mean())}. "
            f"Add {name_tiles(lon[outside], lat[outside])} with --dem."
        )
    return samples._replace(covered=np.ones_like(outside))
