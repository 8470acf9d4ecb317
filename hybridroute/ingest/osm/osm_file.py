"""Reading an OSM file, PBF or XML, plain or compressed, in whatever order its objects come."""

import itertools
import re
import struct
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import osmium
from osmium.filter import IdFilter, KeyFilter

from hybridroute.errors import InputError
from hybridroute.ingest.osm.collector import Collector
from hybridroute.ingest.osm.extract import (
    FEATURE_MARKS,
    NODE_KEYS,
    Extract,
    Tags,
    is_feature,
    is_ferry_route,
    is_road,
    is_traffic_zone,
    water_kind,
)
from hybridroute.ingest.osm.file_forms import OsmFile, open_osm_file

# Only objects with one of these keys reach Python. `building` would let in too many.
_NODE_MARKS = (*FEATURE_MARKS, "aeroway", *(NODE_KEYS - {"opening_hours"}))
_WAY_MARKS = (*FEATURE_MARKS, "aeroway", "highway", "route", "natural", "waterway", "boundary")
_NO_FERRY = frozenset({"highway", "man_made", "amenity", "building", "public_transport"})  # piers
_MAX_FILTERED_ID = 2**40  # IdFilter takes memory in proportion to its highest id
_READING_ERRORS = (RuntimeError, ValueError, EOFError, OSError, zlib.error)
_WKB_HEADER_BYTES = 9
_SUFFIXES = re.compile(r"(-latest)?(\.(osm|osh|xml|pbf|gz|bz2))+$", re.IGNORECASE)


def read_osm_file(path: Path) -> Extract:
    """The roads, restrictions and named things in a file."""
    return read_osm_files([path], _SUFFIXES.sub("", path.name))


def read_osm_files(
    paths: Sequence[Path], name: str, keep: Callable[[Any], bool] = lambda _: True
) -> Extract:
    """The objects of several files that pass `keep`. A road in two is taken from the first."""
    with_history: set[Path] = set()
    while True:
        collector, roads = Collector(), set[int]()
        try:
            for path in paths:
                with open_osm_file(path, has_history=path in with_history) as file:
                    _Reader(file, collector, keep, roads).read()
        except _HistoryFound:
            with_history.add(path)
        except (*_READING_ERRORS, osmium.InvalidLocationError) as error:
            raise InputError(
                f"The OSM file {path} is damaged, cut short or not OSM data ({error}). "
                "Download or export it again."
            ) from error
        else:
            return collector.finish(name)


class _HistoryFound(Exception):  # noqa: N818
    """A file has two versions of one road, though its header does not say so."""


