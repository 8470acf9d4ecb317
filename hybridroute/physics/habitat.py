"""What a car meets outside the lab. scripts/fit_on_road.py fits the figures to measured trips."""

from dataclasses import dataclass

LAB_TEMPERATURE_C = 20.0

_KELVIN = 273.15
_HEAT_BELOW_C = 15.0
_COOL_ABOVE_C = 22.0
_ENGINE_WARMS_BELOW_C = -5.0
_MOST_WARMING_SHARE = 0.5


@dataclass(frozen=True)
class Habitat:
    """The defaults are a dynamometer's. A figure `per_k` is for each degree of cold or heat."""

    rolling: float = 1.0  # factors on the two parts of the road load
    drag: float = 1.0
    stop_recuperation: float = 1.0  # real stops are harder, and leave more to the friction brakes
    standing_kw: float = 0.0  # lights, fans and pumps
    hybrid_fuel: float = 1.0  # a factor on the fuel of a hybrid's engine
    start_l_per_100kw: float = 0.0  # to warm the engine up, once a trip
    rolling_per_k: float = 0.0  # cold tyres and oil
    start_per_k: float = 0.0
    heating_kw_per_k: float = 0.0  # in a car with a plug, which has an electric heater
    hybrid_heating_kw_per_k: float = 0.0  # what running the engine for heat costs the battery
    cooling_kw_per_k: float = 0.0
    hybrid_cooling_kw_per_k: float = 0.0
    warming_per_k: float = 0.0  # the share of time for which a plug-in runs its engine in frost
    combustion_fuel_per_k: float = 0.0  # from EPA's cold tests, as no such car was logged


LAB = Habitat()
ROAD = Habitat(
    rolling=1.17,
    drag=1.03,
    stop_recuperation=0.56,
    standing_kw=0.31,
    hybrid_fuel=0.96,
    start_l_per_100kw=0.031,
    rolling_per_k=0.0074,
    start_per_k=0.017,
    heating_kw_per_k=0.151,
    hybrid_heating_kw_per_k=0.043,
    cooling_kw_per_k=0.054,
    hybrid_cooling_kw_per_k=0.109,
    warming_per_k=0.045,
    combustion_fuel_per_k=0.005,
)


@dataclass(frozen=True)
class Climate:
    """What the outside temperature asks of a car. At 20 °C it asks nothing."""

    temperature_c: float = LAB_TEMPERATURE_C
    habitat: Habitat = LAB

    def heating_kw(self, *, has_plug: bool) -> float:
        """What the cabin needs, unless the engine's waste heat covers it."""
        habitat = self.habitat
        kw_per_k = habitat.heating_kw_per_k if has_plug else habitat.hybrid_heating_kw_per_k
        return kw_per_k * self._below(_HEAT_BELOW_C)

    def cooling_kw(self, *, has_plug: bool) -> float:
        """Air conditioning."""
        habitat = self.habitat
        kw_per_k = habitat.cooling_kw_per_k if has_plug else habitat.hybrid_cooling_kw_per_k
        return kw_per_k * max(self.temperature_c - _COOL_ABOVE_C, 0.0)

    @property
    def rolling_factor(self) -> float:
        """Rolling resistance over the lab's."""
        habitat = self.habitat
        return habitat.rolling * (1 + habitat.rolling_per_k * self._below(LAB_TEMPERATURE_C))

    @property
    def combustion_fuel(self) -> float:
        """A factor on a combustion car's fuel."""
        return 1 + self.habitat.combustion_fuel_per_k * self._below(LAB_TEMPERATURE_C)

    @property
    def warming_share(self) -> float:
        """The share of the time for which a plug-in must run its engine, whatever its charge."""
        share = self.habitat.warming_per_k * self._below(_ENGINE_WARMS_BELOW_C)
        return min(share, _MOST_WARMING_SHARE)

    def cold_start_l(self, engine_kw: float) -> float:
        """The fuel that warms an engine up."""
        colder = 1 + self.habitat.start_per_k * self._below(LAB_TEMPERATURE_C)
        return self.habitat.start_l_per_100kw * engine_kw / 100 * colder

    @property
    def drag_factor(self) -> float:
        """Drag at sea level over the lab's. Cold air is denser."""
        return self.habitat.drag * (LAB_TEMPERATURE_C + _KELVIN) / (self.temperature_c + _KELVIN)

    def _below(self, temperature_c: float) -> float:
        return max(temperature_c - self.temperature_c, 0.0)
