"""Lists of cars for a few words: those that fit, and those that a slip may have meant."""

import difflib
import functools
import re
from collections.abc import Sequence
from typing import NamedTuple

from hybridroute._files import read_toml
from hybridroute.physics.vehicle import Kind
from hybridroute.physics.vehicles.catalogue import Listing, fetched_listings
from hybridroute.physics.vehicles.choosing import one_of_each, plainness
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
    found = sorted(fits(words, table), key=plainness)
    for car in sorted((fit.listing for fit in found), key=lambda car: (-car.year, car.model)):
        models.setdefault((car.make, car.model, car.kind), []).append(car)
    names = full_names((cars[0] for cars in models.values()), table)
    for name, cars in zip(names, models.values(), strict=True):
        years = tuple(sorted({car.year for car in cars}))
        matches.append(Match(name, name, cars[0].kind, years, False))
    return matches


def near_names(text: str) -> list[str]:
    """The cars that fit once the words are spelt right, and those that fit nothing are dropped."""
    presets, table = preset_listings(), fetched_listings()
    typed = words_of(text)[:_MOST_WORDS]
    years = [word for word in typed if _YEAR.fullmatch(word)]
    words: list[str] = []
    cars = [*presets, *table]
    for word in typed:
        if word not in years and (spelt := _spelt_for(word, cars)):
            words.append(spelt)
            cars = [fit.listing for fit in fits(words, cars)]

    nearest = difflib.get_close_matches("-".join(typed), preset_names(), 1, _LIKENESS)
    # A maker or a trim in common does not make a car a near one.
    found = [fit for fit in fits(words, cars) if fit.family_share > 0.5]
    own = [presets[fit.listing] for fit in found if fit.listing in presets]
    listed = [fit for fit in found if fit.listing not in presets]
    listed = [fit for fit in listed if str(fit.listing.year) in years] or listed
    near = [*nearest, *own[: _MOST_NEAR // 2], *full_names(one_of_each(listed), table)]
    return list(dict.fromkeys(near))[:_MOST_NEAR]


def _spelt_for(word: str, cars: Sequence[Listing]) -> str | None:
    """The word if one of these cars has it, or else the most alike that one has."""
    if fits([word], cars):
        return word
    titles = {title for car in cars for title in (car.make, car.model)}
    known = set(words_of(" | ".join(titles))) if word.isalpha() else set()
    return next(iter(difflib.get_close_matches(word, known, 1, _LIKENESS)), None)
