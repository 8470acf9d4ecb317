"""Distances on the ground, with the Earth taken as flat between two points that are near."""

import math

import numpy as np

from hybridroute._compute.arrays import Floats

METRES_PER_DEGREE = 111_195.0

Coordinate = tuple[float, float, float]  # lon, lat, height in metres


def narrowing(lat: Floats | float) -> Floats:
    """A degree of longitude over one of latitude. It stops short of 0, so that it can divide."""
    return np.asarray(np.maximum(np.cos(np.radians(lat)), 0.01))


def plane_m(lon: Floats, lat: Floats, true_at_lat: Floats | float) -> Floats:
    """Points as rows of metres east and north, on a map that is true to scale at some latitude."""
    return np.column_stack([lon * narrowing(true_at_lat), lat]) * METRES_PER_DEGREE


def east_north_m(lon: Floats, lat: Floats, to_lon: Floats, to_lat: Floats) -> tuple[Floats, Floats]:
    """The vector from each point to its partner, the short way across longitude 180."""
    east = ((to_lon - lon + 180) % 360 - 180) * narrowing((to_lat + lat) / 2)
    return east * METRES_PER_DEGREE, (to_lat - lat) * METRES_PER_DEGREE


def steps_m(lon: Floats, lat: Floats) -> Floats:
    """The vector from each point of a line to the next, as two rows."""
    return np.stack(east_north_m(lon[:-1], lat[:-1], lon[1:], lat[1:]))


def apart_m(one: tuple[float, float], other: tuple[float, float]) -> float:
    """The distance between two (lat, lon). It avoids numpy, which is slow on one pair."""
    (lat, lon), (to_lat, to_lon) = one, other
    east = ((to_lon - lon + 180) % 360 - 180) * math.cos(math.radians(to_lat + lat) / 2)
    return math.hypot(east, to_lat - lat) * METRES_PER_DEGREE


def shares_along(lon: Floats, lat: Floats) -> Floats:
    """How far along a short line each of its points lies, from 0 to 1."""
    along_m = np.append(0.0, np.hypot(*steps_m(lon, lat)).cumsum())
    return along_m / along_m[-1] if along_m[-1] > 0 else np.linspace(0.0, 1.0, len(along_m))
