"""Every way in which a car can deliver a given power at the wheels, and the best at each rate."""

from dataclasses import dataclass

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute.physics.components import DRIVELINES, ENGINES, Driveline, Engine
from hybridroute.physics.vehicle import Vehicle

MOTOR_EFFICIENCY = 0.93  # motor, inverter and battery together, one way, at low power
FULL_POWER_LOSS = 0.08  # resistive: a further share lost at the electric power limit

_HYBRID_BATTERY_KW_PER_KG = 0.018
_CABIN_HEAT_SHARE = 0.3  # of the fuel that a running engine burns
_MOTOR_SETTINGS = np.linspace(-1.0, 1.0, 65)  # holds 0, where the losses have their corner


@dataclass(frozen=True)
class Losses:
    """Where a car's energy goes, other than to the wheels."""

    engine: Engine
    driveline: Driveline
    auxiliary_kw: float
    heating_kw: float = 0.0
    fuel_factor: float = 1.0
    warming_share: float = 0.0  # of the time, for which the engine must run


@dataclass(frozen=True)
class OperatingPoints:
    """A row of choices for each wheel power. A choice that is out of reach burns infinite fuel."""

    fuel_kw: Floats
    battery_kw: Floats
    electric_kw: Floats  # with the engine off, whatever the power limit

    def cost_kw(self, rate: float) -> Floats:
        """The least of fuel + rate * battery. A minimum of lines is concave in the rate."""
        return np.asarray((self.fuel_kw + rate * self.battery_kw).min(axis=1))

    def with_engine_running(self) -> "OperatingPoints":
        """A hybrid's choices, without the first."""
        return OperatingPoints(self.fuel_kw[:, 1:], self.battery_kw[:, 1:], self.electric_kw)

    def best_battery_kw(self, rate: float) -> Floats:
        """The battery power of the cheapest choice."""
        best = (self.fuel_kw + rate * self.battery_kw).argmin(axis=1)
        return np.asarray(self.battery_kw[np.arange(len(best)), best])


def lab_losses(car: Vehicle) -> Losses:
    """A warm car on a dynamometer, with no heating or cooling."""
    engine, driveline = ENGINES[car.engine_type], DRIVELINES[car.driveline_type]
    return Losses(engine, driveline, car.auxiliary_kw + driveline.standby * car.engine_kw)


def electric_limit_kw(car: Vehicle) -> float:
    """The most that motor and battery give or take. A hybrid's small battery is the tighter."""
    usual_kw = _HYBRID_BATTERY_KW_PER_KG * car.mass_kg if car.kind == "hev" else car.motor_kw
    return min(car.motor_kw, car.battery_kw or usual_kw)


def operating_points(car: Vehicle, wheel_kw: Floats, losses: Losses) -> OperatingPoints:
    """The choices of engine and motor power that give each wheel power."""
    efficiency = min(losses.driveline.efficiency * car.efficiency_factor, 1.0)
    shaft_kw = np.where(wheel_kw > 0, wheel_kw / efficiency, wheel_kw * efficiency)[:, None]
    nothing = np.zeros_like(shaft_kw)
    if car.kind == "ice":
        fuel_kw = _fuel_kw(car, shaft_kw + losses.auxiliary_kw / MOTOR_EFFICIENCY, losses)
        return OperatingPoints(fuel_kw, nothing, nothing[:, 0])

    limit_kw = electric_limit_kw(car)
    shaft_kw = np.where(shaft_kw > 0, shaft_kw, shaft_kw * losses.driveline.recuperated_share)
    electric_kw = _battery_kw(shaft_kw, limit_kw) + losses.auxiliary_kw + losses.heating_kw
    if car.kind == "bev":
        return OperatingPoints(nothing, electric_kw, electric_kw[:, 0])

    # Where the engine alone is too weak the car slows down, and burns as a stronger one would.
    most_kw = np.maximum(car.engine_kw, shaft_kw + losses.auxiliary_kw / MOTOR_EFFICIENCY)
    engine_kw = (shaft_kw - limit_kw * _MOTOR_SETTINGS).clip(0.0, most_kw)
    running_kw = _battery_kw(shaft_kw - engine_kw, limit_kw) + losses.auxiliary_kw
    fuel_kw = _fuel_kw(car, engine_kw, losses)
    running_kw += (losses.heating_kw - _CABIN_HEAT_SHARE * fuel_kw).clip(0.0)
    return OperatingPoints(
        np.hstack([np.where(shaft_kw <= limit_kw, 0.0, np.inf), fuel_kw]),
        np.hstack([electric_kw, running_kw]),
        electric_kw[:, 0],
    )


def _fuel_kw(car: Vehicle, output_kw: Floats, losses: Losses) -> Floats:
    return losses.fuel_factor / car.engine_factor * losses.engine.fuel_kw(output_kw, car.engine_kw)


def _battery_kw(motor_kw: Floats, limit_kw: float) -> Floats:
    """The drain on the stored energy. Braking beyond the limit goes to the friction brakes."""
    motor_kw = np.maximum(motor_kw, -limit_kw)
    size_kw = np.abs(motor_kw)
    converted_kw = np.where(motor_kw > 0, motor_kw / MOTOR_EFFICIENCY, motor_kw * MOTOR_EFFICIENCY)
    return np.asarray(converted_kw + FULL_POWER_LOSS * size_kw * np.minimum(size_kw / limit_kw, 1))
