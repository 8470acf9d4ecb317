"""Fit the rules that estimate a car by name or from a brochure, on the cars of some makers."""

import argparse
import dataclasses
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from catalogue_cars import Known, known_cars, listing_named, wltp_twins
from epa_tests import listed_cars, preset_cars, read_cycles, reference_cars
from regions import DATA
from scipy.optimize import least_squares
from validate_vehicles import errors_of

from hybridroute._compute.arrays import Floats
from hybridroute.physics.air import GRAVITY_MPS2, LAB_DENSITY_KG_PER_M3
from hybridroute.physics.trace import Trace
from hybridroute.physics.trace_file import read_trace
from hybridroute.physics.vehicle import Vehicle
from hybridroute.physics.vehicles import bodies, listed
from hybridroute.physics.vehicles.catalogue import FILE_NAME, Listing, read_listings
from hybridroute.physics.vehicles.cycles import Band
from hybridroute.physics.vehicles.labels import (
    fit_to_labels,
)

BAND_EDGES_MPS = (0.1, 7, 13, 19, 26)
SPELLS = 6  # in a band
SPEEDS_MPS = np.array([8.0, 15.0, 22.0, 30.0])


def in_brief(trace: Trace) -> list[Band]:
    """A cycle of one-second samples, as bands of speed."""
    speed_mps, gain_mps = (trace.speed_mps[1:] + trace.speed_mps[:-1]) / 2, np.diff(trace.speed_mps)
    bands, band_of = [], np.digitize(speed_mps, BAND_EDGES_MPS)
    for band in np.unique(band_of):
        speeds, powers = speed_mps[band_of == band], (speed_mps * gain_mps)[band_of == band]
        if band == 0:
            bands.append(Band(len(speeds), 0.0, (0.0,)))
            continue
        ordered = np.repeat(np.sort(powers), SPELLS).reshape(SPELLS, -1)
        accelerations = (ordered.mean(axis=1) / speeds.mean()).round(2) + 0.0
        bands.append(
            Band(len(speeds), round(float(speeds.mean()), 2), tuple(accelerations.tolist()))
        )
    return bands


def _regress(rows: list[dict[str, float]], logs: Floats) -> dict[str, float]:
    """A robust fit, since the join behind us-cars is sometimes wrong."""
    traits = pd.DataFrame(rows).fillna(0).astype(float)
    matrix = traits.to_numpy()
    start = np.linalg.lstsq(matrix, logs)[0]
    found = least_squares(lambda x: matrix @ x - logs, start, loss="soft_l1", f_scale=0.05)
    return dict(zip(traits.columns, found.x.tolist(), strict=True))


def fit_power(cars: list[Known]) -> dict[str, float]:
    """POWER_RULE."""
    cars = [car for car in cars if car.listing.displacement_l and car.listing.kind != "bev"]
    traits = [listed.power_traits(car.listing) for car in cars]
    return _regress(traits, np.log([car.engine_kw / car.listing.displacement_l for car in cars]))


def fit_mass(cars: list[Known]) -> dict[str, float]:
    """MASS_RULE, and the mass of each class under its body's name."""
    traits = [
        listed.mass_traits(car.listing) | {listed.size_class(car.listing).body: 1.0} for car in cars
    ]
    battery_kg = bodies.BATTERY_KG_PER_KWH * np.array(
        [listed.battery_kwh(car.listing) for car in cars]
    )
    found = _regress(traits, np.log([car.mass_kg for car in cars] - battery_kg))
    return {key: np.exp(value) if key in bodies.BODIES else value for key, value in found.items()}


