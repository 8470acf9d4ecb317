"""A link that makes a phone's navigator drive our route.

A navigator picks its own roads between the points of a link. So points go mainly where the route
leaves the fastest way, and then into the widest gaps, as the navigator's idea of fastest is not
ours.
"""

import bisect
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.jit import subroutine, tight_kernel
from hybridroute.network.graph import RoadClass, WayFlag
from hybridroute.planning.answer.directions.guide import Guide
from hybridroute.planning.answer.directions.junctions import Junctions
from hybridroute.planning.answer.directions.listing import Place, position_on
from hybridroute.planning.driving.course import Course

MAX_WAYPOINTS = 9  # Google's limit, in its app

# A metre off the fastest way needs a point as much as this many metres of a gap:
_BARE_DETOUR_WEIGHT = 20.0  # on a detour that has no point yet
_DETOUR_WEIGHT = 5.0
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
    fastest: Ints | None = None,
) -> str:
    """A Google Maps link. With more than nine stops, it ends at the tenth.

    `fastest` saves a search: it holds the edges of the fastest route that avoids nothing.
    """
    positions = [(place.lat, place.lon) for place in places[: MAX_WAYPOINTS + 2]]
    if guide is None or fastest_between is None:
        positions[1:1] = _evenly_along(course)
    elif spare := MAX_WAYPOINTS + 2 - len(positions):
        starts = [leg.start for leg in guide.legs]
        lat, lon = guide.junctions["middle_lat"], guide.junctions["middle_lon"]
        fastest = _fastest_edges(guide, fastest_between) if fastest is None else fastest
        for stretch in reversed(_chosen_stretches(guide, fastest, spare)):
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


def _fastest_edges(guide: Guide, fastest_between: FastestBetween) -> Ints:
    ends = ((guide.edges.item(leg[0]), guide.edges.item(leg[-1])) for leg in guide.legs)
    found = (fastest_between(*pair) for pair in ends)
    return np.concatenate([guide.edges[:1], *(edges for edges in found if edges is not None)])


def _chosen_stretches(guide: Guide, fastest: Ints, count: int) -> list[int]:
    """Those whose middles are the link's points, in driving order."""
    fastest = np.sort(fastest)
    astray = fastest.take(fastest.searchsorted(guide.edges), mode="clip") != guide.edges
    pinned = np.zeros(len(astray), np.bool_)
    for leg in guide.legs:
        pinned[leg[0]] = pinned[leg[-1]] = True
        astray[leg[0]] = astray[leg[-1]] = False
    chosen = np.full(count, -1)
    _choose(guide.junctions, guide.along_m, astray, pinned, chosen)
    return sorted(stretch for stretch in chosen.tolist() if stretch >= 0)


@tight_kernel
def _choose(junctions: Junctions, at_m: Floats, astray: Bools, pinned: Bools, chosen: Ints) -> None:
    """Put one point after another on the piece of the route that is most in need of it.

    A piece is a gap between two `pinned` stretches, or a run of those that are `astray`.
    """
    for point in range(len(chosen)):
        most_m, gap_start, run_start = _NARROW_GAP_M, 0, 0
        for stretch in range(1, len(pinned)):
            if astray[stretch] and not pinned[stretch]:
                continue
            has_point = astray[run_start] or astray[stretch]
            run_m = at_m[stretch] - at_m[run_start + 1]
            run_m *= _DETOUR_WEIGHT if has_point else _BARE_DETOUR_WEIGHT
            gap_m = at_m[stretch] - at_m[gap_start + 1] if pinned[stretch] else 0.0
            if max(run_m, gap_m) > most_m:
                start = run_start if run_m > gap_m else gap_start
                clearest = _clearest_between(junctions, at_m, start, stretch)
                if clearest >= 0:
                    most_m, chosen[point] = max(run_m, gap_m), clearest
            run_start, gap_start = stretch, stretch if pinned[stretch] else gap_start
        if chosen[point] < 0:
            break
        pinned[chosen[point]] = True


@subroutine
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
