"""The car that a loosely typed name means, among the presets and in the table, or why none."""

import dataclasses
from collections.abc import Callable, Sequence

from hybridroute.errors import InputError
from hybridroute.physics.vehicle import Vehicle
from hybridroute.physics.vehicles.catalogue import FETCH, Listing, fetched_listings
from hybridroute.physics.vehicles.choosing import KIND_WORDS, Choice, choose
from hybridroute.physics.vehicles.listed import listed_vehicle
from hybridroute.physics.vehicles.names import fits, full_names, words_of
from hybridroute.physics.vehicles.search import near_names, preset_listings

_FETCH_ONCE = f"For any car sold in the US, run {FETCH} once."
_MOST_LISTED = 8
_LONGEST_NAME = 200


class UnclearNameError(InputError):
    """A name fits no car, or several."""


def look_up(name: str, preset_named: Callable[[str], Vehicle], *, is_path: bool) -> Vehicle:
    """A preset's whole description comes first, then the table, then a part of a description."""
    name = name[:_LONGEST_NAME]
    words, presets = () if is_path else words_of(name), preset_listings()
    for fit in fits(words, list(presets)):
        if not fit.unsaid and str(fit.listing.year) in words:
            return preset_named(presets[fit.listing])

    table = fetched_listings()
    listed = choose(words, table)
    if listed.listing:
        [full_name] = full_names([listed.listing], table)
        car = listed_vehicle(listed.listing, full_name)
        return dataclasses.replace(car, assumed=_assumed(listed, full_name))
    preset = choose(words, list(presets))
    if preset.listing and not listed.others and _is_all_said(words, preset.listing):
        car = preset_named(presets[preset.listing])
        return dataclasses.replace(
            car, assumed=(f"The car is the preset {car.name}: {car.description}.",)
        )

    found = [*filter(None, [preset.listing]), *preset.others]
    if names := [presets[each] for each in found] + full_names(listed.others, table):
        more = f", and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
        raise UnclearNameError(
            f"{name!r} does not say which car it is. It fits {_quoted(names[:_MOST_LISTED], 'and')}"
            f"{more}. Give one in full; `hybridroute vehicles WORDS` searches."
            + ("" if table else f" {_FETCH_ONCE}")
        )
    raise UnclearNameError(_unknown(name, table))


def _is_all_said(words: Sequence[str], preset: Listing) -> bool:
    """Most cars have no preset, so the only Golf among them need not be the one that is meant."""
    [fit] = fits(words, [preset])
    is_whole = fit._replace(unsaid=tuple(set(fit.unsaid) - {"europe"})).is_plain
    return is_whole or preset.kind == "bev" or not KIND_WORDS.isdisjoint(words)


def _assumed(choice: Choice, name: str) -> tuple[str, ...]:
    taken = ["the newest year"] * choice.year_assumed + ["the plainest trim"] * choice.trim_assumed
    if not taken:
        return ()
    return (f"The car is taken to be the {name}: {' and '.join(taken)} that the name fits.",)


def _unknown(name: str, table: Sequence[Listing]) -> str:
    near = near_names(name)
    return " ".join(
        [
            f"There is no preset {'or listed car ' if table else ''}{name!r}.",
            *([f"Did you mean {_quoted(near, 'or')}?"] if near else []),
            f"For the newest US cars, run {FETCH} again." if table else _FETCH_ONCE,
            'For another car, give a vehicle file such as my-car.toml, in which kind = "hev" and '
            'body = "suv" are enough. `hybridroute vehicles --help` says more.',
        ]
    )


def _quoted(names: Sequence[str], joint: str) -> str:
    *first, last = map(repr, names)
    return f"{', '.join(first)} {joint} {last}" if first else last
