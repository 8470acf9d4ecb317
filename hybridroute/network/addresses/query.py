"""Reading a typed address. Any run of its words may be the name; the rest must then make sense."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hybridroute.network.addresses.book import AddressBook, Kind
from hybridroute.network.addresses.house_numbers import HouseNumber, read_number
from hybridroute.network.addresses.spelling import Name, literal_key, words_of
from hybridroute.network.addresses.tokens import Span, tokenize

MAX_WORDS = 32

_SHORTEST_WITH_TYPO = 5
_LOOSE_TYPO = 5  # counts as so many, which keeps it behind an exact name in the wrong town
_LONGEST_NUMBER = 6  # in words, as in "д. 28 корп. 2 стр. 1" without its first
_NEAR = ("near", "bei")
_FILLERS = ("in", *_NEAR, "г", "город", "м", "с", "село", "пос", "деревня")
_POSTCODE = re.compile(
    r"""\d{4,6}([- ]\d{2,4})? | \d{2,3}-\d{3,4} | \d{3}\ \d\d | \d{4}[a-z]{2} | [a-z]{2}\d{3,5}
    | [a-z]{1,2}\d[a-z\d]?\ ?\d[a-z]{2} | ([a-z]\d\ ?){3}""",
    re.VERBOSE,
)


class Hit(NamedTuple):
    """An entry that some words name."""

    entry: int
    kind: int
    short: bool
    typos: int


class Reading(NamedTuple):
    """One way to understand a whole query. Words that are left over are as typed."""

    text: str
    name_words: list[str]  # folded
    names: list[Hit]
    number: HouseNumber | None
    number_may_be_postcode: bool
    has_unit: bool  # a flat, a suite or a floor
    areas: list[list[Hit]]  # for each town, postcode or region, what it may be
    beside: list[Hit]  # what a street or landmark may be that the place is said to lie by
    says_near: bool
    unknown_postcodes: list[str]
    before: list[str]  # left over in front, such as a firm's name
    after: list[str]
    name_is_first: bool
    name_is_cut_off: bool  # a leftover word stands next to the name, with no comma between
    area_is_cut_off: bool  # and the same for a town

    @property
    def names_a_town(self) -> bool:
        """Whether one of its areas is more than a postcode or a region."""
        return any(hit.kind < Kind.POSTCODE for hits in self.areas for hit in hits)


class _Rest:
    """What is found in the words on either side of a name and its number."""

    def __init__(self) -> None:
        self.areas: dict[Span, list[Hit]] = {}
        self.beside: list[Hit] = []
        self.says_near = False
        self.postcodes: list[str] = []
        self.unknown: list[int] = []


class Query:
    """A text as words, and the entries that each run of them names."""

    def __init__(self, book: AddressBook, text: str) -> None:
        tokens, self._units = tokenize(text, book.keys)
        if len(tokens) > MAX_WORDS:
            tokens = []
        self._book, self._text = book, text
        self._typed = [token.typed for token in tokens]
        self._part = [token.part for token in tokens]
        self.words = [token.word for token in tokens]
        self._has_digits = any(word[0].isdigit() for word in self.words)
        self._hits: dict[Span, dict[int, Hit]] = {}
        self._areas_from: dict[Span, tuple[int, list[Hit]]] = {}
        has_old_keys = book.is_format_1 and re.search("[а-я]", text, re.IGNORECASE)
        for span in self._spans():
            name = Name(self.words[slice(*span)])
            for key in name.full_keys | name.format_1_keys if has_old_keys else name.full_keys:
                for position in book.keys.exactly(key):
                    self._add(span, position, 0)
        if "-" in text:
            self._add_wider_postcodes()

    def allow_typos(self, *, loosely: bool = False) -> None:
        """Also let words name what they nearly spell; `loosely` is for suggestions only."""
        self._areas_from.clear()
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
        """Each choice of a name and a house number, and of what the other words are."""
        for name, hits in self._hits.items():
            is_unit_number = any(start < name[0] and name[1] == end for start, end in self._units)
            names = [hit for hit in hits.values() if hit.kind != Kind.REGION]
            if names and not is_unit_number:
                units = [unit for unit in self._units if not _overlap(unit, name)]
                for span, number in (*self._numbers(name, units), ((name[1], name[1]), None)):
                    yield from self._read(names, name, span, number, units)

    def _spans(self) -> Iterator[Span]:
        """The runs of words between two commas, and those from a comma to a later one."""
        parts = [-1, *self._part, -1]
        for start in range(len(self.words)):
            for end in range(len(self.words), start, -1):
                is_whole = parts[start] != parts[start + 1] and parts[end] != parts[end + 1]
                if is_whole or parts[start + 1] == parts[end]:
                    yield start, end

    def _add(self, span: Span, position: int, typos: int, typed: Name | None = None) -> None:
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

    def _add_wider_postcodes(self) -> None:
        """Let "99908-1234" name 99908."""
        for at, word in enumerate(self.words):
            code = re.fullmatch(r"(\d{4,5})-\d{3,4}", word)
            if code and (at, at + 1) not in self._hits:
                for position in self._book.keys.exactly(code[1]):
                    self._add((at, at + 1), position, 0)

    def _numbers(self, name: Span, units: list[Span]) -> list[tuple[Span, HouseNumber]]:
        """The runs of words next to a name that may be its house number."""
        found, in_units = [], []
        for span in self._runs_beside(name) if self._has_digits else ():
            words = slice(*span)
            number = read_number(self._typed[words], self.words[words], span[1] == name[0])
            if number is None:
                continue
            if number.is_plain and number.before_street and self._ends_in_street_word(span):
                number = number._replace(is_plain=False)
            if not any(_overlap(unit, span) for unit in units):
                found.append((span, number))
            elif span in units:  # "#2" or "Unit 2" is the house only if no other number is
                in_units.append((span, number))
        return found if any(number.is_plain for _, number in found) else found + in_units

    def _runs_beside(self, name: Span) -> Iterator[Span]:
        start, end = name
        for size in range(1, _LONGEST_NUMBER + 1):
            for first, last in ((end, end + size), (start - size, start)):
                if first >= 0 and last <= len(self.words):
                    commas = self._part[last - 1] - self._part[first]
                    if not commas or not self.words[last - 2].isascii():  # "д. 28, корп. 2"
                        yield first, last

    def _ends_in_street_word(self, span: Span) -> bool:
        """Whether it is the "12 N" of "12 N Main St", or "12 V" before "Roma", and no "12N"."""
        start, end = span
        is_street_word = end - start > 1 and not Name(self.words[end - 1 : end]).stem
        return is_street_word and not self._is_joined((end - 2, end))

    def _is_joined(self, span: Span) -> bool:
        return "".join(self._typed[slice(*span)]) in self._text

    def _read(
        self,
        names: list[Hit],
        name: Span,
        number_at: Span,
        number: HouseNumber | None,
        units: list[Span],
    ) -> Iterator[Reading]:
        if number and not number.is_plain:
            names = [hit for hit in names if hit.kind == Kind.STREET]
            if not names:
                return
        start, end = min(name[0], number_at[0]), max(name[1], number_at[1])
        in_units = {at for unit in units for at in range(*unit)}
        may_be_postcode = bool(number) and self._is_set_off(name, number_at)
        for rest in self._rests(start, end, in_units):
            unknown = set(rest.unknown)
            if self._part[start] != self._part[end - 1] and self._touches(unknown, number_at):
                continue  # in "Studio 54, Alder Road", the number is not the road's
            yield Reading(
                text=self._text,
                name_words=self.words[slice(*name)],
                names=names,
                number=number,
                number_may_be_postcode=may_be_postcode,
                has_unit=bool(units),
                areas=list(rest.areas.values()),
                beside=rest.beside,
                says_near=rest.says_near,
                unknown_postcodes=rest.postcodes,
                before=[self._typed[at] for at in rest.unknown if at < start],
                after=[self._typed[at] for at in rest.unknown if at >= end],
                name_is_first=in_units.issuperset(range(start)),
                name_is_cut_off=self._touches(unknown, name),
                area_is_cut_off=any(
                    hits[0].kind < Kind.POSTCODE and self._touches(unknown, area)
                    for area, hits in rest.areas.items()
                ),
            )

    def _touches(self, unknown: set[int], span: Span) -> bool:
        start, end = span
        if start == end:
            return False
        return (start - 1 in unknown and self._part[start - 1] == self._part[start]) or (
            end in unknown and self._part[end] == self._part[end - 1]
        )

    def _rests(self, start: int, end: int, in_units: set[int]) -> Iterator[_Rest]:
        """The ways to read the words around an address."""
        for with_beside in (True, False):
            rest = _Rest()
            self._scan(rest, (0, start), in_units, with_beside=False)
            in_front = len(rest.areas) + len(rest.postcodes)
            self._scan(rest, (end, len(self.words)), in_units, with_beside=with_beside)
            yield rest
            if in_front and len(rest.areas) + len(rest.postcodes) > in_front:
                # A firm's name may hold that of a town, as "Vaduz Taxi" does.
                firm = _Rest()
                firm.unknown = [at for at in range(start) if at not in in_units]
                self._scan(firm, (end, len(self.words)), in_units, with_beside=with_beside)
                yield firm
            if not rest.beside:
                return

    def _scan(self, rest: _Rest, span: Span, in_units: set[int], *, with_beside: bool) -> None:
        at, stop = span
        while at < stop:
            after, hits = (at, []) if at in in_units else self._area_from(at, stop)
            if with_beside and not rest.beside and at not in in_units:
                rest.says_near = self.words[at] in _NEAR
                end, beside = self._name_from(at + rest.says_near, stop, rest.says_near)
                if beside and end > after:
                    at, rest.beside = end, beside
                    continue
                rest.says_near = False
            if hits:
                rest.areas[at, after] = hits
            elif after > at and not self._runs_into_address(after, stop):
                rest.postcodes.append(" ".join(self._typed[at:after]))
            elif at not in in_units and self.words[at] not in _FILLERS:
                rest.unknown += range(at, max(after, at + 1))
            at = max(after, at + 1)

    def _runs_into_address(self, end: int, stop: int) -> bool:
        """Whether words stand right in front of the street, where a house number does."""
        return end == stop < len(self.words) and self._part[end - 1] == self._part[end]

    def _is_set_off(self, name: Span, number: Span) -> bool:
        """Whether a number after a comma stands as a postcode does: long, or before a town."""
        first, last = number
        if first < name[1] or self._part[first] == self._part[first - 1]:
            return False
        digits = len(self.words[first])
        return digits > 4 or (digits > 3 and self._part[last : last + 1] == [self._part[first]])

    def _name_from(self, start: int, stop: int, any_kind: bool) -> tuple[int, list[Hit]]:
        """The end and the hits of the longest street or landmark that begins at a word."""
        for end in range(stop, start, -1):
            hits = [
                hit
                for hit in self._hits.get((start, end), {}).values()
                if any_kind or hit.kind in (Kind.STREET, Kind.LANDMARK, Kind.AIRPORT)
            ]
            if hits:
                return end, hits
        return start, []

    def _area_from(self, start: int, stop: int) -> tuple[int, list[Hit]]:
        """Where the longest area or likely postcode that begins at a word ends, and its entries."""
        if (start, stop) not in self._areas_from:
            found = self._known_area(start, stop) or (self._postcode_end(start, stop), [])
            self._areas_from[start, stop] = found
        return self._areas_from[start, stop]

    def _known_area(self, start: int, stop: int) -> tuple[int, list[Hit]] | None:
        for typos in (False, True):
            for end in range(stop, start, -1):
                hits = self._hits.get((start, end), {}).values()
                if areas := [h for h in hits if h.kind <= Kind.REGION and bool(h.typos) == typos]:
                    return end, areas
        return None

    def _postcode_end(self, start: int, stop: int) -> int:
        if self.words[start].isalpha() and not self._is_joined((start, start + 2)):
            return start  # "MD 99908" is a state and a postcode
        if self.words[start].isalpha() and self._known_area(start + 1, min(start + 2, stop)):
            return start
        for end in range(min(stop, start + 6), start, -1):
            is_whole = self._part[end - 1] == self._part[start]
            if is_whole and _POSTCODE.fullmatch(literal_key(self.words[start:end])):
                return end
        return start


def _overlap(one: Span, other: Span) -> bool:
    return one[0] < other[1] and other[0] < one[1]
