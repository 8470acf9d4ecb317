"""Heights of roads from heights of the ground.

Every point gets one height, so no loop of roads gains or loses any.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute.errors import InputError
from hybridroute.ingest.heights.rasters import COARSE_CELL_M, Samples, name_tiles, plausible
from hybridroute.ingest.heights.road_graph import RoadGraph
from hybridroute.ingest.heights.smoothing import Ground, smooth, solve_symmetric
from hybridroute.network.earth import narrowing
from hybridroute.network.graph import RoadClass

Terrain = Callable[[Floats, Floats], Samples]  # from longitudes and latitudes

GROUND, TUNNEL, BRIDGE, FERRY = range(4)
MAX_OUTSIDE_SHARE = 0.05

_SHORTEST_M = 0.1
_APPROACH_M = 25.0  # this near a bridge or tunnel, a raster's cell mixes road with valley or hill
_APPROACH_TRUST = 0.1
_STRUCTURE_GRADE = 0.06  # tunnels and bridges are seldom steeper
_PIER_M = 500.0
_SEABED_M = -8.0  # below the lowest polder


class Heights(NamedTuple):
    """The heights of a road graph's points."""

    height_m: Floats
    filled_share: float  # of the road length: void, junk or outside the rasters


def road_heights(
    lon: Floats,
    lat: Floats,
    tail: Ints,
    head: Ints,
    length_m: Floats,
    structure: Ints,
    terrain: Terrain,
    *,
    road_class: Ints | int = RoadClass.UNCLASSIFIED,
    incline: Floats | float = 0.0,
) -> Heights:
    """Believable heights for the points of straight pieces, each of some 50 m at most.

    Roads on the ground follow the terrain, smoothed. Tunnels, bridges, ferries and roads without
    data run evenly between the heights at their ends. A piece's class and mapped incline say how
    steep it may be.
    """
    network = RoadGraph(
        lon,
        lat,
        tail,
        head,
        length_m=np.maximum(length_m, _SHORTEST_M, dtype=np.float64),
        road_class=np.broadcast_to(road_class, len(tail)),
        incline=np.broadcast_to(incline, len(tail)),
    )
    roads, kind = network.pieces(structure != FERRY), structure[structure != FERRY]
    road_m = roads.at_points(roads.length_m / 2)
    ground_m, cell_m = _ground(roads, road_m, terrain)
    ashore = _distance_m(roads, network.at_points(structure == FERRY) > 0, _PIER_M) > _PIER_M
    ground_m[~ashore & (ground_m < _SEABED_M)] = np.nan

    weight_m = _trust_m(roads, kind, ground_m)
    if not weight_m.any():
        raise InputError(
            "The elevation data has no height under any road: every cell there is void or junk. "
            "Give other rasters with --dem, or build without hills with --flat."
        )
    # The fit carries a slope on to a road's end, which can take it past all the ground there is.
    span_m = ground_m[weight_m > 0].min(), ground_m[weight_m > 0].max()
    fitted_m = smooth(roads, Ground(ground_m, weight_m, cell_m))
    height_m = np.where(weight_m > 0, fitted_m.clip(*span_m), np.nan)
    _interpolate(roads, height_m)
    _interpolate(network, height_m)
    _level_islands(network, height_m)
    return Heights(height_m, float(road_m[np.isnan(ground_m)].sum() / road_m.sum()))


def _ground(roads: RoadGraph, road_m: Floats, terrain: Terrain) -> tuple[Floats, Floats]:
    """The terrain's heights and cell sizes. None is asked for at sea, where tiles may be absent."""
    ground_m, cell_m = np.full(len(road_m), np.nan), np.full(len(road_m), COARSE_CELL_M)
    asked = np.flatnonzero(road_m)
    if not len(asked):
        return ground_m, cell_m
    samples = terrain(roads.lon[asked], roads.lat[asked])
    outside = asked[~samples.covered]
    share = road_m[outside].sum() / road_m.sum()
    if share > MAX_OUTSIDE_SHARE:
        raise InputError(
            f"{100 * share:.1f} % of the road length lies outside the elevation data, and at most "
            f"{100 * MAX_OUTSIDE_SHARE:g} % can be filled in. Add "
            f"{name_tiles(roads.lon[outside], roads.lat[outside])} with --dem, cut the roads down "
            "with --bbox, or build without hills with --flat."
        )
    ground_m[asked], cell_m[asked] = plausible(samples.height_m), samples.cell_m
    return ground_m, cell_m


def _trust_m(roads: RoadGraph, kind: Ints, ground_m: Floats) -> Floats:
    """The length of road for which each sample speaks; 0 where the road is not on the ground."""
    on_ground = roads.at_points(kind == GROUND) > 0
    weight_m = roads.at_points((kind == GROUND) * roads.length_m / 2)
    near_structure = _distance_m(roads, roads.at_points(kind != GROUND) > 0, _APPROACH_M)
    weight_m[near_structure <= _APPROACH_M] *= _APPROACH_TRUST
    weight_m[np.isnan(ground_m)] = 0

    # A structure that just ends may come out into the open there, or be cut off under a mountain.
    ends = ~on_ground & (roads.at_points(np.ones(len(kind))) == 1) & ~np.isnan(ground_m)
    if ends.any():
        distance_m, _, portal = dijkstra(
            roads.pieces(kind != GROUND).adjacency(),
            directed=False,
            indices=np.flatnonzero(weight_m),
            min_only=True,
            return_predecessors=True,
        )
        rise_m = np.abs(ground_m - ground_m[np.maximum(portal, 0)])
        ends &= (portal < 0) | (rise_m <= _STRUCTURE_GRADE * distance_m)
        weight_m[ends] = _APPROACH_M
    return weight_m


def _distance_m(roads: RoadGraph, sources: Bools, limit_m: float) -> Floats:
    """The distance by road to the nearest source; infinite past the limit."""
    distance_m: Floats = dijkstra(
        roads.adjacency(),
        directed=False,
        indices=np.flatnonzero(sources),
        min_only=True,
        limit=limit_m,
    )
    return distance_m


def _interpolate(roads: RoadGraph, height_m: Floats) -> None:
    """Fill in the unknown heights that are connected to known ones, evenly by distance."""
    unknown = np.isnan(height_m)
    gaps = roads.pieces(unknown[roads.tail] | unknown[roads.head])
    free = np.flatnonzero(unknown & gaps.joined_to(~unknown))
    if len(free):
        grades = gaps.grades()
        force = grades[:, free].T @ sparse.diags_array(gaps.length_m)
        known_grade = grades @ np.nan_to_num(height_m)
        height_m[free] = solve_symmetric(force @ grades[:, free], -(force @ known_grade))


def _level_islands(roads: RoadGraph, height_m: Floats) -> None:
    """Give each group of roads with no height at all that of the nearest road with one."""
    unknown = np.isnan(height_m)
    if not unknown.any():
        return
    place = np.column_stack([roads.lon * narrowing(roads.lat.mean()), roads.lat])
    tree = KDTree(place[~unknown], balanced_tree=False, compact_nodes=False)
    _, island = connected_components(roads.around(unknown).adjacency(), directed=False)
    _, first = np.unique(island, return_index=True)
    _, nearest = tree.query(place[unknown][first])
    height_m[unknown] = height_m[~unknown][nearest][island]
