"""Rows of houses that are mapped as a line between two numbers (`addr:interpolation`)."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from hybridroute.ingest.osm.extract import Feature
from hybridroute.network.earth import apart_m, shares_along

_STEPS = {"odd": 2, "even": 2, "all": 1}
_NUMBER = re.compile(r"(\d{1,6}) ?([a-zA-Z]?)")
_LONGEST_ROW = 1000  # houses between two numbers; more is a slip of the mapper's
_SAME_HOUSE_M = 1500.0


def interpolated_houses(features: Sequence[Feature]) -> list[Feature]:
    """The houses between the numbered points of each line, less those mapped by themselves."""
    rows = [row for row in features if "addr:interpolation" in row.tags and row.shape]
    if not rows:
        return []
    numbered = {(house.lon, house.lat): house for house in features if house.house_number}
    mapped = defaultdict(list)
    for house in numbered.values():
        mapped[_address(house)].append((house.lat, house.lon))
    return [
        house
        for row in rows
        for house in _houses_along(row, numbered)
        if all(
            apart_m((house.lat, house.lon), other) > _SAME_HOUSE_M
            for other in mapped.get(_address(house), ())
        )
    ]


def _address(house: Feature) -> tuple[str | None, str]:
    return house.tags.get("addr:street"), house.house_number


def _houses_along(row: Feature, numbered: dict[tuple[float, float], Feature]) -> Iterator[Feature]:
    line = row.shape[0]
    known = [(at, numbered[point]) for at, point in enumerate(line) if point in numbered]
    for (start, first), (end, last) in pairwise(known):
        streets = {house.tags.get("addr:street") for house in (first, last)} - {None}
        numbers = _between(first.house_number, last.house_number, row.tags["addr:interpolation"])
        if len(streets) > 1:
            continue
        every_tag = {**row.tags, **last.tags, **first.tags}
        tags = {key: value for key, value in every_tag.items() if key.startswith("addr:")}
        lon, lat = np.array(line[start : end + 1]).T
        along = shares_along(lon, lat)
        for share, number in numbers:
            position = (float(np.interp(share, along, degrees)) for degrees in (lon, lat))
            yield Feature(next(position), next(position), "", number, tags)


def _between(first: str, last: str, method: str) -> list[tuple[float, str]]:
    """The numbers between two, each with its share of the way from the first to the last."""
    one, other = _NUMBER.fullmatch(first), _NUMBER.fullmatch(last)
    if not one or not other:
        return []
    if method == "alphabetic":  # a number with no letter comes before its "a"
        start, end = (ord(number[2].lower() or "`") for number in (one, other))
        letters = _steps(start, end, 1) if one[1] == other[1] else []
        return [(share, one[1] + chr(letter)) for share, letter in letters]
    step = _STEPS.get(method) or (int(method) if re.fullmatch(r"[0-9]{1,4}", method) else 0)
    return [(share, str(number)) for share, number in _steps(int(one[1]), int(other[1]), step)]


def _steps(start: int, end: int, step: int) -> list[tuple[float, int]]:
    if not step or abs(end - start) > step * _LONGEST_ROW:
        return []
    values = range(start, end, step if end > start else -step)[1:]
    return [((value - start) / (end - start), value) for value in values]
