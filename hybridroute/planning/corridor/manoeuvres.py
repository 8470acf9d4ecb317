"""Which turns ask something of the driver, and so must earn `min_gain_ml`."""

import enum

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.network.earth import east_north_m
from hybridroute.network.graph import RoadClass, WayFlag
from hybridroute.network.model import Network

_STRAIGHT_RAD = np.radians(45)


class Manoeuvre(enum.IntEnum):
    """What a turn is to the driver."""

    NONE = 0  # going on along the road
    TURN = 1  # or a fork, or leaving a roundabout
    ENTRY = 2  # onto a motorway or trunk road
    EXIT = 3  # off one


# What each must save, in `min_gain_ml`. An exit counts for more, since the slip road beside a
# motorway is slower, and so always saves a little.
EFFORT = np.array([0.0, 1.0, 1.0, 4.0])


def find_manoeuvres(network: Network, turn_from: Ints) -> Ints:
    """The Manoeuvre of each turn. At each junction, one way on is free: the plainest."""
    ways, turns = network.ways, network.turns
    way = network.links.way[network.edges.link]
    before, after = turn_from, turns.to_edge
    is_slip = (ways.flags & WayFlag.SLIP_ROAD.value > 0)[way]
    is_circle = (ways.flags & WayFlag.ROUNDABOUT.value > 0)[way]
    is_fast = (ways.road_class <= RoadClass.TRUNK)[way] & ~is_slip

    entry_rad, exit_rad = _headings_rad(network)
    angle_rad = np.abs((entry_rad[after] - exit_rad[before] + np.pi) % (2 * np.pi) - np.pi)
    is_onward = (way[before] == way[after]) & (angle_rad < 3) | is_circle[after]
    is_plain = is_onward | (angle_rad < _STRAIGHT_RAD) & ~is_circle[before]
    # Staying on one's road is plainer than any other way on, and so is keeping off a slip road.
    oddness = angle_rad + np.float32(4) * ~is_onward + (is_slip[after] & ~is_slip[before])
    plainest = np.full(len(way), np.inf, np.float32)
    np.minimum.at(plainest, before, oddness)
    is_forced = (np.diff(turns.first_out) == 1)[before] & (angle_rad < 3)

    kind: Ints = (~(is_forced | is_plain & (oddness == plainest[before]))).astype(np.uint8)
    kind[is_slip[before] & is_fast[after]] = Manoeuvre.ENTRY
    could_stay = np.zeros(len(way), np.bool_)
    could_stay[before[is_fast[after]]] = True
    kind[is_fast[before] & ~is_fast[after] & could_stay[before]] = Manoeuvre.EXIT
    return kind


def _headings_rad(network: Network) -> tuple[Floats, Floats]:
    """The direction in which each edge begins, and that in which it ends."""
    lon, lat, first_point = network.points.lon, network.points.lat, network.links.first_point
    at_tail, at_head = (
        np.arctan2(*east_north_m(lon[point], lat[point], lon[point + 1], lat[point + 1])).astype(
            np.float32
        )[network.edges.link]
        for point in (first_point[:-1], first_point[1:] - 2)
    )
    forward = network.edges.forward
    return np.where(forward, at_tail, at_head + np.pi), np.where(forward, at_head, at_tail + np.pi)
