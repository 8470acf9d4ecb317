"""Which part of a file to plan, when it holds more than one trip."""

from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hybridroute.errors import InputError
from hybridroute.ingest.tracks.cleaning import steady_fixes
from hybridroute.ingest.tracks.fixes import FASTEST_MPS, Fixes, Track, joined
from hybridroute.ingest.tracks.walking import walked_legs

_NEW_TRIP_AFTER_S = 2 * 3600.0
_SHORTEST_TRIP_M = 200.0
_JUMP_M = 1000.0
_SLOWEST_MPS = 2.0
_LONGEST_SILENCE_S = 1800.0
_MOST_IN_A_WARNING = 10
_DATES_S = 3e8, 4e9  # times outside 1979 to 2096 count from something else than 1970


class Choice(NamedTuple):
    """The fixes to plan, and what the user should know of the rest."""

    fixes: Fixes
    warnings: tuple[str, ...] = ()


class _Summary(NamedTuple):
    text: str  # such as: 33.0 km in 26 min from 2005-09-04 16:33, 'To work'
    is_drive: bool


def choose_tracks(tracks: Sequence[Track], numbers: Sequence[int], name: str) -> Choice:
    """The tracks with these numbers, from 1. With no number, all of them if they join up."""
    if len(tracks) == 1:
        tracks = _trips_in(tracks[0])
    usable = {n: track for n, track in enumerate(tracks, start=1) if len(track.fixes.lon)}
    if wrong := [number for number in numbers if number not in usable]:
        fault = f"Track {wrong[0]} of {name} is empty."
        if not 1 <= wrong[0] <= len(tracks):
            fault = f"There is no track {wrong[0]} in {name}."
        raise InputError(f"{fault} It holds:\n{_table(usable)}")
    parts = [usable[number].fixes for number in dict.fromkeys(numbers or usable)]
    if numbers or len(parts) == 1:
        return Choice(joined(parts))
    if any(
        _is_jump(joined([a.take(slice(-1, None)), b.take(slice(1))])) for a, b in pairwise(parts)
    ):
        raise InputError(
            f"{name} holds {len(parts)} tracks, which are not one drive. Pick one with --track N, "
            f"or repeat that to join several:\n{_table(usable)}"
        )
    return Choice(joined(parts), (_joined_warning(usable),))


def _joined_warning(tracks: dict[int, Track]) -> str:
    summaries = {number: _summarise(track) for number, track in tracks.items()}
    drives = [f"{number}: {found.text}" for number, found in summaries.items() if found.is_drive]
    listed = "; ".join(drives[:_MOST_IN_A_WARNING]) + "; and more" * (
        len(drives) > _MOST_IN_A_WARNING
    )
    warning = f"The file's {len(tracks)} tracks are planned as one drive. Pick one with --track N."
    return f"{warning} The drives: {listed}." if drives else warning


def _trips_in(track: Track) -> list[Track]:
    """A logger that is left in the car writes one track for weeks. Cut it where it was off."""
    fixes = track.fixes
    silence_s = np.diff(fixes.time_s)
    cuts = [
        leg + 1
        for leg in np.flatnonzero(silence_s > _LONGEST_SILENCE_S).tolist()
        if silence_s[leg] > _NEW_TRIP_AFTER_S or _is_jump(fixes.take(slice(leg, leg + 2)))
    ]
    parts = [fixes.take(slice(*span)) for span in pairwise([0, *cuts, len(fixes.lon)])]
    trips = [Track(track.name, part) for part in parts if part.legs_m().sum() > _SHORTEST_TRIP_M]
    return trips or [track]


def _is_jump(pair: Fixes) -> bool:
    """Whether two fixes lie far apart, and not as they would if a drive only lost its signal."""
    gap_m, gap_s = pair.legs_m()[0], np.diff(pair.time_s)[0]
    return bool(gap_m > _JUMP_M and not _SLOWEST_MPS * gap_s < gap_m < FASTEST_MPS * gap_s)


def _table(tracks: dict[int, Track]) -> str:
    return "\n".join(f"{number:4}  {_summarise(track).text}" for number, track in tracks.items())


def _summarise(track: Track) -> _Summary:
    fixes, _ = steady_fixes(track.fixes)
    leg_m = fixes.legs_m()
    text = f"{leg_m.sum() / 1000:,.1f} km"
    if len(time_s := track.fixes.time_s[np.isfinite(track.fixes.time_s)]):
        text += f" in {np.ptp(time_s) / 60:,.0f} min"
        if _DATES_S[0] < time_s[0] < _DATES_S[1]:
            text += f" from {datetime.fromtimestamp(time_s[0], UTC):%Y-%m-%d %H:%M}"
    on_foot = leg_m[walked_legs(fixes)].sum() > leg_m.sum() / 2
    text += ", on foot" * bool(on_foot) + f", {track.name[:60]!r}" * bool(track.name)
    return _Summary(text, is_drive=bool(leg_m.sum() > _SHORTEST_TRIP_M and not on_foot))
