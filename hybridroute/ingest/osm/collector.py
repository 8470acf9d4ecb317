"""Gathering OSM objects from any source into an Extract."""

import math
import sys
from array import array
from collections.abc import Container, Iterable, Sequence

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute._compute.ragged import offsets, ranges
from hybridroute.ingest.osm.extract import (
    ACCESS_KEYS,
    FEATURE_KEYS,
    FEATURE_TAGS,
    NODE_KEYS,
    ROAD_KEYS,
    SIGN_KEYS,
    Extract,
    Feature,
    Line,
    Member,
    Nodes,
    OsmWays,
    Relation,
    Tags,
    TrafficZone,
    Waterbody,
    is_feature,
    is_ferry_route,
    is_road,
    is_traffic_zone,
    water_kind,
)

_Items = tuple[tuple[str, str], ...]

_OTHER_NODE_KEYS = NODE_KEYS - {"opening_hours"}  # those of a shop do not shut the road
_EXIT_KEYS = frozenset({"highway", "ref", "name", "exit_to"})
_SITE_KEYS = frozenset(
    {
        *("amenity", "leisure", "tourism", "aeroway", "shop", "building", "railway", "office"),
        *("historic", "landuse"),
    }
)
_LARGE_SITE_DEG = 0.0015


class Collector:
    """Gathers OSM objects, in any order and with all their tags, into an Extract.

    Nodes and relations may be added more than once. Several ways may share an id, as the pieces of
    one way in a graph do.
    """

    def __init__(self) -> None:
        self._node_ids = array("q")
        self._positions = array("d")  # lon, lat, height for each node
        self._node_tags: dict[int, Tags] = {}
        self._ways = array("q")  # id, number of nodes, tag set, sign set for each way
        self._way_nodes = array("q")
        self._names: list[str] = []
        self._road_tags: dict[_Items, int] = {}
        self._sign_tags: dict[_Items, int] = {}
        self._shared_tags: dict[_Items, Tags] = {}
        self._restrictions: dict[int, Relation] = {}
        self._ferry_routes: dict[int, Relation] = {}
        self._streets: dict[int, Relation] = {}
        self._features: list[Feature] = []
        self._streetless: dict[tuple[str, int], list[int]] = {}  # houses, into the features
        self._waters: dict[tuple[str, int], Waterbody] = {}
        self._zones: dict[tuple[str, int], TrafficZone] = {}

    def add_node(
        self,
        osm_id: int,
        lon: float,
        lat: float,
        tags: Tags | None = None,
        *,
        height_m: float = math.nan,
    ) -> None:
        """Add a node, and with it a feature if it `is_feature`."""
        self._node_ids.append(osm_id)
        self._positions.extend((lon, lat, height_m))
        if tags:
            if tags.get("highway") == "motorway_junction":
                self._node_tags[osm_id] = dict(_with_keys(tags, NODE_KEYS | _EXIT_KEYS))
            elif kept := _with_keys(tags, NODE_KEYS if "barrier" in tags else _OTHER_NODE_KEYS):
                self._node_tags[osm_id] = self._shared(kept)
            self.add_feature(lon, lat, tags, ("n", osm_id))

    def add_way(self, osm_id: int, node_ids: Sequence[int], tags: Tags) -> None:
        """Add a way if it `is_road`. Any other is for `add_shape`."""
        if not is_road(tags):
            return
        kept = _with_keys(tags, ROAD_KEYS)
        if "source:maxspeed" in tags:
            kept += (("source:maxspeed", tags["source:maxspeed"]),)
        tag_set = self._road_tags.setdefault(kept, len(self._road_tags))
        signs = self._sign_tags.setdefault(_exactly(tags, SIGN_KEYS), len(self._sign_tags))
        self._ways.extend((osm_id, len(node_ids), tag_set, signs))
        self._way_nodes.extend(node_ids)
        self._names.append(sys.intern(tags.get("name") or tags.get("ref") or ""))

    def add_relation(
        self, osm_id: int, members: Iterable[tuple[str, int, str]], tags: Tags
    ) -> None:
        """Add a turn restriction, a ferry route or a street. A member is (type, id, role)."""
        if tags.get("type", "").startswith("restriction"):
            relations = self._restrictions
        elif is_ferry_route(tags):
            relations = self._ferry_routes
        elif tags.get("type") in ("associatedStreet", "street"):
            relations = self._streets
        else:
            return
        listed = tuple(Member(kind[:1], ref, role) for kind, ref, role in members)
        relations[osm_id] = Relation(osm_id, listed, self._shared(tuple(sorted(tags.items()))))

    def add_feature(
        self,
        lon: float,
        lat: float,
        tags: Tags,
        key: tuple[str, int] | None = None,
        shape: tuple[Line, ...] = (),
    ) -> None:
        """Add an object if it `is_feature`. Its key, such as ("w", 17), is for relations."""
        if is_feature(tags):
            name, number = tags.get("name", ""), sys.intern(tags.get("addr:housenumber", ""))
            if key and number and "addr:street" not in tags:
                self._streetless.setdefault(key, []).append(len(self._features))
            kept = self._shared(_exactly(tags, FEATURE_KEYS))
            self._features.append(Feature(lon, lat, name, number, kept, shape))

    def add_shape(self, lines: Iterable[Sequence[float]], tags: Tags, key: tuple[str, int]) -> None:
        """Add a multipolygon, or a way that is no road. A line is lon, lat, lon, lat and so on.

        As a feature, it lies at the centre of its bounding box, which is what Overpass gives too.
        """
        if not (lines := [line for line in lines if line]):
            return
        flat = lines[0] if len(lines) == 1 else [degrees for line in lines for degrees in line]
        spans = [(min(axis), max(axis)) for axis in (flat[::2], flat[1::2])]
        lon, lat = (round((low + high) / 2, 7) for low, high in spans)
        shape: tuple[Line, ...] = ()
        if _needs_shape(tags, max(high - low for low, high in spans)):
            shape = tuple(tuple(zip(line[::2], line[1::2], strict=True)) for line in lines)
        self.add_feature(lon, lat, tags, key, shape)
        if is_traffic_zone(tags):
            self._zones[key] = TrafficZone(tags, _as_arrays(lines))
        if (kind := water_kind(tags)) is not None:
            known = self._waters.get(key)  # neighbouring extracts may each hold a part
            if not known or sum(line.size for line in known.lines) < len(flat):
                self._waters[key] = Waterbody(kind, _as_arrays(lines))

    def finish(self, name: str) -> Extract:
        """The extract. It does not depend on the order in which objects with distinct ids came."""
        node_ids, first = np.unique(np.asarray(self._node_ids), return_index=True)
        lon, lat, height_m = np.asarray(self._positions).reshape(-1, 3)[first].T.copy()
        roads = _with_ferry_routes(self._sorted_roads(), _by_id(self._ferry_routes))
        self._give_houses_streets(roads)
        return Extract(
            name=name,
            nodes=Nodes(node_ids, lon, lat, height_m),
            node_tags=self._node_tags,
            roads=roads,
            restrictions=_by_id(self._restrictions),
            features=sorted(self._features, key=lambda feature: feature[:4]),
            waters=[self._waters[key] for key in sorted(self._waters)],
            traffic_zones=[self._zones[key] for key in sorted(self._zones)],
        )

    def _shared(self, items: _Items) -> Tags:
        return self._shared_tags.setdefault(items, dict(items))

    def _sorted_roads(self) -> OsmWays:
        osm_id, count, tag_set, sign_set = np.asarray(self._ways).reshape(-1, 4).T
        order = np.argsort(osm_id, kind="stable")
        starts = offsets(count)
        return OsmWays(
            osm_id=osm_id[order],
            first_node=offsets(count[order]),
            node_id=np.asarray(self._way_nodes)[ranges(starts[order], count[order])],
            name=[self._names[way] for way in order],
            tag_set=tag_set[order],
            tag_sets=[dict(items) for items in self._road_tags],
            sign_set=sign_set[order],
            sign_sets=[dict(items) for items in self._sign_tags],
        )

    def _give_houses_streets(self, roads: OsmWays) -> None:
        for street in _by_id(self._streets):
            names = (roads.name[way] for way in _member_ways(roads, street))
            name = street.tags.get("name") or street.tags.get("addr:street")
            if not (name := name or next(filter(None, names), "")):
                continue
            given = {key: value for key, value in street.tags.items() if key.startswith("addr:")}
            for member in street.members:
                for at in self._streetless.get((member.kind, member.osm_id), ()):
                    house = self._features[at]
                    tags = _exactly({**given, "addr:street": name, **house.tags}, FEATURE_KEYS)
                    self._features[at] = house._replace(tags=self._shared(tags))


