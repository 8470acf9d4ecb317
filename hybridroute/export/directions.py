"""The directions as people read them, in the terminal and on the map."""

import re
from typing import NamedTuple

from hybridroute.export.summary import cruise
from hybridroute.export.units import Units
from hybridroute.planning.answer.directions.direction import Direction
from hybridroute.planning.answer.values import BaseRoute

LINK_REMARK = (
    "Opening the link gives this trip to Google. Its app takes up to nine points on the way, but a "
    "phone's browser takes only three, and may then leave the route."
)

_SPEED = re.compile(r"\d+ km/h")
_SHORT_SHARE = 0.2  # of a kilometre or a mile; less is given in metres or feet


class Row(NamedTuple):
    """One direction in the reader's units."""

    direction: Direction
    at: str  # what a trip meter shows that was reset at the start of the leg
    text: str
    onward: str  # the distance to the next manoeuvre; empty on arrival, and for an action


class Leg(NamedTuple):
    """The directions from one stop to the next."""

    title: str  # "via A 6, B 38"; with several legs, "Leg 1, to Inn, via A 6". Empty on a track.
    rows: list[Row]


def legs(route: BaseRoute, units: Units) -> list[Leg]:
    """The route's directions, leg by leg."""
    found = [Leg(_title(route, number), []) for number in range(len(route.via) + 1)]
    next_m = route.distance_m
    for direction in reversed(route.directions):
        drives_on = not direction.action and direction.type != "arrive"
        onward = _onward(next_m - direction.at_m, units) if drives_on else ""
        row = Row(
            direction, units.distance(direction.leg_m), _text(route, direction, units), onward
        )
        found[direction.leg].rows.insert(0, row)
        if not direction.action:
            next_m = direction.at_m
    return found


def remarks(route: BaseRoute) -> list[str]:
    """What the driver's plan says that is not in the directions, as it asks for no press."""
    listed = {direction.text for direction in route.directions}
    return [step.text for step in route.plan.steps if step.text not in listed]


def shortfall(route: BaseRoute) -> str:
    """Why the directions say less than they might; empty if they do not."""
    network = route.detail.network
    if route.segments and route.segments[0].way_id is None:
        return "A track has no roads to name, so its turns are not listed."
    if network and network.signs is None:
        return "This network file has no exit numbers or signposts. Build it again to get them."
    return ""


def _title(route: BaseRoute, leg: int) -> str:
    main_roads = route.detail.main_roads
    parts = [f"via {', '.join(main_roads[leg])}"] if main_roads and main_roads[leg] else []
    if route.via:
        parts.insert(0, f"Leg {leg + 1}, to {(*route.via, route.destination)[leg].label}")
    return ", ".join(parts)


def _text(route: BaseRoute, direction: Direction, units: Units) -> str:
    if direction.action != "cruise" or route.cruise_kmh is None:
        return direction.text
    return _SPEED.sub(cruise(route.cruise_kmh, units), direction.text, count=1)


def _onward(distance_m: float, units: Units) -> str:
    if distance_m >= _SHORT_SHARE * units.distance.size:
        return units.distance(distance_m)
    tens = max(round(distance_m / units.length.size / 10), distance_m > 0)
    return units.length(10 * tens * units.length.size)
