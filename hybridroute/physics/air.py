"""Gravity, and the air that a car pushes through and keeps its cabin warm or cool against."""

from dataclasses import dataclass

from hybridroute._compute.arrays import Floats

GRAVITY_MPS2 = 9.81
ROTATING_MASS_FACTOR = 1.03  # wheels and shafts add to the inertia
LAB_DENSITY_KG_PER_M3 = 1.2
LAB_TEMPERATURE_C = 20.0

_KELVIN = 273.15
_HEAT_BELOW_C = 16.0
_COOL_ABOVE_C = 23.0
_HEATING_KW_PER_K = 0.06
_COOLING_KW_PER_K = 0.09
_COLD_FUEL_PER_K = 0.006


@dataclass(frozen=True)
class Climate:
    """What the outside temperature asks of a car. At 20 °C it asks nothing."""

    temperature_c: float = LAB_TEMPERATURE_C

    @property
    def heating_kw(self) -> float:
        """Electric heating, needed only while no engine gives its waste heat."""
        return _HEATING_KW_PER_K * max(_HEAT_BELOW_C - self.temperature_c, 0.0)

    @property
    def cooling_kw(self) -> float:
        """Air conditioning."""
        return _COOLING_KW_PER_K * max(self.temperature_c - _COOL_ABOVE_C, 0.0)

    @property
    def fuel_factor(self) -> float:
        """A cold engine's thirst, spread over the trip: a cost per start would not be convex."""
        return 1 + _COLD_FUEL_PER_K * max(LAB_TEMPERATURE_C - self.temperature_c, 0.0)

    def relative_density(self, altitude_m: Floats) -> Floats:
        """Air density over the lab's, with the pressure of the standard atmosphere."""
        pressure = (1 - 2.25577e-5 * altitude_m) ** 5.25588
        return pressure * (LAB_TEMPERATURE_C + _KELVIN) / (self.temperature_c + _KELVIN)
