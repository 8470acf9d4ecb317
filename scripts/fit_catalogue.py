"""Fit the rules that estimate a car by name or from a brochure, and test them on other makers."""

import argparse
import dataclasses
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from epa_tests import CYCLES, TestedCar, listed_cars, preset_cars, read_cycles, reference_cars
from regions import DATA
from scipy.optimize import least_squares
from validate_vehicles import errors_of

from hybridroute._compute.arrays import Floats
from hybridroute.physics.air import GRAVITY_MPS2, LAB_DENSITY_KG_PER_M3
from hybridroute.physics.trace import Trace
from hybridroute.physics.trace_file import read_trace
from hybridroute.physics.vehicle import Vehicle
from hybridroute.physics.vehicles import bodies, listed
from hybridroute.physics.vehicles.brochure import USABLE_SHARE
from hybridroute.physics.vehicles.catalogue import FILE_NAME, Listing, read_listings
from hybridroute.physics.vehicles.choosing import choose
from hybridroute.physics.vehicles.cycles import Band
from hybridroute.physics.vehicles.file import from_keys
from hybridroute.physics.vehicles.labels import (
    PROCEDURES,
    Quantity,
    Reading,
    fit_to_labels,
    modelled,
)
from hybridroute.physics.vehicles.loading import load_vehicle
from hybridroute.physics.vehicles.names import words_of

# The rules see only these makers. Every error is measured on the others.
FITTED_MAKERS = (
    *("Toyota", "Lexus", "Scion", "Ford", "Lincoln", "Mercury", "BMW", "MINI", "Rolls-Royce"),
    *("Mercedes-Benz", "Tesla", "Rivian"),
)
BAND_EDGES_MPS = (0.1, 7, 13, 19, 26)
MOST_ERROR_PERCENT = 7
SPELLS = 6  # in a band
SPEEDS_MPS = np.array([8.0, 15.0, 22.0, 30.0])
EPA_LOAD_KG = 136  # what a tested car carries

# Cars sold on both sides of the Atlantic, model-labelled: the US name, and the UK's make and model.
WLTP_TWINS = {
    "2021 Toyota Prius": ("TOYOTA", "Prius"),
    "2021 Toyota Camry Hybrid SE": ("TOYOTA", "Camry"),
    "2021 Toyota Corolla Hybrid": ("TOYOTA", "Corolla Saloon Hybrid"),
    "2022 Toyota RAV4 Hybrid": ("TOYOTA", "RAV 4 MY22"),
    "2022 Toyota Highlander Hybrid AWD": ("TOYOTA", "Highlander MY22"),
    "2022 Lexus ES 300h": ("LEXUS", "ES"),
    "2022 Lexus UX 250h": ("LEXUS", "UX"),
    "2021 Lexus RX 450h": ("LEXUS", "RX"),
    "2023 Lexus NX 350h": ("LEXUS", "NX 350h"),
    "2023 Toyota bZ4X": ("TOYOTA", "BZ4X"),
    "2023 Lexus RZ 450e": ("LEXUS", "RZ 450e MY23"),
    "2022 Tesla Model 3 Long Range": ("TESLA", "Model 3"),
    "2022 Tesla Model Y Long Range": ("TESLA", "Model Y"),
    "2022 Ford Mustang Mach-E AWD Extended": ("FORD", "Mustang Mach-E Model Year Pre 2022.50"),
    "2024 Mercedes-Benz EQB 300": ("MERCEDES-BENZ", "EQB Model Year 2023"),
    "2022 Mercedes-Benz EQS 450": ("MERCEDES-BENZ", "EQS Model Year 2022"),
    "2021 Honda CR-V Hybrid": ("HONDA", "CR-V Hybrid 2022"),
    "2024 Honda CR-V AWD Hybrid": ("HONDA", "CR-V Hybrid 2024"),
    "2025 Honda Civic 5Dr Hybrid": ("HONDA", "Civic 2023"),
    "2021 Hyundai Ioniq": ("HYUNDAI", "IONIQ"),
    "2022 Hyundai Tucson Hybrid": ("HYUNDAI", "Tucson"),
    "2022 Hyundai Santa Fe Hybrid": ("HYUNDAI", "Santa Fe"),
    "2022 Hyundai Tucson PHEV": ("HYUNDAI", "Tucson"),
    "2021 Kia Niro": ("KIA", "Niro"),
    "2023 Kia Niro": ("KIA", "Niro MY23"),
    "2023 Kia Sorento Hybrid AWD": ("KIA", "Sorento MY23"),
    "2024 Jeep Grand Cherokee 4xe": ("CHRYSLER JEEP", "Grand Cherokee MY24"),
    "2021 Hyundai Ioniq Electric": ("HYUNDAI", "IONIQ"),
    "2022 Hyundai Kona Electric": ("HYUNDAI", "Kona"),
    "2022 Kia Niro Electric": ("KIA", "Niro EV MY22"),
    "2023 Kia EV6 AWD Long Range": ("KIA", "EV6 MY23"),
    "2021 Jaguar I-Pace": ("JAGUAR", "I-PACE"),
    "2022 Mazda MX-30": ("MAZDA", "MX-30"),
    "2023 Subaru Solterra": ("SUBARU", "Solterra 23MY"),
    "2022 Volvo C40": ("VOLVO", "C40, MY22"),
}


