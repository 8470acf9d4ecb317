"""Rivers, lakes and coasts, simplified for a map."""

import enum
from typing import NamedTuple

from hybridroute._compute.arrays import Floats, Ints


class WaterKind(enum.IntEnum):
    """What a line of water is."""

    RIVER = 0
    LAKE = 1  # a closed ring; also the banks of a wide river
    ISLAND = 2  # a hole in the last lake before it
    COAST = 3  # with the land on its left


class Water(NamedTuple):
    """Lines and rings, one after the other."""

    kind: Ints  # uint8, a WaterKind
    first_point: Ints  # int32, one more than there are lines
    lon: Floats  # float32
    lat: Floats  # float32
