"""Airports and stations, which people call by their kind and town rather than by their name."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from hybridroute.network.addresses.book import AddressBook, Kind
from hybridroute.network.addresses.fits import Fit, Liberty
from hybridroute.network.addresses.spelling import Name, words_of
from hybridroute.network.earth import apart_m

_AIRPORT = frozenset(
    words_of("""
    airport airfield aerodrome flughafen flugplatz aéroport aérodrome aeropuerto aeroporto
    aeroport luchthaven lotnisko letiště lufthavn flygplats ajruport havalimanı аэропорт аеропорт
    机场 機場 空港 공항
    """)
)
_STATION = frozenset(
    words_of(
        "station bahnhof bhf gare stazione estación estació estação dworzec nádraží вокзал 站 駅"
    )
)
_OTHER = frozenset(
    words_of("""
    terminal port harbour harbor ferry hafen puerto hospital krankenhaus spital klinik hôpital
    ospedale university universität université stadium stadion zoo mall beach strand castle schloss
    museum school schule church kirche hotel больница 医院 大学
    """)
)
_PADDING = frozenset(words_of("the international intl train railway rail of de di del da do d'"))

_BY_NAME = 6  # a little more than a place that is called just what was typed
_AIRFIELD = 2
_BY_TOWN = 12
_REACH_M = {Kind.AIRPORT: 40_000, Kind.STATION: 2000}


def names_a_facility(words: Iterable[str]) -> bool:
    """Whether some folded word, such as "airport", asks for a place of its own."""
    return any(word in _AIRPORT or word in _STATION or word in _OTHER for word in words)


def is_misleading_short_form(kind: int, words: Sequence[str]) -> bool:
    """Whether words ask for more than something that is named after it, as Harbour Road is."""
    if kind == Kind.STREET:
        return names_a_facility(words) and not Name(words).types
    return kind in (Kind.SITE, Kind.STOP) and (words[-1] in _AIRPORT or words[-1] in _STATION)


def is_airport_name(name: str) -> bool:
    """Whether a name says that it is an airport's."""
    return not _AIRPORT.isdisjoint(words_of(name))


def facility_fits(book: AddressBook, words: Sequence[str]) -> Iterator[Fit]:
    """The airports or stations whose names have the other words, or that serve the town named."""
    for kind, called in ((Kind.AIRPORT, _AIRPORT), (Kind.STATION, _STATION)):
        if called.isdisjoint(words):
            continue
        rest = [word for word in words if word not in called and word not in _PADDING]
        if any(word[0].isdigit() for word in rest) or (rest and not Name(rest).stem):
            continue  # a house in Station Road
        towns = _towns_called(book, rest)
        for entry in np.flatnonzero(np.isin(book.entries.kind, (kind, Kind.LANDMARK))).tolist():
            name, is_minor = set(words_of(book.name(entry))), book.kind(entry) != kind
            if is_minor and called.isdisjoint(name):
                continue
            fit = Fit(_AIRFIELD * int(is_minor), entry, *book.position(entry))
            if name.issuperset(rest):
                yield fit.taking(Liberty(_BY_NAME))
            elif any(apart_m(fit.position, town) <= _REACH_M[kind] for town in towns):
                doubt = f"no {kind.name.lower()} on this map has that name, and this one is near"
                yield fit.taking(Liberty(_BY_TOWN, doubt=doubt))


def _towns_called(book: AddressBook, words: Sequence[str]) -> list[tuple[float, float]]:
    keys = book.keys
    found = (
        row for key in Name(words).full_keys for at in keys.exactly(key) for row in keys.entries(at)
    )
    return [book.position(entry) for entry, _ in found if book.kind(entry) <= Kind.REGION]
