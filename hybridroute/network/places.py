"""From what a user calls a place to a point on a road."""

import functools
import math
import re
from collections.abc import Callable
from typing import NamedTuple

from hybridroute._compute.arrays import Bools
from hybridroute.errors import InputError
from hybridroute.network.addresses.lookup import find
from hybridroute.network.base import BaseNetwork
from hybridroute.network.coordinates import parse_coordinates
from hybridroute.network.snapping import SNAP_LIMIT_M, Snap, snap

Place = str | tuple[float, float]  # an address, a name, "lat,lon", or (lat, lon)
_Snapper = Callable[..., Snap | None]

MAX_PLACE_LENGTH = 300

_PINNED = re.compile(r"(.+?) ?\((-?\d+\.\d+, ?-?\d+\.\d+)\)")  # as search lists namesakes
_NO_ROAD = f"No road is within {SNAP_LIMIT_M / 1000:g} km of"


class Located(NamedTuple):
    """What a place was matched to, and where that is on the road."""

    label: str
    snap: Snap
    passed_over: Snap | None = None  # a nearer road, which is cut off from the network at large
    warnings: tuple[str, ...] = ()  # whole sentences, where this may not be the place meant


def locate(
    network: BaseNetwork,
    place: Place,
    *,
    avoid: Bools | None = None,
    leave: bool = True,
    arrive: bool = True,
) -> Located:
    """Find a place, and snap it to a road that a car can `leave` from and `arrive` at.

    `avoid` marks the ways that may not be used.
    """
    snap_to = functools.partial(snap, network, avoid=avoid, leave=leave, arrive=arrive)
    if not isinstance(place, str):
        return _locate_position(network, *_position(place), snap_to)
    text = _tidy(place)
    if position := parse_coordinates(text):
        return _locate_position(network, *position, snap_to)
    if (pinned := _PINNED.fullmatch(text)) and (position := parse_coordinates(pinned[2])):
        near = functools.partial(snap_to, street=-1)
        return _locate_position(network, *position, near)._replace(label=pinned[1])
    match = find(network.addresses, text)
    near = functools.partial(snap_to, street=match.street)
    if found := _locate(match.label, match.lat, match.lon, near):
        return found
    raise InputError(
        f"{_NO_ROAD} {match.label} ({match.lat:.5f},{match.lon:.5f}). Choose a place by a road."
    )


def _tidy(text: str) -> str:
    """One line with no control characters, safe to quote in a message."""
    if len(text) > MAX_PLACE_LENGTH:
        raise InputError(f"A place may have up to {MAX_PLACE_LENGTH} characters, not {len(text)}.")
    lines = (" ".join(line.split()) for line in text.splitlines())
    return "".join(filter(str.isprintable, ", ".join(filter(None, lines))))


def _position(place: tuple[float, float]) -> tuple[float, float]:
    try:
        lat, lon = place
        return float(lat), float(lon)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"A place is a text or a (lat, lon) pair, not {place!r:.80}.") from error


def _locate(label: str, lat: float, lon: float, snap_to: _Snapper) -> Located | None:
    found, nearest = snap_to(lat, lon), snap_to(lat, lon, leave=False, arrive=False)
    return Located(label, found, None if nearest == found else nearest) if found else None


def _locate_position(network: BaseNetwork, lat: float, lon: float, snap_to: _Snapper) -> Located:
    if found := _locate(f"{lat:.5f},{lon:.5f}", lat, lon, snap_to):
        return found
    if not (math.isfinite(lat) and math.isfinite(lon)):
        raise InputError(f"The position {lat},{lon} is not two numbers. Give lat,lon in degrees.")
    typed = f"{lat:.7g},{lon:.7g}"
    if snap_to(lon, lat):
        raise InputError(
            f"{_NO_ROAD} {typed}. Latitude and longitude look swapped: try {lon:.7g},{lat:.7g}."
        )
    if abs(lat) > 90 or abs(lon) > 180:
        raise InputError(
            f"{typed} is not a position. Give latitude (-90 to 90), then longitude (-180 to 180)."
        )
    west, south, east, north = network.bounds
    raise InputError(
        f"{_NO_ROAD} {typed}. This map covers latitudes {south:.3f} to {north:.3f} and longitudes "
        f"{west:.3f} to {east:.3f}: choose a point by one of its roads."
    )
