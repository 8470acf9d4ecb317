"""What a driver sees at the start of each stretch: the other roads, and whether the way is plain.

An *arm* is a link that meets a junction. A *rival* is an arm that the driver could take by mistake.
Angles run clockwise from -180 to 180 degrees, so a turn to the right is positive.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.jit import subroutine, tight_kernel
from hybridroute.network.base import BaseNetwork
from hybridroute.network.earth import METRES_PER_DEGREE
from hybridroute.network.graph import Edges, Links, RoadClass, Texts, Turns, WayFlag, Ways
from hybridroute.network.grid import CELLS_PER_DEGREE, COLUMNS, Grid
from hybridroute.planning.corridor.moves import Moves

STRAIGHT_DEG = 20.0
AHEAD_DEG = 45.0  # within this of straight on, a road lies ahead
NO_RIVAL_DEG = 360.0

# Plain numbers, as an enum's own operators are slow.
SLIP_ROAD, ROUNDABOUT, FERRY = int(WayFlag.SLIP_ROAD), int(WayFlag.ROUNDABOUT), int(RoadClass.FERRY)
_RESTRICTED = int(WayFlag.RESTRICTED)
_STREET, _YARD = int(RoadClass.UNCLASSIFIED), int(RoadClass.SERVICE)

_SIGHT_M = 20.0  # an arm's bearing is taken over this much of it, or half that in a tight bend
_TIGHT_BEND_DEG = 20.0
_CORNER_DEG = 60.0  # a road that keeps its name through less than this only bends
_BEHIND_DEG = 135.0
_CLEAR_LEAD_DEG = 35.0  # the way is plain if it is this much straighter than every rival
# A road seems this much straighter than it is, for each of these:
_KEEPS_NAME_DEG = 25.0
_KEEPS_RANK_DEG = 20.0  # for each rank that the other road lacks, up to two
_NO_SLIP_ROAD_DEG = 45.0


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
    joining_deg: float  # towards a one-way road that joins from behind, as at a merge; else 0
    node: int
    way: int  # -1 at a stop
    road_class: int
    flags: int
    name: int  # a hash of the road's name. One with no name has a negative number of its own.
    side_way: int  # a side road by which a driver can tell the place, or -1
    exits_left: int  # the ways out of a roundabout that lie to the left of our road
    exits_right: int
    exits_passed: int  # since we entered the roundabout
    ring_side: int  # where a roundabout goes on without us: -1 on the left, 1 on the right, or 0
    forward: bool  # whether we drive in the way's own direction
    goes_on: bool  # whether another street lies ahead
    unclear: bool  # a driver who was told nothing might go another way
    notable: bool  # it is unclear, or we turn round, or the kind of road changes


Junctions = NDArray[Any]  # a record for each stretch, with the fields of Junction

_RECORD = np.dtype(list(Junction.__annotations__.items()), align=True)


class _Shapes(NamedTuple):
    lon: Floats
    lat: Floats
    first_point: Ints


class _Arm(NamedTuple):
    way: int
    road_class: int
    flags: int
    name: int
    turn_deg: float
    allowed: bool


def survey(network: BaseNetwork, moves: Moves) -> Junctions:
    """The junctions along a path."""
    junctions = np.zeros(len(moves.edge), _RECORD)
    shapes = _Shapes(network.points.lon, network.points.lat, network.links.first_point)
    tables = network.ways, network.links, network.edges, network.turns, network.grid
    _survey(moves, shapes, *tables, junctions)
    return junctions


@subroutine
def turn_deg(bearing: float, to_bearing: float) -> float:
    """The turn from one bearing to another."""
    turn = to_bearing - bearing
    return turn - 360.0 if turn > 180.0 else turn + 360.0 if turn < -180.0 else turn


@tight_kernel
def _survey(
    moves: Moves,
    shapes: _Shapes,
    ways: Ways,
    links: Links,
    edges: Edges,
    turns: Turns,
    grid: Grid,
    junctions: Junctions,
) -> None:
    """The grid finds a junction's arms, as the turns miss one-way roads that lead to it."""
    for stretch in range(len(junctions)):
        here, edge = junctions[stretch], moves.edge[stretch]
        here["way"] = here["side_way"] = -1
        here["left_deg"] = here["right_deg"] = NO_RIVAL_DEG
        if edge < 0:
            continue
        link, forward = edges.link[edge], edges.forward[edge]
        way, node = links.way[link], links.tail[link] if forward else links.head[link]
        here["way"], here["node"], here["forward"] = way, node, forward
        here["road_class"], here["flags"] = ways.road_class[way], ways.flags[way]
        here["name"] = _name_hash(ways.name, way)
        start_m = moves.start[stretch] * links.length_m[link]
        middle_m = (start_m + moves.end[stretch] * links.length_m[link]) / 2
        here["lon"], here["lat"] = _along(shapes, link, forward, start_m)
        here["middle_lon"], here["middle_lat"] = _along(shapes, link, forward, middle_m)
        here["bearing_out"] = _bearing(shapes, here, link, forward, start_m)
        if stretch == 0 or moves.edge[stretch - 1] < 0:
            continue

        before, edge_in = junctions[stretch - 1], moves.edge[stretch - 1]
        link_in = edges.link[edge_in]
        back = _bearing(shapes, here, link_in, not before["forward"], 0.0)
        here["bearing_in"] = turn_deg(180.0, back)
        cell = _cell_at(grid.cell, here["lon"], here["lat"])
        for entry in range(grid.first_link[cell], grid.first_link[cell + 1]):
            arm = grid.link[entry]
            outward = links.tail[arm] == node
            if (outward or links.head[arm] == node) and arm != link and arm != link_in:
                allowed = False
                for turn in range(turns.first_out[edge_in], turns.first_out[edge_in + 1]):
                    allowed |= edges.link[turns.to_edge[turn]] == arm
                side = links.way[arm]
                bearing = _bearing(shapes, here, arm, outward, 0.0)
                seen = _Arm(
                    way=side,
                    road_class=ways.road_class[side],
                    flags=ways.flags[side],
                    name=_name_hash(ways.name, side),
                    turn_deg=turn_deg(here["bearing_in"], bearing),
                    allowed=allowed,
                )
                _note_arm(before, here, seen)
        _sum_up(before, here, link == link_in)


