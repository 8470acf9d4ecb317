"""Raw OSM data in memory. Every source fills an `Extract`, and one builder makes it a network."""

import math
import sys
from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.ragged import offsets, ranges

Tags = Mapping[str, str]

OSM_CREDIT = "© OpenStreetMap contributors"

# A way is a road if it has one of these `highway` values, or one of these `route` values.
HIGHWAYS = (
    *("motorway", "trunk", "primary", "secondary", "tertiary"),
    *("motorway_link", "trunk_link", "primary_link", "secondary_link", "tertiary_link"),
    *("unclassified", "residential", "living_street", "service", "road", "track"),
)
FERRIES = ("ferry", "shuttle_train")

# The keys that are kept. Each stands for its subkeys too: `maxspeed` for `maxspeed:forward`.
ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")  # the most specific first
ROAD_KEYS = frozenset(
    {
        *ACCESS_KEYS,
        *("highway", "route", "service", "area", "oneway", "junction", "hov", "impassable"),
        *("maxspeed", "zone", "maxwidth", "maxheight", "toll"),
        *("duration", "ferry", "foot", "bicycle"),
        *("tunnel", "bridge", "surface", "tracktype", "smoothness"),
    }
)
NODE_KEYS = frozenset(
    {
        *ACCESS_KEYS,
        *("barrier", "bollard", "kerb", "locked", "maxwidth", "maxheight"),
        *("highway", "railway", "direction", "traffic_signals", "stop", "crossing"),
        "traffic_calming",
    }
)
# Exact keys, kept for address search beside a feature's name and house number.
FEATURE_KEYS = frozenset(
    {
        *("addr:street", "addr:place", "addr:city", "addr:postcode", "addr:country"),
        *("place", "population", "alt_name", "official_name", "short_name", "name:en"),
        *("amenity", "tourism", "shop", "leisure", "historic", "office", "building", "landuse"),
        *("aeroway", "railway", "highway", "natural", "mountain_pass"),
    }
)


class Nodes(NamedTuple):
    """Where the nodes are, in rising order of id."""

    osm_id: Ints  # int64
    lon: Floats
    lat: Floats
    height_m: Floats  # NaN unless the source has heights of its own


class OsmWays(NamedTuple):
    """Ways that may be roads for cars, in rising order of id. Some nodes may be unknown."""

    osm_id: Ints  # int64
    first_node: Ints  # into node_id, one more than there are ways
    node_id: Ints  # int64
    name: Sequence[str]  # the name, else the road number, else empty
    tag_set: Ints  # into tag_sets
    tag_sets: Sequence[Tags]  # each distinct set once, so that it is parsed once


class Member(NamedTuple):
    """One member of a relation."""

    kind: str  # "n", "w" or "r"
    osm_id: int
    role: str


class Relation(NamedTuple):
    """A turn restriction as it is mapped."""

    osm_id: int
    members: tuple[Member, ...]
    tags: Tags


class Feature(NamedTuple):
    """Something other than a road that has a name or a house number, as one point."""

    lon: float
    lat: float
    name: str
    house_number: str
    tags: Tags  # FEATURE_KEYS only; features with equal tags share one mapping


@dataclass(frozen=True)
class Extract:
    """What the builder needs of a region's OSM data."""

    name: str
    nodes: Nodes
    node_tags: Mapping[int, Tags]  # by id: barriers, signals and signs
    roads: OsmWays
    restrictions: Sequence[Relation]
    features: Sequence[Feature]
    credits: tuple[str, ...] = (OSM_CREDIT,)


def is_road(tags: Tags) -> bool:
    """Whether a way is of a kind that cars use, whatever its access tags say."""
    return tags.get("highway") in HIGHWAYS or tags.get("route") in FERRIES


