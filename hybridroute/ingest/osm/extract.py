"""Raw OSM data in memory. Every source fills an `Extract`, and one builder makes it a network."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.network.water import WaterKind

Tags = Mapping[str, str]
Line = tuple[tuple[float, float], ...]  # lon and lat of each point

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
KNOWN_SPEED = "hybridroute_speed"  # not OSM's: km/h as driven, from a graph that we made
ROAD_KEYS = frozenset(
    {
        *ACCESS_KEYS,
        *("highway", "route", "service", "area", "oneway", "junction", "hov", "impassable"),
        *(
            "maxspeed",
            "zone",
            "maxwidth",
            "maxheight",
            "maxweight",
            "maxweightrating",
            "toll",
            "incline",
        ),
        *("width", "ford", "depth", "4wd_only", "seasonal", "ice_road", "winter_road"),
        *("duration", "ferry", "foot", "bicycle", KNOWN_SPEED),
        *("tunnel", "bridge", "surface", "tracktype", "smoothness"),
    }
)
NODE_KEYS = frozenset(
    {
        *ACCESS_KEYS,
        *("barrier", "bollard", "kerb", "locked", "maxwidth", "maxheight", "maxweight"),
        *("ford", "depth", "toll", "seasonal", "opening_hours", "maxweightrating"),
        *("highway", "railway", "direction", "traffic_signals", "stop", "crossing"),
        "traffic_calming",
    }
)
# Exact keys, kept for directions.
SIGN_KEYS = frozenset(
    {"ref", "junction:ref"}
    | {
        f"destination{part}{side}"
        for part in ("", ":ref", ":street", ":lanes", ":ref:lanes")
        for side in ("", ":forward", ":backward")
    }
)
# Exact keys, kept for address search beside a feature's name and house number.
FEATURE_KEYS = frozenset(
    {
        *("addr:street", "addr:place", "addr:city", "addr:postcode", "addr:country"),
        *("place", "population", "alt_name", "official_name", "short_name", "name:en"),
        *("amenity", "tourism", "shop", "leisure", "historic", "office", "building", "landuse"),
        *("aeroway", "railway", "highway", "natural", "mountain_pass"),
        *("addr:state", "addr:province", "addr:interpolation", "old_name", "int_name"),
        *("entrance", "routing:entrance", "access", "iata", "station"),
    }
)
# With one of these keys or tags, an object is a feature, even if it has no name or number.
FEATURE_MARKS = frozenset(
    {"name", "addr:housenumber", "addr:interpolation", "entrance", "routing:entrance"}
)
FEATURE_TAGS = frozenset(
    {
        *(("aeroway", "aerodrome"), ("aeroway", "terminal")),
        *(("building", "train_station"), ("railway", "train_station_entrance")),
    }
)
WATERS = {
    ("natural", "coastline"): WaterKind.COAST,
    ("natural", "water"): WaterKind.LAKE,
    ("landuse", "reservoir"): WaterKind.LAKE,
    ("waterway", "riverbank"): WaterKind.LAKE,
    ("waterway", "river"): WaterKind.RIVER,
    ("waterway", "canal"): WaterKind.RIVER,
}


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
    sign_set: Ints  # into sign_sets
    sign_sets: Sequence[Tags]  # SIGN_KEYS only


class Member(NamedTuple):
    """One member of a relation."""

    kind: str  # "n", "w" or "r"
    osm_id: int
    role: str


class Relation(NamedTuple):
    """A relation as it is mapped."""

    osm_id: int
    members: tuple[Member, ...]
    tags: Tags


class Feature(NamedTuple):
    """Something other than a road that helps to find places, as one point."""

    lon: float
    lat: float
    name: str
    house_number: str
    tags: Tags  # FEATURE_KEYS only; features with equal tags share one mapping
    shape: tuple[Line, ...] = ()  # of a large site, a terminal or a row of houses


class Waterbody(NamedTuple):
    """A way or a multipolygon of water."""

    kind: WaterKind
    lines: tuple[Floats, ...]  # each [points, 2], lon and lat; a multipolygon's ways, not joined


class TrafficZone(NamedTuple):
    """A limited traffic zone."""

    tags: Tags
    lines: tuple[Floats, ...]  # as a Waterbody's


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
    waters: Sequence[Waterbody] = ()
    traffic_zones: Sequence[TrafficZone] = ()
    graph_ids: Ints | None = None  # an osmnx graph's own ids for the nodes 0, 1, 2...


def is_road(tags: Tags) -> bool:
    """Whether a way is of a kind that cars use, whatever its access tags say."""
    return tags.get("highway") in HIGHWAYS or tags.get("route") in FERRIES


def is_feature(tags: Tags) -> bool:
    """Whether an object helps to find places."""
    return not (FEATURE_MARKS.isdisjoint(tags) and FEATURE_TAGS.isdisjoint(tags.items()))


def water_kind(tags: Tags) -> WaterKind | None:
    """What water a way or a multipolygon is on the map, if any."""
    kind = next((kind for (key, value), kind in WATERS.items() if tags.get(key) == value), None)
    return kind if kind is None or tags.get("tunnel", "no") == "no" else None


def is_traffic_zone(tags: Tags) -> bool:
    """Whether an area is closed to through traffic."""
    return tags.get("boundary") == "limited_traffic_zone"


def is_ferry_route(tags: Tags) -> bool:
    """Whether a relation gathers the ways of a ferry line."""
    return tags.get("type") == "route" and tags.get("route") in FERRIES
