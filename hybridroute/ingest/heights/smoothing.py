"""Fitting one smooth height to every point of a road graph, given noisy samples of the ground.

The fit minimises, summed along the roads, a robust loss on the distance from the samples and
penalties on slope, on slope beyond what roads have, and on the change of slope. Each round of
reweighting is one sparse solve.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute.ingest.heights.road_graph import RoadGraph, continuations
from hybridroute.ingest.heights.steepness import steepness
from hybridroute.network.earth import narrowing

# Each penalty is given as a length: roughly the distance over which it alone would average.
SLOPE_LENGTH_M = 10.0
STEEP_LENGTH_M = 600.0
# The bend's length follows the raster's cells. Those of 30 m still hold roofs and trees.
CELL_SIZES_M = (10.0, 30.0, 90.0)
BEND_LENGTHS_M = (30.0, 80.0, 110.0)
STEEP_BEND_SHARE = 0.35  # a steep street begins and ends abruptly
OUTLIER_M = 10.0  # a sample this far from the road counts for little

_ROUNDS = 8
_SETTLED_M = 0.5
_BLOCK_POINTS = 40_000  # a factorisation's cost grows faster than its size
_OVERLAP_DEG = 0.009  # of latitude: 1 km, beyond which a sample has no influence
_REACH_PIECES = 12


class Ground(NamedTuple):
    """A sample of the terrain for each point."""

    height_m: Floats
    weight_m: Floats  # the length of road that it stands for
    cell_m: Floats

    def at(self, chosen: Bools) -> "Ground":
        """Only some of the samples."""
        return Ground._make(column[chosen] for column in self)


def smooth(roads: RoadGraph, ground: Ground) -> Floats:
    """Heights that follow the ground; NaN at points that are connected to no sample."""
    height_m = np.full(len(roads.lon), np.nan)
    if halves := _halves(roads):
        for own, wider in halves:
            height_m[own] = smooth(roads.around(wider), ground.at(wider))[own[wider]]
    elif (held := roads.joined_to(ground.weight_m > 0)).any():
        height_m[held] = _fit(roads.around(held), ground.at(held))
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


def _fit(roads: RoadGraph, ground: Ground) -> Floats:
    """Iteratively reweighted least squares. Later rounds revisit only what is still moving."""
    ground_m, weight_m = np.nan_to_num(ground.height_m), ground.weight_m
    onward = continuations(roads)
    cell_m = np.maximum(ground.cell_m[roads.tail], ground.cell_m[roads.head])
    bend_m = np.interp(cell_m, CELL_SIZES_M, BEND_LENGTHS_M)
    limit, is_steep = steepness(roads, onward, np.where(weight_m > 0, ground_m, np.nan), bend_m)
    bend_m[is_steep] *= STEEP_BEND_SHARE
    grades = roads.grades()
    bends = _grade_changes(roads, onward, bend_m) @ grades
    fixed = bends.T @ bends
    fixed += SLOPE_LENGTH_M**2 * grades.T @ sparse.diags_array(roads.length_m) @ grades
    fixed = fixed.tocsr()
    neighbours = abs(grades.T @ grades).tocsr()

    height_m = solve_symmetric(fixed + sparse.diags_array(weight_m), weight_m * ground_m)
    moving = (weight_m > 0) & (np.abs(height_m - ground_m) > OUTLIER_M / 2)
    moving |= roads.at_points(np.abs(grades @ height_m) > limit) > 0
    for _ in range(_ROUNDS):
        if not moving.any():
            break
        for _ in range(_REACH_PIECES):
            moving |= neighbours @ moving > 0
        free = np.flatnonzero(moving)
        pull = weight_m / (1 + ((height_m - ground_m) / OUTLIER_M) ** 2)
        grade = grades @ height_m
        excess = grade - np.clip(grade, -limit, limit)
        stiffness = STEEP_LENGTH_M**2 * roads.length_m * (excess != 0)
        force = pull * (ground_m - height_m) - fixed @ height_m - grades.T @ (stiffness * excess)
        local = grades[:, free]
        matrix = fixed[free][:, free] + local.T @ sparse.diags_array(stiffness) @ local
        step_m = solve_symmetric(matrix + sparse.diags_array(pull[free]), force[free])
        height_m[free] += step_m
        moving[free] = np.abs(step_m) > _SETTLED_M
    return height_m


def _grade_changes(roads: RoadGraph, onward: Ints, bend_m: Floats) -> Any:
    """The matrix from grades to their changes, scaled so that squares sum to the penalty."""
    count, every = len(roads.tail), np.arange(len(onward))
    once = (every < onward) | (onward[onward] != every)
    ends = np.column_stack([every[once], onward[once]])
    pieces = ends % count
    scale = bend_m[pieces].min(axis=1) ** 2 / np.sqrt(roads.length_m[pieces].mean(axis=1))
    values = np.where(ends < count, 1.0, -1.0) * scale[:, None]
    rows = np.arange(0, pieces.size + 1, 2)
    return sparse.csr_array((values.ravel(), pieces.ravel(), rows), (len(pieces), count))
