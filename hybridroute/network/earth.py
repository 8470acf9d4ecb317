"""Distances on the ground, with the Earth taken as flat between two points that are near."""

import math

import numpy as np

from hybridroute._arrays import Floats
from hybridroute.network.grid import METRES_PER_DEGREE


def east_north_m(lon: Floats, lat: Floats, to_lon: Floats, to_lat: Floats) -> tuple[Floats, Floats]:
    """The vector from each point to its partner, the short way across longitude 180."""
    east = ((to_lon - lon + 180) % 360 - 180) * np.cos(np.radians(to_lat + lat) / 2)
    return east * METRES_PER_DEGREE, (to_lat - lat) * METRES_PER_DEGREE


def apart_m(one: tuple[float, float], other: tuple[float, float]) -> float:
    """The distance between two (lat, lon). It avoids numpy, which is slow on one pair."""
    (lat, lon), (to_lat, to_lon) = one, other
    east = ((to_lon - lon + 180) % 360 - 180) * math.cos(math.radians(to_lat + lat) / 2)
    return math.hypot(east, to_lat - lat) * METRES_PER_DEGREE


def shares_along(lon: Floats, lat: Floats) -> Floats:
    """How far along a short line each of its points lies, from 0 to 1."""
    along_m = np.append(0.0, np.hypot(*east_north_m(lon[:-1], lat[:-1], lon[1:], lat[1:])).cumsum())
    return along_m / along_m[-1] if along_m[-1] > 0 else np.linspace(0.0, 1.0, len(along_m))
