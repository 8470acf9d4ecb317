"""What words that name nothing on the map do to a fit.

They may be detail, such as a firm or a state. They may leave room for doubt, which earns a warning.
Or they contradict the fit, as another town or "airport" does, and then it is only a suggestion.
"""

import re

import numpy as np

from hybridroute.network.addresses.book import AddressBook, Kind
from hybridroute.network.addresses.facilities import names_a_facility
from hybridroute.network.addresses.fits import IGNORED, WRONG, Fit, Liberty
from hybridroute.network.addresses.query import Reading
from hybridroute.network.addresses.regions import (
    Codes,
    are_rival_states,
    codes_of,
    read_regions,
    with_countries,
)
from hybridroute.network.addresses.spelling import Name, literal_key, words_of

_REGION = 10
_UNCHECKED_REGION = 12
_FIRM = 16
_FIRST_CYRILLIC = "Ѐ"  # the scripts of East Asia come later
_LEGAL_FORM = re.compile(
    r"(?:^|\s)(?:ag|gmbh|kg|ohg|ug|e v|anstalt|ltd|limited|llc|llp|plc|inc|corp|co|s ?a|s ?l ?u?"
    r"|s ?a ?r ?l|s ?a ?[ms]|s ?r ?l|s ?p ?a|lda|ltda|b ?v|n ?v|ab|oy|s ?r ?o)$"
    r"|^(?:ооо|оао|зао|ао|ип)\b|公司$"
)
_WIDER_AREA = re.compile(r".+[国國省州県都府区區县縣镇]|.+街道")  # in an address without spaces


def judge_leftovers(book: AddressBook, reading: Reading, fit: Fit) -> Fit:
    """A fit with the cost of the words in front of its address, and of those behind it."""
    if reading.before:
        fit = fit.taking(_in_front(book, reading, fit))
    if reading.after:
        region = _as_regions(book, reading, fit) if fit.is_acceptable else None
        fit = fit.taking(region or _behind(book, reading, fit))
    return fit


def _ignoring(reading: Reading, typed: list[str], cost: int, *, doubtful: bool = True) -> Liberty:
    as_typed = re.search(r"\W*".join(map(re.escape, typed)), reading.text)
    words = as_typed[0] if as_typed else " ".join(typed)
    doubt = f'"{words}" was ignored' if doubtful else ""
    return Liberty(cost + len(typed) * (cost >= IGNORED), f'ignoring "{words}"', doubt)


def _in_front(book: AddressBook, reading: Reading, fit: Fit) -> Liberty:
    typed, words = reading.before, words_of(" ".join(reading.before))
    is_firm = _LEGAL_FORM.search(" ".join(words)) is not None
    if book.kind(fit.entry) != Kind.STREET or not fit.is_acceptable:
        return _ignoring(reading, typed, WRONG)
    if fit.in_town and all(map(_WIDER_AREA.fullmatch, typed)):
        return _ignoring(reading, typed, _FIRM, doubtful=not fit.is_house)
    if not is_firm:
        if reading.name_is_cut_off:  # "Old Alder Road" is not Alder Road
            return _ignoring(reading, typed, IGNORED if fit.is_house and fit.in_town else WRONG)
        if not reading.number and (Name(words).is_street or re.search(r"\d", literal_key(words))):
            return _ignoring(reading, typed, WRONG)
        if not fit.in_town:  # the words may be another town
            may_be_firm = fit.is_house or (reading.number and not Name(words).is_street)
            may_be_firm = may_be_firm and not reading.area_is_cut_off and not _is_area(typed)
            has_town = book.entries.town[fit.entry] > 0
            return _ignoring(reading, typed, IGNORED if may_be_firm or not has_town else WRONG)
        if reading.area_is_cut_off and not reading.after and not fit.in_postcode:
            return _ignoring(reading, typed, IGNORED)
    liberty = _ignoring(reading, typed, _FIRM, doubtful=not reading.number)
    return liberty._replace(on_long_street=True)


def _is_area(typed: list[str]) -> bool:
    """Whether words in front are a state, or in a script whose addresses begin with the town."""
    return bool(read_regions(typed)) or (len(typed) == 1 and typed[0][0] >= _FIRST_CYRILLIC)


def _behind(book: AddressBook, reading: Reading, fit: Fit) -> Liberty:
    typed, words = reading.after, Name(words_of(" ".join(reading.after)))
    if names_a_facility(words.words) and not (fit.is_house and fit.in_postcode):
        return _ignoring(reading, typed, WRONG)
    if fit.is_house and fit.in_town:
        is_cut_off = reading.name_is_cut_off or reading.area_is_cut_off
        is_detail = reading.names_a_town and (fit.in_postcode or not is_cut_off)
        return _ignoring(reading, typed, IGNORED, doubtful=not is_detail)
    kind = book.kind(fit.entry)
    if words.is_street:
        may_ignore = False
    elif kind <= Kind.HAMLET:
        is_words = all(word.isalpha() for word in words.stem)
        may_ignore = reading.name_is_first and not reading.name_is_cut_off and is_words
    elif not book.entries.town[fit.entry]:  # the map has no town that could gainsay the words
        may_ignore = kind == Kind.STREET or not reading.name_is_cut_off
    else:
        may_ignore = fit.in_town and not reading.name_is_cut_off
    return _ignoring(reading, typed, IGNORED if may_ignore else WRONG)


def _as_regions(book: AddressBook, reading: Reading, fit: Fit) -> Liberty | None:
    """The words behind an address as its state and country, if that is what they are."""
    is_town = book.kind(fit.entry) <= Kind.POSTCODE
    if reading.name_is_cut_off and not is_town:
        return None
    states, words = book.entries.state, " ".join(reading.after)
    mapped = "" if states is None else book.texts.get(states[fit.entry])
    is_exact = fit.is_house and fit.in_town and reading.names_a_town
    # The usual cases do without the table of regions, which is slow to load.
    if words_of(words) == words_of(mapped):
        return Liberty(_REGION)
    if is_exact and not mapped and re.fullmatch("[A-Z]{2}", words):
        return Liberty(_UNCHECKED_REGION)
    if not (regions := read_regions(reading.after)):
        return None
    state = codes_of(mapped)
    if any(are_rival_states(region, state) for region in regions):
        doubt = f"it does not lie in {words}"
        return Liberty(IGNORED if fit.in_postcode else WRONG, f"not in {words}", doubt)
    known = with_countries(state | _mapped_regions(book))
    if all(region & known for region in regions):
        return Liberty(_REGION)
    if not (is_town or (fit.in_town and reading.names_a_town)):
        return None
    if fit.is_house:
        return Liberty(_UNCHECKED_REGION)
    doubt = f"the map does not say whether it lies in {words}"
    return Liberty(_UNCHECKED_REGION, f'ignoring "{words}"', doubt)


def _mapped_regions(book: AddressBook) -> Codes:
    entries = book.entries
    names = np.unique(entries.name[entries.kind == Kind.REGION])
    return frozenset().union(*(codes_of(book.texts.get(name)) for name in names))
