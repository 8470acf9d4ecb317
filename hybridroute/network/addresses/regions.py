"""States and countries, by their ISO 3166 codes, so that "MD" and "Maryland" meet."""

import functools
import gettext
from collections import defaultdict
from collections.abc import Sequence

from hybridroute.network.addresses.spelling import literal_key, words_of

Codes = frozenset[str]  # what a name may stand for, such as "US-MD" and "MD" (Moldova)

_LANGUAGES = ("ca", "cs", "de", "es", "fr", "it", "ja", "nl", "pl", "pt", "ru", "zh_CN")
_EVERYDAY_NAMES = {"UK": "GB", "Great Britain": "GB", "Russia": "RU", "Россия": "RU", "РФ": "RU"}


def codes_of(name: str) -> Codes:
    """The states and countries that have a name or an abbreviation."""
    return _table().get(literal_key(words_of(name)), frozenset())


def read_regions(words: Sequence[str]) -> list[Codes]:
    """The states and countries that some words name, in order. Empty if any word is left over."""
    if not words or len(words) > 8 or any(word[0].isdigit() for word in words):
        return []
    for end in range(len(words), 0, -1):
        if codes := codes_of(" ".join(words[:end])):
            rest = read_regions(words[end:])
            if rest or end == len(words):
                return [codes, *rest]
    return []


def with_countries(codes: Codes) -> Codes:
    """Some codes, and those of the countries that they lie in."""
    return codes | {code[:2] for code in codes}


def are_rival_states(one: Codes, other: Codes) -> bool:
    """Whether two names can only be different states of one country."""
    countries = [{code[:2] for code in codes if "-" in code} for codes in (one, other)]
    return not one & with_countries(other) and bool(countries[0] & countries[1])


@functools.cache
def _table() -> dict[str, Codes]:
    import pycountry

    names = defaultdict(set, {name: {code} for name, code in _EVERYDAY_NAMES.items()})
    languages = [
        gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)
        for language in _LANGUAGES
    ]
    for country in pycountry.countries:
        usual = getattr(country, "common_name", country.name)
        official = getattr(country, "official_name", usual)
        translated = (language.gettext(usual) for language in languages)
        for name in (country.alpha_2, country.alpha_3, usual, official, *translated):
            names[name].add(country.alpha_2)
    for state in pycountry.subdivisions:
        for name in (state.name.partition(" [")[0], state.code[3:]):
            names[name].update(filter(None, (state.code, state.parent_code)))
    table: defaultdict[str, Codes] = defaultdict(frozenset)
    for name, codes in names.items():
        if not name.isdigit():
            table[literal_key(words_of(name))] |= codes
    return dict(table)
