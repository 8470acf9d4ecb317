"""A whole car from its row in the table, which gives no mass, road load or engine power."""

import dataclasses
import math
import re
from typing import NamedTuple

from hybridroute.errors import InputError
from hybridroute.physics.vehicle import Vehicle
from hybridroute.physics.vehicles import bodies
from hybridroute.physics.vehicles.bodies import BODIES
from hybridroute.physics.vehicles.brochure import HYBRID_KWH_PER_KG, MOTOR_KW_PER_KG, usual_factors
from hybridroute.physics.vehicles.catalogue import Listing
from hybridroute.physics.vehicles.labels import SPREADS, Reading, fit_to_labels, within_limits

ERROR_PERCENT = 5  # the mean against EPA's tests, which scripts/validate_catalogue.py measures


class SizeClass(NamedTuple):
    """The cars whose class in the table fits a pattern."""

    pattern: str
    body: str
    mass_kg: float  # as tested, of a hybrid with 100 kW and the usual thirst


# scripts/fit_catalogue.py fits the masses and the two rules. The first class that fits counts.
SIZE_CLASSES = (
    SizeClass("Two Seater|Minicompact|Subcompact", "small", 1669),
    SizeClass("Compact", "compact", 1834),
    SizeClass("Cars", "saloon", 1908),
    SizeClass("Station Wagon", "estate", 1830),
    SizeClass("Standard Pickup", "pickup", 2103),
    SizeClass("Standard Sport|Small Pickup", "large-suv", 2038),
    SizeClass("[Vv]an", "van", 2229),
    SizeClass("", "suv", 1907),
)
# Each weight times its trait adds to a logarithm: of the kW per litre, or of a factor on mass.
POWER_RULE = {"constant": 4.137, "turbo": 0.292, "atkinson": -0.187}
MASS_RULE = {"thirst": 0.406, "engine": 0.074, "all_wheel": 0.020, "phev": -0.010, "bev": -0.091}
_USUAL_THIRST = {"hev": 5.0, "phev": 5.0, "ice": 7.0, "bev": 14.0}  # L or kWh per 100 km

# The test lists at hand hold no combustion cars to fit these to.
_COMBUSTION_MASS = 0.93  # over a hybrid's
_GROWTH_PER_YEAR = 0.005  # in mass, up to 2020
_COMBUSTION_ENGINE_SPREAD = 0.2  # four decades of engines
_LEAST_MOTOR_SHARE = 0.2  # of the usual power; less is a slip in the table
_UNSTATED_L = 2.0  # for the few rows with no displacement
_LARGEST_ATKINSON_L = 2.5  # with a stepped gearbox


def size_class(listing: Listing) -> SizeClass:
    """The class that a car is in."""
    return next(each for each in SIZE_CLASSES if re.search(each.pattern, listing.size_class))


def engine_type(listing: Listing) -> str:
    """The nearest of the model's engines."""
    if listing.fuel == "diesel":
        return "diesel"
    if listing.turbo:
        return "turbo"
    is_stepless = re.search("variable|AV", listing.gearbox)
    if listing.kind != "ice" and (is_stepless or listing.displacement_l <= _LARGEST_ATKINSON_L):
        return "atkinson"
    return "otto"


def power_traits(listing: Listing) -> dict[str, float]:
    """What POWER_RULE weighs."""
    return {
        "constant": 1.0,
        "turbo": listing.turbo and listing.fuel != "diesel",
        "atkinson": engine_type(listing) == "atkinson",
    }


def mass_traits(listing: Listing) -> dict[str, float]:
    """What MASS_RULE weighs."""
    is_electric = listing.kind == "bev"
    results = listing.fuel_l or listing.wall_kwh
    assert results
    return {
        "thirst": math.log(math.sqrt(results.city * results.highway) / _USUAL_THIRST[listing.kind]),
        "engine": 0.0 if is_electric else math.log(_engine_kw(listing) / 100),
        "all_wheel": listing.all_wheel,
        "phev": listing.kind == "phev",
        "bev": is_electric,
    }


def _by_rule(rule: dict[str, float], traits: dict[str, float]) -> float:
    return math.exp(sum(weight * traits[trait] for trait, weight in rule.items()))


