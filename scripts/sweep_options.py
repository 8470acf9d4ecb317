"""Seeded mixes of every option on a real region: the widest gaps, and the slowest queries."""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from regions import build_region, random_points

import hybridroute as hr
from hybridroute.planning.request.checks import MIN_GAIN_ML

VEHICLES = ("prius", "prius-prime", "prius-prime", "volt", "rav4-prime", "bolt", "camry")
ZONE_RADIUS_DEG = 0.01

Query = tuple[str, list[Any], dict[str, Any]]  # a vehicle, and the arguments of `route`


def queries(network: hr.Network, count: int, seed: int) -> Iterator[Query]:
    """Trips with any objective, charge, plug, zone, stop, delay and easing off."""
    random, points = np.random.default_rng(seed), iter(random_points(network, 4 * count, seed))

    def one_of(*values: Any) -> Any:
        return values[random.integers(len(values))]

    for start, stop, end, (zone_lat, zone_lon) in zip(points, points, points, points, strict=True):
        vehicle = one_of(*VEHICLES)
        options = {
            "objective": one_of("fuel", "cost", "cost", "co2"),
            "ease_off": one_of(False, True),
            "max_delay": one_of(0.1, 0.1, 0.03, 0.25),
            "min_gain_ml": one_of(MIN_GAIN_ML, MIN_GAIN_ML, 0),
        }
        stop_at = hr.Stop(stop)
        if hr.load_vehicle(vehicle).has_plug:
            options["charge"] = one_of(0.1, 0.3, 0.6, 1.0) if vehicle != "bolt" else 0.8
            options["arrive"] = one_of(None, None, 0.2, 0.5, 0.9)
            price = one_of(0.0, 0.1, 0.3, 0.8, 3.0)
            stop_at = hr.Stop(stop, plug_kwh=one_of(2.0, 30.0), price_per_kwh=price)
        if vehicle != "camry" and one_of(False, False, True):
            options["zones"] = shapely.Point(zone_lon, zone_lat).buffer(ZONE_RADIUS_DEG)
        shape = one_of("direct", "via", "round trip")
        options |= {"via": [stop_at] * (shape == "via"), "round_trip": shape == "round trip"}
        yield vehicle, [start, stop_at if shape == "round trip" else end], options


def main() -> None:
    """Print the percentiles, and each query with a gap above 1 % or a time above a second."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("region", help="a name in regions.py")
    parser.add_argument("--network", type=Path, help="its network, if that is built already")
    parser.add_argument("--trips", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    region = arguments.region
    network = hr.load_network(arguments.network) if arguments.network else build_region(region)
    routers, rows = {vehicle: hr.Router(network, vehicle) for vehicle in VEHICLES}, []
    for number, query in enumerate(queries(network, arguments.trips, arguments.seed)):
        vehicle, places, options = query
        start_s, gap = time.process_time(), np.nan
        try:
            gap = routers[vehicle].route(*places, **options).gap
        except hr.NoRouteError:
            options["refused"] = True
        query_s = time.process_time() - start_s
        rows.append((gap, query_s))
        if gap > 0.01 or query_s > 1:
            print(f"{number}: gap {gap:.2%}, {query_s:.1f} s, {vehicle}, {options}", flush=True)
    gaps, times_s = np.array(rows).T
    print(f"{len(rows)} trips, {np.isnan(gaps).sum()} refused. Median, 99th percentile, worst:")
    print("gap in %", np.nanpercentile(100 * gaps, [50, 99, 100]).round(3))
    print("seconds", np.percentile(times_s, [50, 99, 100]).round(3))


if __name__ == "__main__":
    main()
