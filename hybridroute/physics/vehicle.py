"""A car as a few datasheet figures, from a preset or from a user's TOML file."""

import dataclasses
import math
import os
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import msgspec

from hybridroute._files import StrPath, nearest_word, read_toml
from hybridroute.errors import InputError
from hybridroute.physics.air import GRAVITY_MPS2, LAB_DENSITY_KG_PER_M3
from hybridroute.physics.components import ENGINES

Kind = Literal["hev", "phev", "bev", "ice"]

KINDS = {"hev": "hybrid", "phev": "plug-in hybrid", "bev": "battery car", "ice": "combustion car"}
BUTTONS = ("electric", "hold", "charge")

_PRESETS = Path(__file__).with_name("presets")
_MAX_NAME_LENGTH = 100

# Wide enough for any car or van, narrow enough to catch a wrong unit.
_LIMITS = {
    "mass_kg": (300, 7500, "kilograms"),
    "width_m": (1, 2.6, "metres"),
    "height_m": (1, 4, "metres"),
    "engine_kw": (10, 1000, "kilowatts"),
    "motor_kw": (5, 1500, "kilowatts"),
    "battery_kwh": (0.1, 250, "kilowatt-hours"),
    "battery_kw": (5, 1500, "kilowatts"),
    "auxiliary_kw": (0, 3, "kilowatts"),
    "efficiency_factor": (0.6, 1.1, "a factor"),
    "engine_factor": (0.5, 1.3, "a factor"),
    "charger_efficiency": (0.5, 1, "a fraction"),
    "real_world_allowance": (0, 1, "a fraction"),
    "observed_l_per_100km": (1.5, 30, "litres per 100 km"),
    "observed_kwh_per_100km": (6, 70, "kilowatt-hours per 100 km"),
    "label_l_per_100km": (1.5, 30, "litres per 100 km"),
    "label_kwh_per_100km": (6, 70, "kilowatt-hours per 100 km"),
    "drag_coefficient": (0.1, 1, "a plain number"),
    "frontal_area_m2": (1, 8, "square metres"),
    "rolling_resistance": (0.003, 0.03, "a plain number"),
    "road_load[0]": (20, 1500, "N"),
    "road_load[1]": (-15, 30, "N/(m/s)"),
    "road_load[2]": (0.1, 3, "N/(m/s)^2"),
}
_SHAPE_KEYS = ("drag_coefficient", "frontal_area_m2", "rolling_resistance")
_PRESET_ONLY_KEYS = ("name", "description", "source", "label_l_per_100km", "label_kwh_per_100km")
_LACKS = {
    "hev": ("observed_kwh_per_100km",),
    "phev": (),
    "bev": ("engine_kw", "engine", "observed_l_per_100km"),
    "ice": ("motor_kw", "battery_kwh", "battery_kw", "observed_kwh_per_100km"),
}


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """A car. The fields are the keys of a vehicle file, which docs/vehicles.md describes."""

    name: str
    kind: Kind
    mass_kg: float
    road_load: tuple[float, float, float]  # N, N/(m/s), N/(m/s)^2
    width_m: float | None = None  # without mirrors
    height_m: float | None = None
    engine_kw: float = 0.0
    motor_kw: float = 0.0
    battery_kwh: float = 0.0  # usable
    engine: str | None = None
    efficiency_factor: float = 1.0
    engine_factor: float = 1.0
    battery_kw: float | None = None
    auxiliary_kw: float = 0.1
    charger_efficiency: float = 0.88
    modes: tuple[str, ...] = ()
    real_world_allowance: float = 0.15
    observed_l_per_100km: float | None = None
    observed_kwh_per_100km: float | None = None
    label_l_per_100km: float | None = None
    label_kwh_per_100km: float | None = None
    description: str = ""
    source: str = ""

    def __post_init__(self) -> None:
        _check_words(self)
        _check_figures(self)
        _check_road_load(self.road_load)
        if self.kind == "phev" and not self.modes:
            object.__setattr__(self, "modes", BUTTONS[:2])

    @property
    def has_plug(self) -> bool:
        """Whether it charges from the grid."""
        return self.kind in ("phev", "bev")

    @property
    def engine_type(self) -> str:
        """The stated type of engine, or else the usual one for this kind of car."""
        return self.engine or ("otto" if self.kind == "ice" else "atkinson")

    @property
    def driveline_type(self) -> str:
        """The driveline that goes with its kind and engine."""
        if self.kind == "bev":
            return "direct"
        return "hybrid" if self.kind != "ice" and self.engine_type == "atkinson" else "gearbox"

    @property
    def fuel_kwh_per_l(self) -> float:
        """The energy in its fuel."""
        return ENGINES[self.engine_type].fuel_kwh_per_l

    @property
    def co2_kg_per_l(self) -> float:
        """The CO2 from burning its fuel."""
        return ENGINES[self.engine_type].co2_kg_per_l