@subroutine
def _note_arm(before: Any, here: Any, arm: _Arm) -> None:
    """Add one arm to the record of its junction."""
    our_deg = turn_deg(here["bearing_in"], here["bearing_out"])
    rank = _rank(arm.road_class, arm.flags)
    rank_in = _rank(before["road_class"], before["flags"])
    rank_out = _rank(here["road_class"], here["flags"])
    on_left, circling = arm.turn_deg < our_deg, before["flags"] & ROUNDABOUT > 0
    if arm.allowed and arm.flags & ROUNDABOUT:
        here["ring_side"] = -1 if on_left else 1
    elif arm.allowed and (rank < _YARD or rank_out == _YARD):  # a driveway is no exit
        counts = circling or abs(arm.turn_deg) < _BEHIND_DEG
        here["exits_left"] += counts and on_left
        here["exits_right"] += counts and not on_left

    if rank == _YARD and rank_in < _YARD and rank_out < _YARD:
        return
    we_keep_name, it_keeps_name = here["name"] == before["name"], arm.name == before["name"]
    here["goes_on"] |= abs(arm.turn_deg) < AHEAD_DEG
    if not arm.allowed and abs(arm.turn_deg) > max(abs(here["joining_deg"]), 90.0):
        here["joining_deg"] = arm.turn_deg
    # Neither our road's other carriageway nor a slip road that joins it tells the place.
    tells = not (we_keep_name and it_keeps_name) and (arm.allowed or not arm.flags & SLIP_ROAD)
    if tells and (here["side_way"] < 0 or arm.name >= 0):
        here["side_way"] = arm.way
    renamed = not we_keep_name and before["name"] >= 0 and here["name"] >= 0
    if rank <= rank_out or renamed:  # so this is no mere bend in the main road
        least_deg = (
            _CORNER_DEG if we_keep_name else STRAIGHT_DEG if rank_out < rank_in else AHEAD_DEG
        )
        here["unclear"] |= abs(our_deg) > least_deg
    if not arm.allowed:
        return

    if on_left:
        here["left_deg"] = min(here["left_deg"], our_deg - arm.turn_deg)
    else:
        here["right_deg"] = min(here["right_deg"], arm.turn_deg - our_deg)
    lead_deg = abs(arm.turn_deg) - abs(our_deg)
    if not before["flags"] & arm.flags & SLIP_ROAD:
        lead_deg += _KEEPS_RANK_DEG * min(max(max(rank, rank_in) - max(rank_out, rank_in), -2), 2)
    if not before["flags"] & SLIP_ROAD:  # a slip road's name is on no sign
        lead_deg += _KEEPS_NAME_DEG * we_keep_name - _KEEPS_NAME_DEG * it_keeps_name
        lead_deg += _NO_SLIP_ROAD_DEG * (arm.flags & SLIP_ROAD > 0)
        lead_deg -= _NO_SLIP_ROAD_DEG * (here["flags"] & SLIP_ROAD > 0)
    here["unclear"] |= lead_deg < _CLEAR_LEAD_DEG


