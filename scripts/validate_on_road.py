"""The car model against measured trips, through `plan`; and routes against trips of their speed."""

import argparse
import dataclasses
import functools
from pathlib import Path

import numpy as np
import pandas as pd
from on_road import (
    DEFAULT_FOLDER,
    FUEL_KWH_PER_BATTERY_KWH,
    band_errors,
    read_fixes,
    read_trips,
    total_errors,
    vehicle_of,
)
from regions import random_trips

import hybridroute as hr
from hybridroute.ingest.tracks.cleaning import clean_track
from hybridroute.physics.powertrain import Powertrain
from hybridroute.planning.request.intake import trip_for
from hybridroute.planning.track import plan_track

LARGE_KWH = 100.0  # a battery that no trip fills or empties, so that its use is as measured
ROUTE_BANDS_KMH = (20, 30, 45, 60, 75, np.inf)
MILD_C = (12, 28)


def planned(trips: pd.DataFrame, folder: Path, **changes: float) -> pd.DataFrame:
    """The trips with a column `modelled`: what `plan` gives for each, at its temperature."""

    @functools.cache
    def powertrain_of(name: str, temperature_c: int) -> Powertrain:
        car = dataclasses.replace(vehicle_of(name, folder), **changes)  # type: ignore[arg-type]
        car = dataclasses.replace(car, battery_kwh=LARGE_KWH) if car.has_plug else car
        return Powertrain(car, temperature_c=temperature_c)

    modelled = {}
    for name, fixes in read_fixes(folder, trips).items():
        row = trips.loc[name]
        powertrain = powertrain_of(row.vehicle, 2 * round(row.temperature_c / 2))
        arrive = {"hybrid": 0.5, "electric": 0.0}.get(row.use, 0.5 - row.battery_kwh / LARGE_KWH)
        trip = trip_for(powertrain.vehicle, hr.Prices(), charge=0.5, arrive=arrive)
        route = plan_track(clean_track(fixes), powertrain, trip)
        # A hybrid's own controller drove it. For a plug-in, the ideal stands in for that.
        fuel_kwh = 8.903 * (route.plan.fuel_l if row.use == "hybrid" else route.fuel_l)
        battery_kwh = 0.0 if row.use == "hybrid" else route.battery_kwh
        on_both = fuel_kwh + FUEL_KWH_PER_BATTERY_KWH * battery_kwh
        modelled[name] = battery_kwh if row.use == "electric" else on_both
    return trips.assign(modelled=pd.Series(modelled))


def routes_beside_trips(network: hr.Network, trips: pd.DataFrame, folder: Path) -> pd.DataFrame:
    """Per 100 km in mild weather, by mean speed: routes, and the same car's measured trips.

    Each route is driven both ways, so that its climb cancels. Cold starts are as on the real trips.
    """
    tables = {}
    for name, use in (("cars/prius-gen3.toml", "hybrid"), ("cars/volt-gen1.toml", "electric")):
        real = trips[(trips.vehicle == name) & (trips.use == use)]
        real = real[real.temperature_c.between(*MILD_C)]
        car, rows = vehicle_of(name, folder), []
        router = hr.Router(
            network, dataclasses.replace(car, battery_kwh=LARGE_KWH) if car.has_plug else car
        )
        start_kwh = Powertrain(car).cold_start_kwh * (use == "hybrid")
        for number, ends in enumerate(random_trips(network, 300, seed=1)):
            options = {"objective": "distance" if number % 2 else "time", "charge": 0.5}
            routes = [router.route(*each, **options) for each in (ends, ends[::-1])]  # type: ignore[arg-type]
            km = sum(route.distance_m for route in routes) / 1000
            used_kwh = sum(
                8.903 * route.plan.fuel_l - start_kwh + route.battery_kwh for route in routes
            )
            rows.append((km, 3600 * km / sum(route.duration_s for route in routes), used_kwh))
        routed = pd.DataFrame(rows, columns=["km", "kmh", "used"])
        real = real.assign(used=real.measured - start_kwh, planned=real.modelled - start_kwh)
        sums = [
            each.assign(count=1)
            .groupby(pd.cut(each.kmh, ROUTE_BANDS_KMH), observed=False)
            .sum(numeric_only=True)
            for each in (real, routed)
        ]
        per_100km = 100 / (8.903 if use == "hybrid" else 1)
        tables[car.name] = pd.DataFrame(
            {
                "trips": sums[0]["count"],
                "measured": per_100km * sums[0].used / sums[0].km,
                "planned": per_100km * sums[0].planned / sums[0].km,
                "routes": sums[1]["count"],
                "routed": per_100km * sums[1].used / sums[1].km,
            }
        )
    return pd.concat(tables)


def main() -> None:
    """Print the errors in percent. The figures in use were fitted to these cars."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DEFAULT_FOLDER, help="the measured trips")
    parser.add_argument("--network", type=Path, help="compare routes on it with the trips")
    arguments = parser.parse_args()
    if not arguments.data.is_dir():
        parser.error(f"there is no folder {arguments.data}: give the measured trips with --data")
    trips = planned(read_trips(arguments.data), arguments.data)
    print(total_errors(trips).round(1), band_errors(trips).round(1), sep="\n")
    if arguments.network:
        print(
            routes_beside_trips(hr.load_network(arguments.network), trips, arguments.data).round(2)
        )


if __name__ == "__main__":
    main()
