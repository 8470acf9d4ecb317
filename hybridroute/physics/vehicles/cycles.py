"""The cycles behind labels, in brief, and what a car uses on them in the lab.

`run_cycle` is the full form of this. A fit needs many runs, and must not wait for a compiler.
"""

from typing import NamedTuple

import numpy as np

from hybridroute.physics.air import ROTATING_MASS_FACTOR
from hybridroute.physics.operating import lab_losses, operating_points
from hybridroute.physics.vehicle import Vehicle

_RATES = np.linspace(2.0, 4.2, 12)  # kWh of fuel for one of battery; one of them holds the charge


class Band(NamedTuple):
    """The part of a cycle that is driven at about one speed."""

    duration_s: float
    speed_mps: float
    accelerations_mps2: tuple[float, ...]  # each for an equal share of the time


# scripts/fit_catalogue.py derives these from EPA's city and highway cycles, and from the WLTC.
CYCLES = {
    "udds": (
        Band(245, 0.0, (0.0,)),
        Band(255, 3.44, (-2.1, -0.83, -0.12, 0.22, 0.98, 1.98)),
        Band(610, 10.46, (-0.87, -0.21, -0.02, 0.11, 0.29, 0.69)),
        Band(152, 14.81, (-0.56, -0.14, -0.04, 0.02, 0.15, 0.54)),
        Band(107, 23.21, (-0.34, -0.13, -0.02, 0.03, 0.15, 0.32)),
    ),
    "hwfet": (
        Band(4, 0.0, (0.0,)),
        Band(13, 2.79, (-2.34, -1.09, -0.3, 0.01, 0.93, 2.5)),
        Band(17, 10.61, (-1.25, -0.76, -0.04, 0.52, 0.78, 0.89)),
        Band(88, 16.59, (-0.86, -0.24, 0.03, 0.16, 0.31, 0.56)),
        Band(598, 22.82, (-0.26, -0.07, -0.01, 0.02, 0.09, 0.22)),
        Band(45, 26.29, (-0.11, -0.06, -0.04, 0.0, 0.06, 0.17)),
    ),
    "wltc": (
        Band(232, 0.0, (0.0,)),
        Band(394, 4.42, (-1.18, -0.41, -0.11, 0.06, 0.4, 1.21)),
        Band(363, 9.91, (-1.19, -0.51, -0.07, 0.19, 0.58, 1.04)),
        Band(356, 15.69, (-0.72, -0.22, -0.02, 0.1, 0.26, 0.6)),
        Band(207, 22.3, (-0.35, -0.17, -0.07, 0.05, 0.15, 0.39)),
        Band(248, 31.14, (-0.4, -0.09, -0.02, 0.04, 0.14, 0.33)),
    ),
}


class Use(NamedTuple):
    """Per 100 km, as in `CycleResult`. It is 0 for a car that cannot run that way."""

    fuel_l: float
    wall_kwh: float


def lab_use(car: Vehicle, cycle: str) -> Use:
    """What a warm car uses on one of the cycles."""
    spells = [
        (band.duration_s / len(band.accelerations_mps2), band.speed_mps, acceleration_mps2)
        for band in CYCLES[cycle]
        for acceleration_mps2 in band.accelerations_mps2
    ]
    duration_s, speed_mps, acceleration_mps2 = np.array(spells).T
    inertia_n = car.mass_kg * ROTATING_MASS_FACTOR * acceleration_mps2
    wheel_kw = (np.polyval(car.road_load[::-1], speed_mps) + inertia_n) * speed_mps / 1000
    points = operating_points(car, wheel_kw, lab_losses(car))
    hours = duration_s / 3600 * 100_000 / (duration_s @ speed_mps)
    rates = _RATES[:, None, None] / car.engine_factor
    fuel_kwh = ((points.fuel_kw + rates * points.battery_kw).min(axis=2) @ hours).max()
    return Use(
        float(fuel_kwh) / car.fuel_kwh_per_l if car.engine_kw else 0.0,
        float(points.electric_kw @ hours) / car.charger_efficiency if car.has_plug else 0.0,
    )