@subroutine
def _sum_up(before: Any, here: Any, turns_round: bool) -> None:
    """What follows once all the arms of a junction are known."""
    if here["flags"] & ROUNDABOUT:
        here["exits_passed"] = here["exits_left"] + here["exits_right"]
    else:  # of several exits at one node, the farthest from the ring comes first
        here["exits_passed"] = here["exits_left"] if here["ring_side"] > 0 else here["exits_right"]
    if before["flags"] & ROUNDABOUT:
        here["exits_passed"] += before["exits_passed"]
        here["notable"] = not here["flags"] & ROUNDABOUT
    else:
        ferry = (before["road_class"] == FERRY) != (here["road_class"] == FERRY)
        changes = (before["flags"] ^ here["flags"]) & (SLIP_ROAD | ROUNDABOUT) != 0
        here["notable"] = here["unclear"] | turns_round | ferry | changes | (here["ring_side"] != 0)


@subroutine
def _rank(road_class: int, flags: int) -> int:
    """How great a road looks: the lower, the greater. All side streets look alike."""
    if road_class >= _YARD or (road_class >= _STREET and flags & _RESTRICTED):
        return _YARD
    return min(road_class, _STREET)


@subroutine
def _name_hash(names: Texts, way: int) -> int:
    start, end = names.first_byte[way], names.first_byte[way + 1]
    hashed = 0
    for byte in range(start, end):
        hashed = (hashed * 257 + int(names.utf8[byte])) & (2**54 - 1)
    return hashed if end > start else -1 - way


@subroutine
def _cell_at(cells: Ints, lon: float, lat: float) -> int:
    """The row of the grid that holds a node. It lists every link that ends there."""
    cell = int((lat + 90) * CELLS_PER_DEGREE) * COLUMNS + int((lon + 180) * CELLS_PER_DEGREE)
    low, high = 0, len(cells) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if cells[middle] < cell else (low, middle)
    return low


@subroutine
def _bearing(shapes: _Shapes, here: Any, link: int, forward: bool, from_m: float) -> float:
    """Where a link heads from here, which is some way along it."""
    far = _bearing_to(here, _along(shapes, link, forward, from_m + _SIGHT_M))
    near = _bearing_to(here, _along(shapes, link, forward, from_m + _SIGHT_M / 2))
    return near if abs(turn_deg(near, far)) > _TIGHT_BEND_DEG else far


@subroutine
def _bearing_to(here: Any, point: tuple[float, float]) -> float:
    lon, lat = point
    east = turn_deg(here["lon"], lon) * math.cos(math.radians(lat))
    return math.degrees(math.atan2(east, lat - here["lat"]))


@subroutine
def _along(shapes: _Shapes, link: int, forward: bool, along_m: float) -> tuple[float, float]:
    """The longitude and latitude some way along a link, from its tail or else from its head."""
    lon, lat = shapes.lon, shapes.lat
    first, last = np.int64(shapes.first_point[link]), np.int64(shapes.first_point[link + 1]) - 1
    point, end, step = (first, last, 1) if forward else (last, first, -1)
    narrowing = math.cos(math.radians(lat[point]))
    while point != end and along_m > 0:
        east, north = turn_deg(lon[point], lon[point + step]), lat[point + step] - lat[point]
        piece_m = math.sqrt((east * narrowing) ** 2 + north**2) * METRES_PER_DEGREE
        if along_m < piece_m:
            return lon[point] + along_m / piece_m * east, lat[point] + along_m / piece_m * north
        along_m -= piece_m
        point += step
    return lon[point], lat[point]