class _Reader:
    """Nodes are read in one pass and ways in the next, so ways may come first in the file."""

    def __init__(
        self, file: OsmFile, collector: Collector, keep: Callable[[Any], bool], roads: set[int]
    ) -> None:
        self._file = file
        self._collector = collector
        self._locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        self._locations.ignore_errors()
        self._for_ways = () if file.has_way_locations else (self._locations,)
        self._versions: dict[int, int] = {}  # of this file's roads
        self._wkb = osmium.geom.WKBFactory()
        self._keep = keep
        self._roads = roads  # those already taken
        self._ferry_ways: dict[int, str] = {}  # with their relation's kind of route
        self._multipolygons: dict[int, tuple[Tags, list[Sequence[float]]]] = {}
        self._multipolygons_of_way: defaultdict[int, list[int]] = defaultdict(list)

    def read(self) -> None:
        node_filter = KeyFilter(*_NODE_MARKS)
        node_filter.enable_for(osmium.osm.NODE)
        kinds = osmium.osm.NODE | osmium.osm.RELATION
        for item in self._objects(kinds, self._locations, node_filter):
            if item.is_relation():
                self._add_relation(item)
            elif item.location.valid():
                self._collector.add_node(item.id, item.lon, item.lat, _tags(item))
        for way in self._objects(osmium.osm.WAY, KeyFilter(*_WAY_MARKS), *self._for_ways):
            tags = _tags(way)
            if is_road(tags):
                self._add_road(way, tags)
            elif _is_shape(tags):
                self._collector.add_shape([self._line(way)], tags, ("w", way.id))
        self._read_members()

    def _objects(self, kinds: Any, *handlers: Any) -> Iterator[Any]:
        with osmium.io.Reader(self._file.file, kinds) as reader:
            yield from filter(self._keep, osmium.OsmFileIterator(reader, *handlers))

    def _add_relation(self, relation: Any) -> None:
        kind = "multipolygon" if is_traffic_zone(relation.tags) else relation.tags.get("type", "")
        if not kind.startswith(("restriction", "multipolygon", "associatedStreet", "street")) and (
            not is_ferry_route(relation.tags)
        ):
            return
        tags = _tags(relation)
        if kind == "multipolygon" and (relation.id in self._multipolygons or not _is_shape(tags)):
            return
        members = [(member.type, member.ref, member.role) for member in relation.members]
        ways = [(ref, role) for member_kind, ref, role in members if member_kind == "w"]
        if kind == "multipolygon":
            self._multipolygons[relation.id] = tags, []
            for way, _ in ways:
                self._multipolygons_of_way[way].append(relation.id)
        elif kind == "route":
            self._ferry_ways |= {way: tags["route"] for way, role in ways if not role}
        self._collector.add_relation(relation.id, members, tags)

    def _read_members(self) -> None:
        """Read the ways that matter only as parts of a relation."""
        wanted = {*self._multipolygons_of_way, *(self._ferry_ways.keys() - self._roads)}
        if not wanted:
            return
        filters = [IdFilter(wanted)] if min(wanted) > 0 and max(wanted) < _MAX_FILTERED_ID else []
        for way in self._objects(osmium.osm.WAY, *filters, *self._for_ways):
            for relation in self._multipolygons_of_way.pop(way.id, ()):
                self._multipolygons[relation][1].append(self._line(way))
            if way.id in self._ferry_ways and not _NO_FERRY.intersection(tags := _tags(way)):
                self._add_road(way, {**tags, "route": self._ferry_ways[way.id]})
        for relation, (tags, lines) in self._multipolygons.items():
            self._collector.add_shape(lines, tags, ("r", relation))

    def _add_road(self, way: Any, tags: Tags) -> None:
        if (version := way.version) and self._versions.setdefault(way.id, version) != version:
            raise _HistoryFound
        if way.id in self._roads:  # files joined end to end hold the ways on their border twice
            return
        self._roads.add(way.id)
        node_ids = []
        for node in _nodes(way):
            node_ids.append(node.ref)
            if place := self._place(node):
                self._collector.add_node(node_ids[-1], *place)
        self._collector.add_way(way.id, node_ids, tags)

    def _line(self, way: Any) -> Sequence[float]:
        """The lon and lat of each known node in turn."""
        try:
            points = bytes.fromhex(self._wkb.create_linestring(way))[_WKB_HEADER_BYTES:]
        except (RuntimeError, osmium.InvalidLocationError):
            return [degrees for node in _nodes(way) for degrees in self._place(node) or ()]
        return struct.unpack(f"{len(points) // 8}d", points)

    def _place(self, node: Any) -> tuple[float, float] | None:
        if (location := node.location).valid():
            return location.lon, location.lat
        is_unindexed = node.ref < 0 or self._file.has_way_locations
        return self._unindexed_nodes.get(node.ref) if is_unindexed else None

    @cached_property
    def _unindexed_nodes(self) -> dict[int, tuple[float, float]]:
        """The nodes that osmium does not locate for ways.

        It skips negative ids, which an editor gives to new nodes. Where ways carry positions of
        their own, it is not used at all, as it would wipe them.
        """
        with osmium.io.Reader(self._file.file, osmium.osm.NODE) as reader:
            nodes: Any = osmium.OsmFileIterator(reader)
            return {
                node.id: (node.lon, node.lat)
                for node in nodes
                if (node.id < 0 or self._file.has_way_locations) and node.location.valid()
            }


def _is_shape(tags: Tags) -> bool:
    return is_feature(tags) or water_kind(tags) is not None or is_traffic_zone(tags)


def _nodes(way: Any) -> Iterator[Any]:
    return itertools.islice(way.nodes, len(way.nodes))


def _tags(item: Any) -> Tags:
    # Stopping by count spares a C++ exception for each object, which costs more than its tags.
    return dict(itertools.islice(item.tags, len(item.tags)))
