"""Compare the vehicle model with EPA's tests and, given a network, with labels."""

import argparse
import dataclasses
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from epa_tests import (
    DEFAULT_FOLDER,
    TestedCar,
    listed_cars,
    preset_cars,
    read_cycles,
    reference_cars,
)
from regions import Trip, trips_in

import hybridroute as hr
from hybridroute.physics.powertrain import Powertrain
from hybridroute.physics.trace import Trace
from hybridroute.physics.vehicles.loading import preset_names
from hybridroute.planning.cycle import run_cycle

TARGET_ERROR = 0.06
COLD_TEST_C, HOT_TEST_C = -7.0, 35.0
COLD_TEST_ROAD_LOAD = 1.1  # the cold test sets the dynamometer this much higher


def errors_of(cars: list[TestedCar], cycles: dict[str, Trace]) -> pd.DataFrame:
    """The error of `hybridroute cycle` on each test, in percent."""
    rows = []
    for tested in cars:
        for cycle, trace in cycles.items():
            result = run_cycle(trace, tested.car)
            for energy, measured, modelled in (
                ("fuel", tested.fuel_l, result.fuel_l_per_100km),
                ("electricity", tested.wall_kwh, result.wall_kwh_per_100km),
            ):
                if cycle in measured and modelled is not None:
                    error = 100 * (modelled / measured[cycle] - 1)
                    rows.append((tested.car.name, energy, cycle, error))
    return pd.DataFrame(rows, columns=["car", "energy", "cycle", "error"])


def report_errors(title: str, errors: pd.DataFrame, *, each_car: bool = False) -> float:
    """Print the mean errors, and return the larger as a fraction."""
    print(f"\n{title}")
    if each_car:
        table = errors.pivot_table("error", "car", ["energy", "cycle"], sort=False)
        print(table.to_string(float_format="{:+.1f}".format, na_rep=""))
    sizes = errors.error.abs().groupby(errors.energy, sort=False)
    for energy, size in sizes:
        print(f"  {energy}: mean {size.mean():.1f} %, worst {size.max():.1f} %, {len(size)} tests")
    return float(sizes.mean().max()) / 100


def report_climate(udds: Trace) -> None:
    """Print fuel in the cold and in the heat over that at 20 °C, as EPA's tests measure it."""

    def fuel_kwh(car: hr.Vehicle, temperature_c: float, road_load: float = 1.0) -> float:
        on_rollers = dataclasses.replace(car, road_load=tuple(road_load * np.array(car.road_load)))
        powertrain = Powertrain(car, temperature_c=temperature_c)
        curves = powertrain.table.curves(udds.phases(on_rollers))
        return float(curves.cost_kwh.sum(axis=0).max()) + powertrain.cold_start_kwh

    print("\nFuel on UDDS over that at 20 °C, median of the presets")
    presets = [hr.load_vehicle(name) for name in preset_names()]
    for kinds in (("hev", "phev"), ("ice",)):
        cars = [car for car in presets if car.kind in kinds]
        cold = [fuel_kwh(car, COLD_TEST_C, COLD_TEST_ROAD_LOAD) / fuel_kwh(car, 20) for car in cars]
        hot = [fuel_kwh(car, HOT_TEST_C) / fuel_kwh(car, 20) for car in cars]
        print(
            f"  {', '.join(kinds)}: {np.median(cold):.2f} at -7 °C, {np.median(hot):.2f} at 35 °C"
        )


def report_labels(network: hr.Network, trips: list[Trip]) -> None:
    """Print each preset's median consumption on the fastest routes, beside its label."""
    print(f"\nPer 100 km on {len(trips)} trips in {network.name}: model, label, difference")
    for name in preset_names():
        car = hr.load_vehicle(name)
        router, cells = hr.Router(network, car), []
        if car.label_l_per_100km:
            routes = [
                router.route(*trip, charge=0.5, arrive=0.5, objective="time") for trip in trips
            ]
            used = [route.fuel_l / route.distance_m for route in routes]
            cells.append(_beside(used, car.label_l_per_100km, "L"))
        if car.label_kwh_per_100km:
            # A battery so large that no trip starts the engine.
            router = hr.Router(network, dataclasses.replace(car, battery_kwh=200.0))
            routes = [router.route(*trip, charge=0.5, objective="time") for trip in trips]
            used = [
                route.battery_kwh / car.charger_efficiency / route.distance_m for route in routes
            ]
            cells.append(_beside(used, car.label_kwh_per_100km, "kWh"))
        print(f"  {name:18}", "   ".join(cells))


def _beside(used_per_m: list[float], label: float, unit: str) -> str:
    median = 1e5 * float(np.median(used_per_m))
    return f"{median:4.1f} {label:4.1f} {unit} {median / label - 1:+4.0%}"


def validate_on_cycles(folder: Path) -> bool:
    """Print the errors against EPA's tests, and say whether they meet the target."""
    cycles, reference = read_cycles(folder), reference_cars(folder)
    presets = preset_cars(reference)
    mainstream = [tested for tested in listed_cars(folder) if tested.mainstream]
    errors = [
        report_errors("vehicles.csv as presets, %", errors_of(presets, cycles), each_car=True),
        report_errors("vehicles.csv by the required keys alone", errors_of(reference, cycles)),
        report_errors("Mainstream hybrids since 2019, likewise", errors_of(mainstream, cycles)),
    ]
    print("  scripts/fit_vehicles.py reports the error on makers left out of the fit.")
    report_climate(cycles["udds"])
    return max(errors) <= TARGET_ERROR


def main() -> None:
    """Exit with status 1 if a mean error against EPA's tests is over the target."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DEFAULT_FOLDER, help="the reference data")
    parser.add_argument("--network", type=Path, help="drive this network instead of the cycles")
    parser.add_argument("--region", default="mannheim", help="its name in peer-routes.csv")
    arguments = parser.parse_args()
    if not arguments.data.is_dir():
        parser.error(f"there is no folder {arguments.data}: give the reference data with --data")
    if arguments.network is None:
        sys.exit(0 if validate_on_cycles(arguments.data) else 1)
    trips = trips_in(arguments.region, arguments.data.parent)
    network = hr.load_network(arguments.network)
    report_labels(network, trips)


if __name__ == "__main__":
    main()
