"""A car as a few datasheet figures, and the checks on them."""

import math
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from hybridroute.errors import InputError
from hybridroute.physics.components import ENGINES

Kind = Literal["hev", "phev", "bev", "ice"]

KINDS = {"hev": "hybrid", "phev": "plug-in hybrid", "bev": "battery car", "ice": "combustion car"}
BUTTONS = ("electric", "hold", "charge")

_MAX_NAME_LENGTH = 100

# Wide enough for any car or van, narrow enough to catch a wrong unit.
LIMITS = {
    "mass_kg": (300, 7500, "kilograms"),
    "kerb_mass_kg": (250, 7000, "kilograms"),
    "battery_gross_kwh": (0.3, 250, "kilowatt-hours"),
    "electric_range_km": (5, 1200, "kilometres"),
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
LACKS = {
    "hev": ("observed_kwh_per_100km", "electric_range_km"),
    "phev": (),
    "bev": ("engine_kw", "engine", "observed_l_per_100km"),
    "ice": (
        *("motor_kw", "battery_kwh", "battery_kw", "battery_gross_kwh"),
        *("observed_kwh_per_100km", "electric_range_km"),
    ),
}


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """A car. All fields but the last three are keys of a vehicle file: see docs/vehicles.md."""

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
    estimated: tuple[str, ...] = ()  # the fields that were worked out, rather than given
    expected_error: str = ""
    assumed: tuple[str, ...] = ()  # sentences that every answer repeats as warnings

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


def check_choice(key: str, value: object, choices: Iterable[str]) -> None:
    """Refuse a value that is none of the choices."""
    if value not in list(choices):
        raise InputError(f"{key} cannot be {value!r}. Use one of {', '.join(choices)}.")


def check_number(key: str, value: Any) -> None:
    """Refuse a value outside the key's limits, and guess at a slip in its unit."""
    least, most, unit = LIMITS[key]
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


def check_parts(kind: str, keys: Mapping[str, object]) -> None:
    """Refuse a figure for a part that this kind of car lacks."""
    for key in LACKS[kind]:
        if keys.get(key):
            raise InputError(f"a {KINDS[kind]} has no {key}. Remove it, or change kind.")


def _check_words(car: Vehicle) -> None:
    for key in ("name", "description"):
        text = getattr(car, key)
        if len(text) > _MAX_NAME_LENGTH or "Cc" in map(unicodedata.category, text):
            raise InputError(f"{key} must be plain text of at most {_MAX_NAME_LENGTH} characters.")
    if not car.name.strip():
        raise InputError("name is empty. Give one, or leave the key out.")
    check_choice("kind", car.kind, KINDS)
    check_choice("engine", car.engine_type, ENGINES)
    for mode in car.modes:
        check_choice("modes", mode, BUTTONS)
    if car.modes and car.kind != "phev":
        raise InputError("only a plug-in hybrid has modes. Set modes = [].")
    if car.modes and "electric" not in car.modes:
        raise InputError('modes must include "electric", which every plug-in starts in.')


def _check_figures(car: Vehicle) -> None:
    lacks = LACKS[car.kind]
    check_parts(car.kind, vars(car))
    for key in ("engine_kw", "motor_kw", "battery_kwh"):
        if key not in lacks and not getattr(car, key):
            raise InputError(f"a {KINDS[car.kind]} needs {key}, above zero.")
    for key in LIMITS:
        if key not in lacks and getattr(car, key, None) is not None:
            check_number(key, getattr(car, key))


def _check_road_load(road_load: tuple[float, float, float]) -> None:
    if len(road_load) != 3:
        raise InputError("road_load has three numbers: N, N/(m/s) and N/(m/s)^2.")
    for index, value in enumerate(road_load):
        try:
            check_number(f"road_load[{index}]", value)
        except InputError as error:
            cause = str(error).partition(" Did you mean")[0]
            raise InputError(
                f"{cause} From EPA's lbf and mph, multiply by 4.448, 9.950 and 22.26; "
                "from N and km/h, by 1, 3.6 and 12.96."
            ) from error
    constant, linear, quadratic = road_load
    if linear <= -math.sqrt(2 * constant * quadratic):
        raise InputError("road_load[1] is so far below zero that the car would roll by itself.")
