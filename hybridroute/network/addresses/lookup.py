"""Address search: the one place that a text names, or the places that it may be about to name."""

from collections.abc import Iterable, Sequence
from itertools import islice, takewhile
from typing import NamedTuple

import numpy as np

from hybridroute.errors import InputError
from hybridroute.network.addresses.book import AddressBook, Kind
from hybridroute.network.addresses.query import MAX_WORDS, Hit, Query
from hybridroute.network.addresses.scoring import DOUBTFUL, ScoredMatch, label, plain_fit, rank
from hybridroute.network.addresses.spelling import Name, literal_key, words_of
from hybridroute.network.earth import apart_m

_SAME_SPOT_M = 300.0
_SAME_STREET_M = 1000.0  # between the middles of two pieces
_MOST_LISTED = 8
_MOST_SUGGESTED = 4
_MOST_COMPLETED = 1000


class Match(NamedTuple):
    """A place from the address book."""

    label: str
    lat: float
    lon: float
    street: int  # the street name that it lies on, or -1


def find(book: AddressBook, text: str) -> Match:
    """The place that a text names. The error for several lists them, and for none near ones."""
    query = Query(book, text)
    if not query.words:
        raise InputError(
            f'"{text}" is not a place. Give an address of up to {MAX_WORDS} words, '
            "a name, or lat,lon."
        )
    best = _best(book, query)
    if len(best) == 1:
        notes = f" ({'; '.join(best[0].notes)})" if best[0].notes else ""
        return _match(book, best[0], label(book, best[0]) + notes)
    if best:
        listed = [f"\n  {_telling_label(book, fit)}" for fit in best[:_MOST_LISTED]]
        more = "\n  or another, with its town" if len(best) > len(listed) else ""
        raise InputError(f'"{text}" fits several places. Give one of these:{"".join(listed)}{more}')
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


def _match(book: AddressBook, fit: ScoredMatch, name: str) -> Match:
    return Match(name, fit.lat, fit.lon, int(book.entries.street[fit.entry]))


def _best(book: AddressBook, query: Query) -> list[ScoredMatch]:
    """The distinct places that share the least cost."""
    fits = rank(book, query)
    if not fits or fits[0].cost >= DOUBTFUL:
        query.allow_typos()
        fits = rank(book, query)
    tied = takewhile(lambda fit: fit.is_acceptable and fit.cost == fits[0].cost, fits)
    best = _distinct(book, tied, _MOST_LISTED + 1)
    return best[:1] if all(_apart_m(best[0], fit) <= _SAME_SPOT_M for fit in best) else best


def _distinct(book: AddressBook, fits: Iterable[ScoredMatch], limit: int) -> list[ScoredMatch]:
    """The first few fits, less those that are only another record of an earlier one."""
    kept: list[ScoredMatch] = []
    for fit in fits:
        if len(kept) >= limit:
            break
        if not any(_same_place(book, fit, other) for other in kept):
            kept.append(fit)
    return kept


def _apart_m(one: ScoredMatch, other: ScoredMatch) -> float:
    return apart_m((one.lat, one.lon), (other.lat, other.lon))


def _same_place(book: AddressBook, one: ScoredMatch, other: ScoredMatch) -> bool:
    if one.entry == other.entry and not (one.number and other.number):
        return True
    pair = [one.entry, other.entry]
    is_spot = bool(one.number) or bool((book.entries.kind[pair] > Kind.STREET).all())
    if _apart_m(one, other) > (_SAME_SPOT_M if is_spot else _SAME_STREET_M):
        return False
    return len({Name(words_of(book.texts.get(name))).key for name in book.entries.name[pair]}) == 1


def _telling_label(book: AddressBook, fit: ScoredMatch) -> str:
    """The shortest label that finds this place and no other."""
    for with_district in (False, True):
        name = label(book, fit, with_district=with_district)
        found = _best(book, Query(book, name))
        if len(found) == 1 and _same_place(book, found[0], fit):
            return name
    return f"{name} ({fit.lat:.5f},{fit.lon:.5f})"


def _completions(book: AddressBook, query: Query) -> list[ScoredMatch]:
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


def _named_by(book: AddressBook, positions: Sequence[int]) -> list[ScoredMatch]:
    entries = (row for at in positions[:_MOST_COMPLETED] for row in book.keys.entries(at))
    hits = (Hit(entry, int(book.entries.kind[entry]), short, 0) for entry, short in entries)
    return [
        plain_fit(book, hit) for hit in islice(hits, _MOST_COMPLETED) if hit.kind != Kind.REGION
    ]


def _agrees(book: AddressBook, entry: int, typed: Name) -> bool:
    """Whether an entry's name has the street types and directions that were typed."""
    name = Name(words_of(book.texts.get(book.entries.name[entry])))
    return {*typed.types, *typed.directions} <= {*name.types, *name.directions}


def _near(book: AddressBook, query: Query) -> list[ScoredMatch]:
    """The least bad fits when much is forgiven: typos, a wrong town, words left over."""
    query.allow_typos(loosely=True)
    fits = rank(book, query)
    return [fit for fit in fits if fit.cost < fits[0].cost + 2 * DOUBTFUL]
