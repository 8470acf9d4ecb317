"""The options that several commands share, and how their text becomes values."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hybridroute.export.units import UnitSystem
from hybridroute.planning.request.checks import parse_charge, parse_percent
from hybridroute.planning.request.prices import Objective

if TYPE_CHECKING:
    from hybridroute.planning.request.prices import Prices

CAR, TRIP, PRICES, OUTPUT = "Car", "Trip", "Prices", "Output"


def option(*names: str, panel: str, metavar: str | None = None, text: str) -> object:
    """An option that `--help` shows in a panel."""
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel)


NetworkFile = Annotated[
    Path | None, option("--network", panel=TRIP, metavar="FILE.hrn", text="A file from `build`.")
]
ObjectiveName = Annotated[Objective, option(panel=TRIP, text="What to use least of.")]
MaxDelay = Annotated[
    str, option(panel=TRIP, metavar="PERCENT|none", text="How much slower than the fastest route.")
]
ZonesFile = Annotated[
    Path | None, option(panel=TRIP, metavar="FILE", text="Polygons in which the engine stays off.")
]
Avoid = Annotated[
    list[str] | None,
    option(panel=TRIP, metavar="ROADS", text="tolls, motorways, ferries or unpaved, with commas."),
]

Depart = Annotated[
    str | None,
    option(panel=TRIP, metavar="TIME", text="Local, as 2027-01-15T07:30, for timed road rules."),
]
EaseOff = Annotated[
    bool, option("--ease-off", panel=TRIP, text="Also choose a top speed, within the same delay.")
]
MinCruise = Annotated[float, option(panel=TRIP, metavar="KM/H", text="The lowest such speed.")]
MinGain = Annotated[
    float, option(panel=TRIP, metavar="ML", text="The fuel that a turn, exit or press must save.")
]

VehicleName = Annotated[
    str,
    option(
        panel=CAR, metavar="NAME|FILE.toml", text="A preset, a name from `vehicles`, or a file."
    ),
]
Charge = Annotated[
    str | None,
    option(panel=CAR, metavar="PERCENT", text="At the start. Default: 100, or 50 for a hybrid."),
]
Arrive = Annotated[
    str | None,
    option(
        panel=CAR,
        metavar="PERCENT",
        text="The least on arrival. Default: plug-in 0, battery car 10, hybrid as it started.",
    ),
]
Temperature = Annotated[
    float | None, option(panel=CAR, metavar="CELSIUS", text="Outside. Default: mild.")
]
Load = Annotated[float, option(panel=CAR, metavar="KG", text="Carried besides the driver.")]
MaxSpeed = Annotated[float | None, option(panel=CAR, metavar="KM/H", text="Never drive faster.")]

MaxChanges = Annotated[
    int, option(panel=CAR, metavar="N", text="The most changes of mode in the driver's plan.")
]
MinGap = Annotated[float, option(panel=CAR, metavar="KM", text="Between two such changes.")]

PricesFile = Annotated[
    Path | None,
    option("--prices", panel=PRICES, metavar="FILE.toml", text="As in config/prices.toml."),
]
FuelPrice = Annotated[float | None, option(panel=PRICES, text="For a litre.")]
ElectricityPrice = Annotated[float | None, option(panel=PRICES, text="For a kWh at the wall.")]
GridIntensity = Annotated[float | None, option(panel=PRICES, text="Grams of CO2 for that kWh.")]

MapFile = Annotated[
    Path | None,
    option("--map", panel=OUTPUT, metavar="FILE.html", text="Default: a file under maps/."),
]
NoMap = Annotated[bool, option("--no-map", panel=OUTPUT, text="Write no map.")]
OpenMap = Annotated[bool, option("--open", panel=OUTPUT, text="Open the map in a browser.")]
Json = Annotated[bool, option("--json", panel=OUTPUT, text="Print JSON; a map only with --map.")]
GeoJsonFile = Annotated[
    Path | None, option("--geojson", panel=OUTPUT, metavar="FILE", text="Write the segments.")
]
GpxFile = Annotated[
    Path | None, option("--gpx", panel=OUTPUT, metavar="FILE", text="Write a track with the steps.")
]
ProblemFile = Annotated[
    Path | None, option(panel=OUTPUT, metavar="FILE.json", text="Write an instance for `solve`.")
]
Units = Annotated[UnitSystem, option(panel=OUTPUT, text="For text and map. JSON stays metric.")]


def charge_from(text: str | None, name: str) -> float | None:
    """The fraction for --charge or --arrive."""
    return None if text is None else parse_charge(text, name)


def delay_from(text: str) -> float | None:
    """The fraction for --max-delay, or None for no limit."""
    return None if text.lower() == "none" else parse_percent(text, "--max-delay")


def avoided_from(texts: list[str] | None) -> tuple[str, ...]:
    """The words of every --avoid."""
    return tuple(word.strip().lower() for text in texts or [] for word in text.split(","))


def prices_from(
    file: Path | None, fuel: float | None, electricity: float | None, grid: float | None
) -> "Prices":
    """The prices in the file, or the defaults, overridden by the options."""
    from hybridroute.planning.request.prices import load_prices

    prices = load_prices(file)
    return dataclasses.replace(
        prices,
        fuel_per_l=prices.fuel_per_l if fuel is None else fuel,
        electricity_per_kwh=prices.electricity_per_kwh if electricity is None else electricity,
        grid_g_per_kwh=prices.grid_g_per_kwh if grid is None else grid,
    )
