"""A link that makes a phone's navigator drive our route.

A navigator picks its own roads between the points of a link. So points go first where our own
fastest way between them leaves the route, and then into the widest gaps, as the navigator's idea
of fastest is not ours.
"""

import bisect
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.jit import tight_kernel
from hybridroute.network.graph import RoadClass, WayFlag
from hybridroute.planning.answer.directions.guide import Guide
from hybridroute.planning.answer.directions.junctions import Junctions
from hybridroute.planning.answer.directions.listing import Place, position_on
from hybridroute.planning.driving.course import Course

MAX_WAYPOINTS = 9  # Google's limit, in its app

_SMALL_DETOUR = 0.01  # of the route's length; one below this is not worth a point
_NARROW_GAP_M = 400.0  # one below this leaves a navigator no choice
_CLEAR_M = 80.0  # the middle of a stretch this long is well away from junctions
# A point on these might be matched to the road above, below or beside it.
_DOUBTFUL = int(WayFlag.BRIDGE | WayFlag.TUNNEL | WayFlag.ROUNDABOUT)

FastestBetween = Callable[[int, int], Ints | None]
_Position = tuple[float, float]


def navigation_url(
    course: Course,
    guide: Guide | None,
    places: Sequence[Place],
    fastest_between: FastestBetween | None,
) -> str:
    """A Google Maps link. With more than nine stops, it ends at the tenth."""
    positions = [(place.lat, place.lon) for place in places[: MAX_WAYPOINTS + 2]]
    if guide is None or fastest_between is None:
        positions[1:1] = _evenly_along(course)
    elif spare := MAX_WAYPOINTS + 2 - len(positions):
        starts = [leg.start for leg in guide.legs]
        lat, lon = guide.junctions["middle_lat"], guide.junctions["middle_lon"]
        for stretch in sorted(_Chooser(guide, fastest_between).choose(spare), reverse=True):
            position = lat.item(stretch), lon.item(stretch)
            positions.insert(bisect.bisect_right(starts, stretch), position)
    origin, *between, destination = (f"{lat:.6f},{lon:.6f}" for lat, lon in positions)
    waypoints = f"&waypoints={'%7C'.join(between)}" if between else ""
    return (
        "https://www.google.com/maps/dir/?api=1&travelmode=driving"
        f"&origin={origin}&destination={destination}{waypoints}"
    )


def link_warnings(stops: int) -> Iterator[str]:
    """What to say of a trip that a link cannot hold."""
    if stops > MAX_WAYPOINTS:
        yield (
            f"The phone link ends at stop {MAX_WAYPOINTS + 1}, as Google Maps takes no more. "
            "The directions and the GPX file hold the whole trip."
        )


def _evenly_along(course: Course) -> list[_Position]:
    length_m = float(course.distance_m.sum())
    count = min(MAX_WAYPOINTS, int(length_m / _NARROW_GAP_M))
    return [position_on(course, length_m * (each + 1) / (count + 1)) for each in range(count)]


class _Gap(NamedTuple):
    """The route between two points of the link. The greatest is the most in need of another."""

    detour_m: float
    width_m: float
    first: int
    last: int
    stretch: int  # where that point would go, or -1


class _Chooser:
    """Chooses the stretches whose middles are the link's points."""

    def __init__(self, guide: Guide, fastest_between: FastestBetween) -> None:
        self._guide, self._fastest_between = guide, fastest_between
        self._at_m = np.array(guide.at_m)

    def choose(self, count: int) -> list[int]:
        chosen: list[int] = []
        gaps = [self._gap(leg.start, leg.stop - 1, checked=True) for leg in self._guide.legs]
        while len(chosen) < count:
            gap = max(gaps)
            if gap.stretch < 0:
                break
            gaps.remove(gap)
            chosen.append(gap.stretch)
            checked = gap.detour_m > 0 and len(chosen) < count
            gaps.append(self._gap(gap.first, gap.stretch, checked=checked))
            gaps.append(self._gap(gap.stretch, gap.last, checked=checked))
        return chosen

    def _gap(self, first: int, last: int, *, checked: bool) -> _Gap:
        """A part of a gap with no detour has none either, and so need not be `checked`."""
        at_m, junctions = self._guide.at_m, self._guide.junctions
        width_m, least_m = at_m[last] - at_m[first + 1], _SMALL_DETOUR * at_m[-1]
        if checked and width_m > least_m:
            leaves, rejoins = self._longest_detour(first, last)
            detour_m = at_m[rejoins] - at_m[leaves + 1]
            stretch = _clearest_between(junctions, self._at_m, leaves, rejoins)
            if detour_m > least_m and stretch >= 0:
                return _Gap(detour_m, width_m, first, last, stretch)
        stretch = _clearest_between(junctions, self._at_m, first, last)
        if width_m > _NARROW_GAP_M and stretch >= 0:
            return _Gap(0.0, width_m, first, last, stretch)
        return _Gap(0.0, 0.0, first, last, -1)

    def _longest_detour(self, first: int, last: int) -> tuple[int, int]:
        """The stretches after which the route leaves the fastest way, and with which it rejoins."""
        edges = self._guide.edges[first : last + 1]
        fastest = self._fastest_between(edges.item(0), edges.item(-1))
        if fastest is None:
            return first, last
        if fastest.tobytes() == edges.tobytes():
            return first, first + 1
        link = self._guide.network.edges.link
        ours, theirs = link[edges], np.sort(link[fastest])
        shared = theirs.take(theirs.searchsorted(ours), mode="clip") == ours
        shared[0] = shared[-1] = True
        met = shared.nonzero()[0] + first
        longest = (self._at_m[met[1:]] - self._at_m[met[:-1] + 1]).argmax()
        return met.item(longest), met.item(longest + 1)


@tight_kernel
def _clearest_between(junctions: Junctions, at_m: Floats, first: int, last: int) -> int:
    """A stretch near the middle that cannot be mistaken for another road; -1 if there is none."""
    best, best_score = -1, 0.0
    for stretch in range(first + 1, last):
        middle_m = (at_m[stretch] + at_m[stretch + 1]) / 2
        score = min(middle_m - at_m[first + 1], at_m[last] - middle_m)
        score *= min(at_m[stretch + 1] - at_m[stretch], _CLEAR_M)
        if junctions[stretch]["flags"] & _DOUBTFUL:
            score /= 10
        if score > best_score and junctions[stretch]["road_class"] != RoadClass.FERRY:
            best, best_score = stretch, score
    return best
