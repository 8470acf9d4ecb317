"""Engines and drivelines, shared by every car. scripts/fit_vehicles.py derives their figures."""

from dataclasses import dataclass

import numpy as np

from hybridroute._compute.arrays import Floats


@dataclass(frozen=True)
class Engine:
    """A Willans line: fuel is friction, plus a part for the output that steepens with load."""

    friction: float  # kW of fuel to keep turning, per rated kW
    indicated_efficiency: float  # of each further kW, at low load
    high_load_loss: float = 0.45  # extra kW of fuel at rated power, per rated kW
    fuel_kwh_per_l: float = 8.903  # EPA's 33.7 kWh per US gallon of petrol
    co2_kg_per_l: float = 2.35

    def fuel_kw(self, output_kw: Floats, rated_kw: float) -> Floats:
        """What the running engine burns. Past its rating, the rate per kW stays as it is there."""
        load = output_kw / rated_kw
        within = load.clip(0.0, 1.0)
        extra = self.high_load_loss * within * (2 * load - within)
        per_rated_kw = self.friction + load / self.indicated_efficiency + extra
        return np.asarray(rated_kw * per_rated_kw).clip(0.0)


@dataclass(frozen=True)
class Driveline:
    """What lies between the wheels and the shafts of engine and motor."""

    efficiency: float
    recuperated_share: float  # of braking; the friction brakes take the rest
    standby: float = 0.0  # kW for pumps and restarts while the car is on, per rated kW of engine


ENGINES = {
    "atkinson": Engine(0.040, 0.393),
    "otto": Engine(0.056, 0.426),
    "turbo": Engine(0.050, 0.402),
    # No diesel was measured: this is the turbo, a tenth more efficient.
    "diesel": Engine(0.050, 0.442, fuel_kwh_per_l=9.95, co2_kg_per_l=2.69),
}

DRIVELINES = {
    "direct": Driveline(0.978, 0.885),  # a battery car's single gear
    "hybrid": Driveline(0.949, 0.848, 0.0038),  # built for a hybrid, as with every Atkinson engine
    "gearbox": Driveline(0.896, 0.683, 0.0071),  # a stepped automatic, with or without a motor
}
