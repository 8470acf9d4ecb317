"""Fit the figures of physics/habitat.py and physics/traffic.py to measured trips.

It prints them beside those in use, and then the errors on cars that were left out of the fit.
"""

import argparse
import dataclasses
from pathlib import Path

import numpy as np
import pandas as pd
from on_road import (
    DEFAULT_FOLDER,
    FUEL_KWH_PER_BATTERY_KWH,
    band_errors,
    read_fixes,
    read_trips,
    stretches_of,
    total_errors,
    vehicle_of,
)
from scipy.optimize import curve_fit, least_squares

from hybridroute._compute.arrays import Bools, Floats
from hybridroute._compute.ragged import offsets
from hybridroute.physics.chassis import Stretches
from hybridroute.physics.habitat import ROAD, Habitat
from hybridroute.physics.powertrain import ScaledPowertrain
from hybridroute.physics.traffic import surge_gain_mps2
from hybridroute.planning.driving.track_course import TrackStretches

# What other sources would guess, and how far to trust it. This settles what the trips leave open.
PRIORS = {
    "rolling": (1.1, 0.1),
    "drag": (1.05, 0.03),
    "stop_recuperation": (0.8, 0.1),
    "standing_kw": (0.26, 0.05),  # measured at a standstill in mild weather, less the lab's
    "hybrid_fuel": (1.05, 0.05),
    "start_l_per_100kw": (0.06, 0.005),  # EPA's cold starts; some of these trips begin warm
    "rolling_per_k": (0.007, 0.003),
    "start_per_k": (0.02, 0.003),  # EPA's cold tests; the trips cannot tell it from heating
    "heating_kw_per_k": (0.13, 0.03),
    "hybrid_heating_kw_per_k": (0.07, 0.04),
    "cooling_kw_per_k": (0.08, 0.03),
    "hybrid_cooling_kw_per_k": (0.08, 0.03),
}
GUESS, TRUST = np.array(list(PRIORS.values())).T
TRIP_SCATTER, CAR_SCATTER = 0.3, 0.08  # a trip errs by half that, but a car's trips err together
FOLDS = 5
WINDOW_S = 90
SPEED_CLASSES_KMH = (0, 35, 55, 75, 95, np.inf)


