"""Cutting a typed address into words, and marking those that name a flat, a suite or a floor."""

import re
from typing import NamedTuple

from hybridroute.network.addresses.book import Keys
from hybridroute.network.addresses.spelling import fold, split

Span = tuple[int, int]  # a run of tokens, as a slice would give it

_UNIT_WORDS = """
    apt apartment unit suite ste flat room rm floor level lvl bldg building lot space spc trlr dept
    office whg wohnung top tür stiege etage étage zimmer app appt appartement bât bâtiment esc
    escalier piso planta puerta pta local depto dpto apto int interno scala piano andar sala loja
    bloco lok lokal кв квартира оф офис подъезд эт этаж пом ком
"""
_UNIT_NUMBER = r"(?:[a-z]-?)?\d{1,4}(?:-?[a-zа-я])?\b"
_UNIT = re.compile(
    rf"""(
      (?: \b(?:{"|".join(_UNIT_WORDS.split())}) (?:\.\s*|\s+|(?=[\d\#])) (?:\#\s*|n[or]\.?\s*)?
        | \#\s* ) (?:{_UNIT_NUMBER}|[a-z]\b)
    | \b(?:fl\.?|m\.)\s*\d{{1,2}}\b | \bp\.?o\.?\s*box\s*\d+
    | \b(?:\d{{1,3}}(?:st|nd|rd|th|\.|\.?[ºª°]|er?|ème)|ground|first|second|third|top)
      \s*(?:floor|fl|stock|etage|étage|piso|planta|andar|piano)\b(?!\.?\s*\d{{1,2}}\b)
    | \b\d{{1,2}}\.?\s*(?:og|этаж)\b(?!\.?\s*\d{{1,2}}\b)
    | \b\d{{1,2}}\.?[ºª°](?:\s*(?:[a-d]|izq\w*|dcha|esq\w*|dto)\b)?
    | \b(?:basement|penthouse|hinterhaus|erdgeschoss|eg|dg|rdc|bajos?|r/c)\b
    | \d+(?:号楼|号室|[楼樓层層室栋棟幢階층호]|单元)
    )""",
    re.IGNORECASE | re.VERBOSE,
)
_BRITISH_POSTCODE = re.compile(r"\b([a-z]{1,2}\d\d?)(\d[a-z]{2})\b", re.IGNORECASE)
_PART_BREAK = re.compile(r"[,;\n，、；]")
_UNSPACED = re.compile(r"[\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]")  # Thai and CJK
_TOWN_ENDINGS = ("", "市", "区", "县", "镇")
_NUMBER_ENDING = re.compile(r"(号|號|番地|번지)(.+)")
_LONGEST_UNSPACED_NAME = 20


class Token(NamedTuple):
    """A word or a number."""

    typed: str
    word: str  # folded
    part: int  # how many commas come before it


def tokenize(text: str, keys: Keys) -> tuple[list[Token], list[Span]]:
    """The tokens of a text, and the runs of them that have the form of "Apt 2" or "3rd floor"."""
    tokens: list[Token] = []
    units = []
    text = _BRITISH_POSTCODE.sub(lambda code: f"{code[1]} {code[2]}", text)
    for part, between_commas in enumerate(_PART_BREAK.split(text)):
        for position, piece in enumerate(_UNIT.split(between_commas)):
            start = len(tokens)
            for typed in split(piece):
                if not typed.isascii() and _UNSPACED.search(typed):
                    tokens += _cut(typed, part, keys)
                elif word := fold(typed):
                    tokens.append(Token(typed, word, part))
            if position % 2:
                units.append((start, len(tokens)))
    return tokens, units


def _cut(text: str, part: int, keys: Keys) -> list[Token]:
    """Text without spaces, as the fewest names of the book that leave the fewest letters over."""
    if ending := _NUMBER_ENDING.fullmatch(text):
        return [Token(ending[1], fold(ending[1]), part), *_cut(ending[2], part, keys)]
    best: list[tuple[int, int, list[tuple[str, str]]]] = [(0, 0, [])]  # for each length of text
    for end in range(1, len(text) + 1):
        left_over, names, pieces = best[-1]
        if pieces and not pieces[-1][1]:
            pieces = [*pieces[:-1], (pieces[-1][0] + text[end - 1], "")]
        else:
            pieces = [*pieces, (text[end - 1], "")]
        choices = [(left_over + 1, names, pieces)]
        for start in range(max(end - _LONGEST_UNSPACED_NAME, 0), end - 1):
            if key := _key_of(fold(text[start:end]), keys):
                left_over, names, pieces = best[start]
                choices.append((left_over, names + 1, [*pieces, (text[start:end], key)]))
        best.append(min(choices))
    return [Token(typed, word, part) for typed, key in best[-1][2] if (word := key or fold(typed))]


def _key_of(word: str, keys: Keys) -> str:
    """A word's key, which for a town may have an ending that was left out. Empty if it has none."""
    if not keys.starting_with(word):
        return ""
    return next((word + ending for ending in _TOWN_ENDINGS if keys.exactly(word + ending)), "")
