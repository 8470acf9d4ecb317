"""What a receiver recorded, before any cleaning."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute.network.earth import steps_m

MAX_POINTS = 500_000
FASTEST_MPS = 70.0


class Fixes(NamedTuple):
    """Positions in the order driven. A missing height or time is NaN."""

    lon: Floats
    lat: Floats
    height_m: Floats
    time_s: Floats

    def take(self, kept: Bools | Ints | slice) -> "Fixes":
        """Only some of the fixes."""
        return Fixes._make(column[kept] for column in self)

    def legs_m(self) -> Floats:
        """The distance from each fix to the next."""
        return np.asarray(np.hypot(*steps_m(self.lon, self.lat)))

    def apart_m(self, first: int, last: int) -> float:
        """The straight distance between two of the fixes."""
        return float(self.take(np.array([first, last])).legs_m()[0])


class Track(NamedTuple):
    """One recording in a file, which may have no fix at all."""

    name: str
    fixes: Fixes


def fixes_from(rows: Iterable[Iterable[float]]) -> Fixes:
    """Fixes from rows of longitude, latitude, height and time."""
    return Fixes(*np.array(list(rows), dtype=np.float64).reshape(-1, 4).T)


def joined(parts: Iterable[Fixes]) -> Fixes:
    """One after the other."""
    return Fixes._make(map(np.concatenate, zip(*parts, strict=True)))


def runs(marked: Bools) -> list[list[int]]:
    """The start of each unbroken run of marks, and the index just past it."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False))
    return list(edges.reshape(-1, 2).tolist())
