"""A car in given conditions: from stretches of road to fuel/battery curves."""

import dataclasses
from typing import NamedTuple

import numpy as np

from hybridroute.errors import InputError
from hybridroute.physics.air import LAB_TEMPERATURE_C, Climate
from hybridroute.physics.chassis import Chassis, Stretches, everyday_stretches
from hybridroute.physics.operating import lab_losses
from hybridroute.physics.table import EnergyCurves, Phases, power_table
from hybridroute.physics.vehicle import Vehicle

__all__ = ["EnergyCurves", "Powertrain", "ScaledPowertrain", "Stretches"]

_TEMPERATURE_RANGE_C = (-40.0, 55.0)
_MAX_LOAD_KG = 3500.0
_PLAUSIBLE_RATIO = (0.6, 2.0)  # observed over modelled consumption


class Scale(NamedTuple):
    """How far the road is from the lab. Mass is never scaled, so hills stay as they are."""

    demand: float = 1.0  # on road load and auxiliaries
    fuel: float = 1.0


class Consumption(NamedTuple):
    """Per 100 km. A figure is None for a car that cannot run that way."""

    fuel_l: float | None  # with the charge held
    wall_kwh: float | None  # with the engine off, measured at the plug


class ScaledPowertrain:
    """A car's curves at a stated scale. With the defaults, that is on a dynamometer."""

    def __init__(
        self,
        vehicle: Vehicle,
        scale: Scale = Scale(),  # noqa: B008
        *,
        temperature_c: float = LAB_TEMPERATURE_C,
        load_kg: float = 0.0,
    ) -> None:
        climate, lab = Climate(temperature_c), lab_losses(vehicle)
        losses = dataclasses.replace(
            lab,
            auxiliary_kw=lab.auxiliary_kw * scale.demand + climate.cooling_kw,
            heating_kw=climate.heating_kw,
            fuel_factor=scale.fuel * climate.fuel_factor,
        )
        self.vehicle = vehicle
        self._chassis = Chassis(vehicle, load_kg, climate, scale.demand)
        # Prices are placed for the unladen car, so that a load changes only the wheel power.
        typical = dataclasses.replace(self._chassis, load_kg=0.0).phases(everyday_stretches())
        self.table = power_table(vehicle, losses, typical=typical)
        self.rates = self.table.rates  # kWh of fuel per battery kWh
        self.per_wait = self.table.curves(Phases(np.zeros((1, 1)), np.ones((1, 1))))
        # The time of a stop is paid for as waiting, so its auxiliaries must not count again.
        bare = dataclasses.replace(losses, auxiliary_kw=0.0, heating_kw=0.0)
        bare_table = power_table(vehicle, bare, typical=typical, rates=self.rates)
        self.per_kinetic = bare_table.curves(self._chassis.stop_phases())
        if vehicle.kind in ("hev", "phev"):  # nor may that time be used again, to charge
            self.per_kinetic = self.per_kinetic._replace(
                cost_kwh=np.maximum.accumulate(self.per_kinetic.cost_kwh, axis=1),
                least_kwh=np.zeros(1),
            )

        everyday = self.curves(everyday_stretches())
        cost_kwh, electric_kwh = everyday.cost_kwh.sum(axis=0), float(everyday.electric_kwh.sum())
        self.sustaining_rate = float(self.rates[cost_kwh.argmax()])
        self.everyday = Consumption(
            float(cost_kwh.max()) / vehicle.fuel_kwh_per_l if vehicle.engine_kw else None,
            electric_kwh / vehicle.charger_efficiency if vehicle.has_plug else None,
        )

    def curves(self, stretches: Stretches) -> EnergyCurves:
        """One curve for each stretch, with the stop-and-go of ordinary traffic added."""
        curves = self.table.curves(self._chassis.phases(stretches))
        kinetic = np.asarray(stretches.kinetic_j_per_kg, dtype=np.float64)
        for total, unit in zip(curves, self.per_kinetic, strict=True):
            total += np.multiply.outer(kinetic, unit[0])
        return curves


class Powertrain(ScaledPowertrain):
    """A car on real roads: scaled by its allowance, or to what its owner has observed."""

    def __init__(
        self, vehicle: Vehicle, *, temperature_c: float | None = None, load_kg: float = 0.0
    ) -> None:
        temperature_c = LAB_TEMPERATURE_C if temperature_c is None else temperature_c
        _check_conditions(temperature_c, load_kg)
        super().__init__(
            vehicle, _road_scale(vehicle), temperature_c=temperature_c, load_kg=load_kg
        )


def _road_scale(car: Vehicle) -> Scale:
    """Observed electricity settles what the car demands, and observed fuel what is left."""
    demand = 1 + car.real_world_allowance
    if observed_kwh := car.observed_kwh_per_100km:
        for _ in range(12):  # consumption is nearly proportional to demand, so this soon settles
            ratio = observed_kwh / (ScaledPowertrain(car, Scale(demand)).everyday.wall_kwh or 1)
            _check_plausible("observed_kwh_per_100km", observed_kwh, ratio)
            demand *= ratio
            if abs(ratio - 1) < 1e-3:
                break
    if observed_l := car.observed_l_per_100km:
        ratio = observed_l / (ScaledPowertrain(car, Scale(demand)).everyday.fuel_l or 1)
        _check_plausible("observed_l_per_100km", observed_l, ratio)
        return Scale(demand, ratio)
    return Scale(demand)


def _check_plausible(key: str, observed: float, ratio: float) -> None:
    if not _PLAUSIBLE_RATIO[0] <= ratio <= _PLAUSIBLE_RATIO[1]:
        raise InputError(
            f"{key} = {observed:g} is too far from the {observed / ratio:.1f} that this car's "
            "other figures give. Check the unit. For a plug-in, give fuel with the battery empty "
            "and electricity with the engine off, not the mix of the two."
        )


def _check_conditions(temperature_c: float, load_kg: float) -> None:
    coldest, hottest = _TEMPERATURE_RANGE_C
    if not coldest <= temperature_c <= hottest:
        raise InputError(
            f"The temperature must be from {coldest:g} to {hottest:g} °C, not {temperature_c:g}. "
            "Give it in Celsius."
        )
    if not 0 <= load_kg <= _MAX_LOAD_KG:
        raise InputError(f"The load must be from 0 to {_MAX_LOAD_KG:g} kg, not {load_kg:g}.")
