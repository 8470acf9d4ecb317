"""A whole car from the few figures that a brochure gives."""

import dataclasses
import math
from typing import Any

import msgspec

from hybridroute.errors import InputError
from hybridroute.physics.vehicle import KINDS, LACKS, LIMITS, Vehicle
from hybridroute.physics.vehicles import bodies
from hybridroute.physics.vehicles.bodies import BODIES
from hybridroute.physics.vehicles.labels import (
    SPREADS,
    Quantity,
    Reading,
    fit_to_labels,
    modelled,
    within_limits,
)

Keys = dict[str, Any]

STANDARDS = ("wltp", "epa")
DRIVER_KG = 100.0  # with luggage
ENGINE_KW_PER_KG = {"hev": 0.062, "phev": 0.062, "ice": 0.072}
MOTOR_KW_PER_KG = {"hev": 0.04, "phev": 0.042, "bev": 0.08}
HYBRID_KWH_PER_KG = 0.0004
USABLE_SHARE = {"hev": 0.4, "phev": 0.8, "bev": 0.93}

_EXTRA_KG = {"hev": 0.0, "phev": 130.0, "bev": 0.0, "ice": -90.0}  # besides the battery
_USUAL_KM_PER_KWH = 5.5
_USABLE_SPREAD = 0.08
_UNKNOWN_SPREAD = 1.0
_LEAST_UNWEIGHTED = 0.68  # of the model's litres; a plug-in's weighted ones are 0.1 to 0.6
_PLAUSIBLE_RATIO = (0.55, 1.9)
_BODY_HINT = f"a body ({', '.join(BODIES)}) to have it estimated"
_QUANTITIES: dict[str, Quantity] = {
    "label_l_per_100km": "fuel_l",
    "label_kwh_per_100km": "wall_kwh",
    "electric_range_km": "range_km",
}
# Mean errors against EPA's tests, which scripts/validate_catalogue.py measures.
ERROR_PERCENT = {"body": 20, "mass": 15, "engine": 10, "epa": 7, "wltp": 6}


def complete(given: Keys) -> Vehicle:
    """The car with these keys, each of which has been checked. What they lack is estimated."""
    usual = _usual_figures(given)
    # A plug-in's litres may be weighted, and so below what a Vehicle accepts.
    car = msgspec.convert(given | usual | {"label_l_per_100km": None}, Vehicle)
    left_out = _misleading_labels(given, car)
    labels = {key: given[key] for key in _QUANTITIES if given.get(key) and key not in left_out}
    shown = {key: labels.get(key) for key in ("label_l_per_100km", "label_kwh_per_100km")}
    car = dataclasses.replace(car, **shown)  # type: ignore[arg-type]

    readings, spreads, assumed = [], {}, list(left_out.values())
    if standard := given.get("label_standard"):
        heard = {key: Reading(standard, _QUANTITIES[key], value) for key, value in labels.items()}
        readings, spreads = _plausible(car, heard, given), _spreads(given, usual, labels)
    elif "electric_range_km" in labels and _has_battery(given):
        assumed.append('electric_range_km is not used without label_standard = "wltp" or "epa".')
    elif "electric_range_km" in labels:
        readings = [Reading("wltp", "range_km", labels["electric_range_km"])]
        spreads = {"battery_kwh": _UNKNOWN_SPREAD}
        assumed.append(
            "The battery was sized by taking electric_range_km for a WLTP figure. "
            'Say which it is, with label_standard = "wltp" or "epa".'
        )
    car = fit_to_labels(car, readings, spreads)
    if "battery_kwh" in spreads and car.battery_kwh > given.get("battery_gross_kwh", math.inf):
        car = dataclasses.replace(car, battery_kwh=float(given["battery_gross_kwh"]))

    worked_out = {*usual, *(spreads if readings else ())}
    if "kerb_mass_kg" in given:
        worked_out.discard("mass_kg")
    if _has_shape(given):
        worked_out.discard("road_load")
    estimated = tuple(key for key in (*vars(car), "rolling_resistance") if key in worked_out)
    error = _expected_error(car, given, usual, labels if standard else {})
    return dataclasses.replace(
        car, estimated=estimated, expected_error=error, assumed=tuple(assumed)
    )


