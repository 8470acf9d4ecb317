"""What planning saves against the usual drive, as the Markdown table in docs/savings.md."""

import numpy as np
from regions import build_region, trips_in

import hybridroute as hr

REGIONS = ("andorra", "liechtenstein", "mannheim")
CARS = (
    ("Hybrid", "prius", None),
    ("Plug-in, 30 %", "prius-prime", 0.3),
    ("Petrol", "camry", None),
    ("Battery car", "leaf", None),
)
LEAST_FUEL_L = 0.05  # a share of less than this says nothing


def shares(route: hr.Route) -> tuple[float, float, float] | None:
    """The saving in all, from the route and from the battery plan, as shares of the usual drive."""
    usual, planned = route.baselines.usual, route.baselines.fastest_planned
    if usual is None or planned is None:
        return None
    amounts = usual.fuel_equal_charge_l, planned.fuel_equal_charge_l, route.fuel_l
    if route.vehicle.kind == "bev":
        amounts = usual.battery_kwh, planned.battery_kwh, route.battery_kwh
    before, between, after = amounts
    if before < LEAST_FUEL_L:
        return None
    return (before - after) / before, (between - after) / before, (before - between) / before


def main() -> None:
    """Print the table."""
    print(
        "| Region | Car | Trips | Saving, % | From the route | From the battery plan | Delay, % |"
    )
    print("|---|---|--:|--:|--:|--:|--:|")
    for region in REGIONS:
        network = build_region(region)
        for kind, vehicle, charge in CARS:
            router, rows = hr.Router(network, vehicle), []
            for trip in trips_in(region):
                route = router.route(*trip, charge=charge)
                if (saved := shares(route)) and route.baselines.usual:
                    rows.append((*saved, route.duration_s / route.baselines.usual.duration_s - 1))
            columns = 100 * np.percentile(rows, [50, 90], axis=0).T
            cells = " | ".join(f"{median:z.1f} / {high:z.1f}" for median, high in columns)
            print(f"| {region.title()} | {kind} | {len(rows)} | {cells} |")


if __name__ == "__main__":
    main()
