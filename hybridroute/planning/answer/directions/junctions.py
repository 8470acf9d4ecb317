"""What a driver sees at the start of each stretch: the other roads, and whether the way is plain.

An *arm* is a link that meets a junction. A *rival* is an arm that the driver could take by mistake.
Angles are in degrees, clockwise: a turn to the right is positive.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridroute._compute.jit import subroutine, tight_kernel
from hybridroute.network.base import BaseNetwork
from hybridroute.network.earth import METRES_PER_DEGREE
from hybridroute.network.graph import Edges, Links, Points, RoadClass, Texts, Turns, WayFlag, Ways
from hybridroute.network.grid import CELLS_PER_DEGREE, COLUMNS, Grid
from hybridroute.planning.corridor.moves import Moves

AHEAD_DEG = 45.0  # within this of straight on, a road lies ahead
NO_RIVAL_DEG = 360.0

_SIGHT_M = 20.0  # an arm's bearing is taken over this much of it
_CLEAR_LEAD_DEG = 35.0  # the way is plain if it is this much straighter than every rival
# A road seems this much straighter than it is, for each of these:
_KEEPS_NAME_DEG = 25.0
_KEEPS_RANK_DEG = 20.0  # for each rank that the other road lacks, up to two
_NO_SLIP_ROAD_DEG = 45.0

_STREET, _YARD = int(RoadClass.UNCLASSIFIED), int(RoadClass.SERVICE)
_SLIP_ROAD, _ROUNDABOUT = int(WayFlag.SLIP_ROAD), int(WayFlag.ROUNDABOUT)
_RESTRICTED = int(WayFlag.RESTRICTED)


class Junction(NamedTuple):
    """The start of one stretch. Where a leg begins, only the position and the road are known."""

    lon: float
    lat: float
    middle_lon: float  # of the stretch
    middle_lat: float
    bearing_in: float
    bearing_out: float
    left_deg: float  # from our road to the nearest rival on its left, or NO_RIVAL_DEG
    right_deg: float
    joining_deg: float  # the turn onto the straightest arm behind us, as at a merge; else 0
    node: int
    way: int  # -1 at a stop
    road_class: int
    flags: int
    side_way: int  # a side road by which a driver can tell the place, or -1
    exits: int  # the arms that a car could take instead, roundabouts apart
    streets: int  # the other arms, but for yards and tracks
    forward: bool  # whether we drive in the way's own direction
    keeps_name: bool
    goes_on: bool  # whether another street lies ahead
    unclear: bool  # a driver who was told nothing might go another way
    notable: bool  # it is unclear, or we turn round, or the kind of road changes


Junctions = NDArray[Any]  # a record for each stretch, with the fields of Junction

_RECORD = np.dtype(list(Junction.__annotations__.items()), align=True)


def survey(network: BaseNetwork, moves: Moves) -> Junctions:
    """The junctions along a path."""
    junctions = np.zeros(len(moves.edge), _RECORD)
    roads = network.ways, network.points, network.links, network.edges
    _trace(moves, *roads, junctions)
    _look_round(moves, *roads, network.turns, network.grid, junctions)
    return junctions


@subroutine
def turn_deg(bearing: float, to_bearing: float) -> float:
    """The turn from one bearing to another, from -180 to 180."""
    return (to_bearing - bearing + 180.0) % 360.0 - 180.0


@tight_kernel
def _trace(
    moves: Moves, ways: Ways, points: Points, links: Links, edges: Edges, junctions: Junctions
) -> None:
    """Fill in what our own road says."""
    for stretch in range(len(junctions)):
        here, edge = junctions[stretch], moves.edge[stretch]
        here["way"] = here["side_way"] = -1
        here["left_deg"] = here["right_deg"] = NO_RIVAL_DEG
        if edge < 0:
            continue
        link, forward = edges.link[edge], edges.forward[edge]
        way, length_m = links.way[link], links.length_m[link]
        start_m, end_m = moves.start[stretch] * length_m, moves.end[stretch] * length_m
        here["way"], here["forward"] = way, forward
        here["road_class"], here["flags"] = ways.road_class[way], ways.flags[way]
        here["node"] = links.tail[link] if forward else links.head[link]
        here["lon"], here["lat"] = _along(points, links, link, forward, start_m)
        here["middle_lon"], here["middle_lat"] = _along(
            points, links, link, forward, (start_m + end_m) / 2
        )
        here["bearing_out"] = _bearing(points, links, link, forward, start_m)
        if stretch + 1 < len(junctions):
            back = _bearing(points, links, link, not forward, 0.0)
            junctions[stretch + 1]["bearing_in"] = (back + 180.0) % 360.0


@tight_kernel
def _look_round(
    moves: Moves,
    ways: Ways,
    points: Points,
    links: Links,
    edges: Edges,
    turns: Turns,
    grid: Grid,
    junctions: Junctions,
) -> None:
    """Fill in what the other arms say. The grid finds them, as the turns miss one-way roads."""
    for stretch in range(1, len(junctions)):
        before, here = junctions[stretch - 1], junctions[stretch]
        if before["way"] < 0 or here["way"] < 0:
            continue
        edge_in = moves.edge[stretch - 1]
        link_in, link_out = edges.link[edge_in], edges.link[moves.edge[stretch]]
        here["keeps_name"] = _same_name(ways.name, before["way"], here["way"])
        cell = _cell_at(grid, here["lon"], here["lat"])
        for link in grid.link[grid.first_link[cell] : grid.first_link[cell + 1]]:
            outward = links.tail[link] == here["node"]
            if link in (link_in, link_out) or not (outward or links.head[link] == here["node"]):
                continue
            allowed = False
            for turn in range(turns.first_out[edge_in], turns.first_out[edge_in + 1]):
                allowed |= edges.link[turns.to_edge[turn]] == link
            arm_deg = turn_deg(here["bearing_in"], _bearing(points, links, link, outward, 0.0))
            _note_arm(ways, before, here, links.way[link], arm_deg, allowed)
        here["notable"] = here["unclear"] or link_in == link_out or _changes_kind(before, here)


@subroutine
def _note_arm(ways: Ways, before: Any, here: Any, way: int, arm_deg: float, allowed: bool) -> None:
    """Add one arm to the record of its junction."""
    flags = ways.flags[way]
    rank = _rank(ways.road_class[way], flags)
    rank_in = _rank(before["road_class"], before["flags"])
    rank_out = _rank(here["road_class"], here["flags"])
    keeps_name = _same_name(ways.name, before["way"], way)
    our_deg = turn_deg(here["bearing_in"], here["bearing_out"])
    if allowed and not flags & _ROUNDABOUT:
        here["exits"] += 1
    if rank >= _YARD and max(rank_in, rank_out) < _YARD:
        return
    here["streets"] += 1
    here["goes_on"] |= abs(arm_deg) < AHEAD_DEG
    if abs(arm_deg) > max(abs(here["joining_deg"]), 90.0):
        here["joining_deg"] = arm_deg
    # Neither our road's other carriageway nor a slip road that joins it tells the place.
    tells = not (keeps_name and here["keeps_name"]) and (allowed or not flags & _SLIP_ROAD)
    if tells and (here["side_way"] < 0 or _is_named(ways.name, way)):
        here["side_way"] = way
    if not allowed:
        here["unclear"] |= abs(our_deg) > AHEAD_DEG and not here["keeps_name"]
        return
    if arm_deg < our_deg:
        here["left_deg"] = min(here["left_deg"], our_deg - arm_deg)
    else:
        here["right_deg"] = min(here["right_deg"], arm_deg - our_deg)
    lead_deg = abs(arm_deg) - abs(our_deg)
    lead_deg += _KEEPS_NAME_DEG * (int(here["keeps_name"]) - int(keeps_name))
    lead_deg += _KEEPS_RANK_DEG * min(max(max(rank, rank_in) - max(rank_out, rank_in), -2), 2)
    if not before["flags"] & _SLIP_ROAD:
        lead_deg += _NO_SLIP_ROAD_DEG * (
            int(flags & _SLIP_ROAD > 0) - int(here["flags"] & _SLIP_ROAD > 0)
        )
    bends = abs(our_deg) > AHEAD_DEG and not here["keeps_name"] and rank <= rank_out
    here["unclear"] |= lead_deg < _CLEAR_LEAD_DEG or bends


@subroutine
def _changes_kind(before: Any, here: Any) -> bool:
    ferry = (before["road_class"] == RoadClass.FERRY) != (here["road_class"] == RoadClass.FERRY)
    return bool(ferry or (before["flags"] ^ here["flags"]) & (_SLIP_ROAD | _ROUNDABOUT) != 0)


@subroutine
def _rank(road_class: int, flags: int) -> int:
    """How great a road looks: the lower, the greater. All side streets look alike."""
    if road_class >= _YARD or (road_class >= _STREET and flags & _RESTRICTED):
        return _YARD
    return min(int(road_class), _STREET)


@subroutine
def _is_named(names: Texts, way: int) -> bool:
    return bool(names.first_byte[way + 1] > names.first_byte[way])


@subroutine
def _same_name(names: Texts, way: int, other: int) -> bool:
    """Two ways with no name are not the same road, but one way is."""
    start, other_start = names.first_byte[way], names.first_byte[other]
    size = names.first_byte[way + 1] - start
    same = size > 0 and size == names.first_byte[other + 1] - other_start
    for byte in range(size if same else 0):
        same &= names.utf8[start + byte] == names.utf8[other_start + byte]
    return bool(same or way == other)


@subroutine
def _cell_at(grid: Grid, lon: float, lat: float) -> int:
    """The row of the grid that holds a node. It lists every link that ends there."""
    cell = int((lat + 90) * CELLS_PER_DEGREE) * COLUMNS + int((lon + 180) * CELLS_PER_DEGREE)
    low, high = 0, len(grid.cell) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if grid.cell[middle] < cell else (low, middle)
    return low


@subroutine
def _bearing(points: Points, links: Links, link: int, forward: bool, from_m: float) -> float:
    """Where a link heads, from some way along it."""
    lon, lat = _along(points, links, link, forward, from_m)
    to_lon, to_lat = _along(points, links, link, forward, from_m + _SIGHT_M)
    east = turn_deg(lon, to_lon) * math.cos(math.radians(lat))
    return math.degrees(math.atan2(east, to_lat - lat)) % 360.0


@subroutine
def _along(
    points: Points, links: Links, link: int, forward: bool, along_m: float
) -> tuple[float, float]:
    """The longitude and latitude some way along a link, from its tail or else from its head."""
    first, last = int(links.first_point[link]), int(links.first_point[link + 1]) - 1
    point, end, step = (first, last, 1) if forward else (last, first, -1)
    narrowing = math.cos(math.radians(points.lat[point]))
    while point != end and along_m > 0:
        east = turn_deg(points.lon[point], points.lon[point + step])
        north = points.lat[point + step] - points.lat[point]
        piece_m = math.sqrt((east * narrowing) ** 2 + north**2) * METRES_PER_DEGREE
        if along_m < piece_m:
            share = along_m / piece_m
            return points.lon[point] + share * east, points.lat[point] + share * north
        along_m -= piece_m
        point += step
    return points.lon[point], points.lat[point]
