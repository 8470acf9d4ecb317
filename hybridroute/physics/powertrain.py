"""A car in given conditions: from stretches of road to fuel/battery curves."""

import dataclasses
import functools
from statistics import fmean
from typing import NamedTuple

import numpy as np

from hybridroute.errors import InputError
from hybridroute.physics import traffic
from hybridroute.physics.chassis import (
    Stretches,
    chassis_of,
    everyday_stretches,
    phases_of,
    stop_phases,
)
from hybridroute.physics.habitat import LAB, LAB_TEMPERATURE_C, ROAD, Climate, Habitat
from hybridroute.physics.operating import Losses, lab_losses
from hybridroute.physics.table import EnergyCurves, Phases, power_table
from hybridroute.physics.vehicle import Vehicle

__all__ = ["EnergyCurves", "Powertrain", "ScaledPowertrain", "Stretches"]

_TEMPERATURE_RANGE_C = (-40.0, 55.0)
_MAX_LOAD_KG = 3500.0
_ORDINARY_ALLOWANCE = 0.15  # the `real_world_allowance` that stands for the fitted habitat
_OVERSHOOT = 1.5  # demand must change by more than the consumption that it is to change
_PLAUSIBLE_RATIO = (0.6, 2.0)  # observed over modelled consumption


class Scale(NamedTuple):
    """How far an owner's driving is from the ordinary. Mass, and so hills, are never scaled."""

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
        habitat: Habitat = LAB,
        temperature_c: float = LAB_TEMPERATURE_C,
        load_kg: float = 0.0,
    ) -> None:
        climate = Climate(temperature_c, habitat)
        losses = _losses(vehicle, scale, climate)
        self.vehicle = vehicle
        start_l = scale.fuel * climate.cold_start_l(vehicle.engine_kw)
        self.cold_start_kwh = start_l * vehicle.fuel_kwh_per_l  # once, if the engine runs
        self.chassis = chassis_of(vehicle, load_kg, climate, scale.demand)
        # Rates are placed for the unladen car, so that a load changes only the wheel power.
        typical = phases_of(chassis_of(vehicle, 0.0, climate, scale.demand), everyday_stretches())
        self.table = power_table(vehicle, losses, typical=typical)
        self.rates = self.table.rates  # kWh of fuel per battery kWh
        self.per_wait = self.table.curves(Phases(np.zeros((1, 1)), np.ones((1, 1))))
        # The time of a stop is paid for as waiting, so its auxiliaries must not count again.
        share = losses.driveline.recuperated_share * habitat.stop_recuperation
        driveline = dataclasses.replace(losses.driveline, recuperated_share=share)
        bare = Losses(losses.engine, driveline, auxiliary_kw=0.0, fuel_factor=losses.fuel_factor)
        bare_table = power_table(vehicle, bare, typical=typical, rates=self.rates)
        self.per_kinetic = bare_table.curves(stop_phases(self.chassis, vehicle))
        if vehicle.kind in ("hev", "phev"):  # nor may that time be used again, to charge
            self.per_kinetic = self.per_kinetic._replace(
                cost_kwh=np.maximum.accumulate(self.per_kinetic.cost_kwh, axis=1),
                least_kwh=np.zeros(1),
            )

        everyday = self.curves(everyday_stretches())
        cost_kwh, electric_kwh = everyday.cost_kwh.sum(axis=0), float(everyday.electric_kwh.sum())
        self.sustaining_rate = float(self.rates[cost_kwh.argmax()])
        starts_kwh = self.cold_start_kwh * 100_000 / traffic.EVERYDAY_TRIP_M
        self.everyday = Consumption(
            (float(cost_kwh.max()) + starts_kwh) / vehicle.fuel_kwh_per_l
            if vehicle.engine_kw
            else None,
            electric_kwh / vehicle.charger_efficiency if vehicle.has_plug else None,
        )

    @functools.cached_property
    def bounding_rate(self) -> float:
        """The rate nearest below the sustaining one at which no round trip costs less than nothing.

        That holds if the cost is never below some fixed multiple of the work at the wheels.
        """
        table = self.table
        wheel_kw = table.first_kw + table.step_kw * np.arange(len(table.rows_kw))
        is_standing = np.abs(wheel_kw) < table.step_kw / 2
        for column in range(int(np.searchsorted(self.rates, self.sustaining_rate)), 0, -1):
            cost_kw = table.rows_kw[:, column]
            per_kw = cost_kw / np.where(is_standing, np.nan, wheel_kw)
            braking, driving = np.nanmax(per_kw[wheel_kw < 0]), np.nanmin(per_kw[wheel_kw > 0])
            if cost_kw[is_standing].min() >= 0 and max(braking, 0) <= driving:
                return float(self.rates[column])
        return 0.0

    def curves(self, stretches: Stretches) -> EnergyCurves:
        """One curve for each stretch, with the stop-and-go of ordinary traffic added."""
        curves = self.table.curves(phases_of(self.chassis, stretches))
        kinetic = np.asarray(stretches.kinetic_j_per_kg, dtype=np.float64)
        for total, unit in zip(curves, self.per_kinetic, strict=True):
            total += np.multiply.outer(kinetic, unit[0])
        return curves


