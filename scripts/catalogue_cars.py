"""The listed cars whose true figures are known, from EPA's test car list or the UK's list."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from epa_tests import CYCLES, TestedCar

from hybridroute.physics.vehicles import listed
from hybridroute.physics.vehicles.brochure import USABLE_SHARE
from hybridroute.physics.vehicles.catalogue import Listing
from hybridroute.physics.vehicles.choosing import choose
from hybridroute.physics.vehicles.file import from_keys
from hybridroute.physics.vehicles.labels import (
    PROCEDURES,
    Quantity,
    Reading,
    modelled,
)
from hybridroute.physics.vehicles.loading import load_vehicle
from hybridroute.physics.vehicles.names import words_of

# The rules see only these makers. Every error is measured on the others.
FITTED_MAKERS = (
    *("Toyota", "Lexus", "Scion", "Ford", "Lincoln", "Mercury", "BMW", "MINI", "Rolls-Royce"),
    *("Mercedes-Benz", "Tesla", "Rivian"),
)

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


def listing_named(name: str, table: tuple[Listing, ...]) -> Listing:
    """The one car that a name fits."""
    listing = choose(words_of(name), table).listing
    assert listing, name
    return listing


def name_of(listing: Listing) -> str:
    """Its year, make and model."""
    return f"{listing.year} {listing.make} {listing.model}"


def brochure_keys(listing: Listing) -> dict[str, Any]:
    """The least that a vehicle file can say."""
    keys: dict[str, Any] = {"name": name_of(listing), "kind": listing.kind}
    if listing.battery_wall_kwh:
        keys["battery_gross_kwh"] = listed.battery_kwh(listing) / USABLE_SHARE[listing.kind]
    return keys | {"body": listed.size_class(listing).body}


def wltp_twins(data: Path, table: tuple[Listing, ...]) -> pd.DataFrame:
    """For each twin, its WLTP figure over the model's, and the error of a car built on it."""
    uk, rows = pd.read_csv(data / "catalogue" / "uk-vca.csv.gz"), []
    for name, (make, model) in WLTP_TWINS.items():
        listing = listing_named(name, table)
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