def _with_ferry_routes(roads: OsmWays, routes: list[Relation]) -> OsmWays:
    """The roads, with what their routes say of ferry ways that do not say it themselves."""

    def takes_cars(route: Relation) -> bool:
        return next((route.tags[key] for key in ACCESS_KEYS if key in route.tags), "no") != "no"

    tag_set, tag_sets, names = roads.tag_set.copy(), list(roads.tag_sets), list(roads.name)
    done = set()
    for route in sorted(routes, key=takes_cars, reverse=True):  # lines may share a way
        ways = _member_ways(roads, route)
        for way in ways:
            tags = tag_sets[tag_set[way]]
            if way in done or "highway" in tags:
                continue
            done.add(way)
            keys = {"toll", "maxweight", "maxheight", "maxwidth", "seasonal"}
            if not any(key in tags for key in ACCESS_KEYS):
                keys |= {*ACCESS_KEYS, "foot", "bicycle"}
            if sum(member.kind == "w" for member in route.members) == 1:
                keys.add("duration")
            tag_set[way] = len(tag_sets)
            tag_sets.append({**dict(_with_keys(route.tags, keys)), **tags})
            names[way] = names[way] or route.tags.get("name", "")
    return roads._replace(tag_set=tag_set, tag_sets=tag_sets, name=names)


def _member_ways(roads: OsmWays, relation: Relation) -> list[int]:
    ids = [member.osm_id for member in relation.members if member.kind == "w"]
    spans = (np.searchsorted(roads.osm_id, ids, side) for side in ("left", "right"))
    return [way for span in zip(*spans, strict=True) for way in range(*span)]


def _by_id(relations: dict[int, Relation]) -> list[Relation]:
    return [relations[osm_id] for osm_id in sorted(relations)]


def _as_arrays(lines: Iterable[Sequence[float]]) -> tuple[Floats, ...]:
    return tuple(np.reshape(line, (-1, 2)) for line in lines)


def _needs_shape(tags: Tags, size_deg: float) -> bool:
    is_large_site = size_deg > _LARGE_SITE_DEG and not _SITE_KEYS.isdisjoint(tags)
    return (
        is_large_site or "addr:interpolation" in tags or not FEATURE_TAGS.isdisjoint(tags.items())
    )


def _with_keys(tags: Tags, keys: Container[str]) -> _Items:
    return tuple(sorted(item for item in tags.items() if item[0].partition(":")[0] in keys))


def _exactly(tags: Tags, keys: frozenset[str]) -> _Items:
    return tuple([(key, tags[key]) for key in sorted(keys.intersection(tags))])
