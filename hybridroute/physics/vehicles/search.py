"""Lists of cars for a few words: those that fit, and those that a slip may have meant."""

import functools
import re
from typing import NamedTuple

from hybridroute._files import nearest_word, read_toml
from hybridroute.physics.vehicle import Kind
from hybridroute.physics.vehicles.catalogue import Listing, fetched_listings
from hybridroute.physics.vehicles.choosing import one_of_each
from hybridroute.physics.vehicles.names import fits, full_names, words_of
from hybridroute.physics.vehicles.presets import preset_file, preset_names

_MOST_NEAR = 4
_MOST_WORDS = 8
_LIKENESS = 0.75
_YEAR = re.compile(r"(19|20)\d\d")


class Match(NamedTuple):
    """A car that a search found."""

    name: str  # `vehicle_named` takes it
    title: str  # its year, make and model
    kind: Kind
    years: tuple[int, ...]  # in which the same model is listed, in order
    is_preset: bool


@functools.cache
def preset_listings() -> dict[Listing, str]:
    """Each preset's name, by the year, make and model in its description."""
    listings = {}
    for name in preset_names():
        table = read_toml(preset_file(name) or name, "preset")
        year, make, model = table["description"].split(maxsplit=2)
        family = re.split(r" (?:Hybrid|Plug-in|PHEV|E-Tech|e:HEV|\(|\d+\.\d|\d+ kWh|RWD)", model)[0]
        listings[Listing(int(year), make, model, family, table["kind"])] = name
    return listings


def search_vehicles(text: str) -> list[Match]:
    """The presets and then the listed models that have these words, each in its newest year."""
    words, presets, table = words_of(text), preset_listings(), fetched_listings()
    matches = [
        Match(presets[car], f"{car.year} {car.make} {car.model}", car.kind, (car.year,), True)
        for car in (fit.listing for fit in fits(words, list(presets)))
    ]
    models: dict[tuple[str, ...], list[Listing]] = {}
    for fit in sorted(fits(words, table), key=lambda fit: (-fit.listing.year, fit.listing.model)):
        car = fit.listing
        models.setdefault((car.make, car.model, car.kind), []).append(car)
    names = full_names((cars[0] for cars in models.values()), table)
    for name, cars in zip(names, models.values(), strict=True):
        years = tuple(sorted({car.year for car in cars}))
        matches.append(Match(name, name, cars[0].kind, years, False))
    return matches


def near_names(text: str) -> list[str]:
    """The cars that fit once the words are spelt right, or the year or the last words dropped."""
    presets, table = preset_listings(), fetched_listings()
    titles = {text for car in (*presets, *table) for text in (car.make, car.model)}
    known = set(words_of(" | ".join(titles)))
    typed = words_of(text)[:_MOST_WORDS]
    years = [word for word in typed if _YEAR.fullmatch(word)]
    spelt = [
        word if word in known else nearest_word(word, known, _LIKENESS)
        for word in typed
        if word not in years
    ]
    words = list(filter(None, spelt))

    near = (
        [nearest] if (nearest := nearest_word("-".join(typed), preset_names(), _LIKENESS)) else []
    )
    while words:
        own = [presets[fit.listing] for fit in fits(words, list(presets))]
        found = fits([*years, *words], table) or fits(words, table)
        if own or found:
            near += own[: _MOST_NEAR // 2 if found else None]
            near += full_names(one_of_each(found), table)
            break
        words.pop()
    return list(dict.fromkeys(near))[:_MOST_NEAR]
