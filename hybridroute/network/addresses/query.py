"""Reading a typed address. Any run of its words may be the name; the rest must then make sense."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hybridroute.network.addresses.book import AddressBook, Kind
from hybridroute.network.addresses.spelling import Name, fold, literal_key, split, words_of

MAX_WORDS = 24

_SHORTEST_WITH_TYPO = 5
_LOOSE_TYPO = 5  # counts as so many, which keeps it behind an exact name in the wrong town
_BEFORE_NUMBER = ("no", "nr", "n", "num", "numero", "number")
_FILLERS = ("in", "near", "bei")
_POSTCODE = re.compile(r"\d{4,6}([- ]\d{2,4})?|[a-z]{2}\d{3,5}|[a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2}")


class Hit(NamedTuple):
    """An entry that some words name."""

    entry: int
    kind: int
    short: bool
    typos: int


class Reading(NamedTuple):
    """One way to understand a whole query."""

    names: list[Hit]
    number: str  # a house number as typed, or empty
    number_may_be_postcode: bool
    areas: list[list[Hit]]  # for each town, postcode or region, what it may be
    unknown_postcodes: int
    unknown: list[str]  # the words left over, as typed
    name_is_first: bool
    name_is_cut_off: bool  # a leftover word stands next to the name, with no comma between


class Query:
    """A text as words, and the entries that each run of them names."""

    def __init__(self, book: AddressBook, text: str) -> None:
        parts = enumerate(re.split(r"[,;\n]", text))
        tokens = [(word, part) for part, piece in parts for word in split(piece) if fold(word)]
        self._book = book
        self._typed = [word for word, _ in tokens]
        self._part = [part for _, part in tokens]
        self.words = [fold(word) for word in self._typed]
        self._hits: dict[tuple[int, int], dict[int, Hit]] = {}
        if len(self.words) > MAX_WORDS:
            self.words = []
        for span in self._spans():
            for key in Name(self.words[slice(*span)]).full_keys:
                for position in book.keys.exactly(key):
                    self._add(span, position, 0)

    def allow_typos(self, *, loosely: bool = False) -> None:
        """Also let words name what they nearly spell; `loosely` is for suggestions only."""
        for start, end in self._spans():
            if self._part[start] != self._part[end - 1] or end - start > 8:
                continue
            typed = Name(self.words[start:end])
            for key in typed.full_keys:
                letters = sum(map(str.isalpha, key))
                if letters >= _SHORTEST_WITH_TYPO - loosely:
                    most = min(letters // 3, 3) if loosely else 1 + (letters >= 8)
                    for position, typos in self._book.keys.near(key, most):
                        if loosely:
                            self._add((start, end), position, typos * _LOOSE_TYPO)
                        else:
                            self._add((start, end), position, typos, typed)

    def readings(self) -> Iterator[Reading]:
        """Each choice of a name and a house number."""
        for (start, end), hits in self._hits.items():
            names = [hit for hit in hits.values() if hit.kind != Kind.REGION]
            if names:
                for number in ((end, end), *self._numbers_beside(start, end)):
                    yield self._read(names, (start, end), number)

    def _spans(self) -> Iterator[tuple[int, int]]:
        count = len(self.words)
        return ((start, end) for start in range(count) for end in range(start + 1, count + 1))

    def _add(
        self, span: tuple[int, int], position: int, typos: int, typed: Name | None = None
    ) -> None:
        entries, hits = self._book.entries, self._hits.setdefault(span, {})
        allowed: dict[int, int] = {}
        for entry, short in self._book.keys.entries(position):
            if typos and typed:
                name = int(entries.name[entry])
                if name not in allowed:
                    allowed[name] = Name(words_of(self._book.texts.get(name))).typos_allowed(typed)
                if short or typos > allowed[name]:
                    continue
            old = hits.get(entry)
            if old is None or (typos, short) < (old.typos, old.short):
                hits[entry] = Hit(entry, int(entries.kind[entry]), short, typos)

    def _numbers_beside(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """The runs of words next to a name that have the form of "40", "40a" or "no. 40"."""
        for size in (1, 2, 3):
            for first, last in ((end, end + size), (start - size, start)):
                words = self.words[first:last] if first >= 0 else []
                if len(words) == size and self._part[first] == self._part[last - 1]:
                    number, *suffix = words[size > 1 and words[0] in _BEFORE_NUMBER :]
                    if number[0].isdigit() and re.fullmatch(r"[^\W\d]?|bis|ter", " ".join(suffix)):
                        yield first, last

    def _read(self, names: list[Hit], name: tuple[int, int], number: tuple[int, int]) -> Reading:
        start, end = min(name[0], number[0]), max(name[1], number[1])
        areas, unknown, postcodes = [], [], 0
        for at, stop in ((0, start), (end, len(self.words))):
            while at < stop:
                after, hits = self._area_from(at, stop)
                if hits:
                    areas.append(hits)
                elif after > at:
                    postcodes += 1
                elif self.words[at] not in _FILLERS:
                    unknown.append(at)
                at = max(after, at + 1)
        typed_number = re.sub(r"^\D+", "", "".join(self._typed[slice(*number)]))
        return Reading(
            names=names,
            number=typed_number,
            number_may_be_postcode=len(typed_number) > 3 and self._is_set_off(name, number),
            areas=areas,
            unknown_postcodes=postcodes,
            unknown=[self._typed[at] for at in unknown],
            name_is_first=start == 0,
            name_is_cut_off=any(
                at in unknown and self._part[at] == self._part[inside]
                for at, inside in ((start - 1, start), (end, end - 1))
            ),
        )

    def _is_set_off(self, name: tuple[int, int], number: tuple[int, int]) -> bool:
        """Whether a number after a comma stands as a postcode does: long, or before a town."""
        first, last = number
        if first < name[1] or self._part[first] == self._part[first - 1]:
            return False
        return len(self.words[first]) > 4 or self._part[last : last + 1] == [self._part[first]]

    def _area_from(self, start: int, stop: int) -> tuple[int, list[Hit]]:
        """Where the longest area or likely postcode that begins at a word ends, and its entries."""
        for typos in (False, True):
            for end in range(stop, start, -1):
                hits = self._hits.get((start, end), {}).values()
                if areas := [h for h in hits if h.kind <= Kind.REGION and bool(h.typos) == typos]:
                    return end, areas
        for end in range(stop, start, -1):
            if _POSTCODE.fullmatch(literal_key(self.words[start:end])):
                return end, []
        return start, []
