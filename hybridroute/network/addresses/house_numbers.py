"""House numbers: which spellings are one number, and where a number lies that is not mapped."""

import functools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Ints
from hybridroute.network.addresses.book import AddressBook
from hybridroute.network.addresses.spelling import literal_key, words_of
from hybridroute.network.earth import apart_m

_PREFIXES = ("no", "nr", "n", "num", "numero", "number", "д", "дом", "буд", "будинок", "cp")
_SHORT = {
    **dict.fromkeys(("корпус", "корп", "кор"), "к"),
    **dict.fromkeys(("строение", "стр"), "с"),
    **dict.fromkeys(("литера", "литер", "лит", "号", "號", "番地", "番", "번지"), ""),
}
_LOOK_ALIKE = str.maketrans("акс", "akc")
_PLAIN = re.compile(r"\d+(?:[-/]\d+)*(?:[^\W\d]|bis|ter|quater)?(?:[kc]\d+)*")
_SLASH = ord("/")
_LONGEST_RANGE = 40
_NEIGHBOURING = 8  # a number that differs by more says little about where a house is


class HouseNumber(NamedTuple):
    """A number as it was typed."""

    typed: str
    key: str
    is_plain: bool  # like "40a"; one like "2 The Arches" counts only if a house has it
    before_street: bool

    @property
    def main_part(self) -> str:
        """The house in "2/4800 Alder Rd" and in "Gasse 12/3", where the other part is a flat."""
        if parts := re.fullmatch(r"(\d+)([-/])(\d+\D?)(?:[-/]\d+)*", self.key):
            span = number_value(parts[3]) - number_value(parts[1])
            is_range = parts[2] == "-" and span <= _LONGEST_RANGE
            return parts[3] if self.before_street and not is_range else parts[1]
        return self.key


class Guess(NamedTuple):
    """Where a number may be that is not on the map."""

    lat: float
    lon: float
    how: str
    within_m: float  # how far off it is likely to be, at most


def read_number(typed: Sequence[str], words: Sequence[str], before: bool) -> HouseNumber | None:
    """The house number that some words may be. `words` are folded."""
    if len(words) > 1 and words[0] in _PREFIXES:
        typed, words = typed[1:], words[1:]
    if not any(word[0].isdigit() for word in words):
        return None
    key = _key(words)
    shown = "".join(typed) if len(typed) <= 2 else " ".join(typed)
    return HouseNumber(shown, key, _PLAIN.fullmatch(key) is not None, before)


def number_value(number: str) -> int:
    """The first whole number in a house number; 0 if there is none."""
    digits = re.search(r"\d{1,9}", number)
    return int(digits[0]) if digits else 0


def houses_numbered(book: AddressBook, entry: int, number: HouseNumber) -> tuple[list[int], bool]:
    """An entry's houses that have a number, and whether only one of two parts was matched."""
    rows = book.houses_of(entry)
    if rows.start == rows.stop:
        return [], False
    if found := _with_key(book, rows, number.key):
        return found, False
    if not number.is_plain:
        return [], False
    if number.main_part != number.key:
        return _with_key(book, rows, number.main_part), True
    # In Czechia "123/4" is house 123 of the town and house 4 of the street.
    slashed = _slashed(book, rows)
    return [house for house in slashed if number.key in _key_of_text(book, house).split("/")], True


def guess_position(book: AddressBook, entries: Sequence[int], number: HouseNumber) -> Guess | None:
    """Between the neighbouring numbers on its side of the street, or else at the nearest number."""
    spans = map(book.houses_of, entries)
    rows = np.concatenate([np.arange(span.start, span.stop) for span in spans])
    if not len(rows):
        return None
    off = book.houses.value[rows].astype(np.int64) - number_value(number.main_part)
    below, above = (off % 2 == 0) & (off < 0), (off % 2 == 0) & (off > 0)
    if off.all() and below.any() and above.any():
        low, high = rows[below][off[below].argmax()], rows[above][off[above].argmin()]
        down, up = -int(off[below].max()), int(off[above].min())
        ends = position_of(book, low), position_of(book, high)
        lat, lon = ((a * up + b * down) / (down + up) for a, b in zip(*ends, strict=True))
        how = f"placed between {number_of(book, low)} and {number_of(book, high)}"
        if max(down, up) > _NEIGHBOURING:
            return Guess(lat, lon, how, math.inf)
        return Guess(lat, lon, how, _spread_m(book, rows[np.abs(off) <= _NEIGHBOURING], (lat, lon)))
    nearest = rows[np.abs(off).argmin()]
    at, within_m = position_of(book, nearest), math.inf
    keys = number.main_part, _key_of_text(book, nearest)
    if not off.all() and all(re.fullmatch(r"\d+\D?", key) for key in keys):  # as in 40 and 40a
        within_m = _spread_m(book, rows[np.abs(off) <= _NEIGHBOURING // 2], at)
    return Guess(*at, f"placed at {number_of(book, nearest)}", within_m)


def position_of(book: AddressBook, house: int) -> tuple[float, float]:
    """A house's (lat, lon)."""
    return float(book.houses.lat[house]), float(book.houses.lon[house])


def number_of(book: AddressBook, house: int) -> str:
    """A house's number, as it is mapped."""
    return book.texts.get(book.houses.number[house])


def _spread_m(book: AddressBook, houses: Ints, position: tuple[float, float]) -> float:
    return max(apart_m(position, position_of(book, house)) for house in houses.tolist())


def _key(words: Sequence[str]) -> str:
    short = (_SHORT.get(word, word) for word in words)
    return literal_key(filter(None, short)).translate(_LOOK_ALIKE)


@functools.lru_cache(maxsize=4096)
def _key_of(number: str) -> str:
    words = words_of(number)
    return _key(words[len(words) > 1 and words[0] in _PREFIXES :])


def _key_of_text(book: AddressBook, house: int) -> str:
    return _key_of(number_of(book, house))


def _with_key(book: AddressBook, rows: slice, key: str) -> list[int]:
    alike = rows.start + np.flatnonzero(book.houses.value[rows] == number_value(key))
    return [house for house in alike.tolist() if _key_of_text(book, house) == key]


def _slashed(book: AddressBook, rows: slice) -> list[int]:
    """The houses whose numbers have a slash."""
    texts: Ints = book.houses.number[rows]
    first, utf8 = book.texts.first_byte, book.texts.utf8.data
    spans = zip(first[texts].tolist(), first[texts + 1].tolist(), strict=True)
    return [at for at, (start, end) in enumerate(spans, rows.start) if _SLASH in utf8[start:end]]