def fit_road_load(cars: list[Known]) -> dict[str, float]:
    """The rolling resistance, and each body's drag area."""
    body_of = [listed.size_class(car.listing).body for car in cars]
    names = [name for name in bodies.BODIES if name in body_of]
    index = np.array([names.index(name) for name in body_of])
    force_n = np.array([np.polyval(car.road_load[::-1], SPEEDS_MPS) for car in cars])
    weight_n = GRAVITY_MPS2 * np.array([car.mass_kg for car in cars])
    size = np.array(
        [
            bodies.drag_area_m2(
                bodies.BODIES[name]._replace(drag_area_m2=1),
                car.mass_kg,
                listed.battery_kwh(car.listing),
            )
            for name, car in zip(body_of, cars, strict=True)
        ]
    )

    def errors(figures: Floats) -> Floats:
        drag = LAB_DENSITY_KG_PER_M3 / 2 * size * figures[1:][index]
        modelled_n = figures[0] * weight_n[:, None] + np.outer(drag, SPEEDS_MPS**2)
        return np.asarray(np.log(modelled_n / force_n).ravel())

    start = np.array([0.01] + [1.0] * len(names))
    found = least_squares(
        errors, start, bounds=(0, np.inf), x_scale=start, loss="soft_l1", f_scale=0.05
    )
    return dict(zip(["rolling_resistance", *names], found.x.tolist(), strict=True))


def label_ratios(cars: list[Known]) -> Iterator[tuple[str, float]]:
    """The ratios in PROCEDURES that EPA's figures give."""
    city = [
        car.listing.fuel_l.city / car.tests.fuel_l["udds"]
        for car in cars
        if car.listing.fuel_l and car.tests and "udds" in car.tests.fuel_l
    ]
    yield "city fuel", float(np.median(city))
    for energy, cold in (("fuel_l", np.median(city)), ("wall_kwh", 1.0)):
        results = filter(None, (getattr(car.listing, energy) for car in cars))
        ratios = [each.label / (0.55 * each.city / cold + 0.45 * each.highway) for each in results]
        yield f"epa {energy}", float(np.median(ratios))


def plug_in_factors(data: Path, table: tuple[Listing, ...]) -> Iterator[Vehicle]:
    """Plug-in presets with no test of electricity: their label sets the driveline."""
    folder = data / "vehicles"
    for tested in preset_cars(reference_cars(folder) + listed_cars(folder)):
        if tested.car.kind == "phev" and not tested.wall_kwh:
            readings = listed.readings_of(listing_named(tested.car.description, table))
            electric = [reading for reading in readings if reading.quantity == "wall_kwh"]
            car = dataclasses.replace(tested.car, efficiency_factor=1.0, engine_factor=1.0)
            car = fit_to_labels(car, electric, {"efficiency_factor": 0.1})
            errors = errors_of([dataclasses.replace(tested, car=car)], read_cycles(folder))
            too_much = errors[errors.energy == "fuel"].error.mean() / 100
            yield dataclasses.replace(car, engine_factor=1 + too_much)


def main() -> None:
    """Print the fitted figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA, help="holds catalogue/ and vehicles/")
    arguments = parser.parse_args()
    data = arguments.data
    if not data.is_dir():
        parser.error(f"there is no folder {data}: give the reference data with --data")
    table = read_listings(data / "catalogue" / FILE_NAME)
    cars = known_cars(data, table)
    fitted = [car for car in cars if car.is_fitted]
    twins = wltp_twins(data, table)

    for cycle in ("udds", "hwfet", "wltc_3b"):
        bands = in_brief(read_trace(data / "vehicles" / "cycles" / f"{cycle}.csv"))
        print(cycle, *(f"Band{tuple(band)}," for band in bands), sep="\n  ")
    print(f"\nFitted to {len(fitted)} cars")
    wltp = twins[twins.fitted].groupby("energy").ratio.median().add_prefix("wltp ").to_dict()
    for figures in (
        fit_power(fitted),
        fit_mass(fitted),
        fit_road_load(fitted),
        dict(label_ratios(fitted)) | wltp,
    ):
        print(" ", ", ".join(f"{name} {value:.4g}" for name, value in figures.items()))

    for car in plug_in_factors(data, table):
        print(
            f"  {car.name}: efficiency {car.efficiency_factor:.2f}, engine {car.engine_factor:.2f}"
        )


if __name__ == "__main__":
    main()
