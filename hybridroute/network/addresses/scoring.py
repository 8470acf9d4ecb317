"""How well each entry of the address book fits a query.

Every liberty taken with the query has a cost, and the cheapest fit wins. A liberty that could
mislead leaves a note for the label, and one that could move the place far leaves a doubt.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from itertools import compress

import numpy as np

from hybridroute._compute.arrays import Bools, Ints
from hybridroute.network.addresses.book import AddressBook, Kind
from hybridroute.network.addresses.facilities import facility_fits, is_misleading_short_form
from hybridroute.network.addresses.fits import (
    DOUBTFUL,
    HARMLESS_M,
    HIGH_NUMBER,
    IGNORED,
    SHORT,
    TYPO,
    WRONG,
    Fit,
    Liberty,
    name_cost,
    plain_fit,
)
from hybridroute.network.addresses.house_numbers import (
    HouseNumber,
    guess_position,
    houses_numbered,
    position_of,
)
from hybridroute.network.addresses.leftovers import judge_leftovers
from hybridroute.network.addresses.query import Hit, Query, Reading
from hybridroute.network.earth import apart_m, plane_m

_POSTCODE_OF_STREET = 1  # and not of the house itself
_PART_OF_NUMBER = 2
_NAME_NOT_FIRST = 3
_POSTAL_CITY = 8
_IN_DISTRICT = 10
_NEAR_GUESSED_TOWN = 15
_NO_SUCH_NUMBER = 20
_UNKNOWN_POSTCODE = 21
_UNIT_WITHOUT_HOUSE = 22
_NEAR_OTHER_TOWN = 30
_OTHER_POSTCODE = 30
_NUMBER_OF_NO_STREET = 40

_LIKE_NAME = Liberty(SHORT, doubt="that may only be named after the place meant")

_REACH_M = {Kind.CITY: 12_000, Kind.TOWN: 4000, Kind.VILLAGE: 2500, Kind.POSTAL_TOWN: 2500}
_OTHER_REACH_M = 1500
_PARENT_REACH_M = 12_000
_POSTAL_REACH_M = 30_000
_NEAR_M = 3000
_ONE_STREET_M = 2500  # pieces of one name and town that are this near share their numbers
_MANY_NAMESAKES = 50


def rank(
    book: AddressBook, query: Query, only: Callable[[Reading], bool] | None = None
) -> list[Fit]:
    """The fits, best first. Words are ignored only if no good fit accounts for them all."""
    fits = list(facility_fits(book, query.words))
    with_leftovers: tuple[list[Reading], ...] = [], []  # only in front, and behind
    for reading in filter(only, query.readings()):
        if reading.before or reading.after:
            with_leftovers[bool(reading.after)].append(reading)
            continue
        fits += (found := _fits(book, reading))
        if any(map(_is_exact, found)):
            break
    for readings in with_leftovers:
        if fits and min(fit.cost for fit in fits) < DOUBTFUL:
            break
        fits += (fit for reading in readings for fit in _fits(book, reading))
    return sorted(fits)


def _is_exact(fit: Fit) -> bool:
    """Whether it is the very house in the very town, which nothing else can beat."""
    return fit.is_house and fit.in_town and fit.cost < SHORT


def _fits(book: AddressBook, reading: Reading) -> list[Fit]:
    hits, number = _likely(book, reading), reading.number
    if number is None:
        return [_judged(book, reading, hit, _unnumbered(book, reading, hit)) for hit in hits]
    fits, without = [], []
    for hit in hits:
        houses, by_part = houses_numbered(book, hit.entry, number)
        for house in houses:
            cost = name_cost(hit) + _PART_OF_NUMBER * by_part
            fit = Fit(cost, hit.entry, *position_of(book, house), house)
            fits.append(_judged(book, reading, hit, fit))
        if not houses:
            without.append(hit)
    if reading.number_may_be_postcode or not number.is_plain or any(map(_is_exact, fits)):
        return fits
    pieces = defaultdict(list)
    for hit in hits:
        pieces[_street_in_town(book, hit)].append(hit)
    for hit in without:
        fit = _without_house(book, number, hit, pieces[_street_in_town(book, hit)])
        fits.append(_judged(book, reading, hit, fit))
    return fits


def _street_in_town(book: AddressBook, hit: Hit) -> tuple[int, int]:
    return int(book.entries.street[hit.entry]), int(book.entries.town[hit.entry])


def _judged(book: AddressBook, reading: Reading, hit: Hit, fit: Fit) -> Fit:
    """A fit with the cost of all but its name and number."""
    if not reading.name_is_first:
        fit = fit.taking(Liberty(_NAME_NOT_FIRST))
    fit = _in_areas(book, reading, fit)
    if reading.beside:
        fit = fit.taking(_beside(book, reading, fit))
    has_typos = hit.typos or any(areas[0].typos for areas in reading.areas)
    if has_typos and not (fit.in_town and fit.is_house):
        is_wild = hit.typos > 1 and hit.kind > Kind.HAMLET and not (fit.in_town or fit.is_house)
        fit = fit.taking(Liberty(WRONG * is_wild, doubt="the map spells the name differently"))
    if hit.short and reading.name_is_cut_off and book.entries.town[hit.entry]:
        fit = fit.taking(Liberty(WRONG * (hit.kind == Kind.STREET)))  # Alder St is not Alder Road
    if hit.short and not reading.number and is_misleading_short_form(hit.kind, reading.name_words):
        fit = fit.taking(Liberty(WRONG) if hit.kind == Kind.STREET else _LIKE_NAME)
    return judge_leftovers(book, reading, fit)


def _likely(book: AddressBook, reading: Reading) -> list[Hit]:
    """Of a country's many High Streets, those around the town named, or a few if none is."""
    hits, entries = reading.names, book.entries
    local = [areas for areas in reading.areas if all(area.kind != Kind.REGION for area in areas)]
    if len(hits) <= _MANY_NAMESAKES or not local:
        return hits
    rows = np.array([hit.entry for hit in hits])
    near = np.zeros(len(hits), dtype=bool)
    for area in local[0]:
        near |= _are_near(book, rows, book.position(area.entry))
        near |= entries.town[rows] == entries.name[area.entry]
    return list(compress(hits, near)) or hits[:_MANY_NAMESAKES]


