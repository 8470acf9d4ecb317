"""Snapping: the point on a road where a trip to or from a position really starts or ends.

The winner is the link with the least distance plus penalties. A penalty is how much farther one
would walk to a plain, well-connected street rather than use that link.
"""

import math
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.jit import kernel
from hybridroute.network.base import BaseNetwork
from hybridroute.network.earth import METRES_PER_DEGREE
from hybridroute.network.graph import RoadClass, WayFlag
from hybridroute.network.grid import (
    CAN_ARRIVE,
    CAN_LEAVE,
    CELLS_PER_DEGREE,
    COLUMNS,
    SLACK_DEG,
)

SNAP_LIMIT_M = 2000.0

_CUT_OFF_M = 500.0
_OTHER_STREET_M = 100.0
_YARD_M = 40.0  # a service road or track, for a place from the address book
# These are waived for a position that lies on the road itself.
_FERRY_M = 1000.0
_TUNNEL_M = 300.0
_MOTORWAY_M = 150.0
_RESTRICTED_OR_BRIDGE_M = 25.0
_ON_ROAD_M = 5.0
_IN_TUNNEL_M = 1.0  # a position is far more often above a tunnel than in it

# Kernels read plain integers, not enums.
_FERRY, _MOTORWAY, _SERVICE = map(int, (RoadClass.FERRY, RoadClass.MOTORWAY, RoadClass.SERVICE))
_TUNNEL = WayFlag.TUNNEL.value
_RESTRICTED_OR_BRIDGE = (WayFlag.RESTRICTED | WayFlag.BRIDGE).value

_NO_WAYS = np.zeros(0, dtype=bool)
_NO_WAYS.flags.writeable = False


class Snap(NamedTuple):
    """A point on a link, `distance_m` from the position that was asked for."""

    link: int
    fraction: float  # by length, from the link's tail
    lat: float
    lon: float
    distance_m: float


class Wish(NamedTuple):
    """What a trip's end asks of a road. See `snap`."""

    avoid: Bools | None = None
    leave: bool = True
    arrive: bool = True
    street: int | None = None


_Found = tuple[int, float, float, float, float]  # a Snap, as a kernel gives it


def snap(
    network: BaseNetwork,
    lat: float,
    lon: float,
    *,
    avoid: Bools | None = None,
    leave: bool = True,
    arrive: bool = True,
    street: int | None = None,
) -> Snap | None:
    """The best point on a road for a trip's end, or None if none is within `SNAP_LIMIT_M`.

    `avoid` marks ways that may not be used. `leave` and `arrive` say what the car must be able to
    do there. `street` is given for a place from the address book, which is never on the road
    itself, nor on a ferry: it is that place's own street, or -1 if it has none.
    """
    return snap_and_nearest(network, lat, lon, Wish(avoid, leave, arrive, street))[0]


def snap_and_nearest(
    network: BaseNetwork, lat: float, lon: float, wish: Wish
) -> tuple[Snap | None, Snap | None]:
    """What `snap` gives, and the better road that it passed over for being cut off, if any."""
    if not (-90 <= lat <= 90 and -180 <= lon <= 180):
        return None, None
    avoid, street = wish.avoid, wish.street
    avoided = _NO_WAYS
    if avoid is not None:
        if avoid.shape != network.ways.flags.shape:
            raise ValueError("avoid needs one value for each way")
        avoided = np.ascontiguousarray(avoid, dtype=bool).view()
        avoided.flags.writeable = False  # so that one compiled signature serves every call
    grid, links, points, ways = network.grid, network.links, network.points, network.ways
    needs = CAN_LEAVE * wish.leave | CAN_ARRIVE * wish.arrive
    found, nearest = _best_points(
        (float(lat), float(lon)),
        (grid.cell, grid.first_link, grid.link, grid.reach),
        (links.first_point, points.lat, points.lon),
        (links.way, ways.road_class, ways.flags, network.addresses.way_street, avoided),
        (needs, -1 if street is None else street, street is None),
    )
    if found[0] < 0:
        return None, None
    return Snap(*found), None if nearest == found else Snap(*nearest)


