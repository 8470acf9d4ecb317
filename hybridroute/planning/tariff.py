"""An objective as the solver sees it: the worth of a battery kWh, in kWh of fuel."""

from dataclasses import dataclass

from hybridroute.physics.vehicle import Vehicle
from hybridroute.planning.journey import Objective
from hybridroute.planning.prices import Prices

# Where electricity is free it still has this price, so that ties go to using less of it. Ties
# that remain go to the quicker route, at a second for 0.01 Wh. Both are far below any real
# difference, and far above rounding.
TIE_PRICE = 1e-8
TIE_PRICE_PER_S = 1e-13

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

    def battery_price(self, money_per_kwh: float | None = None) -> float:
        """The price of charge from a plug that asks this much, or else from the plug at home."""
        if money_per_kwh is None:
            money_per_kwh = self.prices.electricity_per_kwh
        litres_per_kwh = 0.0
        if self.vehicle.has_plug and self.objective == "cost":
            litres_per_kwh = money_per_kwh / self.prices.fuel_per_l
        elif self.vehicle.has_plug and self.objective == "co2":
            litres_per_kwh = self.prices.grid_g_per_kwh / 1000 / self.vehicle.co2_kg_per_l
        price = litres_per_kwh * self.vehicle.fuel_kwh_per_l / self.vehicle.charger_efficiency
        return max(price, TIE_PRICE)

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