def _are_near(book: AddressBook, rows: Ints, position: tuple[float, float]) -> Bools:
    lat, lon = position
    offset_m = plane_m(book.entries.lon[rows] - lon, book.entries.lat[rows] - lat, lat)
    return np.asarray(np.hypot(*offset_m.T) <= 2 * _PARENT_REACH_M)


def _unnumbered(book: AddressBook, reading: Reading, hit: Hit) -> Fit:
    fit = plain_fit(book, hit)
    if reading.has_unit and hit.kind == Kind.STREET:
        doubt = "no house number was given"
        return fit.taking(Liberty(_UNIT_WITHOUT_HOUSE, doubt=doubt, on_long_street=True))
    return fit


def _without_house(book: AddressBook, number: HouseNumber, hit: Hit, pieces: list[Hit]) -> Fit:
    """A guess at where a number is that the map lacks, with a note."""
    fit = plain_fit(book, hit)
    note = doubt = f"number {number.typed} is not on the map"
    if hit.kind != Kind.STREET:
        return fit.taking(Liberty(_NUMBER_OF_NO_STREET, note, doubt))
    street = [
        piece.entry
        for piece in pieces[:_MANY_NAMESAKES]
        if piece.kind == Kind.STREET
        and apart_m(fit.position, book.position(piece.entry)) <= _ONE_STREET_M
    ]
    if guess := guess_position(book, street or [fit.entry], number):
        fit = fit._replace(lat=guess.lat, lon=guess.lon)
        note += f"; {guess.how}"
        doubt = doubt if guess.within_m > HARMLESS_M else ""
    if doubt and book.is_format_1:
        doubt += " (building this old network file again may add it)"
    is_one_street = len(street) <= 1 and not hit.short
    return fit.taking(Liberty(_NO_SUCH_NUMBER, note, doubt, on_long_street=is_one_street))


def _in_areas(book: AddressBook, reading: Reading, fit: Fit) -> Fit:
    """A fit with the cost of the towns, postcodes and regions that were typed."""
    is_settlement, has_town = book.kind(fit.entry) <= Kind.HAMLET, False
    for areas in sorted(reading.areas, key=lambda hits: hits[0].kind != Kind.POSTCODE):
        # "Wien" is a town first, and a region only once another town has been named.
        towns = [area for area in areas if area.kind != Kind.REGION and not area.short]
        choices = areas if has_town or is_settlement else towns or areas
        liberty, area = min([(_within(book, fit, area), area) for area in choices])
        if has_town:  # as in "Escaldes-Engordany"
            liberty = Liberty(liberty.cost)
        elif liberty.cost == _POSTAL_CITY:
            fit = fit._replace(by_postcode_only=True)
        fit = fit.taking(liberty).taking(Liberty(TYPO * area.typos))
        if liberty.cost < WRONG and area.kind != Kind.REGION and not liberty.doubt:
            has_town |= area.kind != Kind.POSTCODE
            is_own = area.kind == Kind.POSTCODE and liberty.cost <= _POSTCODE_OF_STREET
            fit = fit._replace(in_town=True, in_postcode=fit.in_postcode or is_own)
    for code in reading.unknown_postcodes:
        doubt = "" if fit.in_town else f"postcode {code} is not on the map"
        fit = fit.taking(Liberty(_UNKNOWN_POSTCODE, doubt=doubt))
    return fit


