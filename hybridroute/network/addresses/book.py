"""The address book as plain arrays: what can be found by name, and the keys that find it."""

import enum
import re
from bisect import bisect_left
from itertools import islice
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.ragged import offsets, owners
from hybridroute.network.addresses.spelling import letter_mask
from hybridroute.network.graph import RoadClass, Texts, Ways


class Kind(enum.IntEnum):
    """What an entry is. Settlements come first, largest first."""

    CITY = 0
    TOWN = 1
    VILLAGE = 2
    SUBURB = 3
    HAMLET = 4
    POSTAL_TOWN = 5  # named by addresses, but not mapped as a place
    POSTCODE = 6
    REGION = 7  # a country, state or county: it may end an address, but is no place to drive to
    STREET = 8  # or whatever else houses are numbered by
    LANDMARK = 9  # a pass or an airfield, which streets are named after
    SITE = 10  # a hotel, shop, peak, field name...
    STOP = 11  # of a bus or tram, and mostly named after something else
    AIRPORT = 12  # with an IATA code; in format 1, these two are landmarks
    STATION = 13


class Entries(NamedTuple):
    """Named things. A street has one entry for each town that it runs through."""

    kind: Ints  # uint8, a Kind
    name: Ints  # int32, into the book's texts, as are the next three; text 0 is empty
    town: Ints
    district: Ints  # the nearest settlement; for a settlement, the nearest larger one
    postcode: Ints
    town_is_mapped: Bools  # given by addresses, not guessed from distance
    street: Ints  # int32, the number of the street name that it lies on, or -1
    lat: Floats  # float64
    lon: Floats  # float64
    first_house: Ints  # int32, one more than there are entries
    state: Ints | None = None  # int32, into the book's texts


class Houses(NamedTuple):
    """House numbers, in the order of their entries."""

    number: Ints  # int32, into the book's texts
    value: Ints  # int32, 40 for "40a"
    postcode: Ints  # int32, into the book's texts; a long street has several
    lat: Floats  # float64
    lon: Floats  # float64


class Keys(NamedTuple):
    """Spellings of names (see spelling.py), in rising order, each with its entries."""

    text: Texts
    letters: Ints  # uint32, each key's letter_mask
    first_entry: Ints  # int32, one more than there are keys
    entry: Ints  # int32
    short: Bools  # beside `entry`: the key is a short form, or another name, of that entry

    def exactly(self, key: str) -> range:
        """The position of a key, if it is there."""
        start, first = self._first_from(key), self.text.first_byte.data
        if start == len(self.letters):
            return range(0)
        return range(
            start, start + (self.text.utf8.data[first[start] : first[start + 1]] == key.encode())
        )

    def starting_with(self, prefix: str) -> range:
        """The positions of the keys with a prefix."""
        return range(self._first_from(prefix), self._first_from(prefix + "\U0010ffff"))

    def containing(self, part: str, limit: int) -> list[int]:
        """The positions of the first keys with some text anywhere in them."""
        spans = [
            m.span()
            for m in islice(re.finditer(re.escape(part.encode()), self.text.utf8.data), limit)
        ]
        first, last = np.searchsorted(
            self.text.first_byte, np.reshape(spans, (-1, 2)) - (0, 1), side="right"
        ).T
        return [int(position) - 1 for position in first[first == last]]

    def near(self, key: str, typos: int) -> list[tuple[int, int]]:
        """The position of each key within so many typos, and how many it takes."""
        from rapidfuzz.distance import OSA

        likely = np.flatnonzero(
            np.bitwise_count(self.letters ^ np.uint32(letter_mask(key))) <= 2 * typos
        )
        start, end = self.text.first_byte[likely], self.text.first_byte[likely + 1]
        size = len(key.encode())
        alike = np.abs(end - start - size) <= typos * -(-size // len(key))
        utf8, found = self.text.utf8.data, []
        for at, first, last in zip(*(x[alike].tolist() for x in (likely, start, end)), strict=True):
            distance = OSA.distance(key, str(utf8[first:last], "utf-8", "replace"))
            if distance <= typos:
                found.append((at, distance))
        return found

    def entries(self, position: int) -> list[tuple[int, bool]]:
        """The entries of one key, each with whether the key is a short form of its name."""
        rows = slice(*self.first_entry[position : position + 2].tolist())
        return list(zip(self.entry[rows].tolist(), self.short[rows].tolist(), strict=True))

    def _first_from(self, key: str) -> int:
        first, utf8 = self.text.first_byte.data, self.text.utf8.data
        return bisect_left(
            range(len(self.letters)),
            key.encode(),
            key=lambda at: utf8[first[at] : first[at + 1]].tobytes(),
        )


class AddressBook(NamedTuple):
    """The towns, streets, houses and named places of a network."""

    texts: Texts
    entries: Entries
    houses: Houses
    keys: Keys
    way_street: Ints  # int32, the number of each way's street name, or -1

    @property
    def is_format_1(self) -> bool:
        """Whether it was built without states, entrances and interpolated numbers."""
        return self.entries.state is None

    def kind(self, entry: int) -> int:
        """An entry's `Kind`, as a plain number: numpy's are slow to compare with an enum."""
        return int(self.entries.kind[entry])

    def name(self, entry: int) -> str:
        """What an entry is called."""
        return self.texts.get(self.entries.name[entry])

    def position(self, entry: int) -> tuple[float, float]:
        """An entry's (lat, lon)."""
        return float(self.entries.lat[entry]), float(self.entries.lon[entry])

    def houses_of(self, entry: int) -> slice:
        """An entry's rows in `houses`."""
        return slice(*self.entries.first_house[entry : entry + 2].tolist())


def without_ferry_lines(book: AddressBook, ways: Ways) -> AddressBook:
    """A book of format 1, less the keys of the ferry lines that it lists as streets."""
    is_ferry = ways.road_class == RoadClass.FERRY
    if not is_ferry.any():
        return book
    entries, keys = book.entries, book.keys
    lines = np.unique(book.way_street[is_ferry])
    lines = lines[(lines >= 0) & ~np.isin(lines, book.way_street[~is_ferry])]
    is_line = np.isin(entries.street, lines) & (entries.kind == Kind.STREET)
    kept = ~is_line[keys.entry]
    counts = np.bincount(owners(keys.first_entry)[kept], minlength=len(keys.letters))
    return book._replace(
        keys=keys._replace(
            first_entry=offsets(counts).astype(np.int32),
            entry=keys.entry[kept],
            short=keys.short[kept],
        )
    )


class Town(NamedTuple):
    """A settlement's label on a map."""

    name: str
    lat: float
    lon: float
    rank: int  # from 0 for a city to 4 for a hamlet


def towns(book: AddressBook) -> list[Town]:
    """The settlements, largest kind first."""
    entries = book.entries
    found = [
        Town(
            book.texts.get(entries.name[entry]),
            float(entries.lat[entry]),
            float(entries.lon[entry]),
            int(entries.kind[entry]),
        )
        for entry in np.flatnonzero(entries.kind <= Kind.HAMLET)
    ]
    return sorted(found, key=lambda town: (town.rank, town.name))