class Known(NamedTuple):
    """A listed car, with the figures that EPA's test car list has and the table lacks."""

    listing: Listing
    mass_kg: float
    road_load: tuple[float, float, float]
    engine_kw: float
    tests: TestedCar | None

    @property
    def is_fitted(self) -> bool:
        """Whether the rules may learn from it."""
        return self.listing.make in FITTED_MAKERS


def known_cars(data: Path, table: tuple[Listing, ...]) -> list[Known]:
    """The cars of us-cars, once for each tested model and year."""
    listings = {listing.id: listing for listing in table}
    rows = pd.read_csv(data / "catalogue" / "us-cars.csv.gz").query("year == test_year")
    tests = pd.read_csv(data / "vehicles" / "measured" / "epa_tests_hybrids.csv")
    keys = ["model_year", "model", "powertrain", "test_mass_kg", "road_load_a_n"]
    fuel_l = tests.round({"road_load_a_n": 1}).pivot_table(
        "fuel_l_per_100km", keys, "cycle", "median"
    )
    cars = []
    for row in rows.drop_duplicates(["year", "make", "test_model", "kind", "a_n"]).itertuples():
        key = (row.year, row.test_model, row.kind.upper(), row.mass_kg, round(row.a_n, 1))
        tested = None
        if key in fuel_l.index and row.rated_kw > 20:  # the i3's is a slip in the list
            results = fuel_l.loc[key].dropna()
            measured = {name: results[test] for name, test in CYCLES.items() if test in results}
            tested = TestedCar(load_vehicle("prius"), row.make, measured, {})
        road_load = row.a_n, row.b_n_per_mps, row.c_n_per_mps2
        cars.append(Known(listings[row.id], row.mass_kg, road_load, row.rated_kw, tested))
    return cars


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


def by_name(car: Known) -> Vehicle:
    """What its name gives."""
    return listed.listed_vehicle(car.listing, _name(car.listing))


def _name(listing: Listing) -> str:
    return f"{listing.year} {listing.make} {listing.model}"


def brochure_keys(listing: Listing) -> dict[str, Any]:
    """The least that a vehicle file can say."""
    keys: dict[str, Any] = {"name": _name(listing), "kind": listing.kind}
    if listing.battery_wall_kwh:
        keys["battery_gross_kwh"] = listed.battery_kwh(listing) / USABLE_SHARE[listing.kind]
    return keys | {"body": listed.size_class(listing).body}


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
            dataclasses.replace(each, car=listed.listed_vehicle(_listing(name, table), name))
        )
    return errors_of(tested, read_cycles(data / "vehicles"))


