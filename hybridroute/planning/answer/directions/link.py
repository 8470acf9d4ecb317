"""A link that makes a phone's navigator drive our route.

A navigator picks its own roads between the points of a link. So points go first where our own
fastest way between them leaves the route, and then into the widest gaps, as the navigator's idea
of fastest is not ours.
"""

import bisect
import heapq
import itertools
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from hybridroute._compute.arrays import Ints
from hybridroute.network.graph import RoadClass, WayFlag
from hybridroute.planning.answer.directions.guide import Guide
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


class _Chooser:
    """Chooses the stretches whose middles are the link's points. A gap lies between two of them."""

    def __init__(self, guide: Guide, fastest_between: FastestBetween) -> None:
        self._guide, self._fastest_between = guide, fastest_between
        self._link_of = guide.network.edges.link
        self._links: list[int] = self._link_of[guide.edges.clip(0)].tolist()
        junctions, length_m = guide.junctions, guide.course.distance_m
        self._middle_m = np.array(guide.at_m[:-1]) + length_m / 2
        self._fitness = np.minimum(length_m, _CLEAR_M)
        self._fitness[junctions["flags"] & _DOUBTFUL > 0] /= 10
        self._fitness[junctions["road_class"] == RoadClass.FERRY] = 0.0

    def choose(self, count: int) -> list[int]:
        gaps = {(leg.start, leg.stop - 1) for leg in self._guide.legs if leg}
        chosen: list[int] = []

        def split(gap: tuple[int, int], stretch: int) -> list[tuple[int, int]]:
            halves = [(gap[0], stretch), (stretch, gap[1])]
            chosen.append(stretch)
            gaps.remove(gap)
            gaps.update(halves)
            return halves

        detours = sorted(detour for gap in gaps for detour in self._longest_detour(gap))
        while detours and len(chosen) < count:
            _, gap, stretch = detours.pop()
            for half in split(gap, stretch):
                if len(chosen) < count:
                    detours = sorted([*detours, *self._longest_detour(half)])

        widest = sorted((-self._width_m(gap), gap) for gap in gaps)
        while widest and len(chosen) < count and -widest[0][0] > _NARROW_GAP_M:
            _, gap = heapq.heappop(widest)
            if (middle := self._best_between(*gap)) is not None:
                for half in split(gap, middle):
                    heapq.heappush(widest, (-self._width_m(half), half))
        return chosen

    def _width_m(self, gap: tuple[int, int]) -> float:
        return float(self._middle_m.item(gap[1]) - self._middle_m.item(gap[0]))

    def _longest_detour(self, gap: tuple[int, int]) -> Iterator[tuple[float, tuple[int, int], int]]:
        """Its length, the gap and a stretch on it, if the route has one from the fastest way."""
        (first, last), at_m, edges = gap, self._guide.at_m, self._guide.edges
        least_m = _SMALL_DETOUR * at_m[-1]
        if at_m[last] - at_m[first + 1] <= least_m:
            return
        fastest = self._fastest_between(edges.item(first), edges.item(last))
        shared = set() if fastest is None else set(self._link_of[fastest].tolist())
        met = [first, *(at for at in range(first + 1, last) if self._links[at] in shared), last]
        length_m, leaves, rejoins = max(
            (at_m[rejoins] - at_m[leaves + 1], leaves, rejoins)
            for leaves, rejoins in itertools.pairwise(met)
        )
        if length_m > least_m and (stretch := self._best_between(leaves, rejoins)) is not None:
            yield length_m, gap, stretch

    def _best_between(self, first: int, last: int) -> int | None:
        """A stretch near the middle that cannot be mistaken for another road."""
        if last - first < 2:
            return None
        at_m, middle_m = self._guide.at_m, self._middle_m[first + 1 : last]
        score = np.minimum(middle_m - at_m[first + 1], at_m[last] - middle_m)
        score *= self._fitness[first + 1 : last]
        best = int(score.argmax())
        return first + 1 + best if score[best] > 0 else None
