"""The roads between the towns: winding country roads, hairpins, and the toll motorway."""

import random
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from hybridroute.demo.geography import BRIDGES, EXITS, MOTORWAY, TOWNS, TUNNEL, Road
from hybridroute.demo.sheet import Sheet, Tags, Way

Line = NDArray[np.complex128]

_STEP_KM = 0.025
_HAIRPIN_RADIUS_KM = 0.03
_CARRIAGEWAY_KM = 0.009  # from the motorway's middle
_RAMP_STEPS = 14
_JOIN_KM = 0.3
_HIGH_STREETS = {"secondary": "Hauptstrasse", "primary": "Säumerstrasse"}


def draw_road(sheet: Sheet, road: Road, rng: random.Random) -> None:
    """Draw a country road. Within a town it has another name and a lower limit."""
    course = list(_course(road.course, rng))
    ends = [sheet.near(course[end], _JOIN_KM)[:1] for end in (0, -1)]
    for end, found in zip((0, -1), ends, strict=True):
        course[end] = sheet.points[found[0]] if found else course[end]
    line = _spline(course)[len(ends[0]) : -1 if ends[1] else None]
    nodes = [*ends[0], *map(sheet.add_road_node, line.tolist()), *ends[1]]

    def tags_at(point: complex) -> Tags:
        if any(abs(point - town.centre) < 0.8 * town.radius_km for town in TOWNS):
            name = _HIGH_STREETS.get(road.highway, "Dorfstrasse")
            return {"highway": road.highway, "name": name, "maxspeed": "50"}
        return {"highway": road.highway, "name": road.name, "maxspeed": str(road.limit_kmh)}

    _add_ways(sheet, nodes, [tags_at(sheet.points[node]) for node in nodes])


def draw_motorway(sheet: Sheet) -> None:
    """Draw both carriageways and the exits. The motorway ends on the road nearest to its end."""
    middle = _spline(MOTORWAY)
    right = -1j * np.sign(np.gradient(middle))
    at_exits = [int(np.abs(middle - place).argmin()) for place in EXITS]
    ahead = [middle[-1] + 0.3j * right[-1], middle[0] - 0.3j * right[0]]
    roads = [sheet.near(point, 2)[0] for point in (*middle[at_exits], *ahead)]
    tags = {"highway": "motorway", "name": "Aurental-Autobahn", "ref": "A 7", "oneway": "yes"}
    tags |= {"maxspeed": "110", "toll": "yes"}
    ramp = {"highway": "motorway_link", "oneway": "yes", "toll": "yes"}
    first_node = len(sheet.points)

    junctions: list[list[int]] = [[] for _ in EXITS]
    for side in (1, -1):
        lane = middle + side * _CARRIAGEWAY_KM * right
        nodes = [sheet.add_road_node(point) for point in lane.tolist()]
        _add_ways(sheet, nodes[::side], [tags] * len(nodes))
        for at, pair in zip(at_exits, junctions, strict=True):
            pair.append(sheet.add_road_node(middle[at] + side * 0.09 * right[at]))
            off, on = (nodes[at + way * side * _RAMP_STEPS] for way in (-1, 1))
            bend = 0.03 * side * right[at]
            _connect(sheet, off, -bend / 2, pair[-1], ramp)
            _connect(sheet, pair[-1], -bend / 2, on, ramp)
        for end, road in zip((-1, 0), roads[-2:], strict=True):
            leaving = (end == -1) == (side == 1)
            start, finish = (nodes[end], road) if leaving else (road, nodes[end])
            _connect(sheet, start, 0.02 * side * right[end], finish, ramp)

    feeder = {"highway": "secondary", "name": "Autobahnzubringer", "maxspeed": "60"}
    for pair, road in zip(junctions, roads, strict=False):
        near, far = sorted(pair, key=lambda node: abs(sheet.points[node] - sheet.points[road]))
        sheet.ways.append(Way([near, far], feeder | {"bridge": "yes", "layer": "1"}))
        _connect(sheet, near, 0.04, road, feeder)
    sheet.closed.update(range(first_node, len(sheet.points)))


def _connect(sheet: Sheet, start: int, bulge: complex, end: int, tags: Tags) -> None:
    """Join two nodes by a gentle curve."""
    one, other = sheet.points[start], sheet.points[end]
    line = _spline([one, (one + other) / 2 + bulge, other])[1:-1]
    sheet.ways.append(Way([start, *map(sheet.add_road_node, line.tolist()), end], tags))


def _add_ways(sheet: Sheet, nodes: Sequence[int], tags: Sequence[Tags]) -> None:
    """Cut a road into ways wherever its tags change, or a tunnel or bridge begins or ends."""
    tags = list(tags)
    line = np.array([sheet.points[node] for node in nodes])
    structures = [("tunnel", *TUNNEL), *(("bridge", *bridge) for bridge in BRIDGES)]
    for key, name, *ends in structures:
        if all(np.abs(line - end).min() < 0.25 for end in ends):
            first, last = sorted(int(np.abs(line - end).argmin()) for end in ends)
            extra = {key: "yes", "name": name} | ({"maxspeed": "80"} if key == "tunnel" else {})
            tags[first:last] = [tags[first] | extra] * (last - first)
            sheet.closed.update(nodes[first : last + 1])
    for same, run in groupby(range(len(nodes) - 1), key=tags.__getitem__):
        pieces = list(run)
        sheet.ways.append(Way(nodes[pieces[0] : pieces[-1] + 2], same))


def _course(planned: Sequence[complex | int], rng: random.Random) -> Iterator[complex]:
    """The planned points, with bends and hairpins put between them."""
    for at, (start, end) in enumerate(pairwise(planned)):
        if isinstance(start, int):
            continue
        yield start
        if isinstance(end, int):
            yield from _hairpins(start, planned[at + 2], end, rng)
            continue
        bends = int(abs(end - start) / 0.45)
        for bend in range(1, bends):
            sideways_km = rng.gauss(0, 0.075) * 1j * np.sign(end - start)
            yield start + (end - start) * bend / bends + sideways_km
    yield planned[-1]


def _hairpins(start: complex, end: complex, count: int, rng: random.Random) -> Iterator[complex]:
    """A zigzag up a slope: a half circle at each turn, and a slanting leg between them."""
    uphill = complex(np.sign(end - start))
    last = start
    for turn in range(count):
        outwards = 1j * uphill * (-1) ** turn
        centre = start + (end - start) * (turn + 0.5 + rng.uniform(-0.2, 0.2)) / count
        centre += outwards * rng.uniform(0.14, 0.5)
        arc = [
            centre + _HAIRPIN_RADIUS_KM * (uphill * np.sin(angle) + outwards * np.cos(angle))
            for angle in np.linspace(-1.25, 1.25, 4)
        ]
        for share in (0.15, 0.5, 0.85):
            yield last + (arc[0] - last) * share + uphill * rng.gauss(0, 0.02) * (share == 0.5)
        yield from arc
        last = arc[-1]
    yield from (last + (end - last) * share for share in (0.15, 0.6))


def _spline(course: Sequence[complex]) -> Line:
    """Evenly spaced points on a smooth curve through a course."""
    points = np.array(course)
    at_km = np.concatenate(([0], np.cumsum(np.abs(np.diff(points)))))
    even_km = np.linspace(0, at_km[-1], int(at_km[-1] / _STEP_KM) + 2)
    return np.asarray(CubicSpline(at_km, points, bc_type="natural")(even_km))