def _has_battery(given: Keys) -> bool:
    return "battery_kwh" in given or "battery_gross_kwh" in given


def _has_shape(given: Keys) -> bool:
    return "drag_coefficient" in given and "frontal_area_m2" in given


def _usual_figures(given: Keys) -> Keys:
    """A value for each figure that is needed and not given. Most of them need a body."""
    kind, body = given["kind"], BODIES.get(given.get("body", ""))
    usual: Keys = {}
    if "battery_gross_kwh" in given and kind != "ice":
        usual["battery_kwh"] = USABLE_SHARE[kind] * given["battery_gross_kwh"]
    elif given.get("electric_range_km"):
        usual["battery_kwh"] = given["electric_range_km"] / _USUAL_KM_PER_KWH
    battery_kwh = (usual | given).get("battery_kwh", 0.0)

    if "kerb_mass_kg" in given:
        usual["mass_kg"] = given["kerb_mass_kg"] + DRIVER_KG
    elif body:
        extra_kg = _EXTRA_KG[kind] + bodies.BATTERY_KG_PER_KWH * battery_kwh
        usual["mass_kg"] = body.kerb_mass_kg + extra_kg + DRIVER_KG
    elif "mass_kg" not in given:
        raise InputError(f"mass_kg is missing. Give it, or {_BODY_HINT}.")
    mass_kg = (usual | given)["mass_kg"]

    if body:
        usual |= {
            "width_m": body.width_m,
            "height_m": body.height_m,
            "engine_kw": ENGINE_KW_PER_KG.get(kind, 0.0) * mass_kg,
            "motor_kw": MOTOR_KW_PER_KG.get(kind, 0.0) * mass_kg,
        }
        usual |= usual_factors(kind, given.get("engine"))
        if kind == "hev":
            usual.setdefault("battery_kwh", HYBRID_KWH_PER_KG * mass_kg)
    usual = {
        key: within_limits(key, value)
        for key, value in usual.items()
        if key not in given and key not in LACKS[kind]
    }
    _check_enough(usual | given)
    if "road_load" not in given:
        rolling = given.get("rolling_resistance", bodies.ROLLING_RESISTANCE)
        drag_m2 = _drag_area_m2(usual | given)
        usual["road_load"] = bodies.road_load(mass_kg, rolling, drag_m2)
        if "rolling_resistance" not in given:
            usual["rolling_resistance"] = rolling
    return usual


def usual_factors(kind: str, engine: str | None) -> dict[str, float]:
    """The model flatters a motor in a stepped gearbox, which most plug-ins have, but not all."""
    if kind in ("hev", "phev") and engine not in (None, "atkinson"):
        return {"efficiency_factor": 0.92}
    if kind == "phev" and engine is None:
        return {"efficiency_factor": 0.95, "engine_factor": 0.93}
    return {}


def _check_enough(keys: Keys) -> None:
    kind = keys["kind"]
    if kind in ("phev", "bev") and "battery_kwh" not in keys:
        raise InputError(
            f"a {KINDS[kind]} needs battery_kwh (usable), battery_gross_kwh, or "
            "electric_range_km with label_standard."
        )
    for key in ("engine_kw", "motor_kw", "battery_kwh"):
        if key not in keys and key not in LACKS[kind]:
            raise InputError(f"a {KINDS[kind]} needs {key}. Give it, or {_BODY_HINT}.")


