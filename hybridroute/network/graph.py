"""The road graph as plain arrays.

A *link* is a piece of one OSM way between two *nodes*. An *edge* is a link driven in one
direction, and a *turn* is a legal move from one edge to the next. Searches run over edges and
turns, so a banned turn is simply absent. A ban that spans several ways needs memory of where the
car came from: the edges under it get copies, which have fewer turns.

A trip starts on either direction of a link, and ends on any edge of a link, copies included. So it
seldom needs to turn round, and a dead end has a U-turn only if some link is out of reach without.
"""

import enum
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.ragged import offsets, owners


class RoadClass(enum.IntEnum):
    """OSM's `highway` values, most important first. Slip roads have their road's class."""

    MOTORWAY = 0
    TRUNK = 1
    PRIMARY = 2
    SECONDARY = 3
    TERTIARY = 4
    UNCLASSIFIED = 5
    RESIDENTIAL = 6
    LIVING_STREET = 7
    SERVICE = 8
    TRACK = 9
    FERRY = 10


class WayFlag(enum.IntFlag):
    """What else is known of a way."""

    TUNNEL = 1
    BRIDGE = 2
    TOLL = 4
    UNPAVED = 8
    SLIP_ROAD = 16
    ROUNDABOUT = 32
    RESTRICTED = 64  # private, or for destination, customer, delivery or farm traffic


class Texts(NamedTuple):
    """A list of strings as one block of UTF-8."""

    first_byte: Ints  # int64, one more than there are strings
    utf8: Ints  # uint8

    @classmethod
    def of(cls, strings: Sequence[str]) -> "Texts":
        """Some strings, packed."""
        encoded = [string.encode(errors="replace") for string in strings]
        lengths = np.fromiter(map(len, encoded), np.int64)
        return cls(offsets(lengths), np.frombuffer(b"".join(encoded), np.uint8))

    def get(self, position: int) -> str:
        """One of the strings."""
        start, end = self.first_byte.item(position), self.first_byte.item(position + 1)
        return self.utf8[start:end].tobytes().decode(errors="replace")

    def take(self, positions: Ints) -> list[str]:
        """Many of the strings."""
        starts, ends = self.first_byte[positions].tolist(), self.first_byte[positions + 1].tolist()
        utf8 = self.utf8.data
        return [str(utf8[at:end], "utf-8", "replace") for at, end in zip(starts, ends, strict=True)]


class Ways(NamedTuple):
    """The OSM ways that cars may use."""

    osm_id: Ints  # int64
    name: Texts  # the name, else the road number, else empty
    road_class: Ints  # uint8, a RoadClass
    flags: Ints  # uint16, WayFlag bits


class Points(NamedTuple):
    """The shapes of all links, one after the other. Each link has both of its ends."""

    lon: Floats  # float64
    lat: Floats  # float64
    height_m: Floats  # float32; the same wherever links share a node


class Links(NamedTuple):
    """Pieces of ways, cut at junctions, crests and dips. Near links have near numbers."""

    way: Ints  # int32
    tail: Ints  # int32, the node at the first point
    head: Ints  # int32, the node at the last point
    length_m: Floats  # float32, above zero
    first_point: Ints  # int32, one more than there are links
    first_edge: Ints  # int32, one more than there are links


class Edges(NamedTuple):
    """Links in each legal direction, in the links' order. A copy comes after its original."""

    link: Ints  # int32
    forward: Bools  # whether it runs from the link's tail to its head
    duration_s: Floats  # float32, above zero
    kinetic_j_per_kg: Floats  # float32, regained after the bends along it
    enclave: Ints  # int32; 0 on the public through network. See enclaves.py.


class Turns(NamedTuple):
    """Legal moves between edges, in the order of the edges they leave."""

    first_out: Ints  # int32, one more than there are edges
    to_edge: Ints  # int32
    duration_s: Floats  # float32, lost to slowing, signals, signs and boarding
    kinetic_j_per_kg: Floats  # float32, regained after the turn
    timed_ban: Bools  # banned at some hours. Only where a network has no table of conditions.


class Access(enum.IntEnum):
    """How freely a car may pass. All between the first and the last are for trip ends only."""

    CLOSED = 0
    PRIVATE = 1  # also tracks, and roads unfit for a car
    DESTINATION = 2
    SERVICE = 3  # lawful, but not meant for through traffic
    OPEN = 4


class Enclaves(NamedTuple):
    """How the enclaves nest (see enclaves.py), and what they were worked out from."""

    access: Ints  # uint8 for each edge, its Access before any condition
    first_way_in: Ints  # int32, one more than there are enclaves, number 0 included
    way_in: Ints  # int32, other enclaves

    def lead_out(self, inner: Ints, outer: Ints) -> Bools:
        """For pairs of enclaves, whether a trip from the first may go on into the second."""
        count = np.int64(len(self.first_way_in))
        lawful: Bools = (outer == 0) | (inner == outer)
        pairs = inner[~lawful] * count + outer[~lawful]
        lawful[~lawful] = np.isin(pairs, owners(self.first_way_in) * count + self.way_in)
        return lawful
