"""The index that finds the links near a point, and knows which of them lead anywhere."""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.ragged import offsets, owners, ranges
from hybridroute.network.graph import (
    Edges,
    Enclaves,
    Links,
    Points,
    RoadClass,
    Turns,
    WayFlag,
    Ways,
)

# The file format fixes these five.
CELLS_PER_DEGREE = 512  # a cell is 217 m high
COLUMNS = 360 * CELLS_PER_DEGREE + 1
SLACK_DEG = 0.0003  # every point of a link is this near, on each axis, to a cell that lists it
CAN_LEAVE = 1
CAN_ARRIVE = 2

ISLAND_M = 2000.0  # this much road, all within mutual reach, is a network in its own right


class Grid(NamedTuple):
    """The links in each cell of a worldwide grid. Only cells with roads are stored."""

    cell: Ints  # int64, rising: row * COLUMNS + column, counted from 90° S and 180° W
    first_link: Ints  # int64, into `link`, one more than there are cells
    link: Ints  # int32
    reach: Ints  # uint8 for each link: CAN_LEAVE it for the network, CAN_ARRIVE from there


def build_grid(
    ways: Ways, points: Points, links: Links, edges: Edges, turns: Turns, enclaves: Enclaves
) -> Grid:
    """Index the links by place, and mark the ones that are well connected."""
    cell, link = _cells_of_links(points, links)
    order = np.lexsort((link, cell))
    cell, link = _without_repeats(cell[order], link[order])
    cells, counts = np.unique(cell, return_counts=True)
    reach = _reach(ways, links, edges, turns, enclaves)
    return Grid(cells, offsets(counts), link.astype(np.int32), reach)


def links_within(grid: Grid, west: float, south: float, east: float, north: float) -> Ints:
    """The links that touch a box, in rising order. Some just outside it may be among them."""
    lon = np.clip([west - SLACK_DEG, east + SLACK_DEG], -180, 180)
    lat = np.clip([south - SLACK_DEG, north + SLACK_DEG], -90, 90)
    (low_row, high_row), (low_column, high_column) = np.divmod(_cell(lon, lat), COLUMNS)
    rows = np.arange(low_row, high_row + 1) * COLUMNS
    start = grid.first_link[np.searchsorted(grid.cell, rows + low_column)]
    end = grid.first_link[np.searchsorted(grid.cell, rows + high_column, side="right")]
    return np.unique(grid.link[ranges(start, np.maximum(end - start, 0))])


def _cell(lon: Floats, lat: Floats) -> Ints:
    row = ((lat + 90) * CELLS_PER_DEGREE).astype(np.int64)
    return row * COLUMNS + ((lon + 180) * CELLS_PER_DEGREE).astype(np.int64)


def _without_repeats(cell: Ints, link: Ints) -> tuple[Ints, Ints]:
    new = np.ones(len(cell), dtype=bool)
    new[1:] = (cell[1:] != cell[:-1]) | (link[1:] != link[:-1])
    return cell[new], link[new]


def _cells_of_links(points: Points, links: Links) -> tuple[Ints, Ints]:
    """Pairs of a cell and a link: at each point, and in between where points are far apart."""
    link = owners(links.first_point)
    at_points = _without_repeats(_cell(points.lon, points.lat), link)

    span_deg = np.maximum(np.abs(np.diff(points.lon)), np.abs(np.diff(points.lat)))
    piece = np.flatnonzero((link[1:] == link[:-1]) & (span_deg > 2 * SLACK_DEG))
    extra = (span_deg[piece] / (2 * SLACK_DEG)).astype(np.int64)
    share = ranges(np.ones_like(extra), extra) / np.repeat(extra + 1, extra)
    piece = np.repeat(piece, extra)
    lon, lat = (x[piece] + share * (x[piece + 1] - x[piece]) for x in (points.lon, points.lat))
    between = _without_repeats(_cell(lon, lat), link[piece])
    return np.concatenate((at_points[0], between[0])), np.concatenate((at_points[1], between[1]))


def _reach(ways: Ways, links: Links, edges: Edges, turns: Turns, enclaves: Enclaves) -> Ints:
    """For each link, whether legal turns lead from it to a core, and from a core to it."""
    tail, head = owners(turns.first_out), turns.to_edge
    level = edges.enclave[tail] == edges.enclave[head]
    core = _cores(ways, links, edges, tail[level], head[level])
    if not core.any():  # nothing but one-way roads: no link is a better end than another
        return np.full(len(links.way), CAN_LEAVE | CAN_ARRIVE, dtype=np.uint8)
    outward = enclaves.lead_out(edges.enclave[tail], edges.enclave[head])
    inward = enclaves.lead_out(edges.enclave[head], edges.enclave[tail])
    reach = np.zeros(len(links.way), dtype=np.uint8)
    reach[edges.link[_reached(core, head[outward], tail[outward])]] |= CAN_LEAVE
    reach[edges.link[_reached(core, tail[inward], head[inward])]] |= CAN_ARRIVE
    return reach


def _cores(ways: Ways, links: Links, edges: Edges, tail: Ints, head: Ints) -> Bools:
    """The edges of the largest strong component of the turn graph, and of any sizeable other."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    count = len(edges.link)
    graph = coo_array((np.ones(len(tail), dtype=bool), (tail, head)), shape=(count, count))
    _, component = connected_components(graph.tocsr(), connection="strong")
    in_cycle = np.zeros(count, dtype=bool)
    in_cycle[tail[component[tail] == component[head]]] = True

    # Yards and farm tracks count for little: however long, they are no town on an island.
    street = (ways.road_class < RoadClass.SERVICE) & (ways.flags & WayFlag.RESTRICTED.value == 0)
    weight_m = links.length_m * np.where(street[links.way], 1, 0.01) / np.diff(links.first_edge)
    size_m = np.bincount(component, weight_m[edges.link] * in_cycle)
    sizeable: Bools = size_m[component] >= min(ISLAND_M, size_m.max() / 2)
    return in_cycle & sizeable


def _reached(start: Bools, tail: Ints, head: Ints) -> Ints:
    """The edges that can be reached from any of those marked."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order

    root = len(start)
    exits = start[tail] & ~start[head]
    rest = ~start[tail] & ~start[head]
    tail = np.concatenate((np.full(exits.sum(), root), tail[rest]))
    head = np.concatenate((head[exits], head[rest]))
    graph = coo_array((np.ones(len(tail), dtype=bool), (tail, head)), shape=(root + 1, root + 1))
    found = breadth_first_order(graph.tocsr(), root, return_predecessors=False)
    return np.concatenate((np.flatnonzero(start), found[1:]))
