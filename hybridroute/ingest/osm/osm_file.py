"""Reading an OSM file, PBF or XML, plain or compressed, in whatever order its objects come."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import osmium
from osmium.filter import IdFilter, KeyFilter

from hybridroute.errors import InputError
from hybridroute.ingest.osm.extract import NODE_KEYS, Collector, Extract, Tags, is_road

_FEATURE_MARKS = ("name", "addr:housenumber")
_MAX_FILTERED_ID = 2**40  # IdFilter takes memory in proportion to its highest id
_SUFFIXES = re.compile(r"(-latest)?(\.(osm|xml|pbf|gz|bz2))+$", re.IGNORECASE)


def read_osm_file(path: Path) -> Extract:
    """The roads, restrictions and named things in a file."""
    file = osmium.io.File(str(path.absolute()), _format(path))
    collector = Collector()
    try:
        _Reader(file, collector).read()
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"The OSM file {path} is damaged, cut short or not OSM data ({error}). "
            "Download or export it again."
        ) from error
    return collector.finish(_SUFFIXES.sub("", path.name))


def _format(path: Path) -> str:
    """The format that a file's first bytes show, whatever its name says."""
    try:
        with path.open("rb") as file:
            start = file.read(256)
    except OSError as error:
        raise InputError(
            f"Cannot read the OSM file {path}: {error.strerror}. Check the path. If it is a place "
            "to download, add a comma and its country."
        ) from error
    if not start:
        raise InputError(f"The OSM file {path} is empty. Download or export it again.")
    if b"OSMHeader" in start[:32]:
        return "pbf"
    if start.startswith((b"\x1f\x8b", b"BZh")):
        return "osm.bz2" if start.startswith(b"BZh") else "osm.gz"
    if start.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<"):
        return "osm"
    raise InputError(
        f"{path} is not an OSM file. Give a .osm.pbf, .osm, .osm.gz or .osm.bz2 file, such as "
        "those at https://download.geofabrik.de."
    )


@dataclass
class _Outline:
    """A feature that is a way or a multipolygon."""

    tags: Tags
    places: list[tuple[float, float]] = field(default_factory=list)
    negative_ids: list[int] = field(default_factory=list)

    def extend(self, way: Any) -> None:
        for node in way.nodes:
            if (location := node.location).valid():
                self.places.append((location.lon, location.lat))
            elif node.ref < 0:
                self.negative_ids.append(node.ref)

    def add_to(self, collector: Collector) -> None:
        """As the centre of its bounding box, which is what Overpass gives too."""
        if self.places:
            lon, lat = (round((min(x) + max(x)) / 2, 7) for x in zip(*self.places, strict=True))
            collector.add_feature(lon, lat, self.tags)


class _Reader:
    """Nodes are read in one pass and ways in the next, so ways may come first in the file.

    osmium locates no negative id, which is what an editor gives to a node that it has not uploaded.
    Those take a slower pass of their own.
    """

    def __init__(self, file: Any, collector: Collector) -> None:
        self._file = file
        self._collector = collector
        self._locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        self._locations.ignore_errors()
        self._unfinished: list[_Outline] = []
        self._outlines_of_way: defaultdict[int, list[_Outline]] = defaultdict(list)
        self._negative_ids: set[int] = set()

    def read(self) -> None:
        node_filter = KeyFilter(*NODE_KEYS, *_FEATURE_MARKS)
        node_filter.enable_for(osmium.osm.NODE)
        for item in self._objects(osmium.osm.NODE | osmium.osm.RELATION, node_filter):
            if item.is_relation():
                self._add_relation(item)
            elif item.location.valid():
                self._collector.add_node(item.id, item.lon, item.lat, _tags(item))
        self._read_ways()
        if self._outlines_of_way:
            for way in self._objects(osmium.osm.WAY, IdFilter(self._outlines_of_way)):
                for outline in self._outlines_of_way.pop(way.id, ()):
                    outline.extend(way)
        self._read_negative_nodes()
        for outline in self._unfinished:
            outline.add_to(self._collector)

    def _objects(self, kinds: Any, *filters: Any) -> Iterator[Any]:
        with osmium.io.Reader(self._file, kinds) as reader:
            yield from osmium.OsmFileIterator(reader, self._locations, *filters)

    def _add_relation(self, relation: Any) -> None:
        kind = relation.tags.get("type", "")
        if kind.startswith("restriction") and relation.visible:
            members = [(member.type, member.ref, member.role) for member in relation.members]
            self._collector.add_relation(relation.id, members, _tags(relation))
        elif kind == "multipolygon" and _is_feature(relation):
            self._unfinished.append(outline := _Outline(_tags(relation)))
            for member in relation.members:
                if member.type == "w" and 0 < member.ref < _MAX_FILTERED_ID:
                    self._outlines_of_way[member.ref].append(outline)

    def _read_ways(self) -> None:
        seen = set()  # files joined end to end hold the ways on their common border twice
        for way in self._objects(osmium.osm.WAY, KeyFilter("highway", "route", *_FEATURE_MARKS)):
            if is_road(way.tags):
                if way.visible and way.id not in seen:
                    seen.add(way.id)
                    self._add_road(way)
            elif _is_feature(way):
                outline = _Outline(_tags(way))
                outline.extend(way)
                if outline.negative_ids:
                    self._unfinished.append(outline)
                else:
                    outline.add_to(self._collector)

    def _add_road(self, way: Any) -> None:
        nodes = list(way.nodes)
        for node in nodes:
            if (location := node.location).valid():
                self._collector.add_node(node.ref, location.lon, location.lat)
            elif node.ref < 0:
                self._negative_ids.add(node.ref)
        self._collector.add_way(way.id, [node.ref for node in nodes], _tags(way))

    def _read_negative_nodes(self) -> None:
        wanted = self._negative_ids.union(*(outline.negative_ids for outline in self._unfinished))
        if not wanted:
            return
        nodes: Any = osmium.FileProcessor(self._file, osmium.osm.NODE)
        found = {
            node.id: (node.lon, node.lat)
            for node in nodes
            if node.id in wanted and node.location.valid()
        }
        for osm_id, place in found.items():
            self._collector.add_node(osm_id, *place)
        for outline in self._unfinished:
            outline.places += [found[osm_id] for osm_id in outline.negative_ids if osm_id in found]


def _is_feature(item: Any) -> bool:
    return any(key in item.tags for key in _FEATURE_MARKS)


def _tags(item: Any) -> Tags:
    # Stopping by count spares a C++ exception for each object, which costs more than its tags.
    return dict(itertools.islice(item.tags, len(item.tags)))
