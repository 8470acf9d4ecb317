"""What fuel and electricity cost, in money and in CO2."""

import dataclasses
from dataclasses import dataclass

from hybridroute._files import StrPath, read_toml
from hybridroute.errors import InputError
from hybridroute.planning.checks import number, one_of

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
