"""What OSM says about places, as one table of *marks*: a name of some kind at one point."""

import functools
import re
from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.ragged import ranges
from hybridroute.ingest.addresses.entrances import is_station
from hybridroute.ingest.osm.extract import Feature, Tags
from hybridroute.network.addresses.book import Kind
from hybridroute.network.addresses.spelling import Name, words_of
from hybridroute.network.graph import Links, Points, RoadClass, WayFlag, Ways

_PLACES = {
    "city": Kind.CITY,
    "town": Kind.TOWN,
    "village": Kind.VILLAGE,
    "hamlet": Kind.HAMLET,
    "square": Kind.STREET,
    **dict.fromkeys(("suburb", "borough", "quarter", "neighbourhood"), Kind.SUBURB),
    **dict.fromkeys(("country", "state", "province", "region", "county"), Kind.REGION),
    "municipality": Kind.REGION,
}
_SITE_KEYS = (
    *("place", "amenity", "tourism", "shop", "leisure", "historic", "office", "building"),
    *("landuse", "aeroway", "natural"),
)
_LANDMARKS = {
    "mountain_pass": ("yes",),
    "natural": ("saddle",),
    "aeroway": ("aerodrome",),
    "highway": ("services",),
}
_SIGNS = ("information", "bench", "waste_basket", "vending_machine", "post_box", "bicycle_parking")
_WALKWAYS = ("pedestrian", "footway", "steps")
_OTHER_NAMES = ("alt_name", "official_name", "short_name", "name:en", "int_name", "iata")
_NAME_BREAK = re.compile(r";|/| - |[()]")
_NUMBER_RANGE = re.compile(r"(\d{1,6}) ?[-–] ?(\d{1,6})")
_LONGEST_RANGE = 40
_MARK_EVERY_M = 500.0


class Vocabulary:
    """Numbers for texts, and for the keys of names. Text 0 is empty."""

    def __init__(self) -> None:
        self.texts = [""]
        self._text_numbers = {"": 0}
        self._key_numbers: dict[str, int] = {}
        self._keys_of_names: dict[str, int] = {}

    def text(self, text: str) -> int:
        """The number of a text."""
        number = self._text_numbers.setdefault(text, len(self.texts))
        if number == len(self.texts):
            self.texts.append(text)
        return number

    def key(self, name: str) -> int:
        """One number for all spellings of a name; -1 if it has no letter or digit."""
        if name not in self._keys_of_names:
            key, numbers = Name(words_of(name)).key, self._key_numbers
            self._keys_of_names[name] = numbers.setdefault(key, len(numbers)) if key else -1
        return self._keys_of_names[name]


class Marks(NamedTuple):
    """Columns with one row for each mark. Texts and keys are numbers from a Vocabulary."""

    lat: Floats
    lon: Floats
    kind: Ints
    name: Ints
    key: Ints
    street: Ints  # the key of the street that it lies on, or -1
    town: Ints
    postcode: Ints
    state: Ints
    number: Ints  # a house is a mark of its street that has a number
    preferred: Ints  # 1 if it is the better point to stand for its name
    aliases: list[tuple[int, str]]  # a mark, and another name for it


