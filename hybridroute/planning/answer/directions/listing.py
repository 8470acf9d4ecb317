"""The directions of a trip: its turns, its stops and what to do with the car, in one list."""

import bisect
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from hybridroute.network.earth import shares_along
from hybridroute.planning.answer.directions import wording
from hybridroute.planning.answer.directions.direction import Direction, Type
from hybridroute.planning.answer.directions.guide import Guide
from hybridroute.planning.answer.directions.signposts import Road
from hybridroute.planning.answer.directions.turns import turns_on
from hybridroute.planning.driving.course import Course

_SAME_PLACE_M = 1e-3


class Place(Protocol):
    """The start of a trip, a stop, or its end."""

    @property
    def label(self) -> str:
        """What it is called."""

    @property
    def lat(self) -> float:
        """On the road."""

    @property
    def lon(self) -> float:
        """On the road."""


class Press(Protocol):
    """A step of the driver's plan."""

    @property
    def at_m(self) -> float:
        """From the start of the trip."""

    @property
    def mode(self) -> str:
        """The button."""

    @property
    def text(self) -> str:
        """What the driver is told."""


class _Task(NamedTuple):
    at_m: float
    action: str
    text: str


def directions_of(
    course: Course,
    guide: Guide | None,
    places: Sequence[Place],
    *,
    presses: Sequence[Press] = (),
    plugged_kwh: Sequence[float] = (),
    cruise_kmh: float | None = None,
) -> tuple[Direction, ...]:
    """From `depart` to `arrive`. A recorded track has no guide, and so no turns."""
    stops_m = course.distance_m.cumsum()[course.stop >= 0].tolist() if len(places) > 2 else []
    ends_m = [0.0, *stops_m, float(course.distance_m.sum())]
    tasks: list[list[_Task]] = [[] for _ in places[1:]]
    for press in presses if _has_presses(presses) else ():
        # A press at a stop belongs to the leg that starts there.
        leg = bisect.bisect_right(ends_m, press.at_m + _SAME_PLACE_M, hi=len(tasks)) - 1
        tasks[leg].append(_Task(press.at_m, press.mode, press.text))

    directions = []
    for leg, leg_tasks in enumerate(tasks):
        start_m, end_m, end = ends_m[leg], ends_m[leg + 1], places[leg + 1]
        steps = [_departure(guide, places[leg], leg, start_m, end_m)]
        steps += turns_on(guide, leg, start_m) if guide else []
        for task in (*leg_tasks, *_cruising(guide, leg, cruise_kmh)):
            _insert(steps, task, _position(course, guide, task.at_m))
        stop = f"stop {leg + 1}, " if leg + 1 < len(tasks) else ""
        text = wording.sentence(f"arrive at {stop}{end.label}")
        steps.append(_at_place(end, "arrive", text, Road(), leg, start_m, end_m))
        if stop and plugged_kwh and round(plugged_kwh[leg], 2):
            plug = _Task(end_m, "plug in", f"Plug in, and take {plugged_kwh[leg]:.2f} kWh.")
            _insert(steps, plug, (end.lat, end.lon))
        directions += steps
    return tuple(directions)


def _has_presses(steps: Sequence[Press]) -> bool:
    """A plan that leaves the car as it starts up holds only a remark."""
    return any(step.mode not in ("auto", "electric") for step in steps)


def _departure(
    guide: Guide | None, place: Place, leg: int, start_m: float, end_m: float
) -> Direction:
    road, text = Road(), "Follow the track."
    if guide and end_m > start_m:
        start = guide.road[guide.legs[leg].start]
        road = guide.signs.road(start.way)
        text = wording.departure(start.bearing_out, road)
    elif guide:
        text = "Stay where you are."
    return _at_place(place, "depart", text, road, leg, start_m, start_m)


def _at_place(
    place: Place, kind: Type, text: str, road: Road, leg: int, start_m: float, at_m: float
) -> Direction:
    return Direction(
        at_m=at_m,
        lat=place.lat,
        lon=place.lon,
        type=kind,
        modifier=None,
        name=road.name,
        exit=None,
        text=text,
        leg=leg,
        leg_m=at_m - start_m,
        ref=road.ref,
    )


def _cruising(guide: Guide | None, leg: int, cruise_kmh: float | None) -> Iterator[_Task]:
    """A car forgets its cruise speed at a stop, so each leg with a fast road names it."""
    if cruise_kmh and not guide:
        yield _Task(0.0, "cruise", f"Set a top speed of {math.ceil(cruise_kmh)} km/h.")
    if guide and cruise_kmh and (stretch := guide.first_faster_than(cruise_kmh, leg)) is not None:
        words = f"set a top speed of {math.ceil(cruise_kmh)} km/h {guide.where(stretch)}"
        yield _Task(guide.at_m[stretch], "cruise", wording.sentence(words))


def _insert(steps: list[Direction], task: _Task, position: tuple[float, float]) -> None:
    """Put a task into a leg's steps, after any manoeuvre at the same place."""
    index = bisect.bisect_right(steps, task.at_m + _SAME_PLACE_M, lo=1, key=lambda step: step.at_m)
    before = steps[index - 1]
    at_m = max(task.at_m, before.at_m)
    direction = Direction(
        at_m=at_m,
        lat=position[0],
        lon=position[1],
        type="notification",
        modifier="straight",
        name="",
        exit=None,
        text=task.text,
        leg=before.leg,
        leg_m=at_m - steps[0].at_m,
        action=task.action,
    )
    steps.insert(index, direction)


def _position(course: Course, guide: Guide | None, at_m: float) -> tuple[float, float]:
    """The latitude and longitude after a distance."""
    if guide and at_m - guide.at_m[stretch := guide.stretch_at(at_m)] < _SAME_PLACE_M:
        return guide.junctions["lat"].item(stretch), guide.junctions["lon"].item(stretch)
    return position_on(course, at_m)


def position_on(course: Course, at_m: float) -> tuple[float, float]:
    """The latitude and longitude after a distance, which lies within a stretch of some length."""
    ends_m = course.distance_m.cumsum()
    stretch = int(ends_m[:-1].searchsorted(at_m, side="right"))
    share = 1 - (ends_m[stretch] - at_m) / max(course.distance_m[stretch], _SAME_PLACE_M)
    lon, lat, _ = np.array(course.shapes.coordinates[stretch]).T
    shares = shares_along(lon, lat)
    return float(np.interp(share, shares, lat)), float(np.interp(share, shares, lon))
