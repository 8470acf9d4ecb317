"""From a stretch of road to the power that the wheels need."""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Numbers
from hybridroute._compute.jit import subroutine
from hybridroute.physics import traffic
from hybridroute.physics.air import GRAVITY_MPS2, ROTATING_MASS_FACTOR
from hybridroute.physics.habitat import Climate
from hybridroute.physics.operating import electric_limit_kw
from hybridroute.physics.table import Phases
from hybridroute.physics.traffic import BACKGROUND_SHARE, surge_gain_mps2, surge_mps2
from hybridroute.physics.vehicle import Vehicle


class Stretches(NamedTuple):
    """Pieces of road, each at one mean speed and grade."""

    length_m: Floats
    duration_s: Floats
    rise_m: Floats
    kinetic_j_per_kg: Floats  # braked away and regained at bends and stops
    altitude_m: Floats


class Chassis(NamedTuple):
    """A car's body, with its load, in the day's air. The road load is a + bv + cv² at sea level."""

    mass_kg: float
    rolling_n: float
    linear_n_per_mps: float
    drag_n_per_mps2: float


def chassis_of(car: Vehicle, load_kg: float, climate: Climate, demand: float) -> Chassis:
    """Rolling resistance grows with the load. `demand` is a factor on the whole road load."""
    rolling, linear, drag = (demand * term for term in car.road_load)
    mass_kg = float(car.mass_kg + load_kg)
    rolling *= climate.rolling_factor * mass_kg / car.mass_kg
    return Chassis(mass_kg, rolling, linear, drag * climate.drag_factor)


@subroutine
def _road_load_n(chassis: Chassis, speed_mps: Numbers, altitude_m: Numbers) -> Numbers:
    # The pressure of the standard atmosphere, to 0.2 % up to 6,000 m.
    pressure = 1 - altitude_m * (1.1845e-4 - altitude_m * (5.54e-9 - altitude_m * 1.1e-13))
    drag_n = chassis.drag_n_per_mps2 * pressure * speed_mps**2
    return np.maximum(chassis.rolling_n + chassis.linear_n_per_mps * speed_mps + drag_n, 0.0)


@subroutine
def wheel_power(
    chassis: Chassis, length_m: Numbers, duration_s: Numbers, rise_m: Numbers, altitude_m: Numbers
) -> tuple[Numbers, Numbers, Numbers]:
    """The kW of cruising, the kW more in a surge and less after it, and the seconds of each."""
    per_s = (duration_s > 0) / np.maximum(duration_s, 1e-300)
    speed_mps = length_m * per_s
    work_j = _road_load_n(chassis, speed_mps, altitude_m) * length_m
    cruise_kw = (work_j + chassis.mass_kg * GRAVITY_MPS2 * rise_m) * per_s / 1000
    rising_mps2 = surge_mps2(speed_mps)
    surge_kw = chassis.mass_kg * ROTATING_MASS_FACTOR * rising_mps2 * speed_mps / 1000
    gain_mps2 = BACKGROUND_SHARE * surge_gain_mps2(speed_mps)
    return cruise_kw, surge_kw, duration_s * gain_mps2 / rising_mps2


def phases_of(chassis: Chassis, stretches: Stretches) -> Phases:
    """Each stretch as a spell of speeding up, one of cruising and one of slowing down."""
    road = Stretches._make(np.asarray(values, dtype=np.float64) for values in stretches)
    cruise_kw, surge_kw, surge_s = wheel_power(
        chassis, road.length_m, road.duration_s, road.rise_m, road.altitude_m
    )
    return Phases(
        np.column_stack([cruise_kw + surge_kw, cruise_kw, cruise_kw - surge_kw]),
        np.column_stack([surge_s, road.duration_s - 2 * surge_s, surge_s]),
    )


def stop_phases(chassis: Chassis, car: Vehicle) -> Phases:
    """1 J/kg lost and regained. Road load does part of the braking, and is paid for already."""
    road_load_n = _road_load_n(chassis, traffic.STOP_SPEED_MPS, 0.0)
    inertia_n = chassis.mass_kg * ROTATING_MASS_FACTOR * traffic.STOP_MPS2
    brake_kw = max(inertia_n - road_load_n, 0.1 * inertia_n) * traffic.STOP_SPEED_MPS / 1000
    brake_s = 1 / (traffic.STOP_MPS2 * traffic.STOP_SPEED_MPS)
    # With a weak motor the driver pulls away more gently, rather than start the engine.
    pull_kw = min(brake_kw, 0.5 * electric_limit_kw(car) or brake_kw)
    return Phases(
        np.array([[pull_kw, -brake_kw]]), np.array([[brake_s * brake_kw / pull_kw, brake_s]])
    )


def everyday_stretches() -> Stretches:
    """100 km of ordinary driving, up and down. The last stretch is the time spent standing."""
    length_m = np.tile(50_000 * traffic.EVERYDAY_SHARE, 2)
    moving_s = length_m / np.tile(traffic.EVERYDAY_SPEED_MPS, 2)
    standing_s = moving_s.sum() / (1 / traffic.EVERYDAY_STANDING_SHARE - 1)
    rise_m = length_m * traffic.EVERYDAY_GRADE * np.repeat([1, -1], len(traffic.EVERYDAY_SHARE))
    return Stretches(
        length_m=np.append(length_m, 0.0),
        duration_s=np.append(moving_s, standing_s),
        rise_m=np.append(rise_m, 0.0),
        kinetic_j_per_kg=np.append(length_m * np.tile(traffic.EVERYDAY_GAIN_MPS2, 2), 0.0),
        altitude_m=np.zeros(len(length_m) + 1),
    )
