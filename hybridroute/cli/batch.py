"""`hybridroute batch`: a table of trips to a table of results."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hybridroute.cli import options
from hybridroute.cli.console import stdout, tell
from hybridroute.cli.progress import trip_counter
from hybridroute.errors import InputError
from hybridroute.export.names import printable
from hybridroute.planning.request.checks import MIN_GAIN_ML

if TYPE_CHECKING:
    from hybridroute.physics.vehicle import Vehicle

_MOST_WORKERS = 512


def batch(
    context: typer.Context,
    trips: Annotated[
        Path, typer.Argument(metavar="TRIPS", help="CSV, xlsx or Parquet, as config/trips.csv.")
    ],
    network: Annotated[Path, typer.Option(metavar="FILE.hrn", help="A file from `build`.")],
    output: Annotated[
        Path,
        typer.Option("-o", "--output", metavar="FILE", help=".csv, .xlsx, .parquet or .gpkg."),
    ],
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=HEADER", help="Read a column, as charge=SoC. Repeat for more."),
    ] = None,
    chain: Annotated[
        str | None,
        typer.Option(metavar="COLUMN", help="Rows that agree in it are one car's trips, in order."),
    ] = None,
    compare: Annotated[
        list[str] | None,
        typer.Option(metavar="VEHICLE", help="Drive every trip with this car. Repeat for more."),
    ] = None,
    workers: Annotated[
        int, typer.Option(min=1, max=_MOST_WORKERS, metavar="N", help="Processes on this machine.")
    ] = 1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this dask.distributed cluster.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="A CSV file's code page, such as cp1250.")
    ] = None,
    objective: options.ObjectiveName = "fuel",
    max_delay: options.MaxDelay = "10",
    ease_off: options.EaseOff = False,
    min_cruise: options.MinCruise = 90,
    min_gain: options.MinGain = MIN_GAIN_ML,
    depart: options.Depart = None,
    zones: options.ZonesFile = None,
    avoid: options.Avoid = None,
    vehicle: options.VehicleName = "prius-prime",
    charge: options.Charge = None,
    arrive: options.Arrive = None,
    temperature: options.Temperature = None,
    load: options.Load = 0.0,
    max_speed: options.MaxSpeed = None,
    prices: options.PricesFile = None,
    fuel_price: options.FuelPrice = None,
    electricity_price: options.ElectricityPrice = None,
    grid_intensity: options.GridIntensity = None,
    units: options.Units = "metric",
) -> None:
    """Route a table of trips. After an interruption, the same command goes on where it stopped.

    --vehicle, --charge, --arrive and --depart hold for the rows that give none of their own.
    """
    from hybridroute.batch.fleet import Settings
    from hybridroute.batch.job import run_batch
    from hybridroute.batch.reading.header import Naming
    from hybridroute.batch.report import Report
    from hybridroute.export.units import units_named
    from hybridroute.physics.vehicles.loading import load_vehicle
    from hybridroute.planning.request.depart import parse_depart
    from hybridroute.planning.request.zones import read_zones

    if scheduler is not None and workers > 1:
        raise InputError("Give --workers or --scheduler, not both: a cluster has its own workers.")
    tariff = options.prices_from(prices, fuel_price, electricity_price, grid_intensity)
    source = context.get_parameter_source("vehicle")
    if compare and source and source.name != "DEFAULT":
        compare = [vehicle, *compare]
    settings = Settings(
        vehicle=load_vehicle(vehicle),
        compare=_compared(compare or []),
        depart=parse_depart(depart),
        ease_off=ease_off,
        min_cruise_kmh=min_cruise,
        min_gain_ml=min_gain,
        cruise_units=units if ease_off else "metric",
        charge=options.charge_from(charge, "--charge"),
        arrive=options.charge_from(arrive, "--arrive"),
        max_delay=options.delay_from(max_delay),
        objective=objective,
        avoid=options.avoided_from(avoid),
        zones=None if zones is None else read_zones(zones),
        temperature_c=temperature,
        load_kg=load,
        max_speed_kmh=max_speed,
        prices=tariff,
    )
    with trip_counter() as progress:
        totals = run_batch(
            trips,
            network,
            output,
            settings,
            naming=Naming.parse(column or [], chain),
            encoding=encoding,
            workers=workers,
            scheduler=scheduler,
            tell=lambda notice: tell(printable(notice)),
            progress=progress,
        )
    stdout.print(f"{Report(totals, settings, units_named(units))}\n", soft_wrap=True)
    stdout.print(f"Wrote {output}.", soft_wrap=True)


def _compared(names: list[str]) -> tuple["Vehicle", ...]:
    """Each car once. The results tell them apart by name."""
    from hybridroute.batch.schedule import is_same_car
    from hybridroute.physics.vehicles.loading import load_vehicle

    cars: dict[str, Vehicle] = {}
    for car in map(load_vehicle, names):
        if not is_same_car(cars.setdefault(car.name, car), car):
            raise InputError(f"Two cars to compare are named {car.name!r}. Rename one in its file.")
    return tuple(cars.values())
