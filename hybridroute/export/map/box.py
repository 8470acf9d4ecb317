"""The area that a map shows."""

from typing import NamedTuple

from hybridroute._compute.arrays import Floats
from hybridroute.network.earth import narrowing


class Box(NamedTuple):
    """An area in degrees."""

    west: float
    south: float
    east: float
    north: float

    def widened(self, share: float, least_deg: float) -> "Box":
        """The box with a margin: a share of its longer side, the same on the ground all round."""
        squeeze = float(narrowing((self.south + self.north) / 2))
        side = max((self.east - self.west) * squeeze, self.north - self.south)
        margin = max(share * side, least_deg)
        return Box(
            self.west - margin / squeeze,
            max(self.south - margin, -85.0),
            self.east + margin / squeeze,
            min(self.north + margin, 85.0),
        )

    def corners(self) -> list[list[float]]:
        """The box as Leaflet takes it."""
        return [[self.south, self.west], [self.north, self.east]]


def box_around(lon_lat: Floats) -> Box:
    """The smallest box that holds some rows of longitude and latitude."""
    return Box(*lon_lat.min(axis=0).tolist(), *lon_lat.max(axis=0).tolist())
