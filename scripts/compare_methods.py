"""Compare the paper's three methods on the same real trips. docs/paper.md has the table."""

import argparse
import time
from typing import Any

import numpy as np
from regions import SOURCES, build_region, trips_in

import hybridroute as hr
from hybridroute.solver import Instance, load_instance

CARS = (("prius", None), ("prius-prime", 0.1))
METHODS: dict[str, dict[str, Any]] = {
    "`exact`": {"method": "exact"},
    "`expanded`, 20 levels": {"method": "expanded", "levels": 20},
    "`expanded`, 100 levels": {"method": "expanded", "levels": 100},
    "`expanded`, 1,000 levels": {"method": "expanded", "levels": 1000},
    "`fptas`, ε = 0.5": {"method": "fptas", "epsilon": 0.5},
    "`fptas`, ε = 0.1": {"method": "fptas", "epsilon": 0.1},
}
# A share of less fuel than this says little.
LEAST_FUEL_L = 0.05


def measure(instance: Instance, options: dict[str, Any]) -> tuple[float, float]:
    """One method's litres and CPU seconds, both NaN if it refuses or finds no path."""
    start = time.process_time()
    try:
        return hr.solve(instance, **options).fuel, time.process_time() - start
    except hr.HybridRouteError:
        return np.nan, np.nan


def compare(routes: list[hr.Route]) -> None:
    """Print one row for each method."""
    instances = [load_instance(route.to_instance()) for route in routes]
    optimum_l = np.array([hr.solve(instance).fuel for instance in instances])
    apart_l = np.abs(optimum_l - [route.fuel_l for route in routes]).max()
    edges = np.median([len(instance.tail) for instance in instances])
    print(f"{len(routes)} trips, median {edges:,.0f} edges; `route` differs by {apart_l:.1g} L\n")
    print("| Method | Extra fuel, median | Worst | Time, median | Worst | No answer |")
    print("|---|---|---|---|---|---|")
    for name, options in METHODS.items():
        measure(instances[0], options)  # loads the kernels
        fuel_l, seconds = np.array([measure(instance, options) for instance in instances]).T
        extra, worst_extra = np.nanpercentile(100 * (fuel_l / optimum_l - 1).clip(0), [50, 100])
        ms, worst_ms = np.nanpercentile(1000 * seconds, [50, 100])
        print(
            f"| {name} | {extra:.2f} % | {worst_extra:.2f} % | {ms:,.0f} ms | {worst_ms:,.0f} ms "
            f"| {np.isnan(fuel_l).sum()} |",
            flush=True,
        )


def main() -> None:
    """Compare the methods for each car."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--region", choices=SOURCES, default="andorra")
    parser.add_argument("--trips", type=int, default=20)
    arguments = parser.parse_args()
    network, trips = build_region(arguments.region), trips_in(arguments.region)[: arguments.trips]
    for vehicle, charge in CARS:
        router = hr.Router(network, vehicle)
        routes = [router.route(*trip, charge=charge, max_delay=None) for trip in trips]
        print(f"\n{vehicle}: ", end="")
        compare([route for route in routes if route.fuel_l >= LEAST_FUEL_L])


if __name__ == "__main__":
    main()
