"""Address search: the one place that a text names, or the places that it may be about to name."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, takewhile
from typing import NamedTuple

import numpy as np

from hybridroute.errors import InputError
from hybridroute.network.addresses.book import AddressBook, Kind
from hybridroute.network.addresses.facilities import is_airport_name
from hybridroute.network.addresses.fits import DOUBTFUL, HARMLESS_M, HIGH_NUMBER, Fit, plain_fit
from hybridroute.network.addresses.labels import label, neighbours, pinned
from hybridroute.network.addresses.query import MAX_WORDS, Hit, Query
from hybridroute.network.addresses.scoring import rank
from hybridroute.network.addresses.spelling import Name, literal_key, words_of
from hybridroute.network.earth import apart_m

_SAME_STREET_M = 1000.0  # between the middles of two pieces
_MOST_LISTED = 8
_MOST_SUGGESTED = 4
_MOST_COMPLETED = 1000
_NEIGHBOURS_TRIED = 4
_CLOSE_RIVAL = 35  # in cost: a number that is not mapped, or a postcode that differs


class Match(NamedTuple):
    """A place from the address book."""

    label: str
    lat: float
    lon: float
    street: int  # the street name that it lies on, or -1
    notes: str = ""  # the end of the label, which says what did not match
    doubts: tuple[str, ...] = ()  # why it may be far from the place meant
    street_doubts: tuple[str, ...] = ()  # why it may be anywhere along its street


def find(book: AddressBook, text: str) -> Match:
    """The place that a text names. The error for several lists them, and for none near ones."""
    query = Query(book, text)
    if not query.words:
        raise InputError(
            f'"{text}" is not a place. Give an address of up to {MAX_WORDS} words, '
            "a name, or lat,lon."
        )
    fits = ranked(book, query)
    best = _best(book, fits)
    if len(best) == 1:
        return _answer(book, best[0], fits)
    if best:
        labels = [_telling_label(book, fit) for fit in best[:_MOST_LISTED]]
        raise several_places(text, labels, more=len(best) > _MOST_LISTED)
    near = _distinct(book, _completions(book, query) + _near(book, query), _MOST_SUGGESTED)
    options = " or ".join(f'"{_telling_label(book, fit)}"' for fit in near)
    advice = f"Did you mean {options}?" if near else "Try a street's name, or lat,lon."
    if np.count_nonzero(book.entries.town) * 2 < len(book.entries.town):
        advice = f"Its data has few town names or none. {advice}"
    raise InputError(f'Found no place called "{text}" on this map. {advice}')


def suggest(book: AddressBook, text: str, limit: int) -> list[Match]:
    """Places for a text that is still being typed. Each label, typed in full, finds its place."""
    query = Query(book, text)
    fits = [fit for fit in rank(book, query) if fit.cost < DOUBTFUL] + _completions(book, query)
    fits = _distinct(book, fits or _near(book, query), limit)
    return [_match(book, fit, _telling_label(book, fit)) for fit in fits]


def street_named(book: AddressBook, full_name: str) -> int:
    """The street in a name such as "40, Lettenstrasse, Ruggell", or -1."""
    for part in full_name.split(",")[:3]:
        for reading in Query(book, part).readings():
            is_whole = not (reading.before or reading.after or reading.areas or reading.beside)
            for hit in reading.names:
                is_plain = reading.number is None or reading.number.is_plain
                if is_whole and is_plain and hit.kind == Kind.STREET and not hit.short:
                    return int(book.entries.street[hit.entry])
    return -1


def ranked(book: AddressBook, query: Query) -> list[Fit]:
    """The fits, best first, with typos allowed if no good fit does without."""
    fits = rank(book, query)
    if not fits or (fits[0].cost >= DOUBTFUL and not _is_certain(fits[0])):
        query.allow_typos()
        fits = rank(book, query)
    return fits


def several_places(text: str, labels: Sequence[str], *, more: bool = False) -> InputError:
    """The error that lists namesakes."""
    lines = "".join(f"\n  {line}" for line in (*labels, *["or another, with its town"] * more))
    return InputError(f'"{text}" fits several places. Give one of these:{lines}')


def _is_certain(fit: Fit) -> bool:
    doubts = (liberty.doubt for liberty in fit.liberties)
    return fit.is_acceptable and fit.is_house and fit.in_town and not any(doubts)


def _match(book: AddressBook, fit: Fit, name: str) -> Match:
    return Match(name, fit.lat, fit.lon, int(book.entries.street[fit.entry]))


def _answer(book: AddressBook, fit: Fit, fits: list[Fit]) -> Match:
    notes = "; ".join(liberty.note for liberty in fit.liberties if liberty.note)
    doubted = [liberty for liberty in fit.liberties if liberty.doubt]
    doubts = [liberty.doubt for liberty in doubted if not liberty.on_long_street]
    if len(fits) > 1 and (rival := next(_rivals(book, fit, fits), None)):
        doubts.append(f"it may also be {label(book, rival)}")
    is_landmark = book.kind(fit.entry) == Kind.LANDMARK
    if book.is_format_1 and is_landmark and is_airport_name(book.name(fit.entry)):
        doubts.append("this network file is too old to know the terminal, so build it again")
    notes = notes and f" ({notes})"
    return _match(book, fit, label(book, fit) + notes)._replace(
        notes=notes,
        doubts=tuple(doubts),
        street_doubts=tuple(liberty.doubt for liberty in doubted if liberty.on_long_street),
    )


def _rivals(book: AddressBook, best: Fit, fits: list[Fit]) -> Iterator[Fit]:
    """Streets elsewhere that lost to a house, although what was typed does not rule them out."""
    entries = book.entries
    for fit in takewhile(lambda fit: best.is_house and fit.cost <= best.cost + _CLOSE_RIVAL, fits):
        is_namesake = entries.street[fit.entry] == entries.street[best.entry]
        if not is_namesake or fit.entry == best.entry or _apart_m(best, fit) <= HARMLESS_M:
            continue
        if best.by_postcode_only:  # the town points to one house, and the postcode to another
            is_rival = fit.is_house and fit.in_town
        else:  # the other street's number may just be missing from the map
            is_rival = not best.in_town and entries.town[fit.entry] != entries.town[best.entry]
            is_rival &= book.houses.value[best.house] < HIGH_NUMBER
        if is_rival and fit.is_acceptable:
            yield fit


def _best(book: AddressBook, fits: list[Fit]) -> list[Fit]:
    """The distinct places that share the least cost."""
    tied = takewhile(lambda fit: fit.is_acceptable and fit.cost == fits[0].cost, fits)
    best = _distinct(book, tied, _MOST_LISTED + 1)
    return best[:1] if all(_apart_m(best[0], fit) <= HARMLESS_M for fit in best) else best


def _distinct(book: AddressBook, fits: Iterable[Fit], limit: int) -> list[Fit]:
    """The first few fits, less those that are only another record of an earlier one."""
    kept: list[Fit] = []
    for fit in fits:
        if len(kept) >= limit:
            break
        if not any(_same_place(book, fit, other) for other in kept):
            kept.append(fit)
    return kept


def _apart_m(one: Fit, other: Fit) -> float:
    return apart_m(one.position, other.position)


def _same_place(book: AddressBook, one: Fit, other: Fit) -> bool:
    if one.entry == other.entry and not (one.is_house and other.is_house):
        return True
    pair = [one.entry, other.entry]
    is_spot = one.is_house or bool((book.entries.kind[pair] > Kind.STREET).all())
    if _apart_m(one, other) > (HARMLESS_M if is_spot else _SAME_STREET_M):
        return False
    return len({Name(words_of(book.texts.get(name))).key for name in book.entries.name[pair]}) == 1


def _telling_label(book: AddressBook, fit: Fit) -> str:
    """The shortest label that finds this place and no other."""
    for name in _labels(book, fit):
        found = _best(book, rank(book, Query(book, name)))
        if len(found) == 1 and _same_place(book, found[0], fit):
            return name
    return pinned(book, fit, label(book, fit))


def _labels(book: AddressBook, fit: Fit) -> Iterator[str]:
    yield label(book, fit)
    yield label(book, fit, with_district=True)
    for entry in neighbours(book, fit, _NEIGHBOURS_TRIED):
        yield label(book, fit, near=book.name(entry))


def _completions(book: AddressBook, query: Query) -> list[Fit]:
    """The places whose names begin with the query, and then those that have it further on."""
    typed, keys = Name(query.words), book.keys
    literal, stem = literal_key(query.words), literal_key(typed.stem)
    if not literal:
        return []
    fits = _named_by(book, keys.starting_with(literal))
    if stem and stem != literal:
        others = _named_by(book, keys.starting_with(stem))
        fits += [fit for fit in others if _agrees(book, fit.entry, typed)]
    inside = keys.containing(literal, _MOST_COMPLETED) if len(literal) > 3 else []
    return sorted(fits) + sorted(_named_by(book, inside))


def _named_by(book: AddressBook, positions: Sequence[int]) -> list[Fit]:
    entries = (row for at in positions[:_MOST_COMPLETED] for row in book.keys.entries(at))
    hits = (Hit(entry, int(book.kind(entry)), short, 0) for entry, short in entries)
    return [
        plain_fit(book, hit) for hit in islice(hits, _MOST_COMPLETED) if hit.kind != Kind.REGION
    ]


def _agrees(book: AddressBook, entry: int, typed: Name) -> bool:
    """Whether an entry's name has the street types and directions that were typed."""
    name = Name(words_of(book.name(entry)))
    return {*typed.types, *typed.directions} <= {*name.types, *name.directions}


def _near(book: AddressBook, query: Query) -> list[Fit]:
    """The least bad fits when much is forgiven: typos, a wrong town, words left over."""
    query.allow_typos(loosely=True)
    fits = rank(book, query)
    return [fit for fit in fits if fit.cost < fits[0].cost + 2 * DOUBTFUL]