def preset_names() -> tuple[str, ...]:
    """The names of the cars that come with the package."""
    return tuple(sorted(path.stem for path in _PRESETS.glob("*.toml")))


def load_vehicle(vehicle: StrPath | Vehicle) -> Vehicle:
    """The car with this preset name, or in this TOML file."""
    if isinstance(vehicle, Vehicle):
        return vehicle
    if not isinstance(vehicle, str | os.PathLike):
        raise InputError(f"A vehicle is a preset's name, a TOML file or a Vehicle: {vehicle!r}.")
    path = Path(vehicle)
    is_preset = isinstance(vehicle, str) and _slug(vehicle) in preset_names()
    if is_preset or not (path.suffix or len(path.parts) > 1 or os.path.isfile(path)):  # noqa: PTH113
        path = _preset_path(str(vehicle))
    table = read_toml(path, "vehicle file")
    try:
        return _from_table({"name": path.stem} | table)
    except (InputError, msgspec.ValidationError) as error:
        cause = str(error).replace("`$.", "`")
        cause += "" if cause.endswith((".", "?")) else "."
        raise InputError(f"In the vehicle file {path}: {cause}") from error


def _slug(name: str) -> str:
    return "-".join(name.lower().replace("_", " ").split())


def _preset_path(name: str) -> Path:
    if _slug(name) not in preset_names():
        raise InputError(
            f"There is no preset {name!r}.{_suggestion(name, preset_names())} "
            f"The presets are {', '.join(preset_names())}."
        )
    return _PRESETS / f"{_slug(name)}.toml"


def _suggestion(word: str, known: Iterable[str]) -> str:
    near = nearest_word(word, known)
    return f" Did you mean {near!r}?" if near else ""


def _from_table(own: dict[str, Any]) -> Vehicle:
    known = [field.name for field in dataclasses.fields(Vehicle)] + [*_SHAPE_KEYS, "base"]
    for key in own:
        if key not in known:
            hint = _suggestion(key, known) or f" The keys are {', '.join(known)}."
            raise InputError(f"{key!r} is not a known key.{hint}")
    table = _inherited(own.get("base")) | own
    table |= {key: _slug(table[key]) for key in ("kind", "engine") if type(table.get(key)) is str}
    for key in ("kind", "mass_kg"):
        if key not in table:
            raise InputError(f'{key} is missing. Give it, or start from base = "prius".')
    _check_choice("kind", table["kind"], KINDS)
    if any(key in own for key in _SHAPE_KEYS):
        if "road_load" in own:
            raise InputError(f"give either road_load or {', '.join(_SHAPE_KEYS)}, not both.")
        table["road_load"] = _road_load_from_shape(table)
    elif "road_load" not in table:
        raise InputError(f"road_load is missing. Give it, or {', '.join(_SHAPE_KEYS)}.")
    return msgspec.convert(table, Vehicle)


