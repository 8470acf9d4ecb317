"""Checks that a network's arrays are what the kernels take them for. Kernels check no index."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from hybridroute._compute.arrays import Ints
from hybridroute._compute.ragged import owners
from hybridroute.network.base import BaseNetwork
from hybridroute.network.graph import Edges, Links, Points, RoadClass, Texts, Turns, Ways

LEAST_S = _TINY = 1e-6
_LONGEST_M = 4e7
_LONGEST_S = 1e7
_MOST_KINETIC_J_PER_KG = 1e6
_HEIGHTS_M = (-12_000, 12_000)


def require(holds: object, name: str) -> None:
    """Raise a ValueError about the named part unless something holds."""
    if not holds:
        raise ValueError(f"bad {name}")


def check_array(
    array: NDArray[Any],
    name: str,
    dtype: DTypeLike,
    length: int | None = None,
    within: tuple[float, float] | None = None,
) -> int:
    """Check a one-dimensional array's type, length and values, ends included. Give its length."""
    require(array.dtype == dtype and array.ndim == 1 and length in (None, len(array)), name)
    if array.dtype == bool:
        array, within = array.view(np.uint8), (0, 1)
    if within and len(array):
        require(within[0] <= array.min().item() and array.max().item() <= within[1], name)
    return len(array)


def check_offsets(
    first: Ints, name: str, dtype: DTypeLike, rows: int, items: int, *, at_least: int = 0
) -> None:
    """Check that some rows share out some items, in order."""
    check_array(first, name, dtype, rows + 1, (0, items))
    require(rows >= 0 and first[0] == 0 and first[-1] == items, name)
    require((np.diff(first) >= at_least).all(), name)


def check_texts(texts: Texts, name: str, count: int | None = None) -> int:
    """Check a list of strings, and give its length."""
    size = check_array(texts.utf8, name, np.uint8)
    count = texts.first_byte.size - 1 if count is None else count
    check_offsets(texts.first_byte, name, np.int64, count, size)
    return count


def check_graph(network: BaseNetwork) -> None:
    """Check the roads. Raise a ValueError that names the first array at fault."""
    links, edges = network.links, network.edges
    _check_links(links, _check_ways(network.ways), _check_points(network.points))
    _check_edges(edges, links)
    _check_turns(network.turns, len(edges.link))
    _check_heights(network.points, links)
    check_joined(network, owners(network.turns.first_out), network.turns.to_edge, "turns.to_edge")


def _check_ways(ways: Ways) -> int:
    count = check_array(ways.osm_id, "ways.osm_id", np.int64)
    check_texts(ways.name, "ways.name", count)
    check_array(ways.road_class, "ways.road_class", np.uint8, count, (0, max(RoadClass)))
    return check_array(ways.flags, "ways.flags", np.uint16, count)


def _check_points(points: Points) -> int:
    count = check_array(points.lon, "points.lon", np.float64, within=(-180, 180))
    check_array(points.lat, "points.lat", np.float64, count, (-90, 90))
    return check_array(points.height_m, "points.height_m", np.float32, count, _HEIGHTS_M)


def _check_links(links: Links, ways: int, points: int) -> None:
    count = check_array(links.way, "links.way", np.int32, within=(0, ways - 1))
    require(count, "links.way")
    check_array(links.tail, "links.tail", np.int32, count, (0, 2 * count - 1))
    check_array(links.head, "links.head", np.int32, count, (0, 2 * count - 1))
    check_array(links.length_m, "links.length_m", np.float32, count, (_TINY, _LONGEST_M))
    check_offsets(links.first_point, "links.first_point", np.int32, count, points, at_least=2)


def _check_edges(edges: Edges, links: Links) -> None:
    count = check_array(edges.link, "edges.link", np.int32)
    rows = len(links.way)
    check_offsets(links.first_edge, "links.first_edge", np.int32, rows, count, at_least=1)
    require((edges.link == owners(links.first_edge)).all(), "edges.link")
    check_array(edges.forward, "edges.forward", bool, count)
    check_array(edges.enclave, "edges.enclave", np.int32, count, (0, count))
    check_costs(edges, "edges", count, least_s=LEAST_S)


def _check_turns(turns: Turns, edges: int) -> None:
    count = check_array(turns.to_edge, "turns.to_edge", np.int32, within=(0, edges - 1))
    check_offsets(turns.first_out, "turns.first_out", np.int32, edges, count)
    check_array(turns.timed_ban, "turns.timed_ban", bool, count)
    check_costs(turns, "turns", count, least_s=0)


def check_costs(table: object, name: str, count: int, *, least_s: float) -> None:
    """Check a table's columns of time and kinetic energy."""
    for column, within in (
        ("duration_s", (least_s, _LONGEST_S)),
        ("kinetic_j_per_kg", (0, _MOST_KINETIC_J_PER_KG)),
    ):
        check_array(getattr(table, column), f"{name}.{column}", np.float32, count, within)


def _check_heights(points: Points, links: Links) -> None:
    """A jump in height would let a loop gain energy, and a search run for ever."""
    at_tail_m = points.height_m.take(links.first_point[:-1])
    at_head_m = points.height_m.take(links.first_point[1:] - 1)
    node_m = np.empty(2 * len(links.way), np.float32)
    node_m[links.tail], node_m[links.head] = at_tail_m, at_head_m
    require((node_m.take(links.tail) == at_tail_m).all(), "points.height_m")
    require((node_m.take(links.head) == at_head_m).all(), "points.height_m")


def check_joined(network: BaseNetwork, before: Ints, after: Ints, name: str) -> None:
    """Check that each of some turns leaves from the node where it arrives."""
    links, edges = network.links, network.edges
    tail, head = links.tail.take(edges.link), links.head.take(edges.link)
    reached = np.where(edges.forward, head, tail).take(before)
    require((reached == np.where(edges.forward, tail, head).take(after)).all(), name)
