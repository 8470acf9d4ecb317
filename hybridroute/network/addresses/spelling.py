"""How names become keys, so that the usual spellings of one name meet.

Network files store these keys. New synonyms may be added, but a change to `fold` or to an existing
short form would stop older files from matching.
"""

import functools
import re
import unicodedata
from collections.abc import Container, Iterable, Sequence

from hybridroute._text import without_accents


def _short_forms(table: str) -> dict[str, str]:
    """Each word of a comma-separated group, mapped to the group's first."""
    return {word: group.split()[0] for group in table.split(",") for word in group.split()}


# Words are listed as `fold` leaves them. An abbreviation that two words share joins their groups.
_STREET_TYPES = _short_forms("""
    st street saint sankt sant san, str strasse strase strass strat strada, rd road, ln lane,
    av ave avenu avenida avinguda avda avgda, bd blvd bvd boul boulevard bulevar,
    dr drive doctor doktor, pl place platz plaza placa piazza praca plein pza pzza,
    sq square, ct crt court, hwy highway, way,
    pkwy parkway, fwy freeway, terr terrace, cres crescent, cir circle, weg, gasse, allee, r ru rua,
    c carrer calle, ctra carretera, pg passeig paseo, ptge passatge pasaje, cami camino, v via,
    vle viale, cso corso, ch chemin, rte route, imp impasse, tv trav travessa, estr estrada,
    ul ulica ulice, urb urbanitzacio urbanizacion
""")
# Format 1 has no keys for these: see `Name.format_1_keys`. Each group begins with its full word.
_CYRILLIC_TYPES = _short_forms("""
    улица ул вулиця вул, проспект просп пр прт пркт проезд прд, переулок пер провулок пров,
    бульвар бул бр булевард, шоссе ш шосе, площадь пл площа площад, набережная наб набережна,
    тупик туп, аллея ал, микрораион мкр мкрн
""")
_STREET_TYPES |= _CYRILLIC_TYPES
_DIRECTIONS = _short_forms(
    "n north, s south, e east, w west, ne northeast, nw northwest, se southeast, sw southwest"
)
_SYNONYMS = _short_forms("""
    1 first, 2 second, 3 third, 4 fourth, 5 fifth, 6 sixth, 7 seventh, 8 eighth, 9 ninth, 10 tenth,
    sta santa, ste sainte, mt mount mont, ft fort, prof professor, gen general, jr junior,
    hbf hauptbahnhof, bf bhf bahnhof, centre center, alley aly, close cl, crossing xing,
    esplanade espl, expressway expy, gardens gdns, green grn, grove grv gro, heights hts, park pk,
    parade pde, promenade prom, trail trl, turnpike tpke, largo lgo, piazzale ple pzle,
    rodovia rod, namesti nam, osiedle os, большая бол, малая мал
""")
_ARTICLES = _short_forms("d' l' de del dels della des di do dos da das du el els la le les the")
_OFTEN_LEFT_OUT = _short_forms(
    "hotel restaurant gasthof gasthaus cafe bar hostal camping am an auf im in zum zur der den jr"
)
_NUMBER_FIRST_TYPES = _short_forms("""
    street road lane avenu boulevard drive place square court highway way parkway terrace crescent
    circle ru chemin route impasse
""")

