"""An osmnx graph or its GraphML, simplified or not, as the Extract that the builder takes."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise, zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from hybridroute._files import StrPath
from hybridroute.errors import InputError
from hybridroute.ingest.osm.collector import Collector
from hybridroute.ingest.osm.extract import (
    ACCESS_KEYS,
    HIGHWAYS,
    KNOWN_SPEED,
    NODE_KEYS,
    ROAD_KEYS,
    Extract,
)

MAX_GRAPHML_BYTES = 1_000_000_000

_TAG_KEYS = ROAD_KEYS | NODE_KEYS | {"name", "ref", "source", "destination"}
_STRICTEST_FIRST = ("no", "private", "agricultural", "delivery", "customers", "destination")
_SAVE_IT = "Save a street graph with osmnx.save_graphml."

_Shape = tuple[tuple[float, float], ...]  # the points between an edge's ends


@dataclass
class _Street:
    """An edge, with the edge back along it if there is one."""

    way_id: int
    tail: Any
    head: Any
    shape: _Shape
    tags: dict[str, str]
    runs_with_way: bool  # known to point as its OSM way does


def read_graphml(path: StrPath) -> Extract:
    """The roads in a file that osmnx saved."""
    import osmnx

    try:
        if Path(path).stat().st_size > MAX_GRAPHML_BYTES:
            raise InputError(
                f"{path} is larger than the limit of {MAX_GRAPHML_BYTES / 1e9:g} GB. "
                "Build from a .osm.pbf file instead."
            )
        graph = osmnx.load_graphml(Path(path))
    except InputError:
        raise
    except Exception as error:  # XML, networkx, shapely and osmnx each have errors of their own
        cause = getattr(error, "strerror", None) or str(error)[:200]
        raise InputError(f"Cannot read the GraphML file {path}: {cause}. {_SAVE_IT}") from error
    return read_graph(graph, Path(path).name.partition(".")[0])


def read_graph(graph: Any, name: str = "osmnx graph") -> Extract:
    """The roads of a graph, with the `elevation` of the nodes that have one."""
    if not hasattr(graph, "is_directed") or not graph.is_directed():
        raise InputError(
            "The graph must be a directed osmnx graph: an undirected one has lost its one-ways."
        )
    number = {node: position for position, node in enumerate(graph.nodes)}
    places = [_position(node, data) for node, data in graph.nodes(data=True)]
    heights_m = [_number(height_m) for _, height_m in graph.nodes(data="elevation")]
    collector = Collector()
    for way in _ways(_streets(graph)):
        nodes = [number[way[0].tail]]
        for street in way:
            tail, head = number[street.tail], number[street.head]
            nodes += [*range(len(places), len(places) + len(street.shape)), head]
            places += street.shape
            heights_m += [
                heights_m[tail] + share * (heights_m[head] - heights_m[tail])
                for share in _shares([places[tail], *street.shape, places[head]])
            ]
        collector.add_way(way[0].way_id, nodes, way[0].tags)
    tags = [_tags(data) for _, data in graph.nodes(data=True)]
    points = zip_longest(_to_degrees(graph, places), tags, heights_m)
    for node, ((lon, lat), node_tags, height_m) in enumerate(points):
        collector.add_node(node, lon, lat, node_tags, height_m=height_m)
    is_numbered = all(isinstance(n, int | np.integer) and abs(int(n)) < 2**62 for n in number)
    ids = np.array(list(number), np.int64) if is_numbered else None
    return replace(collector.finish(name), graph_ids=ids)


def _shares(line: list[tuple[float, float]]) -> list[float]:
    """How far along a line each of its inner points lies, from 0 to 1."""
    *inner, whole = accumulate(math.dist(*piece) for piece in pairwise(line))
    return [part / (whole or 1) for part in inner]


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan


def _position(node: Any, data: Mapping[str, Any]) -> tuple[float, float]:
    x, y = _number(data.get("x")), _number(data.get("y"))
    if not math.isfinite(x + y):
        raise InputError(f"The graph's node {node!r} has no position in `x` and `y`. {_SAVE_IT}")
    return x, y


def _to_degrees(graph: Any, places: list[tuple[float, float]]) -> list[tuple[float, float]]:
    import pyproj

    crs = graph.graph.get("crs", "EPSG:4326")
    try:
        project = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"The graph's `crs`, {crs!r:.80}, is not a coordinate system.") from error
    lon, lat = project.transform(*np.reshape(places, (-1, 2)).T)
    if not ((np.abs(lon) <= 180) & (np.abs(lat) <= 90)).all():
        raise InputError(
            f"The graph's `x` and `y` do not fit its `crs`, {crs!r:.80}. Set the right one."
        )
    return list(zip(lon.tolist(), lat.tolist(), strict=True))


def _values(value: Any) -> list[Any]:
    """The values of an attribute. Simplifying makes a list, in no order, of those that differ."""
    values = value if isinstance(value, list | tuple | set) else [value]
    return [value for value in values if value is not None and value == value]


def _tags(data: Mapping[str, Any]) -> dict[str, str]:
    tags = {}
    for key, value in data.items():
        if str(key).partition(":")[0] in _TAG_KEYS and (values := _values(value)):
            tags[key] = _merged(key, sorted(map(str, values)))
    return tags


def _merged(key: str, values: list[str]) -> str:
    """One value for several stretches of road. A car has to pass every one of them."""
    if len(values) == 1 or key in ("name", "ref"):
        return values[0]
    if key == "highway":
        return max(values, key=lambda value: (*HIGHWAYS, value).index(value))
    if key in ACCESS_KEYS:
        return min(values, key=lambda value: (*_STRICTEST_FIRST, value).index(value))
    if key.startswith("maxspeed"):
        return ";".join(values)
    return max(values, key=lambda value: value != "no")


def _shape(graph: Any, tail: Any, data: Mapping[str, Any]) -> _Shape:
    line = data.get("geometry")
    if line is None or getattr(line, "geom_type", None) != "LineString" or line.is_empty:
        return ()
    points = [point[:2] for point in line.coords]
    start = _position(tail, graph.nodes[tail])
    if math.dist(points[-1], start) < math.dist(points[0], start):
        points.reverse()
    return tuple(points[1:-1])


def _way_id(data: Mapping[str, Any]) -> int:
    ids = [_number(value) for value in _values(data.get("osmid"))]
    return int(min((value for value in ids if abs(value) < 2**53), default=0))


def _streets(graph: Any) -> list[_Street]:
    """The edges, opposite ones paired. They say which directions exist; `oneway` is not read."""
    own = str(graph.graph.get("created_with")).startswith("hybridroute")
    edges = []
    for tail, head, data in graph.edges(data=True):
        tags = _tags(data) | {"oneway": "yes"}
        # osmnx's speeds are averages over other roads, but ours are this road's.
        if own and "maxspeed" not in tags:
            tags[f"{KNOWN_SPEED}:forward"] = f"{_number(data.get('speed_kph')):.2f}"
        with_way = _values(data.get("reversed")) == [False]
        edges.append(_Street(_way_id(data), tail, head, _shape(graph, tail, data), tags, with_way))

    streets = []
    unpaired: dict[tuple[int, Any, Any, _Shape], list[_Street]] = defaultdict(list)
    for edge in sorted(edges, key=lambda edge: not edge.runs_with_way):
        if not (waiting := unpaired[edge.way_id, edge.head, edge.tail, edge.shape[::-1]]):
            unpaired[edge.way_id, edge.tail, edge.head, edge.shape].append(edge)
            streets.append(edge)
            continue
        street = waiting.pop()
        street.tags["oneway"] = "no"
        if street.runs_with_way and not edge.runs_with_way and not own:
            del street.tags["oneway"]  # osmnx makes untagged motorways two-way: the builder won't
        if edge.tags.get("maxspeed") not in (None, street.tags.get("maxspeed")):
            street.tags["maxspeed:backward"] = edge.tags["maxspeed"]
        if speed := edge.tags.get(f"{KNOWN_SPEED}:forward"):
            street.tags[f"{KNOWN_SPEED}:backward"] = speed
    return streets


def _ways(streets: list[_Street]) -> Iterator[list[_Street]]:
    """The ways as they were before they were cut into edges."""
    alike = defaultdict(list)
    for street in streets:
        alike[street.way_id, frozenset(street.tags.items())].append(street)
    for group in alike.values():
        yield from _chains(group)


def _chains(streets: list[_Street]) -> Iterator[list[_Street]]:
    """Streets joined end to end."""
    leaving: dict[Any, list[_Street]] = defaultdict(list)
    for street in streets:
        leaving[street.tail].append(street)
    heads = {street.head for street in streets}
    for node in sorted(leaving, key=heads.__contains__):  # open ends before rings
        while leaving[node]:
            chain = [leaving[node].pop()]
            while leaving.get(chain[-1].head):
                chain.append(leaving[chain[-1].head].pop())
            yield chain