def collect_marks(
    features: Sequence[Feature], ways: Ways, points: Points, links: Links, vocabulary: Vocabulary
) -> tuple[Marks, Ints]:
    """The marks of all features and named links, and the street of each way."""
    table = _Table(vocabulary, features)
    for feature in features:
        table.add_feature(feature)

    names = [ways.name.get(way) for way in range(len(ways.osm_id))]
    way_street = np.array([vocabulary.key(name) for name in names], dtype=np.int32)
    way_name = np.array([vocabulary.text(name) for name in names], dtype=np.int32)
    way_street[ways.road_class == RoadClass.FERRY] = -1  # a ferry line is no place
    link, lat, lon = _along_links(np.flatnonzero(way_street[links.way] >= 0), points, links)
    way = links.way[link]
    open_air = ways.flags & (WayFlag.TUNNEL | WayFlag.RESTRICTED).value == 0
    none = np.zeros_like(way)
    roads = (none + Kind.STREET.value, way_name[way], way_street[way], way_street[way])
    columns = np.concatenate(
        (np.asarray(table.rows).reshape(-1, 9).T, (*roads, *[none] * 4, open_air[way])),
        axis=1,
        dtype=np.int32,
    )
    lat, lon = np.concatenate((np.asarray(table.positions).reshape(-1, 2).T, (lat, lon)), axis=1)
    aliases = table.aliases
    parts = functools.cache(lambda name: list(_other_names(vocabulary.texts[name], {})))
    for mark, name in enumerate(way_name[way].tolist(), len(table.positions) // 2):
        aliases.extend((mark, part) for part in parts(name))
    return Marks(lat, lon, *columns, aliases=aliases), way_street  # type: ignore[misc]


def _along_links(link: Ints, points: Points, links: Links) -> tuple[Ints, Floats, Floats]:
    """The middle of each link, or several points on a long one, as link, lat and lon."""
    count = np.ceil(links.length_m[link] / _MARK_EVERY_M).astype(np.int64)
    share = (ranges(np.zeros_like(count), count) + 0.5) / np.repeat(count, count)
    link = np.repeat(link, count)
    first = links.first_point[link]
    steps, rest = np.divmod(share * (links.first_point[link + 1] - first - 1), 1)
    at = first + steps.astype(np.int64)
    lat, lon = (x[at] + rest * (x[at + 1] - x[at]) for x in (points.lat, points.lon))
    return link, lat, lon


class _Table:
    """The marks of features, row by row."""

    def __init__(self, vocabulary: Vocabulary, features: Sequence[Feature]) -> None:
        self.positions = array("d")
        self.rows = array("i")
        self.aliases: list[tuple[int, str]] = []
        self._vocabulary = vocabulary
        self._areas_seen: set[tuple[Kind, str, int, int]] = set()
        self._towns: dict[str, str] = {}
        self._settlements = {
            Name(words_of(name)).key: feature.name
            for feature in features
            if _PLACES.get(feature.tags.get("place", ""), Kind.SITE) <= Kind.HAMLET
            for name in (feature.name, *_other_names(feature.name, feature.tags))
        }
        self._settlement_names = set(self._settlements.values())
        self._settlements |= {Name(words_of(name)).key: name for name in self._settlement_names}

    def add_feature(self, feature: Feature) -> None:
        """Add the feature's house, its name, and the areas that its address names."""
        tags = feature.tags
        street = tags.get("addr:street") or tags.get("addr:place", "")
        town, postcode = self._town(tags.get("addr:city", "")), _postcode(tags.get("addr:postcode"))
        address = (street, town, postcode)
        for number in _house_numbers(feature.house_number):
            self._add(feature, Kind.STREET, street, address, number)
        if any(map(str.isalpha, feature.name)) and (kind := _kind(tags)) is not None:
            own_street = feature.name if kind == Kind.STREET else street
            mark = len(self.positions) // 2
            if self._add(feature, kind, feature.name, (own_street, town, postcode)):
                self.aliases.extend((mark, name) for name in _other_names(feature.name, tags))
        if town not in self._settlement_names:
            self._add_area(feature, Kind.POSTAL_TOWN, town, town)
        self._add_area(feature, Kind.POSTCODE, postcode, town)
        self._add_area(feature, Kind.REGION, tags.get("addr:country", ""), "", cells_per_degree=0)

    def _add_area(
        self, feature: Feature, kind: Kind, name: str, town: str, cells_per_degree: int = 200
    ) -> None:
        """Mark an area once in each cell, which is enough to find its middle."""
        if name:
            row, column = int(feature.lat * cells_per_degree), int(feature.lon * cells_per_degree)
            if (kind, name, row, column) not in self._areas_seen:
                self._areas_seen.add((kind, name, row, column))
                self._add(feature, kind, name, ("", town, name if kind == Kind.POSTCODE else ""))

    def _add(
        self, feature: Feature, kind: Kind, name: str, address: Sequence[str], number: str = ""
    ) -> bool:
        text, key = self._vocabulary.text, self._vocabulary.key
        if key(name) < 0:
            return False
        street, town, postcode = address
        self.positions.extend((feature.lat, feature.lon))
        self.rows.extend((kind, text(name), key(name), key(street), text(town), text(postcode)))
        state = feature.tags.get("addr:state") or feature.tags.get("addr:province", "")
        self.rows.append(text(state))
        self.rows.extend((text(number), kind <= Kind.HAMLET and "population" in feature.tags))
        return True

    def _town(self, city: str) -> str:
        """The mapped settlement that `addr:city` means, also in "Mannheim-Feudenheim"."""
        if city not in self._towns:
            forms = (Name(words_of(form)).key for form in (city, re.split("[-/,(]", city)[0]))
            known = (self._settlements[key] for key in forms if key and key in self._settlements)
            self._towns[city] = next(known, city.strip())
        return self._towns[city]


def _kind(tags: Tags) -> Kind | None:
    if tags.get("place") in _PLACES:
        return _PLACES[tags["place"]]
    if tags.get("highway") == "bus_stop" or tags.get("railway") == "tram_stop":
        return Kind.STOP
    if tags.get("highway") in _WALKWAYS:
        return Kind.STREET
    if tags.get("aeroway") == "aerodrome" and "iata" in tags:
        return Kind.AIRPORT
    if is_station(tags):
        return Kind.STATION
    if any(tags.get(key) in values for key, values in _LANDMARKS.items()):
        return Kind.LANDMARK
    if tags.get("tourism") in _SIGNS or tags.get("amenity") in _SIGNS:
        return None
    return Kind.SITE if any(key in tags for key in _SITE_KEYS) else None


def _other_names(name: str, tags: Tags) -> Iterator[str]:
    """A feature's other names, and the parts of a name in two languages."""
    for whole in (name, *(tags.get(key, "") for key in _OTHER_NAMES)):
        for part in _NAME_BREAK.split(whole):
            if part != name and len(part.strip()) > 2:
                yield part.strip()


@functools.lru_cache(maxsize=4096)
def _postcode(code: str | None) -> str:
    return re.sub(r"^[A-Z]{1,2}-(?=\d{4,5}$)", "", (code or "").strip().upper())


@functools.lru_cache(maxsize=4096)
def _house_numbers(value: str) -> tuple[str, ...]:
    """Each number that a tag stands for: "2-6" is itself, 2, 4 and 6."""
    numbers = []
    for part in re.split("[;,]", value):
        if re.search(r"\d", part):
            numbers.append(part.strip())
        if ends := _NUMBER_RANGE.fullmatch(part.strip()):
            low, high = int(ends[1]), int(ends[2])
            if 0 < high - low <= _LONGEST_RANGE:
                numbers.extend(map(str, range(low, high + 1, 1 if (high - low) % 2 else 2)))
    return tuple(numbers)
