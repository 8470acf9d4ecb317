"""EPA's dynamometer measurements, as cars described by the required keys and their engine type."""

import dataclasses
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from regions import DATA

from hybridroute.physics.trace import Trace
from hybridroute.physics.trace_file import read_trace
from hybridroute.physics.vehicle import Vehicle
from hybridroute.physics.vehicles.loading import load_vehicle, preset_names

DEFAULT_FOLDER = DATA / "vehicles"
CYCLES = {"udds": "udds_warm", "hwfet": "hwfet", "us06": "us06"}  # trace: EPA's name for the test

# The list gives no engine type, motor or battery. Types go by maker, the rest by mass.
_TURBO_MAKERS = {"audi", "bmw", "jeep", "mercedes-benz", "mini", "porsche", "volkswagen", "volvo"}
_OTTO_MODELS = re.compile(
    r"RLX|MDX|INFINITI|MURANO|ROGUE|ELR|OUTLANDER|LS 600h|[LG][SC] [45]\d0h", re.I
)
_MOTOR_KW_PER_KG = 0.04
_BATTERY_KWH_PER_KG = {"hev": 0.0004, "phev": 0.004}
_MAINSTREAM_MAX_L = 2.5
_PARENTS = {"lexus": "toyota", "acura": "honda", "kia": "hyundai", "lincoln": "ford"}


@dataclass(frozen=True)
class TestedCar:
    """A car and what it used per 100 km on each cycle."""

    car: Vehicle
    maker: str
    fuel_l: dict[str, float]
    wall_kwh: dict[str, float]
    mainstream: bool = False  # an Atkinson engine of up to 2.5 L, model year 2019 or later


def read_cycles(folder: Path) -> dict[str, Trace]:
    """The three test cycles."""
    return {name: read_trace(folder / "cycles" / f"{name}.csv") for name in CYCLES}


def reference_cars(folder: Path) -> list[TestedCar]:
    """The cars of vehicles.csv, each with the default engine type for its kind."""
    cars = []
    for row in pd.read_csv(folder / "vehicles.csv").to_dict("records"):
        car = Vehicle(
            name=row["vehicle"],
            kind=row["powertrain"].replace("Conv", "ICE").lower(),
            mass_kg=row["epa_test_mass_kg"],
            road_load=_road_load(row, "epa_"),
            engine_kw=row["engine_kw"],
            motor_kw=row["motor_kw"],
            battery_kwh=row["battery_usable_kwh"],
        )
        fuel_l = _measured(row, {name: f"epa_{test}_l_per_100km" for name, test in CYCLES.items()})
        wall_kwh = _measured(row, {name: f"epa_{name}_wall_kwh_per_100km" for name in CYCLES})
        maker = row["name"].split()[1].replace("Prius", "Toyota").lower()
        cars.append(TestedCar(car, _PARENTS.get(maker, maker), fuel_l, wall_kwh))
    return cars


def listed_cars(folder: Path) -> list[TestedCar]:
    """The hybrids of EPA's test lists: one configuration for each model and year."""
    tests = pd.read_csv(folder / "measured" / "epa_tests_hybrids.csv")
    # The i3's rated power is a slip in the list, and a Ferrari says little about other cars.
    tests = tests[tests.cycle.isin(CYCLES.values()) & tests.rated_power_kw.between(20, 450)]
    model = ["model_year", "make", "model"]
    figures = ["powertrain", "displacement_l", "rated_power_kw", "test_mass_kg"]
    figures += [column for column in tests if column.startswith("road_load")]
    table = tests.pivot_table("fuel_l_per_100km", model + figures, "cycle", aggfunc="median")
    return [
        _listed_car(row) for row in table.reset_index().drop_duplicates(model).to_dict("records")
    ]


def preset_cars(cars: list[TestedCar]) -> list[TestedCar]:
    """The presets that are among these cars, each with that car's measurements."""
    tested = {(each.car.mass_kg, each.car.road_load): each for each in reversed(cars)}  # first wins
    presets = map(load_vehicle, preset_names())
    return [
        dataclasses.replace(tested[car.mass_kg, car.road_load], car=car)
        for car in presets
        if (car.mass_kg, car.road_load) in tested
    ]


def _listed_car(row: dict[str, Any]) -> TestedCar:
    maker, kind = row["make"].lower(), row["powertrain"].lower()
    unboosted = "otto" if _OTTO_MODELS.search(row["model"]) else "atkinson"
    car = Vehicle(
        name=f"{row['model_year']} {row['make']} {row['model']}",
        kind=kind,
        mass_kg=row["test_mass_kg"],
        road_load=_road_load(row, ""),
        engine_kw=row["rated_power_kw"],
        motor_kw=_MOTOR_KW_PER_KG * row["test_mass_kg"],
        battery_kwh=_BATTERY_KWH_PER_KG[kind] * row["test_mass_kg"],
        engine="turbo" if maker in _TURBO_MAKERS else unboosted,
    )
    recent_and_small = row["model_year"] >= 2019 and row["displacement_l"] <= _MAINSTREAM_MAX_L
    mainstream = car.engine == "atkinson" and recent_and_small
    return TestedCar(car, _PARENTS.get(maker, maker), _measured(row, CYCLES), {}, mainstream)


def _road_load(row: dict[str, Any], prefix: str) -> tuple[float, float, float]:
    a, b, c = (row[f"{prefix}road_load_{term}"] for term in ("a_n", "b_n_per_mps", "c_n_per_mps2"))
    return a, b, c


def _measured(row: dict[str, Any], columns: dict[str, str]) -> dict[str, float]:
    return {name: row[column] for name, column in columns.items() if pd.notna(row.get(column))}