def _inherited(base: object) -> dict[str, Any]:
    if base is None:
        return {}
    preset = read_toml(_preset_path(str(base)), "preset")
    return {key: value for key, value in preset.items() if key not in _PRESET_ONLY_KEYS}


def _road_load_from_shape(table: dict[str, Any]) -> tuple[float, float, float]:
    for key in ("mass_kg", *_SHAPE_KEYS):
        if key not in table:
            raise InputError(f"{key} is missing: {', '.join(_SHAPE_KEYS)} go together.")
        _check_number(key, table[key])
    rolling_n = table["rolling_resistance"] * table["mass_kg"] * GRAVITY_MPS2
    drag = LAB_DENSITY_KG_PER_M3 / 2 * table["drag_coefficient"] * table["frontal_area_m2"]
    return rolling_n, 0.0, drag


def _check_choice(key: str, value: object, choices: Iterable[str]) -> None:
    if value not in list(choices):
        raise InputError(f"{key} cannot be {value!r}. Use one of {', '.join(choices)}.")


def _check_number(key: str, value: Any) -> None:
    least, most, unit = _LIMITS[key]
    if isinstance(value, bool | str) or not hasattr(value, "__float__"):
        raise InputError(f"{key} must be a number, with no quotes or unit, not {value!r}.")
    if least <= value <= most:
        return
    slips = [value * 1000, value / 1000, value / 100] if abs(value) < 1e9 else []
    meant = [slip for slip in slips if slip and least <= slip <= most]
    raise InputError(
        f"{key} = {value} is outside {least:g} to {most:g} ({unit})."
        + (f" Did you mean {meant[0]:g}?" if meant else "")
    )


def _check_words(car: Vehicle) -> None:
    for key in ("name", "description"):
        text = getattr(car, key)
        if len(text) > _MAX_NAME_LENGTH or "Cc" in map(unicodedata.category, text):
            raise InputError(f"{key} must be plain text of at most {_MAX_NAME_LENGTH} characters.")
    if not car.name.strip():
        raise InputError("name is empty. Give one, or leave the key out.")
    _check_choice("kind", car.kind, KINDS)
    _check_choice("engine", car.engine_type, ENGINES)
    for mode in car.modes:
        _check_choice("modes", mode, BUTTONS)
    if car.modes and car.kind != "phev":
        raise InputError("only a plug-in hybrid has modes. Set modes = [].")
    if car.modes and "electric" not in car.modes:
        raise InputError('modes must include "electric", which every plug-in starts in.')


def _check_figures(car: Vehicle) -> None:
    lacks = _LACKS[car.kind]
    for key in lacks:
        if getattr(car, key):
            raise InputError(f"a {KINDS[car.kind]} has no {key}. Remove it, or change kind.")
    for key in ("engine_kw", "motor_kw", "battery_kwh"):
        if key not in lacks and not getattr(car, key):
            raise InputError(f"a {KINDS[car.kind]} needs {key}, above zero.")
    for key in _LIMITS:
        if key not in lacks and getattr(car, key, None) is not None:
            _check_number(key, getattr(car, key))


def _check_road_load(road_load: tuple[float, float, float]) -> None:
    if len(road_load) != 3:
        raise InputError("road_load has three numbers: N, N/(m/s) and N/(m/s)^2.")
    for index, value in enumerate(road_load):
        try:
            _check_number(f"road_load[{index}]", value)
        except InputError as error:
            cause = str(error).partition(" Did you mean")[0]
            raise InputError(
                f"{cause} From EPA's lbf and mph, multiply by 4.448, 9.950 and 22.26; "
                "from N and km/h, by 1, 3.6 and 12.96."
            ) from error
    constant, linear, quadratic = road_load
    if linear <= -math.sqrt(2 * constant * quadratic):
        raise InputError("road_load[1] is so far below zero that the car would roll by itself.")
