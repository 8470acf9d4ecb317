"""How well each entry of the address book fits a query, and what to call it.

Every liberty taken with the query has a cost, and the cheapest fit wins. A liberty that could
mislead also leaves a note in the label.
"""

from collections.abc import Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np

from hybridroute.network.addresses.book import AddressBook, Kind
from hybridroute.network.addresses.query import Hit, Query, Reading
from hybridroute.network.addresses.spelling import Name, literal_key, number_value, words_of
from hybridroute.network.earth import apart_m, plane_m

# Costs in tenths of a short form, by which "Main St" stands for "Southwest Main Street".
_KIND = {
    Kind.CITY: 0,
    Kind.POSTAL_TOWN: 2,
    Kind.LANDMARK: 4,
    Kind.STREET: 5,
    Kind.SITE: 5,
    Kind.STOP: 12,
}
_OTHER_KIND = 1
_SHORT_TOWN = 2
_NAME_NOT_FIRST = 3
_SHORT = 10
_IN_DISTRICT = 10
_NEAR_GUESSED_TOWN = 15
_TYPO = 15
_NO_SUCH_NUMBER = 20
_UNKNOWN_POSTCODE = 21
DOUBTFUL = 30  # from here on, a reading with a typo may be the better one
_NEAR_OTHER_TOWN = 30
_OTHER_POSTCODE = 30
_NUMBER_OF_NO_STREET = 40
_IGNORED = 50
_WRONG = 200  # good only for a suggestion

_REACH_M = {Kind.CITY: 12_000, Kind.TOWN: 4000, Kind.VILLAGE: 2500, Kind.POSTAL_TOWN: 2500}
_OTHER_REACH_M = 1500
_PARENT_REACH_M = 12_000
_MANY_NAMESAKES = 50


class ScoredMatch(NamedTuple):
    """An entry, or one of its houses, as an answer to a query."""

    cost: int
    entry: int
    lat: float
    lon: float
    number: str = ""
    notes: tuple[str, ...] = ()

    @property
    def is_acceptable(self) -> bool:
        """Whether it may be the answer, and not just a suggestion."""
        return self.cost < _WRONG


def rank(book: AddressBook, query: Query) -> list[ScoredMatch]:
    """The fits, best first. Words are ignored only if no good fit accounts for them all."""
    readings = list(query.readings())
    fits: list[ScoredMatch] = []
    for with_unknown in (False, True):
        for reading in readings:
            if bool(reading.unknown) == with_unknown:
                fits += (fit for hit in _likely(book, reading) for fit in _fits(book, reading, hit))
        if fits and min(fits).cost < _IGNORED:
            break
    return sorted(fits)


def _likely(book: AddressBook, reading: Reading) -> list[Hit]:
    """Of a country's many High Streets, those around the town named, or a few if none is."""
    hits, entries = reading.names, book.entries
    local = [areas for areas in reading.areas if all(area.kind != Kind.REGION for area in areas)]
    if len(hits) <= _MANY_NAMESAKES or not local:
        return hits
    rows = np.array([hit.entry for hit in hits])
    near = np.zeros(len(hits), dtype=bool)
    for area in local[0]:
        lat, lon = _position(book, area.entry)
        offset_m = plane_m(entries.lon[rows] - lon, entries.lat[rows] - lat, lat)
        near |= np.hypot(*offset_m.T) <= 2 * _PARENT_REACH_M
        near |= entries.town[rows] == entries.name[area.entry]
    return list(compress(hits, near)) or hits[:_MANY_NAMESAKES]


def plain_fit(book: AddressBook, hit: Hit) -> ScoredMatch:
    """An entry as the answer to its name alone."""
    cost = _KIND.get(Kind(hit.kind), _OTHER_KIND) + _TYPO * hit.typos
    cost += hit.short * (_SHORT_TOWN if hit.kind <= Kind.HAMLET else _SHORT)
    return ScoredMatch(cost, hit.entry, *_position(book, hit.entry))


def label(book: AddressBook, fit: ScoredMatch, *, with_district: bool = False) -> str:
    """What a fit is called, without its notes."""
    entries, entry = book.entries, fit.entry
    name, district, town = (
        book.texts.get(column[entry]) for column in (entries.name, entries.district, entries.town)
    )
    if entries.kind[entry] == Kind.POSTCODE:
        return f"{name} {town}".strip()
    says_town = entries.kind[entry] > Kind.STREET and set(words_of(town)) <= set(words_of(name))
    if entries.kind[entry] <= Kind.VILLAGE or says_town:
        town = ""
    parts = list(dict.fromkeys(filter(None, (name, district * with_district, town))))
    if fit.number:
        first = Name(words_of(name)).number_first
        parts[0] = f"{fit.number} {name}" if first else f"{name} {fit.number}"
    return ", ".join(parts)


def _position(book: AddressBook, entry: int) -> tuple[float, float]:
    return float(book.entries.lat[entry]), float(book.entries.lon[entry])