_WORD = re.compile(r"\d+(?:[-/]\d+)*|\b[dDlL]'(?=\w)|[^\W\d_]+")
_NOISE = re.compile(
    r"(?<=\d)(?:st|nd|rd|th)\b|\b[a-z]{1,2}-(?=\d{4,5}\b)|\bs[/.]n\b|[·ºª]", re.IGNORECASE
)
# "V.le" and "пр-т" are one word each.
_CONTRACTION = re.compile(
    r"\b(?:(v|p)\.(z?le|z?za)|(c)\.(so)|(l)\.(go)|(č)\.(p)|(пр|б)-(к?т|д|р))\b", re.IGNORECASE
)
_MARKS = str.maketrans("’‘`´ʼ–—‐‑", "'''''----")
_LETTERS = str.maketrans(
    {"ø": "o", "æ": "a", "œ": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i", "ħ": "h"}
)
_UMLAUT = re.compile(r"(?<=[aou])e+|(?<=a)a+")
_ENDING = re.compile(r"(?<=..)(?:(str)(?:as+e?|at)|(pl)atz)$")
_COMPOUND = re.compile(r"(?<=..)(?:str|pl|weg|gasse|allee)$")


def split(text: str) -> list[str]:
    """The words and numbers of a text, as typed.

    "5th" is "5", "D-68159" is "68159", and the Spanish "s/n", for no number, is nothing.
    """
    text = _NOISE.sub("", text.translate(_MARKS))
    text = _CONTRACTION.sub(lambda found: "".join(found.groups("")), text)
    return _WORD.findall(unicodedata.normalize("NFKC", text))


@functools.lru_cache(maxsize=4096)
def fold(word: str) -> str:
    """A word without case or accents. "Mühle", "Muehle" and "Muhle" all give "muhle"."""
    word = word.casefold()
    if not word.isascii():
        word = without_accents(word).translate(_LETTERS)
    return _UMLAUT.sub("", word)


@functools.lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """The folded words of a text."""
    return tuple(folded for word in split(text) if (folded := fold(word)))


def literal_key(words: Iterable[str]) -> str:
    """The words run together, except that two numbers stay apart."""
    key = ""
    for word in words:
        key += f" {word}" if key[-1:].isdigit() and word[0].isdigit() else word.rstrip("'")
    return key


class Name:
    """A name's words in short form, sorted into street types, directions and the rest."""

    def __init__(self, words: Sequence[str]) -> None:
        self.words = words
        self.stem: list[str] = []
        self.types: list[str] = []
        self.directions: list[str] = []
        for count, word in enumerate(words, 1):
            if word in _ARTICLES and count < len(words):
                continue
            if word in _STREET_TYPES:
                self.types.append(_STREET_TYPES[word])
            elif word in _DIRECTIONS:
                self.directions.append(_DIRECTIONS[word])
            else:
                self.stem.append(_shortened(word))
        # What may be a title goes last, so that "St. Luzi Strasse" meets "St. Luzistrasse".
        self.types.sort(key=lambda word: (word in ("st", "dr"), word))
        self.directions.sort()

    @property
    def key(self) -> str:
        """One key for "SW Main St", "Main Street Southwest" and the like."""
        return literal_key(self.stem + self.types + self.directions)

    @property
    def full_keys(self) -> set[str]:
        """The keys of the whole name. The literal one catches typos in words that `key` cuts."""
        return {self.key, literal_key(self.words)} - {""}

    @property
    def format_1_keys(self) -> set[str]:
        """The keys that format 1 may have for a Cyrillic street, with its type as mapped."""
        rest = [word for word in self.words if word not in _CYRILLIC_TYPES]
        if not any("а" <= word[0] <= "я" for word in rest):
            return set()
        types = [w for w, full in _CYRILLIC_TYPES.items() if full in self.types or not self.types]
        return {literal_key(form) for word in types for form in ([word, *rest], [*rest, word])}

    @property
    def is_street(self) -> bool:
        """Whether some word says "street", "road" or the like."""
        return bool(self.types) or any(_COMPOUND.search(word) for word in self.stem)

    @property
    def number_first(self) -> bool:
        """Whether house numbers go before this street's name, as in English and French."""
        return any(word in _NUMBER_FIRST_TYPES for word in self.words)

    def short_keys(self, without: Container[str] = ()) -> set[str]:
        """The keys of what people say for short: "Main St", "Via Garibaldi", "Adler"."""
        stem = [word for word in self.stem if word not in _OFTEN_LEFT_OUT and word not in without]
        if not stem:
            return set()
        forms = [stem + self.types + self.directions, stem + self.types, stem + self.directions]
        forms += [stem, stem[-1:] + self.types] if self.types else [stem]
        keys = {literal_key(form) for form in forms}
        return {key for key in keys if len(key) > 2 and not key.isdigit()}

    def leading_keys(self, at_least: int = 1) -> set[str]:
        """The keys of a name's first words: "Ludwigshafen" for "Ludwigshafen am Rhein"."""
        starts = (Name(self.words[:count]) for count in range(at_least, len(self.words)))
        return {start.key for start in starts if start.stem and start.words[-1] not in _ARTICLES}

    def typos_allowed(self, typed: "Name") -> int:
        """How many slips may turn this name into `typed`: none in a number, type or direction."""
        if (
            _numbers(self.stem) != _numbers(typed.stem)
            or not set(typed.directions) <= set(self.directions)
            or (self.types and not set(typed.types) <= set(self.types))
        ):
            return 0
        return 2 if len(_COMPOUND.sub("", "".join(self.stem))) >= 9 else 1


@functools.lru_cache(maxsize=4096)
def _shortened(word: str) -> str:
    return _SYNONYMS.get(word) or _ENDING.sub(r"\1\2", word)


def _numbers(words: Sequence[str]) -> list[str]:
    return [word for word in words if word[0].isdigit()]


def letter_mask(key: str) -> int:
    """Which letters a key has, as 32 bits. One typo flips at most two of them."""
    return sum({1 << ord(letter) % 32 for letter in key})
