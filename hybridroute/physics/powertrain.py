"""A car in given conditions: from stretches of road to fuel/battery curves."""

import dataclasses
from typing import NamedTuple

import numpy as np

from hybridroute._arrays import Floats
from hybridroute.errors import InputError
from hybridroute.physics import traffic
from hybridroute.physics.air import GRAVITY_MPS2, LAB_TEMPERATURE_C, ROTATING_MASS_FACTOR, Climate
from hybridroute.physics.operating import electric_limit_kw, lab_losses
from hybridroute.physics.table import EnergyCurves, Phases, PowerTable, power_table
from hybridroute.physics.vehicle import Vehicle

__all__ = ["EnergyCurves", "Powertrain", "Stretches"]

_TEMPERATURE_RANGE_C = (-40.0, 55.0)
_MAX_LOAD_KG = 3500.0


class Stretches(NamedTuple):
    """Pieces of road, each at one mean speed and grade."""

    length_m: Floats
    duration_s: Floats
    rise_m: Floats
    kinetic_j_per_kg: Floats  # braked away and regained at bends and stops
    altitude_m: Floats


class Powertrain:
    """A car on real roads, with its allowance for real-world use."""

    def __init__(
        self, vehicle: Vehicle, *, temperature_c: float | None = None, load_kg: float = 0.0
    ) -> None:
        _check_conditions(temperature_c, load_kg)
        self.vehicle = vehicle
        self._climate = Climate(LAB_TEMPERATURE_C if temperature_c is None else temperature_c)
        self._mass_kg = vehicle.mass_kg + load_kg
        self._demand = 1 + vehicle.real_world_allowance
        losses = dataclasses.replace(
            lab_losses(vehicle),
            auxiliary_kw=vehicle.auxiliary_kw * self._demand + self._climate.cooling_kw,
            heating_kw=self._climate.heating_kw,
            fuel_factor=self._climate.fuel_factor,
        )
        everyday = everyday_stretches()
        typical = self._phases(everyday)
        self._table = power_table(vehicle, losses, typical=typical)
        self.prices = self._table.prices
        self.per_wait = self._table.curves(Phases(np.zeros((1, 1)), np.ones((1, 1))))
        # The time of a stop is paid for as waiting, so its auxiliaries must not count again.
        bare = dataclasses.replace(losses, auxiliary_kw=0.0, heating_kw=0.0)
        self.per_kinetic = self._stop(
            power_table(vehicle, bare, typical=typical, prices=self.prices)
        )
        self.sustaining_price = float(self.prices[self.curves(everyday).cost_kwh.sum(0).argmax()])

    def curves(self, stretches: Stretches) -> EnergyCurves:
        """One curve for each stretch, with the stop-and-go of ordinary traffic added."""
        curves = self._table.curves(self._phases(stretches))
        kinetic = np.asarray(stretches.kinetic_j_per_kg, dtype=np.float64)
        for total, unit in zip(curves, self.per_kinetic, strict=True):
            total += np.multiply.outer(kinetic, unit[0])
        return curves

    def _road_load_n(self, speed_mps: Floats, altitude_m: Floats) -> Floats:
        rolling, linear, drag = self.vehicle.road_load
        force_n = (
            rolling * self._mass_kg / self.vehicle.mass_kg
            + linear * speed_mps
            + drag * self._climate.relative_density(altitude_m) * speed_mps**2
        )
        return np.asarray(self._demand * force_n).clip(0.0)

    def _phases(self, stretches: Stretches) -> Phases:
        """Each stretch as a spell of speeding up, one of cruising and one of slowing down."""
        length_m, duration_s, rise_m, _, altitude_m = (
            np.asarray(values, dtype=np.float64) for values in stretches
        )
        per_s = np.divide(1.0, duration_s, out=np.zeros_like(duration_s), where=duration_s > 0)
        speed_mps = length_m * per_s
        work_j = self._road_load_n(speed_mps, altitude_m) * length_m
        cruise_kw = (work_j + self._mass_kg * GRAVITY_MPS2 * rise_m) * per_s / 1000
        surge_kw = self._mass_kg * ROTATING_MASS_FACTOR * traffic.SURGE_MPS2 * speed_mps / 1000
        surge_s = duration_s * traffic.surge_gain_mps2(speed_mps) / traffic.SURGE_MPS2
        return Phases(
            np.column_stack([cruise_kw + surge_kw, cruise_kw, cruise_kw - surge_kw]),
            np.column_stack([surge_s, duration_s - 2 * surge_s, surge_s]),
        )

    def _stop(self, table: PowerTable) -> EnergyCurves:
        """The curve for 1 J/kg. Road load does part of the braking, and is paid for already."""
        speed_mps = np.array([traffic.STOP_SPEED_MPS])
        inertia_n = self._mass_kg * ROTATING_MASS_FACTOR * traffic.STOP_MPS2
        brake_n = max(inertia_n - self._road_load_n(speed_mps, np.zeros(1))[0], 0.1 * inertia_n)
        brake_kw = brake_n * traffic.STOP_SPEED_MPS / 1000
        brake_s = 1 / (traffic.STOP_MPS2 * traffic.STOP_SPEED_MPS)
        # With a weak motor the driver pulls away more gently, rather than start the engine.
        pull_kw = min(brake_kw, 0.75 * electric_limit_kw(self.vehicle) or brake_kw)
        return table.curves(
            Phases(
                np.array([[pull_kw, -brake_kw]]),
                np.array([[brake_s * brake_kw / pull_kw, brake_s]]),
            )
        )


def everyday_stretches() -> Stretches:
    """100 km of ordinary driving on the flat. The last stretch is the time spent standing."""
    length_m = 100_000 * traffic.EVERYDAY_SHARE
    moving_s = length_m / traffic.EVERYDAY_SPEED_MPS
    standing_s = moving_s.sum() / (1 / traffic.EVERYDAY_STANDING_SHARE - 1)
    kinetic = np.append(length_m * traffic.EVERYDAY_STOP_GAIN_MPS2, 0.0)
    flat = np.zeros_like(kinetic)
    return Stretches(np.append(length_m, 0.0), np.append(moving_s, standing_s), flat, kinetic, flat)


def _check_conditions(temperature_c: float | None, load_kg: float) -> None:
    coldest, hottest = _TEMPERATURE_RANGE_C
    if temperature_c is not None and not coldest <= temperature_c <= hottest:
        raise InputError(
            f"The temperature must be from {coldest:g} to {hottest:g} °C, not {temperature_c:g}. "
            "Give it in Celsius."
        )
    if not 0 <= load_kg <= _MAX_LOAD_KG:
        raise InputError(f"The load must be from 0 to {_MAX_LOAD_KG:g} kg, not {load_kg:g}.")
