"""Move a car's uncertain figures until the model agrees with its official test results."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute.physics.components import DRIVELINES
from hybridroute.physics.vehicle import LIMITS, Vehicle
from hybridroute.physics.vehicles.cycles import lab_use

Quantity = Literal["fuel_l", "wall_kwh", "range_km"]

# How far a figure of each sort is usually off before the labels are heard, as a share.
SPREADS = {
    "mass_kg": 0.08,
    "rolling": 0.15,
    "drag": 0.12,
    "engine_kw": 0.2,
    "efficiency_factor": 0.04,
    "engine_factor": 0.08,
}
_ROUNDS = 6
_SETTLED = 0.005
_NUDGE = 0.02


class Procedure(NamedTuple):
    """An official test: its cycles, and its results over the model's on them."""

    shares: Mapping[str, float]  # of the distance
    fuel_ratio: float
    electricity_ratio: float
    spread: float  # how far one car strays from those ratios


# The model's engine is warm, and most tests start cold. EPA also marks its labels up for the road.
# scripts/fit_catalogue.py fits the ratios.
PROCEDURES = {
    "city": Procedure({"udds": 1.0}, 1.045, 1.0, 0.025),
    "highway": Procedure({"hwfet": 1.0}, 1.0, 1.0, 0.025),
    "epa": Procedure({"udds": 0.55, "hwfet": 0.45}, 1.415, 1.42, 0.03),
    "wltp": Procedure({"wltc": 1.0}, 1.24, 1.01, 0.03),
}


class Reading(NamedTuple):
    """One official result. Fuel is with the charge held, and the rest with the engine off."""

    procedure: str
    quantity: Quantity
    value: float


def modelled(car: Vehicle, readings: Sequence[Reading]) -> Floats:
    """What the model expects each reading to be."""
    procedures = [PROCEDURES[reading.procedure] for reading in readings]
    uses = {cycle: lab_use(car, cycle) for cycle in {c for p in procedures for c in p.shares}}
    values = []
    for reading, procedure in zip(readings, procedures, strict=True):
        fuel_l, wall_kwh = sum(
            (share * np.array(uses[cycle]) for cycle, share in procedure.shares.items()),
            start=np.zeros(2),
        ) * (procedure.fuel_ratio, procedure.electricity_ratio)
        if reading.quantity == "range_km":
            values.append(100 * car.battery_kwh / car.charger_efficiency / wall_kwh)
        else:
            values.append(fuel_l if reading.quantity == "fuel_l" else wall_kwh)
    return np.array(values)


def fit_to_labels(
    car: Vehicle, readings: Sequence[Reading], spreads: Mapping[str, float]
) -> Vehicle:
    """The likeliest car, if the figures named in `spreads` may move and the others are known.

    Each figure takes a part of the blame that grows with its spread, and with how well it
    explains the pattern: a thirst only on the highway is drag, and one only in fuel is the engine.
    """
    if not readings or not spreads:
        return car

    def logs_at(shift: Floats) -> Floats:
        return np.log(
            modelled(_scaled(car, dict(zip(spreads, np.exp(shift), strict=True))), readings)
        )

    wanted = np.log([reading.value for reading in readings])
    noise = np.diag([PROCEDURES[reading.procedure].spread ** 2 for reading in readings])
    variance = np.square(list(spreads.values()))
    least, most = np.log([_bounds(car, key) for key in spreads]).T
    shift = np.zeros(len(spreads))
    logs = logs_at(shift)
    # Consumption is nearly a product of powers of the figures, so one set of slopes will do.
    slopes = np.array([logs - logs_at(-_NUDGE * unit) for unit in np.eye(len(shift))]).T / _NUDGE
    for _ in range(_ROUNDS):
        free = (least < shift) & (shift < most) | (shift == 0)
        centre, gain = np.where(free, 0.0, shift), slopes * variance * free
        missing = wanted - logs + slopes @ (shift - centre)
        better = centre + gain.T @ np.linalg.solve(gain @ slopes.T + noise, missing)
        previous, shift = shift, better.clip(least, most)
        if np.abs(shift - previous).max() < _SETTLED:
            break
        logs = logs_at(shift)
    return _scaled(car, dict(zip(spreads, np.exp(shift), strict=True)))


def _bounds(car: Vehicle, key: str) -> tuple[float, float]:
    """The least and the greatest factor on a figure."""
    if key in ("rolling", "drag"):
        return 0.6, 1.8
    least, most, _ = LIMITS[key]
    if key == "efficiency_factor":
        most = min(most, 1 / DRIVELINES[car.driveline_type].efficiency)
    return least / getattr(car, key), most / getattr(car, key)


def _scaled(car: Vehicle, factors: Mapping[str, float]) -> Vehicle:
    rolling, linear, drag = car.road_load
    if "rolling" in factors:
        rolling = within_limits(
            "road_load[0]", rolling * factors["rolling"] * factors.get("mass_kg", 1)
        )
    drag = within_limits("road_load[2]", drag * factors.get("drag", 1))
    figures = {
        key: within_limits(key, getattr(car, key) * factor)
        for key, factor in factors.items()
        if key in LIMITS
    }
    return dataclasses.replace(car, road_load=(rolling, linear, drag), **figures)  # type: ignore[arg-type]


def within_limits(key: str, value: float) -> float:
    """An estimate, to four digits and in the range that a Vehicle accepts."""
    least, most, _ = LIMITS[key]
    return float(f"{min(max(value, least), most):.4g}")
