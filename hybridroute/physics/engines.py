"""The types of engine. scripts/validate_vehicles.py --fit derives their figures."""

from dataclasses import dataclass

import numpy as np

from hybridroute._arrays import Floats

PETROL_KWH_PER_L = 8.903  # EPA's 33.7 kWh per US gallon


@dataclass(frozen=True)
class Engine:
    """A Willans line, and the driveline that such an engine usually comes with."""

    friction: float  # kW of fuel to keep turning, per rated kW
    indicated_efficiency: float  # of each further kW, at low load
    high_load_loss: float  # extra kW of fuel at rated power, per rated kW
    driveline_efficiency: float
    recuperated_share: float  # of braking; the friction brakes take the rest
    fuel_kwh_per_l: float = PETROL_KWH_PER_L
    co2_kg_per_l: float = 2.35

    def fuel_kw(self, output_kw: Floats, rated_kw: float) -> Floats:
        """What the running engine burns. Past its rating, the rate per kW stays as it is there."""
        load = output_kw / rated_kw
        within = load.clip(0.0, 1.0)
        extra = self.high_load_loss * within * (2 * load - within)
        per_rated_kw = self.friction + load / self.indicated_efficiency + extra
        return np.asarray(rated_kw * per_rated_kw).clip(0.0)


ENGINES = {
    "atkinson": Engine(0.035, 0.44, 0.45, 0.97, 0.92),
    "otto": Engine(0.05, 0.40, 0.45, 0.92, 0.8),
    "turbo": Engine(0.05, 0.40, 0.45, 0.90, 0.7),
    "diesel": Engine(0.05, 0.44, 0.30, 0.90, 0.7, fuel_kwh_per_l=9.95, co2_kg_per_l=2.69),
}