def _fits(book: AddressBook, reading: Reading, hit: Hit) -> Iterator[ScoredMatch]:
    base = plain_fit(book, hit)
    cost = base.cost + _UNKNOWN_POSTCODE * reading.unknown_postcodes
    cost += 0 if reading.name_is_first else _NAME_NOT_FIRST
    for fit in _numbered(book, reading, hit, base._replace(cost=cost)):
        in_town, notes, cost = False, fit.notes, fit.cost
        for areas in reading.areas:
            # "Wien" is a town first, and a region only once another town has been named.
            towns = [area for area in areas if area.kind != Kind.REGION and not area.short]
            choices = areas if in_town or hit.kind <= Kind.HAMLET else towns or areas
            extra, note, area = min(_within(book, fit, area) for area in choices)
            if in_town and area.kind != Kind.POSTCODE:  # as in "Escaldes-Engordany"
                note = ()
            in_town |= extra < _WRONG and area.kind != Kind.REGION and not note
            cost, notes = cost + extra, notes + note
        if hit.typos > 1 and hit.kind > Kind.HAMLET and not (in_town or fit.number):
            cost += _WRONG  # two slips, and nothing else to bear the name out
        if reading.unknown:
            harmless = _may_ignore(book, reading, hit, fit, in_town)
            cost += (_IGNORED if harmless else _WRONG) + len(reading.unknown)
            notes += (f'ignoring "{" ".join(reading.unknown)}"',)
        yield fit._replace(cost=cost, notes=notes)


def _numbered(book: AddressBook, reading: Reading, hit: Hit, fit: ScoredMatch) -> list[ScoredMatch]:
    """The houses with the number asked for. Failing that, the nearest number, and a note."""
    if not reading.number:
        return [fit]
    houses, (first, last) = book.houses, book.entries.first_house[hit.entry : hit.entry + 2]
    wanted = literal_key(words_of(reading.number))
    off = np.abs(houses.value[first:last] - number_value(wanted))
    found = [
        fit._replace(lat=float(houses.lat[house]), lon=float(houses.lon[house]), number=number)
        for house in first + np.flatnonzero(off == 0)
        if literal_key(words_of(number := book.texts.get(houses.number[house]))) == wanted
    ]
    if found or reading.number_may_be_postcode:
        return found
    note = f"number {reading.number} is not on the map"
    if len(off):
        house = first + off.argmin()
        fit = fit._replace(lat=float(houses.lat[house]), lon=float(houses.lon[house]))
        note += f"; placed at {book.texts.get(houses.number[house])}"
    cost = _NO_SUCH_NUMBER if hit.kind == Kind.STREET else _NUMBER_OF_NO_STREET
    return [fit._replace(cost=fit.cost + cost, notes=(note,))]


def _within(book: AddressBook, fit: ScoredMatch, area: Hit) -> tuple[int, tuple[str, ...], Hit]:
    """The cost of taking a fit to lie in an area, and any note on that."""
    entries, entry = book.entries, fit.entry
    name, slips = entries.name[area.entry], _TYPO * area.typos
    distance_m = apart_m((fit.lat, fit.lon), _position(book, area.entry))
    is_area = entries.kind[entry] <= Kind.POSTCODE
    if area.kind == Kind.REGION:
        return slips + _IN_DISTRICT, (), area
    postcodes = book.houses.postcode[slice(*entries.first_house[entry : entry + 2])]
    if name in (entries.town[entry], entries.postcode[entry]) or name in postcodes:
        return slips, (), area
    if name == entries.district[entry] or (is_area and distance_m <= _PARENT_REACH_M):
        return slips + _IN_DISTRICT, (), area
    if area.kind == Kind.POSTCODE:
        if not entries.postcode[entry] and distance_m <= _REACH_M[Kind.TOWN]:
            return _IN_DISTRICT, (), area
        return _OTHER_POSTCODE, (f"not in {book.texts.get(name)}",), area
    if distance_m > _REACH_M.get(Kind(area.kind), _OTHER_REACH_M):
        return _WRONG, (), area
    cost = _NEAR_OTHER_TOWN if entries.town_is_mapped[entry] else _NEAR_GUESSED_TOWN
    return slips + cost, (f"near {book.texts.get(name)}",), area


def _may_ignore(
    book: AddressBook, reading: Reading, hit: Hit, fit: ScoredMatch, in_town: bool
) -> bool:
    """Whether leftover words can only be detail, such as a flat or a country, and not the place."""
    unknown = Name(words_of(" ".join(reading.unknown)))
    if fit.number and in_town:
        return True
    if unknown.is_street or not reading.name_is_first:
        return False
    if hit.kind <= Kind.HAMLET:
        return not reading.name_is_cut_off and all(word.isalpha() for word in unknown.stem)
    if not book.entries.town[hit.entry]:  # the map has no town that could gainsay the words
        return hit.kind == Kind.STREET or not reading.name_is_cut_off
    return in_town and not reading.name_is_cut_off
