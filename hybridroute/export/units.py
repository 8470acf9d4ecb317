"""Quantities as people read them, in metric or US units."""

from dataclasses import dataclass
from typing import Literal

from hybridroute.errors import InputError

UnitSystem = Literal["metric", "us"]


def rounded(value: float, decimals: int) -> str:
    """A number with separators for thousands, and no sign on zero."""
    return f"{value:z,.{decimals}f}"


@dataclass(frozen=True)
class Unit:
    """A unit for display. `size` is in the unit of the quantity's name: metres for `length_m`."""

    symbol: str
    size: float
    decimals: int

    def __call__(self, quantity: float) -> str:
        """The quantity with its symbol."""
        return f"{rounded(quantity / self.size, self.decimals)} {self.symbol}"


ENERGY = Unit("kWh", 1.0, 2)
CHARGE = Unit("%", 0.01, 0)
SHARE = Unit("%", 0.01, 1)


@dataclass(frozen=True)
class Units:
    """The units that differ between the two systems."""

    distance: Unit
    length: Unit  # heights and short distances
    speed: Unit
    fuel: Unit
    mass: Unit

    def economy(self, fuel_l: float, distance_m: float) -> str:
        """Fuel against distance, both above zero."""
        fuel, distance = fuel_l / self.fuel.size, distance_m / self.distance.size
        if self is US:
            return f"{rounded(distance / fuel, 0)} mpg"
        return f"{rounded(100 * fuel / distance, 1)} L/100 km"


METRIC = Units(
    distance=Unit("km", 1000.0, 1),
    length=Unit("m", 1.0, 0),
    speed=Unit("km/h", 1 / 3.6, 0),
    fuel=Unit("L", 1.0, 2),
    mass=Unit("kg", 1.0, 2),
)
US = Units(
    distance=Unit("mi", 1609.344, 1),
    length=Unit("ft", 0.3048, 0),
    speed=Unit("mph", 0.44704, 0),
    fuel=Unit("gal", 3.785411784, 3),
    mass=Unit("lb", 0.45359237, 2),
)


def units_named(system: str) -> Units:
    """The units of a system."""
    if system not in ("metric", "us"):
        raise InputError(f"Unknown units {system!r}. Use metric or us.")
    return US if system == "us" else METRIC


def duration(duration_s: float) -> str:
    """A time to the minute, or to the second if it is shorter than one."""
    if round(duration_s) < 60:
        return f"{round(duration_s)} s"
    hours, minutes = divmod(round(duration_s / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
