"""Fitting one smooth height to every point of a road graph, given noisy samples of the ground.

The fit minimises, summed along the roads, a robust loss on the distance from the samples and
penalties on slope, on slope beyond what roads have, and on the change of slope. Each round of
reweighting is one sparse solve.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.ragged import offsets
from hybridroute.network.earth import narrowing

# Each penalty is given as a length: roughly the distance over which it alone would average.
SLOPE_LENGTH_M = 10.0
BEND_LENGTH_M = 110.0
STEEP_LENGTH_M = 600.0
STEEP_GRADE = 0.13
OUTLIER_M = 10.0  # a sample this far from the road counts for little

_ROUNDS = 8
_SETTLED_M = 0.5
_BLOCK_POINTS = 40_000  # a factorisation's cost grows faster than its size
_OVERLAP_DEG = 0.009  # of latitude: 1 km, beyond which a sample has no influence
_REACH_PIECES = 12


class RoadGraph(NamedTuple):
    """Points, and the straight pieces of road between them."""

    lon: Floats
    lat: Floats
    tail: Ints
    head: Ints
    length_m: Floats  # above zero

    def pieces(self, chosen: Bools) -> "RoadGraph":
        """The same points with only some of the pieces."""
        return self._replace(
            tail=self.tail[chosen], head=self.head[chosen], length_m=self.length_m[chosen]
        )

    def around(self, chosen: Bools) -> "RoadGraph":
        """Only some of the points, in their order, with the pieces between them."""
        kept = self.pieces(chosen[self.tail] & chosen[self.head])
        number = np.cumsum(chosen, dtype=np.int32) - 1
        return RoadGraph(
            self.lon[chosen], self.lat[chosen], number[kept.tail], number[kept.head], kept.length_m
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


def smooth(roads: RoadGraph, ground_m: Floats, weight_m: Floats) -> Floats:
    """Heights that follow samples, each of which stands for `weight_m` of road.

    The result is NaN at points that are connected to no sample.
    """
    height_m = np.full(len(ground_m), np.nan)
    if halves := _halves(roads):
        for own, wider in halves:
            height_m[own] = smooth(roads.around(wider), ground_m[wider], weight_m[wider])[
                own[wider]
            ]
    elif (held := roads.joined_to(weight_m > 0)).any():
        height_m[held] = _fit(roads.around(held), ground_m[held], weight_m[held])
    return height_m


def solve_symmetric(matrix: Any, right: Floats) -> Floats:
    """The solution of a sparse positive definite system."""
    factors = splu(
        matrix.tocsc(),
        permc_spec="COLAMD",  # minimum degree takes minutes on a regular grid of streets
        diag_pivot_thresh=0,
        relax=1,  # roads give almost no dense blocks to look for
        panel_size=1,
        options={"SymmetricMode": True},
    )
    solution: Floats = factors.solve(right)
    return solution


def _halves(roads: RoadGraph) -> list[tuple[Bools, Bools]]:
    """The points in two halves, each without and with an overlap; none if they are few enough."""
    if len(roads.lon) <= _BLOCK_POINTS:
        return []
    east = roads.lon * narrowing(roads.lat.mean())
    offset = max(east, roads.lat, key=np.std)
    offset = offset - np.median(offset)
    halves = [(offset < 0, offset < _OVERLAP_DEG), (offset >= 0, offset > -_OVERLAP_DEG)]
    return halves if all(wider.mean() < 0.8 for _, wider in halves) else []


def _fit(roads: RoadGraph, ground_m: Floats, weight_m: Floats) -> Floats:
    """Iteratively reweighted least squares. Later rounds revisit only what is still moving."""
    ground_m = np.nan_to_num(ground_m)
    grades = roads.grades()
    bends = _grade_changes(roads) @ grades
    fixed = BEND_LENGTH_M**4 * bends.T @ bends
    fixed += SLOPE_LENGTH_M**2 * grades.T @ sparse.diags_array(roads.length_m) @ grades
    fixed = fixed.tocsr()
    neighbours = abs(grades.T @ grades).tocsr()

    height_m = solve_symmetric(fixed + sparse.diags_array(weight_m), weight_m * ground_m)
    moving = (weight_m > 0) & (np.abs(height_m - ground_m) > OUTLIER_M / 2)
    moving |= roads.at_points(np.abs(grades @ height_m) > STEEP_GRADE) > 0
    for _ in range(_ROUNDS):
        if not moving.any():
            break
        for _ in range(_REACH_PIECES):
            moving |= neighbours @ moving > 0
        free = np.flatnonzero(moving)
        pull = weight_m / (1 + ((height_m - ground_m) / OUTLIER_M) ** 2)
        grade = grades @ height_m
        excess = grade - np.clip(grade, -STEEP_GRADE, STEEP_GRADE)
        stiffness = STEEP_LENGTH_M**2 * roads.length_m * (excess != 0)
        force = pull * (ground_m - height_m) - fixed @ height_m - grades.T @ (stiffness * excess)
        local = grades[:, free]
        matrix = fixed[free][:, free] + local.T @ sparse.diags_array(stiffness) @ local
        step_m = solve_symmetric(matrix + sparse.diags_array(pull[free]), force[free])
        height_m[free] += step_m
        moving[free] = np.abs(step_m) > _SETTLED_M
    return height_m


def _grade_changes(roads: RoadGraph) -> Any:
    """The matrix from grades to their changes, scaled so that squares sum to an integral."""
    first, second = _continuations(roads)
    count = len(roads.tail)
    pieces = np.column_stack([first, second]) % count
    outwards = np.where(np.column_stack([first, second]) < count, 1.0, -1.0)
    values = outwards / np.sqrt(roads.length_m[pieces].mean(axis=1, keepdims=True))
    rows = np.arange(0, pieces.size + 1, 2)
    return sparse.csr_array((values.ravel(), pieces.ravel(), rows), (len(pieces), count))


def _continuations(roads: RoadGraph) -> tuple[Ints, Ints]:
    """Pairs of piece ends (tails, then heads) that form one road through a point.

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
    ends = np.arange(len(point))
    once = (ends < partner) | (partner[partner] != ends)
    return order[once], order[partner[once]]