class Fleet:
    """The trips, in batches of one model of car at about one temperature."""

    def __init__(self, folder: Path, tracks: dict[str, TrackStretches]) -> None:
        self.trips = trips = read_trips(folder).loc[list(tracks)]
        planned_s = [
            each.moving.duration_s.sum() + each.waiting_s.sum() for each in tracks.values()
        ]
        # `plan` leaves long pauses out, and the measurement does not.
        trips["is_whole"] = np.array(planned_s) > 0.9 * 60 * trips.minutes
        self._batches = []
        for (name, _), batch in trips.groupby(["vehicle", trips.temperature_c // 5]):
            parts = [tracks[trip] for trip in batch.index]
            first = offsets(np.array([len(part.waiting_s) for part in parts]))[:-1]
            self._batches.append((batch, vehicle_of(name, folder), joined(parts), first))

    def modelled(self, habitat: Habitat) -> Floats:
        """What each trip uses, in the terms of `measured`. These trips hardly fill a battery."""
        used = pd.Series(0.0, self.trips.index)
        for batch, car, track, first in self._batches:
            powertrain = ScaledPowertrain(
                car, habitat=habitat, temperature_c=batch.temperature_c.mean()
            )
            curves = track.curves(powertrain)
            battery_kwh = batch.battery_kwh.fillna(0.0).to_numpy()
            cost_kwh = np.add.reduceat(curves.cost, first)
            fuel_kwh = (cost_kwh - np.outer(battery_kwh, curves.rates)).max(axis=1)
            most_kwh = np.add.reduceat(curves.most, first)
            # Where the model leaves some of the measured battery use over, that counts against it.
            drawn_kwh = np.minimum(battery_kwh, most_kwh)
            on_both = fuel_kwh + powertrain.cold_start_kwh + FUEL_KWH_PER_BATTERY_KWH * drawn_kwh
            on_battery = most_kwh + cost_kwh[:, 0] / FUEL_KWH_PER_BATTERY_KWH
            used[batch.index] = np.where(batch.use == "electric", on_battery, on_both)
        return np.asarray(used)


def joined(parts: list[TrackStretches]) -> TrackStretches:
    """Several tracks as one."""
    moving = Stretches(*map(np.concatenate, zip(*(part.moving for part in parts), strict=True)))
    return TrackStretches(
        moving, np.concatenate([part.waiting_s for part in parts]), np.zeros(0, int)
    )


def habitat_of(figures: Floats) -> Habitat:
    """The warming of the engine is fitted apart, by `warming_per_k`."""
    named = dict(zip(PRIORS, figures.tolist(), strict=True))
    return dataclasses.replace(ROAD, **named, warming_per_k=0.0)


def linearise(fleet: Fleet, figures: Floats) -> tuple[Floats, Floats]:
    """What the trips use with these figures, and the slope of that by each."""
    used = fleet.modelled(habitat_of(figures))
    steps = np.diag(TRUST / 4)
    slopes = [(fleet.modelled(habitat_of(figures + step)) - used) / step.sum() for step in steps]
    return used, np.column_stack(slopes)


def fit(trips: pd.DataFrame, around: Floats, used: Floats, slopes: Floats, rows: Bools) -> Floats:
    """The best figures for some rows. Each car has a level of its own, which says less."""
    rows = rows & trips.is_whole.to_numpy()
    measured = trips.measured.to_numpy()[rows]
    car = trips[rows].groupby(["car", "group"]).ngroup().to_numpy()
    car_total, count = np.bincount(car, measured), np.bincount(car)
    trip_scatter = TRIP_SCATTER * np.sqrt(measured.clip(0.2) * (car_total / count)[car])
    car_scatter = np.hypot(CAR_SCATTER, TRIP_SCATTER / np.sqrt(count))

    def residuals(figures: Floats) -> Floats:
        modelled = used[rows] + slopes[rows] @ (figures - around)
        level = np.bincount(car, modelled) / car_total
        within = (modelled / level[car] - measured) / trip_scatter
        return np.concatenate([within, (level - 1) / car_scatter, (figures - GUESS) / TRUST])

    return np.asarray(least_squares(residuals, around, bounds=(0, np.inf), x_scale=TRUST).x)


def warming_per_k(trips: pd.DataFrame) -> float:
    """From the share of time for which plug-ins with ample charge ran their engine in frost."""
    frosty = trips[(trips.soc_end > 30) & (trips.temperature_c < -5) & (trips.fuel_l.notna())]
    frosty = frosty[~frosty.vehicle.str.contains("leaf")]
    below_k = -5 - frosty.temperature_c
    return float((frosty.engine_share * frosty.minutes).sum() / (below_k * frosty.minutes).sum())


def fit_surge(folder: Path) -> Floats:
    """The figures of `surge_gain_mps2`, from the cars' own speeds in spells with no stop."""
    rows = pd.read_csv(folder / "traces.csv.gz", usecols=["trip", "time_s", "speed_kmh"])
    trip = rows.groupby("trip", sort=False).ngroup()
    # The speed is logged in whole km/h, whose steps are no surge.
    rows["mps"] = rows.speed_kmh.rolling(3, center=True).mean() / 3.6
    rows["gain"] = (rows.mps**2 / 2).diff().clip(lower=0)
    rows = rows[(trip.shift(2) == trip) & (trip.shift(-1) == trip)]
    spells = rows.groupby(["trip", rows.time_s // WINDOW_S]).agg(
        mps=("mps", "mean"), slowest=("mps", "min"), gain=("gain", "mean"), size=("mps", "size")
    )
    spells = spells[(spells["size"] == WINDOW_S) & (spells.slowest > 0.5 * spells.mps)]
    return np.asarray(
        curve_fit(surge_gain_mps2, spells.mps, spells.gain / spells.mps, (0.1, 20))[0]
    )


def print_everyday(trips: pd.DataFrame, everything: TrackStretches) -> None:
    """The trips in brief, as physics/traffic.py holds them."""
    table = pd.DataFrame(everything.moving._asdict())
    speed_class = pd.cut(3.6 * table.length_m / table.duration_s, SPEED_CLASSES_KMH)
    sums = table.groupby(speed_class, observed=True).sum()
    waiting_s = everything.waiting_s.sum()
    print("everyday share", (sums.length_m / sums.length_m.sum()).round(3).tolist())
    print("  km/h", (3.6 * sums.length_m / sums.duration_s).round().tolist())
    print("  gain", (sums.kinetic_j_per_kg / sums.length_m).round(3).tolist())
    print(f"  grade {np.sqrt((table.rise_m**2 / table.length_m).sum() / table.length_m.sum()):.3f}")
    print(f"  standing {waiting_s / (waiting_s + table.duration_s.sum()):.2f}")
    print(f"  trip {trips.groupby('car').km.mean().median():.1f} km")
    for is_electric, each in trips.temperature_c.groupby(trips.use == "electric"):
        seasons = each.groupby(pd.qcut(each, 3), observed=True).mean()
        print(f"  {'electric ' * is_electric}seasons {seasons.round().tolist()}")


def report(fleet: Fleet) -> None:
    """Fit to all cars, and then with each fifth of the cars left out."""
    trips, everyone = fleet.trips, np.ones(len(fleet.trips), bool)
    figures = np.array([getattr(ROAD, name) for name in PRIORS])
    for _ in range(2):
        around, (used, slopes) = figures, linearise(fleet, figures)
        figures = fit(trips, around, used, slopes, everyone)
    fitted = dataclasses.replace(habitat_of(figures), warming_per_k=warming_per_k(trips))
    for name, value in vars(fitted).items():
        print(f"{name:24} fitted {value:.4f}   in use {getattr(ROAD, name):.4f}")

    fold = trips.groupby(["vehicle", "car"]).ngroup().to_numpy() % FOLDS
    modelled = np.zeros(len(trips))
    for left_out in range(FOLDS):
        figures = fit(trips, around, used, slopes, fold != left_out)
        modelled[fold == left_out] = fleet.modelled(habitat_of(figures))[fold == left_out]
    trips = trips.assign(modelled=modelled)
    print("\nOn cars left out of the fit, in %")
    print(total_errors(trips).round(1), band_errors(trips).round(1), sep="\n")
    print("\nBy model of car", total_errors(trips, "vehicle").round(1), sep="\n")


def main() -> None:
    """It takes a few minutes."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DEFAULT_FOLDER, help="the measured trips")
    folder = parser.parse_args().data
    if not folder.is_dir():
        parser.error(f"there is no folder {folder}: give the measured trips with --data")
    print("surge", fit_surge(folder).round(3))
    trips = read_trips(folder)
    tracks = {trip: stretches_of(fixes) for trip, fixes in read_fixes(folder, trips).items()}
    print_everyday(trips, joined(list(tracks.values())))
    report(Fleet(folder, tracks))


if __name__ == "__main__":
    main()
