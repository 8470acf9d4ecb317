"""The roads as the height fit sees them.

Each piece has two *ends*: the tails of all pieces are numbered first, and then their heads.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.ragged import offsets
from hybridroute.network.earth import narrowing


class RoadGraph(NamedTuple):
    """Points, and the straight pieces of road between them."""

    lon: Floats
    lat: Floats
    tail: Ints
    head: Ints
    length_m: Floats  # above zero
    road_class: Ints
    incline: Floats  # the steepest grade that is mapped; 0 where none is

    def pieces(self, chosen: Bools) -> "RoadGraph":
        """The same points with only some of the pieces."""
        return self._replace(
            tail=self.tail[chosen],
            head=self.head[chosen],
            length_m=self.length_m[chosen],
            road_class=self.road_class[chosen],
            incline=self.incline[chosen],
        )

    def around(self, chosen: Bools) -> "RoadGraph":
        """Only some of the points, in their order, with the pieces between them."""
        kept = self.pieces(chosen[self.tail] & chosen[self.head])
        number = np.cumsum(chosen, dtype=np.int32) - 1
        return kept._replace(
            lon=self.lon[chosen],
            lat=self.lat[chosen],
            tail=number[kept.tail],
            head=number[kept.head],
        )

    def at_points(self, per_piece: Floats | Bools) -> Floats:
        """For each point, the sum over the pieces that touch it."""
        count = len(self.lon)
        sums = np.bincount(self.tail, per_piece, count) + np.bincount(self.head, per_piece, count)
        return sums.astype(np.float64)

    def adjacency(self) -> Any:
        """Lengths as a sparse matrix, to be read without direction. Parallel pieces add up."""
        return sparse.csr_array((self.length_m, (self.tail, self.head)), (len(self.lon),) * 2)

    def joined_to(self, points: Bools) -> Bools:
        """Which points are connected to any of the given ones."""
        count, component = connected_components(self.adjacency(), directed=False)
        joined: Bools = np.bincount(component[points], minlength=count)[component] > 0
        return joined

    def grades(self) -> Any:
        """The matrix that turns heights of points into grades of pieces."""
        values = np.column_stack([-1 / self.length_m, 1 / self.length_m]).ravel()
        columns = np.column_stack([self.tail, self.head]).ravel()
        first = np.arange(0, len(columns) + 1, 2)
        return sparse.csr_array((values, columns, first), (len(self.tail), len(self.lon)))


def continuations(roads: RoadGraph) -> Ints:
    """For each end, the end at the same point by which its road goes on; itself if there is none.

    At a junction each road goes on into the straightest other, if that turns by less than 60°.
    A side road is free to leave at a grade of its own.
    """
    point, far = np.concatenate([roads.tail, roads.head]), np.concatenate([roads.head, roads.tail])
    east = (roads.lon[far] - roads.lon[point]) * narrowing(roads.lat[point])
    bearing = np.arctan2(east, roads.lat[far] - roads.lat[point])
    order = np.argsort(point, kind="stable")
    point, bearing = point[order], bearing[order]
    degree = np.bincount(point, minlength=len(roads.lon))
    start, degree = offsets(degree)[point], degree[point]
    partner = np.arange(len(point))
    straightest = np.where(degree == 2, -2.0, 0.5)
    ends = np.arange(len(point))
    for shift in range(1, min(degree.max(initial=0), 8)):
        ends = ends[degree[ends] > shift]
        other = start[ends] + (ends - start[ends] + shift) % degree[ends]
        straightness = -np.cos(bearing[ends] - bearing[other])
        better = straightness > straightest[ends]
        partner[ends[better]], straightest[ends[better]] = other[better], straightness[better]
    onward = np.empty_like(order)
    onward[order] = order[partner]
    return onward
