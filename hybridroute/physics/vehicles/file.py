"""Reading and checking a vehicle file."""

import dataclasses
from collections.abc import Callable, Iterable
from pathlib import Path

import msgspec

from hybridroute._files import nearest_word, read_toml
from hybridroute.errors import InputError
from hybridroute.physics.vehicle import (
    KINDS,
    LACKS,
    LIMITS,
    Vehicle,
    check_choice,
    check_number,
    check_parts,
)
from hybridroute.physics.vehicles.bodies import BODIES
from hybridroute.physics.vehicles.brochure import STANDARDS, Keys, complete
from hybridroute.physics.vehicles.presets import slug

_SHAPE_KEYS = ("drag_coefficient", "frontal_area_m2", "rolling_resistance")
_BROCHURE_KEYS = (
    "body",
    "kerb_mass_kg",
    "battery_gross_kwh",
    "electric_range_km",
    "label_standard",
)
_REPORTS = ("estimated", "expected_error", "assumed")
_FIELDS = tuple(field.name for field in dataclasses.fields(Vehicle) if field.name not in _REPORTS)
KEYS = (*_FIELDS, *_SHAPE_KEYS, *_BROCHURE_KEYS, "base")

_CHOICES: dict[str, Iterable[str]] = {"kind": KINDS, "body": BODIES, "label_standard": STANDARDS}
_OTHER_WORDS = {
    "hybrid": "hev",
    "plug-in": "phev",
    "plug-in-hybrid": "phev",
    "sedan": "saloon",
    "wagon": "estate",
    "hatchback": "compact",
    "minivan": "van",
}
_NOT_INHERITED = ("name", "description", "source", "label_l_per_100km", "label_kwh_per_100km")
# A base's figure gives way to any of these keys, as well as to its own.
_REPLACED_BY = {
    "mass_kg": ("kerb_mass_kg",),
    "battery_kwh": ("battery_gross_kwh", "electric_range_km"),
    "road_load": _SHAPE_KEYS,
    "efficiency_factor": ("label_standard",),
    "engine_factor": ("label_standard",),
}


def read_vehicle(path: Path, named: Callable[[str], Vehicle]) -> Vehicle:
    """The car in a TOML file. `named` finds its base."""
    table = read_toml(path, "vehicle file")
    try:
        base = named(str(table["base"])) if "base" in table else None
        return from_keys({"name": path.stem} | table, base)
    except (InputError, msgspec.ValidationError) as error:
        cause = str(error).replace("`$.", "`")
        cause += "" if cause.endswith((".", "?")) else "."
        raise InputError(f"In the vehicle file {path}: {cause}") from error


def from_keys(own: Keys, base: Vehicle | None = None) -> Vehicle:
    """The car that the keys of a vehicle file describe."""
    for key in own:
        if key not in KEYS:
            near = nearest_word(key, KEYS)
            hint = f"Did you mean {near!r}?" if near else f"The keys are {', '.join(KEYS)}."
            raise InputError(f"{key!r} is not a known key. {hint}")
    if "road_load" in own and any(key in own for key in _SHAPE_KEYS):
        raise InputError(f"give either road_load or {', '.join(_SHAPE_KEYS)}, not both.")
    inherited = _inherited(base, own) if base else {}
    keys = inherited | own
    if "kind" not in keys:
        raise InputError(f'kind is missing. Give one of {", ".join(KINDS)}, or base = "prius".')
    for key in (*_CHOICES, "engine"):
        if isinstance(word := keys.get(key), str):
            keys[key] = _OTHER_WORDS.get(slug(word), slug(word))
        if key in keys and key in _CHOICES:
            check_choice(key, keys[key], _CHOICES[key])
    check_parts(keys["kind"], keys)
    _check_numbers(keys)
    car = complete(keys)
    if base is None:
        return car
    return dataclasses.replace(
        car,
        estimated=(
            *car.estimated,
            *(key for key in base.estimated if key in inherited.keys() - own),
        ),
        expected_error=car.expected_error or base.expected_error,
        assumed=base.assumed + car.assumed,
    )


def _inherited(base: Vehicle, own: Keys) -> Keys:
    keys = {
        key: value for key in _FIELDS if key not in _NOT_INHERITED and (value := getattr(base, key))
    }
    for key, others in _REPLACED_BY.items():
        if any(other in own for other in others):
            keys.pop(key, None)
    return keys


def _check_numbers(keys: Keys) -> None:
    """Estimates are built on these, so a slip must be named before it spreads."""
    for key, value in keys.items():
        is_weighted = (
            (key, keys["kind"]) == ("label_l_per_100km", "phev")
            and type(value) in (int, float)
            and 0 < value < LIMITS[key][0]
        )
        is_absent = key in LACKS[keys["kind"]] and value == 0
        if key in LIMITS and not is_weighted and not is_absent:
            check_number(key, value)
    if isinstance(terms := keys.get("road_load"), list) and len(terms) > 3:
        raise InputError(
            f"road_load has {len(terms)} numbers, not three. Write decimals with a point."
        )
