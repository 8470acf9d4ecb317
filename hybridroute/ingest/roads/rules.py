"""What each way's tags mean for a car, as one table with a row for each way."""

import math
import re
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute.ingest.osm.extract import FERRIES, OsmWays, Tags
from hybridroute.ingest.roads.access import DIRECTIONS, Access, is_timed, way_access
from hybridroute.ingest.roads.limits import UNLIMITED_KMH, parse_maxspeed, tagged_limit_kmh
from hybridroute.network.graph import RoadClass, WayFlag

_UNPAVED_KMH = {
    **dict.fromkeys(("compacted", "fine_gravel"), 50),
    **dict.fromkeys(("unpaved", "gravel", "pebblestone"), 35),
    **dict.fromkeys(("dirt", "earth", "ground", "grass", "grass_paver", "rock"), 25),
    **dict.fromkeys(("sand", "mud"), 15),
}
# The most that a car does on each kind of ground, whatever the limit.
_CEILINGS_KMH = {
    "surface": {
        **_UNPAVED_KMH,
        **dict.fromkeys(("paving_stones", "sett", "bricks", "wood"), 40),
        **dict.fromkeys(("cobblestone", "unhewn_cobblestone"), 30),
    },
    "tracktype": {"grade2": 35, "grade3": 25, "grade4": 15, "grade5": 10},
    "smoothness": {"bad": 40, "very_bad": 20, "horrible": 10, "very_horrible": 5},
}
_CLOCK = re.compile(r"(\d{1,3}):(\d{1,2})(?::(\d{1,2}))?")
_ISO_DURATION = re.compile(r"p(?:(\d{1,2})d)?t?(?:(\d{1,3})h)?(?:(\d{1,4})m)?(?:(\d{1,6})s)?")
_SPELT_DURATION = re.compile(r"(?:(\d{1,3}) ?h[a-z]*)? ?(?:(\d{1,4}) ?(?:m[a-z]*)?)?")


class Rules(NamedTuple):
    """Columns with two values hold them for the way's forward and backward directions."""

    road_class: Ints
    flags: Ints
    access: Ints  # [ways, 2], an Access
    limit_kmh: Floats  # [ways, 2], NaN where none is mapped
    ceiling_kmh: Floats  # from the surface and the advisory speed
    crossing_s: Floats  # a ferry's timetable; NaN where none is mapped
    alternating: Bools  # one lane that the two directions take in turn
    timed: Bools  # closed at some times


def read_rules(roads: OsmWays) -> Rules:
    """The rules for every way. Each distinct set of tags is parsed once."""
    columns = zip(*(_row(tags) for tags in roads.tag_sets), strict=True)
    dtypes = (np.uint8, np.uint16, np.uint8, np.float32, np.float32, np.float32, bool, bool)
    return Rules._make(
        np.array(column, dtype)[roads.tag_set]
        for column, dtype in zip(columns, dtypes, strict=True)
    )


def parse_duration_s(value: str) -> float | None:
    """A ferry's `duration`: `20`, `00:20`, `00:20:00`, `PT20M` or `20 min`."""
    text = value.strip().lower()
    for pattern, units_s in (
        (_CLOCK, (3600, 60, 1)),
        (_ISO_DURATION, (86400, 3600, 60, 1)),
        (_SPELT_DURATION, (3600, 60)),
    ):
        if match := pattern.fullmatch(text):
            parts = zip(match.groups("0"), units_s, strict=True)
            return sum(int(count) * unit_s for count, unit_s in parts) or None
    return None


def _row(tags: Tags) -> tuple[object, ...]:
    road_class = _road_class(tags)
    access = [way_access(tags, direction) for direction in DIRECTIONS]
    ceilings = [table.get(tags.get(key, ""), math.inf) for key, table in _CEILINGS_KMH.items()]
    return (
        road_class,
        _flags(tags) | (WayFlag.RESTRICTED if max(access) == Access.ENDS_ONLY else 0),
        access,
        [_limit_kmh(tags, direction, road_class) for direction in DIRECTIONS],
        min(*ceilings, parse_maxspeed(tags.get("maxspeed:advisory", "")) or math.inf),
        parse_duration_s(tags.get("duration", "")) or math.nan,
        tags.get("oneway") == "alternating",
        is_timed(tags),
    )


def _road_class(tags: Tags) -> RoadClass:
    if tags.get("route") in FERRIES:
        return RoadClass.FERRY
    name = tags["highway"].removesuffix("_link").upper()
    return RoadClass.__members__.get(name, RoadClass.UNCLASSIFIED)


def _limit_kmh(tags: Tags, direction: str, road_class: RoadClass) -> float:
    limit = tagged_limit_kmh(tags, direction)
    if limit == math.inf:
        fast = road_class <= RoadClass.TRUNK and not tags["highway"].endswith("_link")
        return UNLIMITED_KMH if fast else math.nan
    return limit or math.nan


def _flags(tags: Tags) -> int:
    rough = tags.get("tracktype", "grade2" if tags.get("highway") == "track" else "grade1")
    unpaved = tags["surface"] in _UNPAVED_KMH if "surface" in tags else rough != "grade1"
    facts = {
        WayFlag.TUNNEL: tags.get("tunnel", "no") != "no",
        WayFlag.BRIDGE: tags.get("bridge", "no") != "no",
        WayFlag.TOLL: tags.get("toll:motorcar", tags.get("toll", "no")) != "no",
        WayFlag.UNPAVED: unpaved,
        WayFlag.SLIP_ROAD: tags.get("highway", "").endswith("_link"),
        WayFlag.ROUNDABOUT: tags.get("junction") in ("roundabout", "circular"),
    }
    return sum(flag for flag, holds in facts.items() if holds)
