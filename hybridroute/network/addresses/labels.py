"""What to call a fit, and how to say where it is."""

import math

import numpy as np

from hybridroute.network.addresses.book import AddressBook, Kind
from hybridroute.network.addresses.fits import Fit
from hybridroute.network.addresses.house_numbers import number_of
from hybridroute.network.addresses.spelling import Name, words_of
from hybridroute.network.earth import plane_m

_COMPASS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
_LOOKED_AT = 60


def label(book: AddressBook, fit: Fit, *, with_district: bool = False, near: str = "") -> str:
    """What a fit is called, without its notes."""
    entries, entry = book.entries, fit.entry
    name, town = book.name(entry), book.texts.get(entries.town[entry])
    if book.kind(entry) == Kind.POSTCODE:
        return f"{name} {town}".strip()
    says_town = book.kind(entry) > Kind.STREET and set(words_of(town)) <= set(words_of(name))
    if book.kind(entry) <= Kind.VILLAGE or says_town or town == near:
        town = ""
    district = book.texts.get(entries.district[entry]) if with_district else ""
    parts = list(dict.fromkeys(filter(None, (name, near and f"near {near}", district, town))))
    if fit.is_house:
        number, is_first = number_of(book, fit.house), Name(words_of(name)).number_first
        parts[0] = f"{number} {name}" if is_first else f"{name} {number}"
    return ", ".join(parts)


def neighbours(book: AddressBook, fit: Fit, count: int) -> list[int]:
    """The entries of other names that tell best where a fit is: the nearest, and streets first."""
    entries = book.entries
    offset_m = plane_m(entries.lon - fit.lon, entries.lat - fit.lat, fit.lat)
    away_m = np.hypot(*offset_m.T)
    is_own_street = (entries.street == entries.street[fit.entry]) & (entries.kind == Kind.STREET)
    away_m *= np.select([is_own_street, entries.kind <= Kind.STREET], [0.1, 0.5], 1.0)
    others = np.flatnonzero(
        (entries.name != entries.name[fit.entry])
        & ~np.isin(entries.kind, (Kind.POSTCODE, Kind.REGION))
    )
    if len(others) > _LOOKED_AT:
        others = np.sort(others[np.argpartition(away_m[others], _LOOKED_AT)[:_LOOKED_AT]])
    by_name: dict[int, int] = {}
    for entry in others[np.argsort(away_m[others], kind="stable")].tolist():
        by_name.setdefault(int(entries.name[entry]), entry)
    return list(by_name.values())[:count]


def pinned(book: AddressBook, fit: Fit, name: str) -> str:
    """A label that says in words where a fit lies, and then gives its position to find it by."""
    for entry in neighbours(book, fit, 1):
        lat, lon = book.position(entry)
        ((east_m, north_m),) = plane_m(np.array([fit.lon - lon]), np.array([fit.lat - lat]), lat)
        way = _COMPASS[round(math.atan2(east_m, north_m) / math.tau * 8) % 8]
        name += f", {math.hypot(east_m, north_m) / 1000:.1f} km {way} of {book.name(entry)}"
    return f"{name} ({fit.lat:.5f},{fit.lon:.5f})"
