"""What each way's tags mean for a car, as one table with a row for each way."""

import math
import re
from collections import defaultdict
from itertools import count
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute.ingest.osm.extract import FERRIES, KNOWN_SPEED, OsmWays, Tags
from hybridroute.ingest.roads.tags.access import DIRECTIONS, is_toll, way_passage
from hybridroute.ingest.roads.tags.conditional import Condition
from hybridroute.ingest.roads.tags.limits import (
    UNLIMITED_KMH,
    parse_maxspeed,
    tagged_limit_kmh,
    timed_limits,
)
from hybridroute.network.conditions import Subject
from hybridroute.network.graph import Access, RoadClass, WayFlag

_UNSIGNED_KMH = 999.0  # in a condition, where no limit is mapped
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
_COLUMNS = {
    **dict.fromkeys(("road_class", "access", "freest"), "uint8"),
    **dict.fromkeys(("limit_kmh", "top_limit_kmh", "known_kmh"), "float32"),
    **dict.fromkeys(("ceiling_kmh", "crossing_s"), "float32"),
    **{"flags": "uint16", "alternating": "bool", "conditional": "int32"},
}


class Rules(NamedTuple):
    """Columns with two values hold them for the way's forward and backward directions."""

    road_class: Ints
    flags: Ints
    access: Ints  # [ways, 2], the usual Access
    freest: Ints  # [ways, 2], for any car at any time
    limit_kmh: Floats  # [ways, 2], by day; NaN where none is mapped
    top_limit_kmh: Floats  # [ways, 2], at any time
    known_kmh: Floats  # [ways, 2], the speed as driven, where the source has it; else NaN
    ceiling_kmh: Floats  # from the surface and the advisory speed
    crossing_s: Floats  # a ferry's timetable; NaN where none is mapped
    alternating: Bools  # one lane that the two directions take in turn
    conditional: Ints  # [ways, 2], into `conditions`
    conditions: list[tuple[Condition, ...]]  # the first is empty; speeds are limits in km/h


def read_rules(roads: OsmWays) -> Rules:
    """The rules for every way. Each distinct set of tags is parsed once."""
    conditions: defaultdict[tuple[Condition, ...], int] = defaultdict(count(1).__next__, {(): 0})
    rows = [_row(tags, conditions) for tags in roads.tag_sets]
    columns = {
        name: np.array([row[name] for row in rows], dtype)[roads.tag_set]
        for name, dtype in _COLUMNS.items()
    }
    return Rules(**columns, conditions=list(conditions))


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


def _row(tags: Tags, conditions: dict[tuple[Condition, ...], int]) -> dict[str, object]:
    road_class = _road_class(tags)
    passages = [way_passage(tags, direction) for direction in DIRECTIONS]
    limits = [_limit(tags, direction, road_class) for direction in DIRECTIONS]
    ceilings = [table.get(tags.get(key, ""), math.inf) for key, table in _CEILINGS_KMH.items()]
    advisory_kmh = parse_maxspeed(tags.get("maxspeed:advisory", "")) or math.inf
    open_sides = [side for side, each in zip(DIRECTIONS, passages, strict=True) if each.freest]
    is_restricted = Access.CLOSED < max(passage.freest for passage in passages) < Access.SERVICE
    return {
        "road_class": road_class,
        "flags": _flags(tags, toll=is_toll(tags, open_sides), restricted=is_restricted),
        "access": [passage.usual for passage in passages],
        "freest": [passage.freest for passage in passages],
        "limit_kmh": [_if_signed(limit.usual) for limit in limits],
        "top_limit_kmh": [_if_signed(limit.highest) for limit in limits],
        "known_kmh": [_known_kmh(tags.get(f"{KNOWN_SPEED}:{side}", "")) for side in DIRECTIONS],
        "ceiling_kmh": min(*ceilings, advisory_kmh),
        "crossing_s": parse_duration_s(tags.get("duration", "")) or math.nan,
        "alternating": tags.get("oneway") == "alternating",
        "conditional": [
            conditions[(*passage.conditions, limit) if limit.clauses else passage.conditions]
            for passage, limit in zip(passages, limits, strict=True)
        ],
    }


def _road_class(tags: Tags) -> RoadClass:
    if tags.get("route") in FERRIES:
        return RoadClass.FERRY
    name = tags["highway"].removesuffix("_link").upper()
    return RoadClass.__members__.get(name, RoadClass.UNCLASSIFIED)


def _limit(tags: Tags, direction: str, road_class: RoadClass) -> Condition:
    fast = road_class <= RoadClass.TRUNK and not tags["highway"].endswith("_link")

    def figure(limit_kmh: float | None) -> float:
        if limit_kmh == math.inf:
            return UNLIMITED_KMH if fast else _UNSIGNED_KMH
        return limit_kmh or _UNSIGNED_KMH

    timed = () if road_class == RoadClass.FERRY else timed_limits(tags, direction)
    clauses = (clause._replace(value=figure(clause.value)) for clause in timed)
    return Condition.of(Subject.SPEED, figure(tagged_limit_kmh(tags, direction)), clauses)


def _known_kmh(text: str) -> float:
    return float(text) if re.fullmatch(r"\d{1,3}\.\d\d", text) and float(text) else math.nan


def _if_signed(limit_kmh: float) -> float:
    return math.nan if limit_kmh == _UNSIGNED_KMH else limit_kmh


def _flags(tags: Tags, *, toll: bool, restricted: bool) -> int:
    rough = tags.get("tracktype", "grade2" if tags.get("highway") == "track" else "grade1")
    unpaved = tags["surface"] in _UNPAVED_KMH if "surface" in tags else rough != "grade1"
    facts = {
        WayFlag.TUNNEL: tags.get("tunnel", "no") != "no",
        WayFlag.BRIDGE: tags.get("bridge", "no") != "no",
        WayFlag.TOLL: toll,
        WayFlag.RESTRICTED: restricted,
        WayFlag.UNPAVED: unpaved,
        WayFlag.SLIP_ROAD: tags.get("highway", "").endswith("_link"),
        WayFlag.ROUNDABOUT: tags.get("junction") in ("roundabout", "circular"),
    }
    return sum(flag for flag, holds in facts.items() if holds)
