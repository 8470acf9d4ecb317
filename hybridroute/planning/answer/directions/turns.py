"""The manoeuvres of a leg as directions, with what the signs say at each."""

from hybridroute.planning.answer.directions import wording
from hybridroute.planning.answer.directions.direction import Direction
from hybridroute.planning.answer.directions.guide import Guide
from hybridroute.planning.answer.directions.junctions import FERRY, ROUNDABOUT, SLIP_ROAD
from hybridroute.planning.answer.directions.manoeuvres import Manoeuvre, manoeuvres_on
from hybridroute.planning.answer.directions.signposts import Road

_NAME_AHEAD_M = 150.0  # a road with no name takes that of one which follows it this soon


def turns_on(guide: Guide, leg: int, start_m: float) -> list[Direction]:
    """The directions between the two ends of a leg, which begins at `start_m`."""
    stretches = guide.legs[leg]
    manoeuvres = manoeuvres_on(guide.road, stretches)
    ends = [*(manoeuvre.first for manoeuvre in manoeuvres), stretches.stop][1:]
    directions = []
    for manoeuvre, end in zip(manoeuvres, ends, strict=True):
        here, at_m = guide.road[manoeuvre.first], guide.at_m[manoeuvre.first]
        if manoeuvre.type != "roundabout" and guide.signs.is_mini_roundabout(here.node):
            manoeuvre = manoeuvre._replace(type="roundabout turn")
        signed = _read_signs(guide, manoeuvre, end, stretches.stop)
        if manoeuvre.type == "notification":
            text = wording.ferry(signed, boarding=here.road_class == FERRY)
        else:
            text = wording.instruction(manoeuvre, signed)
        direction = Direction(
            at_m=at_m,
            lat=here.lat,
            lon=here.lon,
            type=manoeuvre.type,
            modifier=manoeuvre.modifier,
            name=signed.road.name,
            exit=manoeuvre.exit,
            text=text,
            leg=leg,
            leg_m=at_m - start_m,
            ref=signed.road.ref,
            exit_ref=signed.exit.ref,
            towards=signed.towards,
        )
        directions.append(direction)
    return directions


def _read_signs(guide: Guide, manoeuvre: Manoeuvre, end: int, leg_end: int) -> wording.Signed:
    """The next manoeuvre begins with the stretch `end`."""
    signs, first, last = guide.signs, manoeuvre.first, manoeuvre.last
    before, here, after = guide.road[first - 1], guide.road[first], guide.road[last]
    if after.flags & ROUNDABOUT:
        return wording.Signed(Road())
    towards = signs.towards(after)
    if not towards and here.flags & SLIP_ROAD:
        towards = signs.towards(here)
    if not after.flags & SLIP_ROAD:
        stays = after.name == before.name >= 0 and not before.flags & SLIP_ROAD
        return wording.Signed(_first_named(guide, range(last, end)), stays, towards)

    road = signs.road(after.way)
    motorway_exit = signs.exit(here.node, here.way) if manoeuvre.type == "off ramp" else Road()
    if towards:  # a slip road's own number may be that of either road that it joins
        return wording.Signed(
            Road() if road.name == road.ref else road, False, towards, motorway_exit
        )
    beyond = _beyond_slip_road(guide, range(last, leg_end))
    return wording.Signed(beyond if beyond.name else road, exit=motorway_exit, beyond=True)


def _first_named(guide: Guide, stretches: range) -> Road:
    for stretch in stretches:
        if guide.at_m[stretch] - guide.at_m[stretches.start] > _NAME_AHEAD_M:
            break
        if guide.road[stretch].name >= 0:
            return guide.signs.road(guide.road[stretch].way)
    return Road()


def _beyond_slip_road(guide: Guide, stretches: range) -> Road:
    flags = guide.junctions["flags"]
    beyond = next((at for at in stretches if not flags.item(at) & (SLIP_ROAD | ROUNDABOUT)), None)
    return Road() if beyond is None else guide.signs.road(guide.road[beyond].way)