def _listing(name: str, table: tuple[Listing, ...]) -> Listing:
    listing = choose(words_of(name), table).listing
    assert listing, name
    return listing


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


def wltp_twins(data: Path, table: tuple[Listing, ...]) -> pd.DataFrame:
    """For each twin, its WLTP figure over the model's, and the error of a car built on it."""
    uk, rows = pd.read_csv(data / "catalogue" / "uk-vca.csv.gz"), []
    for name, (make, model) in WLTP_TWINS.items():
        listing = _listing(name, table)
        twins = uk[(uk.make == make) & (uk.model == model) & (uk.kind == listing.kind)]
        quantity: Quantity = "wall_kwh" if listing.kind == "bev" else "fuel_l"
        if quantity == "wall_kwh":
            key, value = "label_kwh_per_100km", twins.wltp_wh_per_km.median() / 10
        else:
            key, value = "label_l_per_100km", twins.wltp_l_per_100km.replace(0, np.nan).median()
        [expected] = modelled(listed.listed_vehicle(listing, name), [Reading("wltp", quantity, 0)])
        wltp = PROCEDURES["wltp"]
        in_use = wltp.fuel_ratio if quantity == "fuel_l" else wltp.electricity_ratio
        car = from_keys(brochure_keys(listing) | {"label_standard": "wltp", key: float(value)})
        readings = [each for each in listed.readings_of(listing) if each.quantity == quantity]
        errors = 100 * (modelled(car, readings) / [each.value for each in readings] - 1)
        fitted = listing.make in FITTED_MAKERS
        rows += [(name, fitted, quantity, in_use * value / expected, error) for error in errors]
    return pd.DataFrame(rows, columns=["car", "fitted", "energy", "ratio", "error"])


def plug_in_factors(data: Path, table: tuple[Listing, ...]) -> Iterator[Vehicle]:
    """Plug-in presets with no test of electricity: their label sets the driveline."""
    folder = data / "vehicles"
    for tested in preset_cars(reference_cars(folder) + listed_cars(folder)):
        if tested.car.kind == "phev" and not tested.wall_kwh:
            readings = listed.readings_of(_listing(tested.car.description, table))
            electric = [reading for reading in readings if reading.quantity == "wall_kwh"]
            car = dataclasses.replace(tested.car, efficiency_factor=1.0, engine_factor=1.0)
            car = fit_to_labels(car, electric, {"efficiency_factor": 0.1})
            errors = errors_of([dataclasses.replace(tested, car=car)], read_cycles(folder))
            too_much = errors[errors.energy == "fuel"].error.mean() / 100
            yield dataclasses.replace(car, engine_factor=1 + too_much)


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
    """Print the fitted figures, and the errors of those in use."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA, help="holds catalogue/ and vehicles/")
    parser.add_argument("--check", action="store_true", help="only test a sample by name")
    arguments = parser.parse_args()
    data = arguments.data
    if not data.is_dir():
        parser.error(f"there is no folder {data}: give the reference data with --data")
    table = read_listings(data / "catalogue" / FILE_NAME)
    cars = known_cars(data, table)
    fitted, others = ([car for car in cars if car.is_fitted == side] for side in (True, False))
    if arguments.check:
        errors = errors_by(by_name, [car for car in others if car.tests][::2], data)
        report("by name", errors, "cycle")
        sys.exit(0 if errors.error.abs().mean() <= MOST_ERROR_PERCENT else 1)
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

    print("\nThe other makers, by name, against EPA's test car list")
    report_figures(others)
    print("The other makers' hybrids and plug-ins, against EPA's tests of fuel")
    atkinson = {
        _name(car.listing) for car in others if listed.engine_type(car.listing) == "atkinson"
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