class Collector:
    """Gathers OSM objects, in any order and with all their tags, into an Extract.

    Nodes and relations may be added more than once. Several ways may share an id, as the pieces of
    one way in a graph do.
    """

    def __init__(self) -> None:
        self._node_ids = array("q")
        self._positions = array("d")  # lon, lat, height for each node
        self._node_tags: dict[int, Tags] = {}
        self._ways = array("q")  # id, number of nodes, tag set for each way
        self._way_nodes = array("q")
        self._names: list[str] = []
        self._road_tags: dict[tuple[tuple[str, str], ...], int] = {}
        self._shared_tags: dict[tuple[tuple[str, str], ...], Tags] = {}
        self._restrictions: dict[int, Relation] = {}
        self._features: list[Feature] = []

    def add_node(
        self,
        osm_id: int,
        lon: float,
        lat: float,
        tags: Tags | None = None,
        *,
        height_m: float = math.nan,
    ) -> None:
        """Add a node. If it has a name or a house number, it becomes a feature too."""
        self._node_ids.append(osm_id)
        self._positions.extend((lon, lat, height_m))
        if tags:
            if kept := _with_keys(tags, NODE_KEYS):
                self._node_tags[osm_id] = self._shared(kept)
            self.add_feature(lon, lat, tags)

    def add_way(self, osm_id: int, node_ids: Sequence[int], tags: Tags) -> None:
        """Add a way if it `is_road`. Give any other way's centre to `add_feature`."""
        if not is_road(tags):
            return
        kept = _with_keys(tags, ROAD_KEYS)
        if "source:maxspeed" in tags:
            kept += (("source:maxspeed", tags["source:maxspeed"]),)
        tag_set = self._road_tags.setdefault(kept, len(self._road_tags))
        self._ways.extend((osm_id, len(node_ids), tag_set))
        self._way_nodes.extend(node_ids)
        self._names.append(sys.intern(tags.get("name") or tags.get("ref") or ""))

    def add_relation(
        self, osm_id: int, members: Iterable[tuple[str, int, str]], tags: Tags
    ) -> None:
        """Add a relation if it is a turn restriction. A member is (type, id, role)."""
        if tags.get("type", "").startswith("restriction"):
            listed = tuple(Member(kind[:1], ref, role) for kind, ref, role in members)
            shared = self._shared(tuple(sorted(tags.items())))
            self._restrictions[osm_id] = Relation(osm_id, listed, shared)

    def add_feature(self, lon: float, lat: float, tags: Tags) -> None:
        """Add an object at one point, if it has a name or a house number."""
        name, number = tags.get("name", ""), tags.get("addr:housenumber", "")
        if name or number:
            kept = tuple(sorted(item for item in tags.items() if item[0] in FEATURE_KEYS))
            self._features.append(Feature(lon, lat, name, sys.intern(number), self._shared(kept)))

    def finish(self, name: str) -> Extract:
        """The extract. It does not depend on the order in which objects with distinct ids came."""
        node_ids, first = np.unique(np.asarray(self._node_ids), return_index=True)
        lon, lat, height_m = np.asarray(self._positions).reshape(-1, 3)[first].T.copy()
        return Extract(
            name=name,
            nodes=Nodes(node_ids, lon, lat, height_m),
            node_tags=self._node_tags,
            roads=self._sorted_roads(),
            restrictions=[self._restrictions[osm_id] for osm_id in sorted(self._restrictions)],
            features=sorted(self._features, key=lambda feature: feature[:4]),
        )

    def _shared(self, items: tuple[tuple[str, str], ...]) -> Tags:
        return self._shared_tags.setdefault(items, dict(items))

    def _sorted_roads(self) -> OsmWays:
        osm_id, count, tag_set = np.asarray(self._ways).reshape(-1, 3).T
        order = np.argsort(osm_id, kind="stable")
        starts = offsets(count)
        return OsmWays(
            osm_id=osm_id[order],
            first_node=offsets(count[order]),
            node_id=np.asarray(self._way_nodes)[ranges(starts[order], count[order])],
            name=[self._names[way] for way in order],
            tag_set=tag_set[order],
            tag_sets=[dict(items) for items in self._road_tags],
        )


def _with_keys(tags: Tags, keys: frozenset[str]) -> tuple[tuple[str, str], ...]:
    return tuple(sorted(item for item in tags.items() if item[0].partition(":")[0] in keys))
