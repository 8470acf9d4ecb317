"""From a stretch of road to the power that the wheels need."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute.physics import traffic
from hybridroute.physics.air import GRAVITY_MPS2, ROTATING_MASS_FACTOR, Climate
from hybridroute.physics.operating import electric_limit_kw
from hybridroute.physics.table import Phases
from hybridroute.physics.vehicle import Vehicle


class Stretches(NamedTuple):
    """Pieces of road, each at one mean speed and grade."""

    length_m: Floats
    duration_s: Floats
    rise_m: Floats
    kinetic_j_per_kg: Floats  # braked away and regained at bends and stops
    altitude_m: Floats


@dataclass(frozen=True)
class Chassis:
    """A car's body, with its load, in the day's air."""

    vehicle: Vehicle
    load_kg: float
    climate: Climate
    road_load_factor: float

    @property
    def mass_kg(self) -> float:
        """The mass with the load."""
        return self.vehicle.mass_kg + self.load_kg

    def road_load_n(self, speed_mps: Floats, altitude_m: Floats) -> Floats:
        """Rolling resistance, which grows with the load, and drag, which falls in thin air."""
        rolling, linear, drag = self.vehicle.road_load
        force_n = (
            rolling * self.mass_kg / self.vehicle.mass_kg
            + linear * speed_mps
            + drag * self.climate.relative_density(altitude_m) * speed_mps**2
        )
        return np.asarray(self.road_load_factor * force_n).clip(0.0)

    def phases(self, stretches: Stretches) -> Phases:
        """Each stretch as a spell of speeding up, one of cruising and one of slowing down."""
        length_m, duration_s, rise_m, _, altitude_m = (
            np.asarray(values, dtype=np.float64) for values in stretches
        )
        per_s = np.divide(1.0, duration_s, out=np.zeros_like(duration_s), where=duration_s > 0)
        speed_mps = length_m * per_s
        work_j = self.road_load_n(speed_mps, altitude_m) * length_m
        cruise_kw = (work_j + self.mass_kg * GRAVITY_MPS2 * rise_m) * per_s / 1000
        surge_kw = self.mass_kg * ROTATING_MASS_FACTOR * traffic.SURGE_MPS2 * speed_mps / 1000
        gain_mps2 = traffic.BACKGROUND_SHARE * traffic.surge_gain_mps2(speed_mps)
        surge_s = duration_s * gain_mps2 / traffic.SURGE_MPS2
        return Phases(
            np.column_stack([cruise_kw + surge_kw, cruise_kw, cruise_kw - surge_kw]),
            np.column_stack([surge_s, duration_s - 2 * surge_s, surge_s]),
        )

    def stop_phases(self) -> Phases:
        """1 J/kg lost and regained. Road load does part of the braking, and is paid for already."""
        road_load_n = self.road_load_n(np.array([traffic.STOP_SPEED_MPS]), np.zeros(1))[0]
        inertia_n = self.mass_kg * ROTATING_MASS_FACTOR * traffic.STOP_MPS2
        brake_kw = max(inertia_n - road_load_n, 0.1 * inertia_n) * traffic.STOP_SPEED_MPS / 1000
        brake_s = 1 / (traffic.STOP_MPS2 * traffic.STOP_SPEED_MPS)
        # With a weak motor the driver pulls away more gently, rather than start the engine.
        pull_kw = min(brake_kw, 0.5 * electric_limit_kw(self.vehicle) or brake_kw)
        return Phases(
            np.array([[pull_kw, -brake_kw]]), np.array([[brake_s * brake_kw / pull_kw, brake_s]])
        )


def everyday_stretches() -> Stretches:
    """100 km of ordinary driving on the flat. The last stretch is the time spent standing."""
    length_m = 100_000 * traffic.EVERYDAY_SHARE
    moving_s = length_m / traffic.EVERYDAY_SPEED_MPS
    standing_s = moving_s.sum() / (1 / traffic.EVERYDAY_STANDING_SHARE - 1)
    surge_mps2 = (1 - traffic.BACKGROUND_SHARE) * traffic.surge_gain_mps2(
        traffic.EVERYDAY_SPEED_MPS
    )
    kinetic = np.append(length_m * (traffic.EVERYDAY_STOP_GAIN_MPS2 + surge_mps2), 0.0)
    flat = np.zeros_like(kinetic)
    return Stretches(np.append(length_m, 0.0), np.append(moving_s, standing_s), flat, kinetic, flat)
