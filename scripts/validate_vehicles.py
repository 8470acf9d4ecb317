"""Compare the vehicle model with EPA's tests and, given a network, with labels and real trips."""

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
from hybridroute.physics.powertrain import ScaledPowertrain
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
        table = ScaledPowertrain(car, temperature_c=temperature_c).table
        return float(table.curves(udds.phases(on_rollers)).cost_kwh.sum(axis=0).max())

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


def report_stop_and_go(network: hr.Network, trips: list[Trip], folder: Path) -> None:
    """Print what traffic and junctions together add to a Leaf's use, beside the real trips'."""
    leaf = dataclasses.replace(hr.load_vehicle("leaf"), real_world_allowance=0.0)
    router, rows = hr.Router(network, leaf), []
    for origin, destination in trips:
        there, back = (
            router.route(*ends, charge=0.8, objective="time")
            for ends in ((origin, destination), (destination, origin))
        )
        distance_m, duration_s = (
            there.distance_m + back.distance_m,
            there.duration_s + back.duration_s,
        )
        steady = Trace(np.array([0, duration_s]), np.full(2, distance_m / duration_s), np.zeros(2))
        steady_kwh = ScaledPowertrain(leaf).table.curves(steady.phases(leaf)).electric_kwh[0]
        rows.append(
            (3.6 * steady.speed_mps[0], (there.battery_kwh + back.battery_kwh) / steady_kwh)
        )
    speed_kmh, ratio = np.array(rows).T
    print("\nA Leaf's battery use over that at constant speed, there and back")
    for band in pd.read_csv(folder / "real_trip_statistics.csv").itertuples():
        low, high = map(float, band.mean_speed_band_kmh.strip("(]").split(","))
        if len(within := ratio[(speed_kmh > low) & (speed_kmh <= high)]):
            print(
                f"  {low:g} to {high:g} km/h: {np.median(within):.2f} on {len(within)} trips, "
                f"real trips {band.leaf_battery_vs_constant_speed:.2f}"
            )


def report_driver_plans(network: hr.Network, trips: list[Trip]) -> None:
    """Print what the button plan loses against the ideal, on trips that burn fuel."""
    print("\nThe driver's plan over the ideal, prius-prime: median (90th percentile)")
    router = hr.Router(network, "prius-prime")
    for charge, arrive in ((0.15, 0.0), (0.3, 0.0), (0.5, 0.4)):
        routes = [router.route(*trip, charge=charge, arrive=arrive) for trip in trips]
        ideal_l, plan_l = np.array([(route.fuel_l, route.plan.fuel_l) for route in routes]).T
        burns = ideal_l > 0.01
        if burns.any():
            share = np.percentile(plan_l[burns] / ideal_l[burns] - 1, [50, 90])
            lost_ml = np.percentile(1000 * (plan_l - ideal_l)[burns], [50, 90])
            print(
                f"  {charge:.0%} to {arrive:.0%}, {burns.sum()} trips: "
                f"{share[0]:.1%} ({share[1]:.1%}), {lost_ml[0]:.0f} mL ({lost_ml[1]:.0f} mL)"
            )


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
    report_stop_and_go(network, trips, arguments.data)
    report_driver_plans(network, trips)


if __name__ == "__main__":
    main()
