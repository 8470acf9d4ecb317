"""From the notable junctions of a leg to the manoeuvres that a driver is told of."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hybridroute.network.graph import RoadClass
from hybridroute.planning.answer.directions.direction import Modifier, Type
from hybridroute.planning.answer.directions.junctions import (
    AHEAD_DEG,
    FERRY,
    NO_RIVAL_DEG,
    ROUNDABOUT,
    SLIP_ROAD,
    STRAIGHT_DEG,
    Junction,
    Junctions,
    turn_deg,
)

_SLIGHT_DEG = 50.0
_SHARP_DEG = 135.0
_U_TURN_DEG = 155.0
_FORK_DEG = 50.0  # two roads that part by less than this look like a fork
_ONE_JUNCTION_M = 30.0  # as across a dual carriageway
_STAGGER_M = 12.0  # a left and a right within this are one crossing
_FLARE_M = 80.0
_FILTER_LANE_M = 120.0  # a shorter slip road only cuts the corner of a junction


class Manoeuvre(NamedTuple):
    """It begins at the start of one stretch, and is over at the start of that or a later one."""

    first: int
    last: int
    type: Type
    modifier: Modifier
    exit: int | None = None


class Roadside(dict[int, Junction]):
    """The junction of each stretch as Python values, made when it is first asked for."""

    def __init__(self, junctions: Junctions, at_m: Sequence[float]) -> None:
        self.junctions, self.at_m = junctions, at_m

    def __missing__(self, stretch: int) -> Junction:
        self[stretch] = junction = Junction._make(self.junctions.item(stretch))
        return junction


def manoeuvres_on(road: Roadside, leg: range) -> list[Manoeuvre]:
    """The manoeuvres between the stretches of one leg."""
    found: list[Manoeuvre] = []
    for manoeuvre in _one_by_one(road, leg):
        joined = _joined(road, found[-1], manoeuvre) if found else None
        if joined:
            found[-1] = joined
        else:
            found.append(manoeuvre)
    return found


def _one_by_one(road: Roadside, leg: range) -> Iterator[Manoeuvre]:
    done = leg.start
    notable = (road.junctions["notable"][done + 1 : leg.stop].nonzero()[0] + (done + 1)).tolist()
    for stretch, following in itertools.zip_longest(notable, notable[1:]):
        if stretch <= done:
            continue
        here = road[stretch]
        manoeuvre: Manoeuvre | None
        if road[stretch - 1].flags & ROUNDABOUT:  # the leg began on it
            side: Modifier = "slight left" if here.ring_side > 0 else "slight right"
            manoeuvre = Manoeuvre(stretch, stretch, "exit roundabout", side)
        elif here.flags & ROUNDABOUT and following is None:  # the leg ends on it
            manoeuvre = Manoeuvre(stretch, stretch, "roundabout", "straight")
        elif here.flags & ROUNDABOUT or here.ring_side:  # some roads only touch the ring
            manoeuvre = _roundabout(
                road, stretch, following if here.flags & ROUNDABOUT else stretch
            )
        else:
            manoeuvre = _slip_lane(road, stretch, leg) or _at_junction(road, stretch)
        if manoeuvre:
            done = manoeuvre.last
            yield manoeuvre


def _roundabout(road: Roadside, first: int, last: int) -> Manoeuvre:
    """Its modifier is the turn across the whole of it, from before the road bends into it."""
    flares = road.at_m[first] - road.at_m[first - 1] < _FLARE_M
    bearing = road[first - 1].bearing_out if flares else road[first].bearing_in
    modifier = _modifier(turn_deg(bearing, road[last].bearing_out))
    return Manoeuvre(first, last, "roundabout", modifier, road[last].exits_passed + 1)


def _slip_lane(road: Roadside, first: int, leg: range) -> Manoeuvre | None:
    """A short slip road round the corner of a junction is one turn, and not a ramp and a merge."""
    here = road[first]
    if not (here.flags & SLIP_ROAD and here.unclear) or road[first - 1].flags & SLIP_ROAD:
        return None
    for stretch in range(first + 1, leg.stop):
        after = road[stretch]
        if road.at_m[stretch] - road.at_m[first] > _FILTER_LANE_M or after.flags & ROUNDABOUT:
            return None
        if not after.flags & SLIP_ROAD:
            angle_deg = turn_deg(here.bearing_in, after.bearing_out)
            if abs(angle_deg) < AHEAD_DEG or RoadClass.MOTORWAY in (
                here.road_class,
                after.road_class,
            ):
                return None
            return Manoeuvre(first, stretch, "turn", _modifier(angle_deg))
    return None


def _at_junction(road: Roadside, stretch: int) -> Manoeuvre | None:
    before, here = road[stretch - 1], road[stretch]
    told = _tell(before, here, turn_deg(here.bearing_in, here.bearing_out))
    return Manoeuvre(stretch, stretch, *told) if told else None


def _tell(before: Junction, here: Junction, angle_deg: float) -> tuple[Type, Modifier] | None:
    """What to call the move from one stretch to the next, if it needs a word."""
    if FERRY in (before.road_class, here.road_class):
        same_boat = before.road_class == here.road_class and before.name == here.name
        return None if same_boat else ("notification", "straight")
    if before.way == here.way and before.forward != here.forward:
        return "continue", "uturn"
    from_slip, onto_slip = before.flags & SLIP_ROAD, here.flags & SLIP_ROAD
    nearest_deg = min(here.left_deg, here.right_deg)
    is_ahead = abs(angle_deg) < AHEAD_DEG
    if (
        from_slip
        and not onto_slip
        and here.joining_deg
        and here.road_class <= RoadClass.TRUNK
        and is_ahead
    ):
        return "merge", "slight left" if here.joining_deg < 0 else "slight right"
    if onto_slip and not from_slip and nearest_deg < NO_RIVAL_DEG:
        modifier = _side(here) if is_ahead else _modifier(angle_deg)
        if before.road_class <= RoadClass.TRUNK:
            return "off ramp", modifier
        if here.road_class <= RoadClass.TRUNK:
            return "on ramp", modifier
    if not here.unclear:
        return None
    if is_ahead and nearest_deg < _FORK_DEG:
        return "fork", _side(here)
    if here.name == before.name:
        return "continue", _modifier(angle_deg)
    ends = not here.goes_on and abs(angle_deg) > _SLIGHT_DEG and nearest_deg < NO_RIVAL_DEG
    return "end of road" if ends else "turn", _modifier(angle_deg)


def _joined(road: Roadside, one: Manoeuvre, other: Manoeuvre) -> Manoeuvre | None:
    """Two turns within one large junction, as the single turn that a driver takes them for."""
    turns = ("turn", "end of road", "continue", "fork")
    apart_m = road.at_m[other.first] - road.at_m[one.first]
    if apart_m > _ONE_JUNCTION_M or one.type not in turns or other.type not in turns:
        return None
    start, end = road[one.first], road[other.last]
    one_deg = turn_deg(start.bearing_in, road[one.last].bearing_out)
    other_deg = turn_deg(road[other.first].bearing_in, end.bearing_out)
    angle_deg = turn_deg(start.bearing_in, end.bearing_out)
    both_real = min(abs(one_deg), abs(other_deg)) > (
        AHEAD_DEG if one_deg * other_deg > 0 else STRAIGHT_DEG
    )
    if both_real and abs(angle_deg) < _U_TURN_DEG and apart_m > _STAGGER_M:
        return None
    if one.type == other.type == "fork" and abs(angle_deg) < AHEAD_DEG:
        return one._replace(last=other.last) if one.modifier == other.modifier else None
    return Manoeuvre(one.first, other.last, "turn", _modifier(angle_deg))


def _side(here: Junction) -> Modifier:
    """Which of several roads ahead is ours."""
    if max(here.left_deg, here.right_deg) < _FORK_DEG:
        return "straight"
    return "slight right" if here.left_deg < here.right_deg else "slight left"


def _modifier(angle_deg: float) -> Modifier:
    size_deg, right = abs(angle_deg), angle_deg > 0
    if size_deg < STRAIGHT_DEG:
        return "straight"
    if size_deg < _SLIGHT_DEG:
        return "slight right" if right else "slight left"
    if size_deg < _SHARP_DEG:
        return "right" if right else "left"
    if size_deg < _U_TURN_DEG:
        return "sharp right" if right else "sharp left"
    return "uturn"
