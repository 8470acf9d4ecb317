"""A route as one line of points, each with its distance from the start and its charge."""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.network.earth import Coordinate, shares_along
from hybridroute.planning.answer.values import BaseRoute, Segment


class RouteLine(NamedTuple):
    """The points of all segments, one after the other. Each segment has both of its ends."""

    lon: Floats
    lat: Floats
    height_m: Floats
    at_m: Floats
    charge: Floats
    first_point: Ints  # one more than there are segments

    def point_at(self, at_m: float) -> Coordinate:
        """Where the car is after a distance."""
        lon, lat, height_m = (
            float(np.interp(at_m, self.at_m, values))
            for values in (self.lon, self.lat, self.height_m)
        )
        return lon, lat, height_m


def route_line(route: BaseRoute) -> RouteLine:
    """The route's line. One that goes nowhere has its origin as its only point."""
    segments = route.segments
    if not segments:
        point = (route.origin.lon, route.origin.lat, 0.0, 0.0, route.charge_start)
        return RouteLine._make([*np.array([point]).T, np.zeros(1, dtype=np.int64)])
    starts_m = np.cumsum([0.0, *(segment.distance_m for segment in segments[:-1])])
    rows = np.concatenate([_rows(*pair) for pair in zip(segments, starts_m, strict=True)])
    first_point = np.cumsum([0, *(len(segment.coordinates) for segment in segments)])
    return RouteLine._make([*rows.T, first_point])


def _rows(segment: Segment, start_m: float) -> Floats:
    lon, lat, _ = np.array(segment.coordinates).T
    share = shares_along(lon, lat)
    charge = segment.charge_start + share * (segment.charge_end - segment.charge_start)
    return np.column_stack([segment.coordinates, start_m + share * segment.distance_m, charge])
