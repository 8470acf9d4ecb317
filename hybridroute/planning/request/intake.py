"""Checking all that a caller gives, as far as that needs no network: before any download."""

import math
import typing
from collections.abc import Iterable
from datetime import datetime

from hybridroute.physics.powertrain import Powertrain
from hybridroute.physics.vehicle import Vehicle
from hybridroute.planning.request.checks import MIN_GAIN_ML, number, one_of
from hybridroute.planning.request.depart import parse_depart
from hybridroute.planning.request.easing import easing_from
from hybridroute.planning.request.prices import Objective, Prices, Tariff
from hybridroute.planning.request.road_state import Occasion
from hybridroute.planning.request.trip import (
    Presses,
    Stop,
    Trip,
    battery_for,
    delay_from,
    parse_avoid,
)


def powertrain_for(vehicle: Vehicle, temperature_c: float | None, load_kg: float) -> Powertrain:
    """The car in a caller's conditions."""
    if temperature_c is not None:
        temperature_c = number(temperature_c, "The temperature in °C", -273, math.inf)
    load_kg = number(load_kg, "The load in kg", 0, math.inf)
    return Powertrain(vehicle, temperature_c=temperature_c, load_kg=load_kg)


def trip_for(
    vehicle: Vehicle,
    prices: Prices,
    stops: tuple[Stop, ...] = (),
    *,
    charge: float | None = None,
    arrive: float | None = None,
    max_delay: float | None = 0.1,
    objective: Objective = "fuel",
    avoid: Iterable[str] = (),
    max_changes: int = 6,
    min_gap_m: float = 1000.0,
    ease_off: bool = False,
    min_cruise_kmh: float = 90,
    min_gain_ml: float = MIN_GAIN_ML,
    units: str = "metric",
    depart: datetime | str | None = None,
    load_kg: float = 0.0,
) -> Trip:
    """A trip with no places or zones yet. The keywords are those of `Router.route`."""
    one_of(objective, "The objective", typing.get_args(Objective))
    tariff = Tariff(vehicle, prices, objective)
    return Trip(
        places=(),
        stops=stops,
        tariff=tariff,
        battery=battery_for(tariff, charge, arrive),
        max_delay=delay_from(max_delay),
        avoid=parse_avoid(avoid),
        zones=None,
        presses=Presses(max_changes, min_gap_m, min_gain_ml),
        speeds=easing_from(min_cruise_kmh, units),
        ease_off=bool(ease_off),
        occasion=Occasion.of(vehicle, load_kg, parse_depart(depart)),
    )
