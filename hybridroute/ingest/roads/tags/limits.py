"""Speed limits: every common spelling of `maxspeed`, and what holds where no sign is mapped."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hybridroute.ingest.osm.extract import Extract, Tags
from hybridroute.ingest.roads.tags.conditional import Clause, read_clauses
from hybridroute.network.hours import months_by_day

KMH_PER_MPH = 1.609344
WALKING_KMH = 7.0
UNLIMITED_KMH = 140.0  # stands for `none` on a motorway
_SLOWEST_KMH, _FASTEST_KMH = 3.0, 200.0  # a limit outside these is a slip of the mapper's


class Country(NamedTuple):
    """A country's general limits for cars, and its side of the road."""

    urban_kmh: float = 50
    rural_kmh: float = 90
    trunk_kmh: float = 100
    motorway_kmh: float = 120
    left_hand: bool = False
    mph: bool = False


def _in_mph(*limits: float, left_hand: bool = False) -> Country:
    urban, rural, trunk, motorway = (limit * KMH_PER_MPH for limit in limits)
    return Country(urban, rural, trunk, motorway, left_hand, mph=True)


_BRITAIN = _in_mph(30, 60, 70, 70, left_hand=True)
COUNTRIES = {
    "AD": Country(50, 90, 90, 90),
    "AT": Country(50, 100, 100, 130),
    "AU": Country(50, 100, 100, 110, left_hand=True),
    "BE": Country(50, 70, 120, 120),
    "BR": Country(40, 80, 100, 110),
    "CA": Country(50, 80, 90, 100),
    "CH": Country(50, 80, 100, 120),
    "CZ": Country(50, 90, 110, 130),
    "DE": Country(50, 100, 100, UNLIMITED_KMH),
    "DK": Country(50, 80, 80, 130),
    "ES": Country(50, 90, 100, 120),
    "FI": Country(50, 80, 100, 120),
    "FR": Country(50, 80, 110, 130),
    "GB": _BRITAIN,
    "HU": Country(50, 90, 110, 130),
    "IE": Country(50, 80, 100, 120, left_hand=True),
    "IM": _BRITAIN,
    "IN": Country(50, 70, 100, 120, left_hand=True),
    "IT": Country(50, 90, 110, 130),
    "JP": Country(40, 60, 60, 100, left_hand=True),
    "LI": Country(50, 80, 80, 120),
    "LU": Country(50, 90, 90, 130),
    "NL": Country(50, 80, 100, 100),
    "NO": Country(50, 80, 90, 110),
    "NZ": Country(50, 100, 100, 100, left_hand=True),
    "PL": Country(50, 90, 120, 140),
    "PT": Country(50, 90, 100, 120),
    "RO": Country(50, 90, 100, 130),
    "RU": Country(60, 90, 90, 110),
    "SE": Country(50, 70, 90, 110),
    "SK": Country(50, 90, 90, 130),
    "UA": Country(50, 90, 110, 130),
    "UK": _BRITAIN,
    "US": _in_mph(30, 55, 55, 65),
    "ZA": Country(60, 100, 100, 120, left_hand=True),
}

_ZONE_KEYS = ("maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")
_NUMBER = re.compile(r"(\d{1,3}(?:[.,]\d{1,9})?) ?(mph|knots|km/?h|kph|kmph)?")
_CODE = re.compile(r"([a-z]{2})(?:-[a-z]{2,3})?:([a-z_]*):?(\d{1,3})?")
_KMH_PER_UNIT = {"mph": KMH_PER_MPH, "knots": 1.852}


def parse_maxspeed(value: str) -> float | None:
    """A limit in km/h: infinite for `none`, the lowest of a list, None if it gives no figure."""
    limits = (_parse_one(item.strip()) for item in re.split(r"[;|]", value.lower()))
    return min((limit for limit in limits if limit is not None), default=None)


def tagged_limit_kmh(tags: Tags, direction: str) -> float | None:
    """The limit that a way's tags give for one direction."""
    keys = (
        *(f"maxspeed:motorcar:{direction}", "maxspeed:motorcar"),
        *(f"maxspeed:{direction}", "maxspeed"),
        *(f"maxspeed:lanes:{direction}", "maxspeed:lanes"),
        *_ZONE_KEYS,
    )
    limits = (parse_maxspeed(tags[key]) for key in keys if key in tags)
    return next((limit for limit in limits if limit is not None), None)


def timed_limits(tags: Tags, direction: str) -> Iterator[Clause]:
    """The conditional limits in km/h. Without a time of departure, those of most days hold."""
    for key in ("maxspeed", f"maxspeed:{direction}", "maxspeed:motorcar"):
        for value, clause in read_clauses(tags.get(f"{key}:conditional", "")):
            if limit := parse_maxspeed(value):
                usually = clause.usually or months_by_day(clause.hours) > 6
                yield clause._replace(value=limit, usually=usually)


def guess_country(extract: Extract) -> Country:
    """The country that the extract's speed zones and addresses name most often."""
    votes = Counter(feature.tags.get("addr:country", "").upper() for feature in extract.features)
    roads = extract.roads
    uses = np.bincount(roads.tag_set, minlength=len(roads.tag_sets)).tolist()
    in_mph = 0
    for tags, count in zip(roads.tag_sets, uses, strict=True):
        for key in ("maxspeed", *_ZONE_KEYS):
            if match := _CODE.fullmatch(tags.get(key, "").lower()):
                votes[match[1].upper()] += count
        if "maxspeed" in tags:
            in_mph += count if "mph" in tags["maxspeed"] else -count
    del votes[""]
    if votes:
        return COUNTRIES.get(max(sorted(votes), key=votes.__getitem__), Country())
    return COUNTRIES["US"] if in_mph > 0 else Country()


def _parse_one(text: str) -> float | None:
    if match := _NUMBER.fullmatch(text):
        limit = float(match[1].replace(",", ".")) * _KMH_PER_UNIT.get(match[2], 1.0)
    elif match := _CODE.fullmatch(text):
        country = COUNTRIES.get(match[1].upper(), Country())
        if match[3]:  # DE:zone30, DE:zone:30, DE:30
            limit = int(match[3]) * (KMH_PER_MPH if country.mph else 1.0)
        else:
            return _zone_kmh(country, match[2])
    else:
        return {"none": math.inf, "walk": WALKING_KMH}.get(text) or _zone_kmh(Country(), text)
    return limit if _SLOWEST_KMH <= limit <= _FASTEST_KMH else None


def _zone_kmh(country: Country, zone: str) -> float | None:
    return {
        **dict.fromkeys(("urban", "nsl_restricted"), country.urban_kmh),
        **dict.fromkeys(("rural", "nsl_single", "national"), country.rural_kmh),
        **dict.fromkeys(("trunk", "motorroad", "expressway", "nsl_dual"), country.trunk_kmh),
        **dict.fromkeys(("living_street", "walk"), WALKING_KMH),
        **dict.fromkeys(("bicycle_road", "cyclestreet"), 30.0),
        "motorway": country.motorway_kmh,
    }.get(zone)