def _within(book: AddressBook, fit: Fit, area: Hit) -> Liberty:
    """What it takes for a fit to lie in an area."""
    entries, entry = book.entries, fit.entry
    name = entries.name[area.entry]
    if area.kind == Kind.REGION:
        return Liberty(_IN_DISTRICT)
    if name == entries.town[entry]:
        return Liberty()
    distance_m = apart_m(fit.position, book.position(area.entry))
    is_in_parent = book.kind(entry) <= Kind.POSTCODE and distance_m <= _PARENT_REACH_M
    if area.kind == Kind.POSTCODE:
        return _in_postcode(book, fit, area, distance_m, is_in_parent)
    if fit.is_house and fit.in_postcode and distance_m <= _POSTAL_REACH_M:
        # The post knows many a village by the name of the city next door.
        is_postal = area.kind in (Kind.CITY, Kind.POSTAL_TOWN) or name == entries.district[entry]
        doubt = "" if is_postal else f"its postcode fits, but it is not in {book.name(area.entry)}"
        return Liberty(_POSTAL_CITY, doubt=doubt)
    if name == entries.district[entry] or is_in_parent:
        return Liberty(_IN_DISTRICT)
    if distance_m > _REACH_M.get(Kind(area.kind), _OTHER_REACH_M):
        return Liberty(WRONG)
    cost = _NEAR_OTHER_TOWN if entries.town_is_mapped[entry] else _NEAR_GUESSED_TOWN
    if area.kind == Kind.CITY and fit.is_house and book.houses.value[fit.house] >= HIGH_NUMBER:
        cost = _NEAR_GUESSED_TOWN
    town = book.name(area.entry)
    return Liberty(cost, f"near {town}", f"it lies near {town}, but perhaps not in it")


def _in_postcode(
    book: AddressBook, fit: Fit, area: Hit, distance_m: float, is_in_parent: bool
) -> Liberty:
    entries, code = book.entries, book.entries.name[area.entry]
    own = book.houses.postcode[fit.house] if fit.is_house else entries.postcode[fit.entry]
    if code == own:
        return Liberty()
    if code in book.houses.postcode[book.houses_of(fit.entry)]:
        return Liberty(_POSTCODE_OF_STREET * fit.is_house)
    if is_in_parent or (not own and distance_m <= _REACH_M[Kind.TOWN]):
        return Liberty(_IN_DISTRICT)
    name = book.name(area.entry)
    doubt = f"its postcode is not {name}" if distance_m > HARMLESS_M else ""
    return Liberty(_OTHER_POSTCODE, f"not in {name}", doubt)


def _beside(book: AddressBook, reading: Reading, fit: Fit) -> Liberty:
    """The cost of lying by a street or a landmark. It grows with distance: the nearest wins."""
    is_street = book.kind(fit.entry) <= Kind.STREET and not fit.is_house
    if not fit.is_acceptable or (is_street and not reading.says_near):
        return Liberty(WRONG)
    costs, hits = [WRONG], reading.beside
    if len(hits) > _MANY_NAMESAKES:
        hits = list(
            compress(hits, _are_near(book, np.array([hit.entry for hit in hits]), fit.position))
        )
    for hit in hits:
        reach_m = HARMLESS_M if hit.kind == Kind.STREET and not reading.says_near else _NEAR_M
        distance_m = _distance_m(book, fit, hit.entry)
        is_near = distance_m <= (_PARENT_REACH_M if hit.kind <= Kind.POSTCODE else reach_m)
        if is_near and hit.entry != fit.entry:
            costs.append(1 + round(3 * math.log2(1 + distance_m / 50)) + IGNORED * hit.typos)
    return Liberty(min(costs))


def _distance_m(book: AddressBook, fit: Fit, entry: int) -> float:
    """From a fit to an entry, or to the nearest of its houses."""
    entries, rows = book.entries, book.houses_of(entry)
    distance_m = apart_m(fit.position, book.position(entry))
    if distance_m > _NEAR_M or book.kind(entry) != Kind.STREET:
        return distance_m
    if entries.street[entry] == entries.street[fit.entry]:
        return 0.0
    offset_m = plane_m(book.houses.lon[rows] - fit.lon, book.houses.lat[rows] - fit.lat, fit.lat)
    return float(np.hypot(*offset_m.T).min(initial=distance_m))
