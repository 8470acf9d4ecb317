"""From what a user calls a place to a point on a road."""

import math
import re
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools
from hybridroute._compute.ragged import ranges
from hybridroute.errors import InputError
from hybridroute.network.addresses.fits import HARMLESS_M
from hybridroute.network.addresses.junctions import find_junction
from hybridroute.network.addresses.lookup import Match, find, street_named
from hybridroute.network.base import BaseNetwork
from hybridroute.network.earth import METRES_PER_DEGREE, apart_m, narrowing, plane_m
from hybridroute.network.graph_nodes import node_position
from hybridroute.network.grid import links_within
from hybridroute.network.places.coordinates import parse_coordinates
from hybridroute.network.places.map_links import has_link
from hybridroute.network.places.positions import Place as Place
from hybridroute.network.places.positions import (
    ShortCode,
    read_position,
    short_plus_code,
    words_of_link,
)
from hybridroute.network.places.snapping import SNAP_LIMIT_M, Snap, Wish, snap_and_nearest

MAX_PLACE_LENGTH = 2000  # a pasted link is long
MAX_WORDS_LENGTH = 300

_SHORT_STREET_M = 0.75 * HARMLESS_M  # its houses reach farther than its road
_STREET_GAP_M = 600.0  # a street may break off for so long, and go on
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
    wish = Wish(avoid, leave, arrive)
    if isinstance(place, str):
        place = _tidy(place)
    elif isinstance(place, (int, np.integer)) and not isinstance(place, bool):
        found = _locate_position(network, *node_position(network, int(place)), wish)
        return found._replace(label=f"node {place}")
    if position := read_position(place):
        return _locate_position(network, *position, wish)
    book, text = network.addresses, _tidy(words_of_link(str(place)))
    if code := short_plus_code(text):
        return _locate_position(network, *_complete(network, code), wish)
    pinned = _PINNED.fullmatch(text) if text.endswith(")") else None
    if pinned and (position := parse_coordinates(pinned[2])):
        wish = wish._replace(street=street_named(book, pinned[1]))
        return _locate_position(network, *position, wish)._replace(label=pinned[1])
    match = find_junction(book, network.links, network.points, text) or find(book, text)
    return _locate_match(network, match, wish)._replace(warnings=_warnings(network, text, match))


def _tidy(text: str) -> str:
    """One line with no control characters, safe to quote in a message."""
    if len(text) > MAX_WORDS_LENGTH:
        most = MAX_PLACE_LENGTH if has_link(text[:MAX_WORDS_LENGTH]) else MAX_WORDS_LENGTH
        if len(text) > most:
            raise InputError(f"A place may have up to {most} characters, not {len(text)}.")
    lines = (" ".join(line.split()) for line in text.splitlines())
    text = ", ".join(filter(None, lines))
    return text if text.isprintable() else "".join(filter(str.isprintable, text))


def _complete(network: BaseNetwork, code: ShortCode) -> tuple[float, float]:
    """The position of a short plus code: by its town, or else if the map leaves one choice."""
    if code.town:
        town = find(network.addresses, code.town)
        return code.near(town.lat, town.lon)
    west, south, east, north = network.bounds
    position = code.near(south, west)
    if apart_m(position, code.near(north, east)) > 1:
        raise InputError(f"The plus code {code.code} is a short one. Add its town after it.")
    return position


def _locate_match(network: BaseNetwork, match: Match, wish: Wish) -> Located:
    wish = wish._replace(street=match.street)
    found, passed_over = snap_and_nearest(network, match.lat, match.lon, wish)
    if found is None:
        raise InputError(
            f"{_NO_ROAD} {match.label} ({match.lat:.5f},{match.lon:.5f}). Choose a place by a road."
        )
    return Located(match.label, found, passed_over)


def _warnings(network: BaseNetwork, text: str, match: Match) -> tuple[str, ...]:
    doubts = match.doubts
    if match.street_doubts and not _is_street_short(network, match):
        doubts = match.street_doubts + doubts
    if not doubts:
        return ()
    name = match.label.removesuffix(match.notes)
    return (f'"{text}" was taken as {name}, but {"; ".join(doubts)}. Check the place.',)


def _is_street_short(network: BaseNetwork, match: Match) -> bool:
    """Whether a match lies on a street, and no part of that is far from it."""
    lat, lon, links, points = match.lat, match.lon, network.links, network.points
    rise = _STREET_GAP_M / METRES_PER_DEGREE
    run = rise / float(narrowing(lat))
    near = links_within(network.grid, lon - run, lat - rise, lon + run, lat + rise)
    own = near[network.addresses.way_street[links.way[near]] == match.street]
    at = ranges(links.first_point[own], links.first_point[own + 1] - links.first_point[own])
    away_m = np.hypot(*plane_m(points.lon[at] - lon, points.lat[at] - lat, lat).T)
    return len(own) > 0 and bool(away_m.max() <= _SHORT_STREET_M)


def _locate_position(network: BaseNetwork, lat: float, lon: float, wish: Wish) -> Located:
    found, passed_over = snap_and_nearest(network, lat, lon, wish)
    if found:
        return Located(f"{lat:.5f},{lon:.5f}", found, passed_over)
    if not (math.isfinite(lat) and math.isfinite(lon)):
        raise InputError(f"The position {lat},{lon} is not two numbers. Give lat,lon in degrees.")
    typed = f"{lat:.7g},{lon:.7g}"
    if any(snap_and_nearest(network, lon, lat, wish)):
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