class Powertrain(ScaledPowertrain):
    """A car on real roads: scaled by its allowance, or to what its owner has observed."""

    def __init__(
        self, vehicle: Vehicle, *, temperature_c: float | None = None, load_kg: float = 0.0
    ) -> None:
        is_mild = temperature_c is None
        temperature_c = LAB_TEMPERATURE_C if temperature_c is None else temperature_c
        _check_conditions(temperature_c, load_kg)
        scale = _owners_scale(vehicle, is_mild=is_mild)
        super().__init__(vehicle, scale, habitat=ROAD, temperature_c=temperature_c, load_kg=load_kg)


def _losses(car: Vehicle, scale: Scale, climate: Climate) -> Losses:
    lab, habitat = lab_losses(car), climate.habitat
    fuel_factor = climate.combustion_fuel if car.kind == "ice" else habitat.hybrid_fuel
    return dataclasses.replace(
        lab,
        auxiliary_kw=(lab.auxiliary_kw + habitat.standing_kw) * scale.demand
        + climate.cooling_kw(has_plug=car.has_plug),
        heating_kw=climate.heating_kw(has_plug=car.has_plug),
        fuel_factor=scale.fuel * fuel_factor,
        warming_share=climate.warming_share if car.kind == "phev" else 0.0,
    )


def _owners_scale(car: Vehicle, *, is_mild: bool) -> Scale:
    """Observed electricity settles what the car demands, and observed fuel what is left.

    An owner's average holds all seasons. With no temperature given, so does the answer.
    """

    def everyday(demand: float, seasons_c: tuple[float, ...]) -> list[Consumption]:
        return [
            ScaledPowertrain(car, Scale(demand), habitat=ROAD, temperature_c=each).everyday
            for each in ([LAB_TEMPERATURE_C] if is_mild else seasons_c)
        ]

    demand = (1 + car.real_world_allowance) / (1 + _ORDINARY_ALLOWANCE)
    if observed_kwh := car.observed_kwh_per_100km:
        for _ in range(20):  # most of the consumption is proportional to demand, so this settles
            seasons = everyday(demand, traffic.ELECTRIC_SEASONS_C)
            ratio = observed_kwh / fmean(season.wall_kwh or 1 for season in seasons)
            _check_plausible("observed_kwh_per_100km", observed_kwh, ratio)
            demand *= ratio**_OVERSHOOT
            if abs(ratio - 1) < 1e-3:
                break
    if observed_l := car.observed_l_per_100km:
        seasons = everyday(demand, traffic.EVERYDAY_SEASONS_C)
        ratio = observed_l / fmean(season.fuel_l or 1 for season in seasons)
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
