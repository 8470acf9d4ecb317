"""What a driver saves against the usual drive, as the Markdown table in docs/savings.md."""

import numpy as np
from regions import build_region, trips_in

import hybridroute as hr

REGIONS = ("andorra", "liechtenstein", "mannheim", "porto")
CARS = (
    ("Hybrid", "prius", None),
    ("Plug-in, 30 %", "prius-prime", 0.3),
    ("Petrol", "camry", None),
    ("Battery car", "leaf", None),
)
LEAST = 0.15  # litres or kWh; a share of less than this says nothing


def amounts(route: hr.Route) -> list[float]:
    """The usual drive; then with the route's road, speed and presses, and ideal battery use."""
    drives = route.detail.comparison
    assert drives
    key = "battery_kwh" if route.vehicle.kind == "bev" else "fuel_l"
    outlays = drives.usual, drives.on_the_road, drives.at_the_speed, drives.with_presses, route
    return [getattr(each, key) for each in outlays]


def row(routes: list[hr.Route], plain: list[hr.Route]) -> list[str]:
    """The cells for one car in one region, from its routes with easing off and without."""
    used, used_plain = (np.array([amounts(route) for route in each]) for each in (routes, plain))
    usual = used[:, 0].sum()
    parts = -np.diff(used.sum(axis=0)) / usual
    counted = used[used[:, 0] >= LEAST]
    shares = np.percentile(1 - counted[:, 3] / counted[:, 0], [50, 90])
    extra_s = sum(route.saving.extra_s for route in routes if route.saving)
    delay = extra_s / (sum(route.duration_s for route in routes) - extra_s)
    without = 1 - used_plain[:, 3].sum() / usual
    cells = [parts[:3].sum(), *parts, without, delay]
    return [*(f"{100 * each:z.1f}" for each in cells), "{:z.1f} / {:z.1f}".format(*100 * shares)]


def main() -> None:
    """Print the table."""
    heads = ["Saving", "Road", "Speed", "Buttons", "Ideal adds", "No easing", "Delay", "By trip"]
    print(f"| Region | Car | {' | '.join(heads)} |\n|---|---|{'--:|' * len(heads)}")
    for region in REGIONS:
        network, trips = build_region(region), trips_in(region)
        for kind, vehicle, charge in CARS:
            router = hr.Router(network, vehicle)
            eased, plain = (
                [router.route(*trip, charge=charge, ease_off=each) for trip in trips]
                for each in (True, False)
            )
            print(f"| {region.title()} | {kind} | {' | '.join(row(eased, plain))} |")


if __name__ == "__main__":
    main()
