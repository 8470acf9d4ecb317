"""One entry of a route's directions."""

from dataclasses import dataclass
from typing import Literal

# OSRM's words
Type = Literal[
    "depart",
    "arrive",
    "turn",
    "continue",
    "end of road",
    "fork",
    "on ramp",
    "off ramp",
    "merge",
    "roundabout",
    "roundabout turn",
    "exit roundabout",
    "notification",
]
Modifier = Literal[
    "uturn", "sharp left", "left", "slight left", "straight", "slight right", "right", "sharp right"
]


@dataclass(frozen=True)
class Direction:
    """A manoeuvre, or with an `action`, something to do with the car."""

    at_m: float  # from the start of the trip
    lat: float
    lon: float
    type: Type
    modifier: Modifier | None  # None at the ends of a leg
    name: str  # of the road that follows; its number, if it has no name
    exit: int | None  # which exit of a roundabout
    text: str
    leg: int  # counted from 0
    leg_m: float  # from the start of the leg
    ref: str = ""  # the number of the road that follows
    exit_ref: str = ""  # the number on the sign of a motorway's exit
    towards: str = ""  # what the signpost says
    action: str | None = None  # the mode to switch to, "cruise" or "plug in"
