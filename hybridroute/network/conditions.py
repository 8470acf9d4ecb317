"""The rules of the road that depend on the time or on the car.

A *condition* gives some edges or turns a value: an Access, or a cruising speed. That is the value
of its last *clause* that holds, and its plain value if none does. The network's own edges and
turns are those of the *usual* state: an ordinary car, and no time of departure.
"""

import enum
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.ragged import owners
from hybridroute.network.graph import Access, Texts


class Subject(enum.IntEnum):
    """What a condition is about."""

    ACCESS = 0
    ONE_WAY = 1
    TURN = 2
    SIZE = 3
    FORD = 4
    ROUGH = 5
    SPEED = 6  # the only one whose values are speeds, in m/s


class Measure(enum.IntEnum):
    """What a clause asks about the car."""

    NONE = 0
    WEIGHT = 1
    WIDTH = 2
    HEIGHT = 3


class CarSize(NamedTuple):
    """A car as signs see it. The defaults are those of an ordinary car."""

    weight_kg: float = 1500.0
    width_m: float = 1.8
    height_m: float = 1.6


class Clauses(NamedTuple):
    """A clause holds if its hours do, and the car's measure is above `over` and at most `up_to`."""

    value: Floats  # float32
    quote: Ints  # int32, into the texts: the clause as mapped
    hours: Ints  # int32, into the texts: in the syntax of opening hours; empty for always
    usually: Bools  # whether the hours are taken to hold where that is not known
    measure: Ints  # uint8, a Measure
    over: Floats  # float32, in kg or m
    up_to: Floats

    def fit(self, car: CarSize) -> Bools:
        """Which clauses speak of this car."""
        size = np.array([1, *car], np.float32)[self.measure]
        return np.asarray((self.over < size) & (size <= self.up_to))


class Spots(NamedTuple):
    """Where the conditions apply, in rising order of edge."""

    condition: Ints  # int32
    edge: Ints  # int32
    to_edge: Ints  # int32: -1 for the edge itself, else the other end of a turn from it
    duration_s: Floats  # float32: the edge's costs under its highest speed limit
    kinetic_j_per_kg: Floats


class SpareTurns(NamedTuple):
    """The turns that are closed in the usual state, but open in some other."""

    from_edge: Ints  # int32
    to_edge: Ints  # int32
    duration_s: Floats  # float32
    kinetic_j_per_kg: Floats  # float32


class Conditions(NamedTuple):
    """Each distinct condition once."""

    subject: Ints  # uint8, a Subject
    plain: Floats  # float32
    first_clause: Ints  # int32, one more than there are conditions
    clauses: Clauses
    texts: Texts  # text 0 is empty
    spots: Spots
    spare_turns: SpareTurns

    def values(self, holds: Bools) -> Floats:
        """The value of each condition, if these clauses hold."""
        clause = np.flatnonzero(holds)
        condition = owners(self.first_clause)[clause]
        is_last = np.diff(condition, append=-1) != 0
        values = self.plain.copy()
        values[condition[is_last]] = self.clauses.value[clause[is_last]]
        return values

    def usual_values(self) -> Floats:
        """The values that the network's edges and turns were made with."""
        return self.values(self.clauses.usually & self.clauses.fit(CarSize()))

    def access(self, values: Floats, freest: Ints) -> Ints:
        """Each edge's Access, from its freest. A gate that is not shut restricts both its sides."""
        spots = self.spots
        value, is_turn = values[spots.condition], spots.to_edge >= 0
        binds = (self.subject[spots.condition] != Subject.SPEED) & (~is_turn | (value > 0))
        access = freest.copy()
        for edge, kept in ((spots.edge, binds), (spots.to_edge, binds & is_turn)):
            np.minimum.at(access, edge[kept], value[kept].astype(access.dtype))
        return access

    def shut_turns(self, values: Floats, access: Ints, before: Ints, after: Ints) -> Bools:
        """Which turns from one edge to another are banned, or touch a closed edge."""
        spots, count = self.spots, np.int64(len(access))
        bans = (spots.to_edge >= 0) & (values[spots.condition] == Access.CLOSED)
        shut: Bools = np.minimum(access[before], access[after]) == Access.CLOSED
        near = np.flatnonzero(np.isin(before, spots.edge[bans]))
        banned = spots.edge[bans] * count + spots.to_edge[bans]
        shut[near] |= np.isin(before[near] * count + after[near], banned)
        return shut
