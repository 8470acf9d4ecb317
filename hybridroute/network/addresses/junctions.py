"""Where two streets meet, as in "Alder Road & Birch Street"."""

import re
from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute._compute.ragged import ranges
from hybridroute.errors import InputError
from hybridroute.network.addresses.book import AddressBook, Kind
from hybridroute.network.addresses.fits import DOUBTFUL, HARMLESS_M, SHORT, WRONG, Fit
from hybridroute.network.addresses.labels import label, pinned
from hybridroute.network.addresses.lookup import Match, several_places
from hybridroute.network.addresses.query import Query
from hybridroute.network.addresses.scoring import rank
from hybridroute.network.earth import METRES_PER_DEGREE, apart_m, east_north_m, plane_m
from hybridroute.network.graph import Links, Points

_AND = re.compile(
    r"[&@×]|(?<=[^\d\s])\s*/\s*(?=\D)|[与和]"
    r"|\s(?:[/+]|and|at|x|und|ecke|et|y|e|con|angolo|esquina(?: con)?|и)\s",
    re.IGNORECASE,
)
_CORNER = re.compile(
    r"^(?:(?:the )?(?:corner|junction|intersection) of|cnr\.?|ecke|kreuzung|угол) |(?:交叉|路)口$",
    re.IGNORECASE,
)
_BARE_ORDINAL = re.compile(r"\b\d+(?:st|nd|rd|th)(?=,|$)", re.IGNORECASE)
_ACROSS_ROUNDABOUT_M = 60.0
_MOST_STREETS = 8
_MOST_JOINS = 3


def find_junction(book: AddressBook, links: Links, points: Points, text: str) -> Match | None:
    """The junction that a text names, or None if it does not name two streets."""
    if not _AND.search(text):
        return None
    pairs = list(_pairs_of_streets(book, _CORNER.sub("", text)))
    if not pairs:
        return None
    as_one_name = min((fit.cost for fit in rank(book, Query(book, text))), default=WRONG)
    if as_one_name < SHORT:  # as "Via Falcone e Borsellino" is
        return None
    for first, second in pairs:
        if found := list(_meetings(book, links, points, first, second)):
            return _choose(book, text, found)
    if as_one_name < DOUBTFUL:
        return None
    one, other = (label(book, fits[0]) for fits in pairs[0])
    raise InputError(
        f'"{one}" and "{other}" do not meet on this map. Give one of them, or lat,lon.'
    )


def _pairs_of_streets(book: AddressBook, text: str) -> Iterator[tuple[list[Fit], list[Fit]]]:
    """The fits on either side of each "and". One side may have a typo."""
    for join in islice(_AND.finditer(text), _MOST_JOINS):
        sides = text[: join.start()], text[join.end() :]
        found = [_streets(book, side, with_typos=False) for side in sides]
        if any(found):
            first, second = (
                fits or _streets(book, side, with_typos=True)
                for side, fits in zip(sides, found, strict=True)
            )
            if first and second:
                yield first, second


def _streets(book: AddressBook, text: str, *, with_typos: bool) -> list[Fit]:
    """The streets that a text with no house number may name, best first."""
    text, fits = text.strip(" ,"), []
    for full in (_BARE_ORDINAL.sub(rf"\g<0> {kind}", text) for kind in ("Street", "Avenue")):
        query = Query(book, full)
        if with_typos:
            query.allow_typos()
        fits += rank(book, query, lambda reading: not (reading.number or reading.before))
        if full == text:
            break
    streets = sorted(fit for fit in fits if book.kind(fit.entry) == Kind.STREET)
    return [fit for fit in streets if fit.is_acceptable and fit.cost <= streets[0].cost + DOUBTFUL]


class _Street:
    """One street name: the ends of its links, and its pieces in the address book."""

    def __init__(self, book: AddressBook, number: int, ends: Floats, fits: list[Fit]) -> None:
        entries = book.entries
        self.number, self.ends = number, ends
        self._pieces = np.flatnonzero((entries.street == number) & (entries.kind == Kind.STREET))
        self._lat, self._lon = entries.lat[self._pieces], entries.lon[self._pieces]
        self._fits = {fit.entry: fit for fit in reversed(fits)}

    def fit_at(self, lat: float, lon: float) -> Fit | None:
        """The fit of its piece at a position; None if that is in a town not asked for."""
        away_m = np.hypot(*plane_m(self._lon - lon, self._lat - lat, lat).T)
        fit = self._fits.get(int(self._pieces[away_m.argmin()]))
        return fit and fit._replace(lat=lat, lon=lon)


def _meetings(
    book: AddressBook, links: Links, points: Points, first: list[Fit], second: list[Fit]
) -> Iterator[tuple[Fit, Fit]]:
    """For each place where the streets meet, the fit of each, moved there."""
    link_street = book.way_street[links.way]

    def streets_of(fits: list[Fit]) -> Iterator[_Street]:
        numbers = dict.fromkeys(int(book.entries.street[fit.entry]) for fit in fits)
        for number in islice(numbers, _MOST_STREETS):
            own = np.flatnonzero(link_street == number)
            at = np.append(links.first_point[own], links.first_point[own + 1] - 1)
            ends = np.unique(np.column_stack((points.lat[at], points.lon[at])), axis=0)
            yield _Street(book, number, ends, fits)

    for street, other in product(streets_of(first), streets_of(second)):
        for position in _shared(street.ends, other.ends) if street.number != other.number else ():
            if (two := other.fit_at(*position)) and (one := street.fit_at(*position)):
                yield one, two


def _shared(ends: Floats, others: Floats) -> list[tuple[float, float]]:
    """The points that both streets have, then those where only a roundabout may part them.

    Each street is given as rows of lat and lon, from south to north.
    """
    reach_deg = _ACROSS_ROUNDABOUT_M / METRES_PER_DEGREE
    first, last = (
        np.searchsorted(others[:, 0], ends[:, 0] + off) for off in (-reach_deg, reach_deg)
    )
    own, other = np.repeat(ends, last - first, axis=0), others[ranges(first, last - first)]
    gap_m = np.hypot(*east_north_m(own[:, 1], own[:, 0], other[:, 1], other[:, 0]))
    order = np.argsort(gap_m, kind="stable")[: np.count_nonzero(gap_m <= _ACROSS_ROUNDABOUT_M)]
    return list(dict.fromkeys((lat, lon) for lat, lon in own[order].tolist()))


def _choose(book: AddressBook, text: str, found: list[tuple[Fit, Fit]]) -> Match:
    least = min(one.cost + two.cost for one, two in found)
    best: list[tuple[Fit, Fit]] = []
    for one, two in found:
        is_new = all(apart_m(two.position, other.position) > HARMLESS_M for _, other in best)
        if one.cost + two.cost == least and is_new and len(best) < _MOST_STREETS:
            best.append((one, two))
    names = [f"{book.name(one.entry)} & {label(book, two)}" for one, two in best]
    if len(best) > 1:
        raise several_places(
            text,
            [
                name if names.count(name) == 1 else pinned(book, two, name)
                for name, (_, two) in zip(names, best, strict=True)
            ],
        )
    one, two = best[0]
    liberties = (*one.liberties, *two.liberties)
    doubts = tuple(each.doubt for each in liberties if each.doubt)
    return Match(names[0], two.lat, two.lon, int(book.entries.street[one.entry]), doubts=doubts)
