"""What fuel and electricity cost, and what an objective makes of that."""

import dataclasses
from dataclasses import dataclass
from typing import Literal

from hybridroute._files import StrPath, read_toml
from hybridroute.errors import InputError
from hybridroute.physics.vehicle import Vehicle
from hybridroute.planning.request.checks import number, one_of

Objective = Literal["fuel", "cost", "co2", "time", "distance"]

_MAX_PRICE = 1e6  # some currencies count in tens of thousands
_MAX_CURRENCY_LENGTH = 10


@dataclass(frozen=True, kw_only=True)
class Prices:
    """Electricity is measured at the wall. The defaults are round figures for western Europe."""

    fuel_per_l: float = 1.75
    electricity_per_kwh: float = 0.30
    grid_g_per_kwh: float = 250.0
    currency: str = "EUR"

    def __post_init__(self) -> None:
        number(self.fuel_per_l, "The price of fuel (fuel_per_l)", 0.001, _MAX_PRICE)
        number(
            self.electricity_per_kwh,
            "The price of electricity (electricity_per_kwh)",
            0,
            _MAX_PRICE,
        )
        grams = number(self.grid_g_per_kwh, "The grid's CO2 (grid_g_per_kwh)", 0, 2000)
        if 0 < grams < 2:
            raise InputError(
                f"The grid's CO2 (grid_g_per_kwh) is in grams, and {grams:g} looks like kilograms."
            )
        name = self.currency
        if not (isinstance(name, str) and name.isprintable() and len(name) <= _MAX_CURRENCY_LENGTH):
            raise InputError(f"The currency must be a short name such as EUR, not {name!r}.")


def load_prices(prices: StrPath | Prices | None) -> Prices:
    """The prices in a TOML file, or the defaults for None."""
    if prices is None or isinstance(prices, Prices):
        return prices or Prices()
    table = read_toml(prices, "prices file")
    try:
        for key in table:
            one_of(key, "Each key", [field.name for field in dataclasses.fields(Prices)])
        return Prices(**table)
    except InputError as error:
        raise InputError(f"In the prices file {prices}: {error}") from error


# Where electricity is free it still has this rate, so that ties go to using less of it. Ties
# that remain go to the quicker route, at a second for 0.01 Wh. Both are far below any real
# difference, and far above rounding.
TIE_RATE = 1e-8
TIE_RATE_PER_S = 1e-13

NOMINAL_RATE = 2.7  # the kWh of fuel for which a hybrid spares a kWh of its battery, roughly

# A gap is a share of the value, but of no less than this much fuel.
GAP_FLOOR_L = 0.05


@dataclass(frozen=True)
class Tariff:
    """What one objective makes of one car's fuel and electricity."""

    vehicle: Vehicle
    prices: Prices
    objective: Objective

    @property
    def floor_kwh(self) -> float:
        """The least value that a gap is measured against."""
        return GAP_FLOOR_L * self.vehicle.fuel_kwh_per_l

    def battery_rate(self, money_per_kwh: float | None = None) -> float:
        """The rate of charge from a plug that asks this much, or else from the plug at home."""
        if money_per_kwh is None:
            money_per_kwh = self.prices.electricity_per_kwh
        litres_per_kwh = 0.0
        if self.vehicle.has_plug and self.objective == "cost":
            litres_per_kwh = money_per_kwh / self.prices.fuel_per_l
        elif self.vehicle.has_plug and self.objective == "co2":
            litres_per_kwh = self.prices.grid_g_per_kwh / 1000 / self.vehicle.co2_kg_per_l
        rate = litres_per_kwh * self.vehicle.fuel_kwh_per_l / self.vehicle.charger_efficiency
        return max(rate, TIE_RATE)

    def bill(
        self, fuel_l: float, emptied_kwh: float, plugged: list[tuple[float, float | None]]
    ) -> tuple[float, float]:
        """Money and kg of CO2, with the battery put back at home to where it started.

        `plugged` holds the wall kWh and the price of each plug on the way.
        """
        prices, home = self.prices, self.prices.electricity_per_kwh
        if self.vehicle.has_plug:
            plugged = [*plugged, (emptied_kwh / self.vehicle.charger_efficiency, None)]
        money = sum(kwh * (home if price is None else price) for kwh, price in plugged)
        grid_kg = sum(kwh for kwh, _ in plugged) * prices.grid_g_per_kwh / 1000
        return fuel_l * prices.fuel_per_l + money, fuel_l * self.vehicle.co2_kg_per_l + grid_kg