def _drag_area_m2(keys: Keys) -> float:
    coefficient, area_m2 = keys.get("drag_coefficient"), keys.get("frontal_area_m2")
    if coefficient and not area_m2 and "width_m" in keys and "height_m" in keys:
        area_m2 = bodies.FRONTAL_SHARE * keys["width_m"] * keys["height_m"]
    if coefficient and area_m2:
        return float(coefficient * area_m2)
    if "body" not in keys:
        key = "frontal_area_m2" if coefficient else "drag_coefficient" if area_m2 else "road_load"
        raise InputError(f"{key} is missing. Give it, or {_BODY_HINT}.")
    body = BODIES[keys["body"]]
    if area_m2:
        usual_m2 = bodies.FRONTAL_SHARE * body.width_m * body.height_m
        return float(body.drag_area_m2 * area_m2 / usual_m2)
    return bodies.drag_area_m2(body, keys["mass_kg"], keys.get("battery_kwh", 0.0))


def _misleading_labels(given: Keys, car: Vehicle) -> dict[str, str]:
    """A plug-in's figures that mix fuel and electricity, each with what to tell its owner."""
    standard, litres = given.get("label_standard"), given.get("label_l_per_100km")
    found: dict[str, str] = {}
    if car.kind != "phev":
        return found
    if litres:
        least_l = LIMITS["label_l_per_100km"][0]
        if standard:
            least_l = _LEAST_UNWEIGHTED * modelled(car, [Reading(standard, "fuel_l", litres)])[0]
        if litres < least_l:
            found["label_l_per_100km"] = (
                f"label_l_per_100km = {litres:g} is not used: it looks like the weighted figure, "
                "which counts electric kilometres as free. Give the litres with the battery empty."
            )
    if standard == "wltp" and given.get("label_kwh_per_100km"):
        found["label_kwh_per_100km"] = (
            "label_kwh_per_100km is not used, as a plug-in's WLTP figure is mostly a weighted "
            "one. Its range and its battery tell more."
        )
    return found


def _plausible(car: Vehicle, readings: dict[str, Reading], given: Keys) -> list[Reading]:
    """The readings, unless one is so far from the other figures that it must be a slip."""
    for key, reading in readings.items():
        if key == "electric_range_km" and not _has_battery(given):
            continue
        expected = modelled(car, [reading])[0]
        if not expected:
            raise InputError(f"a {KINDS[car.kind]} has no {key}. Remove it, or change kind.")
        if not _PLAUSIBLE_RATIO[0] <= reading.value / expected <= _PLAUSIBLE_RATIO[1]:
            raise InputError(
                f"{key} = {reading.value:g} is too far from the {expected:.1f} that this car's "
                f"other figures give. Check them, and its unit: {LIMITS[key][2]}."
            )
    return list(readings.values())


def _spreads(given: Keys, usual: Keys, labels: Keys) -> dict[str, float]:
    """The figures that the labels may move: those that were not given."""
    is_free = {
        "mass_kg": "mass_kg" in usual and "kerb_mass_kg" not in given,
        "rolling": "rolling_resistance" in usual,
        "drag": "road_load" in usual and not _has_shape(given),
        "efficiency_factor": "efficiency_factor" not in given,
        "engine_factor": "engine_factor" not in given and "label_l_per_100km" in labels,
    }
    spreads = {key: SPREADS[key] for key, free in is_free.items() if free}
    if "battery_kwh" in usual and "electric_range_km" in labels:
        spreads["battery_kwh"] = _USABLE_SPREAD if _has_battery(given) else _UNKNOWN_SPREAD
    return spreads


def _expected_error(car: Vehicle, given: Keys, usual: Keys, labels: Keys) -> str:
    if "label_l_per_100km" in labels or (car.kind == "bev" and "label_kwh_per_100km" in labels):
        basis, way = given["label_standard"], f"with their {given['label_standard'].upper()} label"
    elif "body" not in given or "road_load" in given:
        return ""
    elif "mass_kg" not in given and "kerb_mass_kg" not in given:
        basis, way = "body", "with no mass and no label"
    elif "engine_kw" in usual or "engine" not in given:
        basis, way = "mass", "with their mass, but no label and not their engine's type and power"
    else:
        basis, way = "engine", "with their mass and engine, but no label"
    return f"About {ERROR_PERCENT[basis]} %: the mean against EPA's tests, for cars {way}."