@kernel
def _best_points(
    position: tuple[float, float],
    grid: tuple[Ints, Ints, Ints, Ints],
    shapes: tuple[Ints, Floats, Floats],
    roads: tuple[Ints, Ints, Ints, Ints, Bools],
    wish: tuple[int, int, bool],
) -> tuple[_Found, _Found]:
    """The best point with the penalty for being cut off, and without it.

    It searches ever wider squares of cells, until nothing outside could score better.
    """
    lat, lon = position
    cells, first_link, cell_links, reach = grid
    link_way, road_class, flags, way_street, avoided = roads
    needs, street, may_be_on_road = wish
    shrink = max(math.cos(math.radians(lat)), 0.01)
    best, best_score = (-1, 0.0, 0.0, 0.0, 0.0), math.inf
    nearest, nearest_score = best, best_score
    radius_m = 30.0
    while True:
        rise = radius_m / METRES_PER_DEGREE + SLACK_DEG
        run = radius_m / METRES_PER_DEGREE / shrink + SLACK_DEG
        west = int(max(lon + 180 - run, 0.0) * CELLS_PER_DEGREE)
        east = int(min(lon + 180 + run, 360.0) * CELLS_PER_DEGREE)
        row = int((lat + 90 - rise) * CELLS_PER_DEGREE)
        while row <= (lat + 90 + rise) * CELLS_PER_DEGREE:
            start = first_link[_count_below(cells, row * COLUMNS + west)]
            for item in range(start, first_link[_count_below(cells, row * COLUMNS + east + 1)]):
                link = int(cell_links[item])
                way = link_way[link]
                if len(avoided) and avoided[way]:
                    continue
                if road_class[way] == _FERRY and not may_be_on_road:
                    continue
                share, at_lat, at_lon, away_m = _project(lat, lon, shrink, link, shapes)
                if away_m > SNAP_LIMIT_M:
                    continue
                score = away_m + _OTHER_STREET_M * (street >= 0 and way_street[way] != street)
                score += _penalty_m(road_class[way], flags[way], away_m, may_be_on_road)
                if score < nearest_score:
                    nearest, nearest_score = (link, share, at_lat, at_lon, away_m), score
                score += _CUT_OFF_M * (reach[link] & needs != needs)
                if score < best_score:
                    best, best_score = (link, share, at_lat, at_lon, away_m), score
            row += 1
        if best_score <= radius_m or radius_m >= SNAP_LIMIT_M:
            return best, nearest
        radius_m = min(best_score, 4 * radius_m, SNAP_LIMIT_M)


@kernel
def _count_below(rising: Ints, value: int) -> int:
    """A binary search, which compiles much faster than numpy's."""
    low, high = 0, len(rising)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if rising[middle] < value else (low, middle)
    return low


@kernel
def _penalty_m(road_class: int, flags: int, away_m: float, may_be_on_road: bool) -> float:
    if may_be_on_road and away_m <= (_IN_TUNNEL_M if flags & _TUNNEL else _ON_ROAD_M):
        return 0.0
    return (
        _FERRY_M * (road_class == _FERRY)
        + _MOTORWAY_M * (road_class == _MOTORWAY)
        + _YARD_M * (road_class >= _SERVICE and not may_be_on_road)
        + _TUNNEL_M * (flags & _TUNNEL != 0)
        + _RESTRICTED_OR_BRIDGE_M * (flags & _RESTRICTED_OR_BRIDGE != 0)
    )


@kernel
def _project(
    lat: float, lon: float, shrink: float, link: int, shapes: tuple[Ints, Floats, Floats]
) -> tuple[float, float, float, float]:
    """A link's nearest point: its share of the length, latitude, longitude and distance."""
    first_point, lats, lons = shapes
    least, along, length, at_lat, at_lon = math.inf, 0.0, 0.0, lat, lon
    for point in range(first_point[link], first_point[link + 1] - 1):
        x, y = (lon - lons[point]) * shrink, lat - lats[point]
        run, rise = lons[point + 1] - lons[point], lats[point + 1] - lats[point]
        square = (run * shrink) ** 2 + rise**2
        share = min(max((x * run * shrink + y * rise) / square, 0.0), 1.0) if square else 0.0
        away = (x - share * run * shrink) ** 2 + (y - share * rise) ** 2
        if away < least:
            least, along = away, length + share * math.sqrt(square)
            at_lat, at_lon = lats[point] + share * rise, lons[point] + share * run
        length += math.sqrt(square)
    return along / length if length else 0.0, at_lat, at_lon, math.sqrt(least) * METRES_PER_DEGREE