def _engine_kw(listing: Listing) -> float:
    return (listing.displacement_l or _UNSTATED_L) * _by_rule(POWER_RULE, power_traits(listing))


def _mass_kg(listing: Listing) -> float:
    mass_kg = size_class(listing).mass_kg * _by_rule(MASS_RULE, mass_traits(listing))
    if listing.kind == "ice":
        mass_kg *= _COMBUSTION_MASS * (1 - _GROWTH_PER_YEAR * max(2020 - listing.year, 0))
    return mass_kg + bodies.BATTERY_KG_PER_KWH * battery_kwh(listing)


def battery_kwh(listing: Listing) -> float:
    """The usable part: what its range takes from the wall, less the losses of charging."""
    return listing.battery_wall_kwh * Vehicle.charger_efficiency


def readings_of(listing: Listing) -> list[Reading]:
    """Its results on the two cycles."""
    readings = []
    if fuel := listing.fuel_l:
        readings += [
            Reading("city", "fuel_l", fuel.city),
            Reading("highway", "fuel_l", fuel.highway),
        ]
    if wall := listing.wall_kwh:
        readings += [
            Reading("city", "wall_kwh", wall.city),
            Reading("highway", "wall_kwh", wall.highway),
        ]
    return readings


def listed_vehicle(listing: Listing, name: str) -> Vehicle:
    """The car that is usual for its class, moved until it gives its city and highway results."""
    if listing.fuel not in ("petrol", "diesel"):
        raise InputError(f"The {name} runs on {listing.fuel}, which the model does not cover.")
    car = _usual_car(listing, name)
    spreads = {
        key: spread for key, spread in SPREADS.items() if car.engine_kw or "engine" not in key
    }
    error = f"About {ERROR_PERCENT} %: the mean against EPA's tests, for cars by name."
    if car.kind == "ice":
        spreads["engine_factor"] = _COMBUSTION_ENGINE_SPREAD
        error += " That is for hybrids and battery cars, and may be more for this one."
    estimated = {*spreads, "road_load", "width_m", "height_m", "battery_kwh"}
    if not math.isclose(car.motor_kw, listing.motor_kw, rel_tol=0.01):
        estimated.add("motor_kw")
    return dataclasses.replace(
        fit_to_labels(car, readings_of(listing), spreads),
        estimated=tuple(key for key, value in vars(car).items() if value and key in estimated),
        expected_error=error,
    )


def _usual_car(listing: Listing, name: str) -> Vehicle:
    kind, body = listing.kind, BODIES[size_class(listing).body]
    mass_kg = _mass_kg(listing)
    figures = {"mass_kg": mass_kg} | usual_factors(kind, engine_type(listing))
    if listing.fuel_l:
        figures |= {"engine_kw": _engine_kw(listing), "label_l_per_100km": listing.fuel_l.label}
    if kind != "ice":
        usual_kw = MOTOR_KW_PER_KG[kind] * mass_kg
        is_stated = listing.motor_kw > _LEAST_MOTOR_SHARE * usual_kw
        figures["motor_kw"] = listing.motor_kw if is_stated else usual_kw
        figures["battery_kwh"] = HYBRID_KWH_PER_KG * mass_kg
    if listing.wall_kwh:
        figures["battery_kwh"] = battery_kwh(listing)
        figures["label_kwh_per_100km"] = listing.wall_kwh.label
    drag_m2 = bodies.drag_area_m2(body, mass_kg, figures.get("battery_kwh", 0.0))
    return Vehicle(
        name=name,
        kind=kind,
        description="Mild hybrid" if listing.is_mild else "",
        road_load=bodies.road_load(mass_kg, bodies.ROLLING_RESISTANCE, drag_m2),
        width_m=body.width_m,
        height_m=body.height_m,
        engine=None if kind == "bev" else engine_type(listing),
        source=f"fueleconomy.gov, car {listing.id}. The estimates rest on its class and its city "
        "and highway results.",
        **{key: within_limits(key, value) for key, value in figures.items()},  # type: ignore[arg-type]
    )
