"""Test cars by name and from a brochure, on the makers that the rules were not fitted to."""

import argparse
import dataclasses
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from catalogue_cars import Known, brochure_keys, known_cars, listing_named, name_of, wltp_twins
from epa_tests import read_cycles, reference_cars
from regions import DATA
from validate_vehicles import errors_of

from hybridroute.physics.vehicle import Vehicle
from hybridroute.physics.vehicles import listed
from hybridroute.physics.vehicles.catalogue import FILE_NAME, Listing, read_listings
from hybridroute.physics.vehicles.file import from_keys

MOST_ERROR_PERCENT = 7
EPA_LOAD_KG = 136  # what a tested car carries


def by_name(car: Known) -> Vehicle:
    """What its name gives."""
    return listed.listed_vehicle(car.listing, name_of(car.listing))


def by_body(car: Known) -> Vehicle:
    """From its kind, body and battery."""
    return from_keys(brochure_keys(car.listing))


def by_mass(car: Known, **more: Any) -> Vehicle:
    """With its mass too."""
    return from_keys(
        brochure_keys(car.listing) | {"kerb_mass_kg": car.mass_kg - EPA_LOAD_KG} | more
    )


def by_engine(car: Known, **more: Any) -> Vehicle:
    """With its engine too."""
    return by_mass(car, engine_kw=car.engine_kw, engine=listed.engine_type(car.listing), **more)


def by_label(car: Known) -> Vehicle:
    """With its EPA label as well."""
    assert car.listing.fuel_l
    return by_engine(car, label_standard="epa", label_l_per_100km=car.listing.fuel_l.label)


WAYS: dict[str, Callable[[Known], Vehicle]] = {
    "by name": by_name,
    "kind, body and battery": by_body,
    "and mass": by_mass,
    "and engine": by_engine,
    "and EPA label": by_label,
}


def errors_by(way: Callable[[Known], Vehicle], cars: list[Known], data: Path) -> pd.DataFrame:
    """The error of `hybridroute cycle` on each of these cars' tests."""
    tested = [dataclasses.replace(car.tests, car=way(car)) for car in cars if car.tests]
    return errors_of(tested, read_cycles(data / "vehicles"))


def reference_errors(data: Path, table: tuple[Listing, ...]) -> pd.DataFrame:
    """The same by name for the cars of vehicles.csv, which have tests of electricity too."""
    names = {
        "cmax_hev_2016": "2016 C-Max Hybrid",
        "cmax_energi_2016": "2016 C-Max Energi",
        "prius_2016": "2016 Prius",
        "rav4_hev_2022": "2022 RAV4 Hybrid",
        "leaf_30kwh_2016": "2016 Leaf 30",
        "camry_2016": "2016 Camry 2.5 petrol",
    }
    rows = pd.read_csv(data / "vehicles" / "vehicles.csv", index_col="vehicle")
    tested = []
    for each in reference_cars(data / "vehicles"):
        name = names.get(each.car.name, rows.name[each.car.name])
        tested.append(
            dataclasses.replace(each, car=listed.listed_vehicle(listing_named(name, table), name))
        )
    return errors_of(tested, read_cycles(data / "vehicles"))


def report(title: str, errors: pd.DataFrame, by: str) -> None:
    """Print the mean error, in all and for each group."""
    size = errors.error.abs()
    parts = ", ".join(f"{name} {part.mean():.1f}" for name, part in size.groupby(errors[by]))
    print(
        f"  {title:24} mean {size.mean():4.1f} % ({parts}), bias {errors.error.mean():+.1f} %, "
        f"worst {size.max():.0f} %, {len(size)} tests of {errors.car.nunique()} cars"
    )


def report_figures(cars: list[Known]) -> None:
    """Print how far the estimates by name are from the test car list."""
    rows = []
    for known in cars:
        car = by_name(known)
        force_n = [np.polyval(each.road_load[::-1], 25.0) for each in (car, known)]
        rows.append((car.name, car.kind, car.mass_kg / known.mass_kg, force_n[0] / force_n[1]))
    table = pd.DataFrame(rows, columns=["car", "kind", "mass", "road load at 90 km/h"])
    for figure in table.columns[2:]:
        report(figure, table.assign(error=100 * (table[figure] - 1)), "kind")


def main() -> None:
    """Print the errors of the figures in use."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA, help="holds catalogue/ and vehicles/")
    parser.add_argument("--check", action="store_true", help="only test a sample by name")
    arguments = parser.parse_args()
    data = arguments.data
    if not data.is_dir():
        parser.error(f"there is no folder {data}: give the reference data with --data")
    table = read_listings(data / "catalogue" / FILE_NAME)
    cars = known_cars(data, table)
    others = [car for car in cars if not car.is_fitted]
    if arguments.check:
        errors = errors_by(by_name, [car for car in others if car.tests][::2], data)
        report("by name", errors, "cycle")
        sys.exit(0 if errors.error.abs().mean() <= MOST_ERROR_PERCENT else 1)
    twins = wltp_twins(data, table)

    print("The other makers, by name, against EPA's test car list")
    report_figures(others)
    print("The other makers' hybrids and plug-ins, against EPA's tests of fuel")
    atkinson = {
        name_of(car.listing) for car in others if listed.engine_type(car.listing) == "atkinson"
    }
    for title, way in WAYS.items():
        errors = errors_by(way, others, data)
        report(title, errors, "cycle")
        report("  Atkinson engines", errors[errors.car.isin(atkinson)], "cycle")
    print("The other makers' twins, against EPA's city and highway results")
    report("body and WLTP label", twins[~twins.fitted], "energy")
    print("The cars of vehicles.csv, of all makers")
    report("by name", reference_errors(data, table), "energy")


if __name__ == "__main__":
    main()
