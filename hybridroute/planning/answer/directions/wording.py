"""A manoeuvre as a sentence."""

from typing import NamedTuple

from hybridroute.planning.answer.directions.direction import Modifier
from hybridroute.planning.answer.directions.manoeuvres import Manoeuvre
from hybridroute.planning.answer.directions.signposts import Road

_COMPASS = (
    "north",
    "north-east",
    "east",
    "south-east",
    "south",
    "south-west",
    "west",
    "north-west",
)
_TURNS: dict[Modifier, str] = {
    "uturn": "make a U-turn",
    "sharp left": "turn sharp left",
    "left": "turn left",
    "slight left": "bear left",
    "straight": "go straight on",
    "slight right": "bear right",
    "right": "turn right",
    "sharp right": "turn sharp right",
}


class Signed(NamedTuple):
    """What can be read at a manoeuvre."""

    road: Road  # the one that follows
    stays: bool = False  # it is the one that we came by
    towards: str = ""
    exit: Road = Road()
    beyond: bool = False  # a slip road comes first, and leads to `road`


def departure(bearing: float, road: Road) -> str:
    """The first step of a leg."""
    return f"Head {_COMPASS[round(bearing / 45) % 8]}{phrase('on', road.label)}."


def ferry(signed: Signed, *, boarding: bool) -> str:
    """Driving onto a ferry, or off it."""
    if boarding:
        return f"Take the ferry{': ' if signed.road.name else ''}{signed.road.name}."
    return f"Leave the ferry{phrase('onto', signed.road.label)}."


def instruction(manoeuvre: Manoeuvre, signed: Signed) -> str:
    """What to do, onto which road, and which signs to follow."""
    joint = "towards" if signed.beyond else "to stay on" if signed.stays else "onto"
    words = _deed(manoeuvre, signed.exit) + phrase(joint, signed.road.label)
    return sentence(words + phrase("towards", signed.towards))


def exit_words(motorway_exit: Road) -> str:
    """A motorway's exit in a sentence."""
    name, ref = motorway_exit.name, motorway_exit.ref
    if ref:
        return f"exit {ref} ({name})" if name else f"exit {ref}"
    return f"the exit ({name})" if name else "the exit"


def sentence(words: str) -> str:
    """With a capital and one full stop."""
    return f"{words[0].upper()}{words[1:].removesuffix('.')}."


def _deed(manoeuvre: Manoeuvre, motorway_exit: Road) -> str:
    turn, side = _TURNS[manoeuvre.modifier], manoeuvre.modifier.rpartition(" ")[2]
    on_side = f" on the {side}" if side in ("left", "right") else ""
    match manoeuvre.type:
        case "roundabout" if manoeuvre.exit:
            return f"at the roundabout, take the {_ordinal(manoeuvre.exit)} exit"
        case "roundabout":
            return "enter the roundabout"
        case "exit roundabout":
            return "leave the roundabout"
        case "roundabout turn":
            return f"at the mini-roundabout, {turn}"
        case "end of road":
            return f"at the end of the road, {turn}"
        case "fork":
            return f"keep {side}" if on_side else "keep to the middle"
        case "merge":
            return f"merge {side}"
        case "off ramp":
            return f"take {exit_words(motorway_exit)}{on_side}"
        case "on ramp" if side != "uturn":
            return f"take the slip road{on_side or ' ahead'}"
        case _:
            return turn


def phrase(preposition: str, noun: str) -> str:
    """Words to add to a sentence; none if the noun is not known."""
    return f" {preposition} {noun}" if noun else ""


def _ordinal(number: int) -> str:
    last = 0 if number % 100 in (11, 12, 13) else number % 10
    return f"{number}{ {1: 'st', 2: 'nd', 3: 'rd'}.get(last, 'th') }"
