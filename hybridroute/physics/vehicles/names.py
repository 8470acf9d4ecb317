"""Which cars a loosely typed name fits."""

import functools
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from hybridroute._text import without_accents
from hybridroute.physics.vehicles.catalogue import Listing

_MOST_WORDS = 16
_SPELLINGS = {
    r"\bplug[\W_]*in([\W_]*hybrid)?([\W_]+electric)?\b": " phev ",
    r"\bf?hev\b": "hybrid",
    r"\bb?ev\b(?![\W_]*\d\b)": "electric",  # but an EV 6 is an EV6
    r"\bgas(oline)?\b": "petrol",
    r"\bvw\b": "volkswagen",
    r"\bchevy\b": "chevrolet",
    r"(?<=\d\.\d) ?l(it(re|er))?\b": "",
}
_KIND_WORDS = {"hev": ("hybrid",), "phev": ("phev", "hybrid"), "bev": ("electric",), "ice": ()}
_DRIVES = frozenset(("2", "4", "wd", "awd", "fwd", "rwd"))
_DRIVE_WORDS = {True: ("awd", "4wd", "4x4"), False: ("fwd", "rwd", "2wd")}
_TRAIT = re.compile(
    r"(19|20)\d\d|\d\.\d|hybrid|phev|electric|mild|petrol|diesel|turbo|manual|automatic"
    r"|[afr24]wd|4x4"
)
_ATOM = re.compile(r"\d\.\d|\d+|[^\W\d_]+")


class Fit(NamedTuple):
    """A car that has every word of a name."""

    listing: Listing
    unsaid: tuple[str, ...]  # the pieces of its model's name that were not typed
    family_share: float  # how much of its family's name was typed

    @property
    def is_plain(self) -> bool:
        """Whether the name lacks nothing but the driven wheels."""
        return _DRIVES.issuperset(self.unsaid)


def words_of(text: str) -> tuple[str, ...]:
    """A name's words, in one spelling and without accents or punctuation."""
    text = without_accents(text.casefold())
    for pattern, word in _SPELLINGS.items():
        text = re.sub(pattern, word, text)
    return tuple(re.findall(r"(?:\d\.\d|[^\W_])+", text))


@functools.cache
def _atoms(text: str) -> tuple[str, ...]:
    """Runs of letters and of digits. A word is any row of them, so "rav4" fits "RAV 4"."""
    return tuple(atom for word in words_of(text) for atom in _ATOM.findall(word))


@functools.cache
def family_of(model: str, family: str) -> str:
    """What tells a model from others, as against a trim: "Corolla Cross", but "330e"."""
    whole = re.search(rf"(?<!\w){re.escape(family)}(?!\w)", model, re.IGNORECASE)
    if family and whole:
        return family
    return " ".join(model.split()[: 2 if model.startswith("AMG ") else 1])


def _traits(listing: Listing) -> set[str]:
    """The words that fit a car without being in its name."""
    traits = {str(listing.year), *_KIND_WORDS[listing.kind], *_DRIVE_WORDS[listing.all_wheel]}
    traits |= {f"{listing.displacement_l:.1f}", *listing.gearbox.lower().split()[:1]}
    if listing.kind == "ice" or listing.fuel != "petrol":
        traits.add(listing.fuel)
    if listing.is_mild:
        traits |= {"mild", "hybrid"}
    return traits | {"turbo"} if listing.turbo else traits


def fits(words: Sequence[str], listings: Sequence[Listing]) -> list[Fit]:
    """The cars that have all these words, in their name or as traits."""
    if not 0 < len(words) <= _MOST_WORDS:
        return []
    names = {(each.make, each.model, each.family) for each in listings}
    # Splitting every name would be slow, and a word's first letters rule out most of them.
    for word in itertools.filterfalse(_TRAIT.fullmatch, words):
        start = re.compile(r"\W*".join(word[:3]), re.IGNORECASE)
        names = {
            name for name in names if start.search(text := " ".join(name)) or not text.isascii()
        }
    found = (
        _fit(words, each) for each in listings if (each.make, each.model, each.family) in names
    )
    return [fit for fit in found if fit]


def _fit(words: Sequence[str], listing: Listing) -> Fit | None:
    traits = frozenset(_traits(listing).intersection(words))
    found = _match(tuple(words), traits, listing.make, listing.model, listing.family)
    return Fit(listing, *found) if found else None


@functools.lru_cache(maxsize=4096)
def _match(
    words: tuple[str, ...], traits: frozenset[str], make: str, model: str, family: str
) -> tuple[tuple[str, ...], float] | None:
    maker, own = _atoms(make), _atoms(model)
    atoms = (*maker, *own, *_atoms(family))
    used = next(_cover(words, traits, atoms, frozenset()), None)
    if used is None:
        return None
    said = {atoms[position] for position in used}
    unsaid = tuple(atom for position, atom in enumerate(own, len(maker)) if position not in used)
    # "3 Series" names the family of a 330e as well as "330e" does.
    names = filter(None, (_atoms(family_of(model, family)), _atoms(family)))
    share = max((sum(atom in said for atom in name) / len(name) for name in names), default=0.0)
    return unsaid, share


def _cover(
    words: Sequence[str], traits: frozenset[str], atoms: Sequence[str], used: frozenset[int]
) -> Iterator[frozenset[int]]:
    """Each way to give every word a row of atoms of its own. Two words may share one: "x drive"."""
    if not words:
        yield used
        return
    for count in range(1, min(len(words), 2) + 1):
        for row in _rows("".join(words[:count]), atoms):
            if used.isdisjoint(row):
                yield from _cover(words[count:], traits, atoms, used.union(row))
    if words[0] in traits:
        yield from _cover(words[1:], traits, atoms, used)


def _rows(word: str, atoms: Sequence[str]) -> Iterator[range]:
    for start in range(len(atoms)):
        joined, end = "", start
        while end < len(atoms) and word.startswith(joined + atoms[end]):
            joined, end = joined + atoms[end], end + 1
        if joined == word:
            yield range(start, end)


def full_names(listings: Iterable[Listing], table: Sequence[Listing]) -> list[str]:
    """For each car its year, make and model, and what tells it from its namesakes in the table."""
    namesakes: dict[tuple[int, str, str], list[Listing]] = {}
    listings = list(listings)
    models = {listing.model for listing in listings}
    for other in table:
        if other.model in models:
            namesakes.setdefault((other.year, other.make, other.model), []).append(other)
    names = []
    for listing in listings:
        others = namesakes[listing.year, listing.make, listing.model]
        marks = zip(_marks(listing), *map(_marks, others), strict=True)
        own = [mark for mark, *theirs in marks if mark and len(set(theirs)) > 1]
        names.append(" ".join([str(listing.year), listing.make, listing.model, *own]))
    return names


def _marks(listing: Listing) -> tuple[str, ...]:
    kind = {"hev": "hybrid", "phev": "PHEV", "bev": "electric"}.get(listing.kind, listing.fuel)
    return (
        f"{listing.displacement_l:.1f}" if listing.displacement_l else "",
        "turbo" if listing.turbo else "",
        "mild hybrid" if listing.is_mild else kind,
        "manual" if listing.gearbox.startswith("Manual") else "",
        "AWD" if listing.all_wheel else "",
    )
