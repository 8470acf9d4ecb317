"""`hybridroute batch`: a table of trips to a table of results."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hybridroute.cli import options
from hybridroute.cli.console import stdout, tell
from hybridroute.cli.progress import trip_counter
from hybridroute.errors import InputError
from hybridroute.export.names import printable

if TYPE_CHECKING:
    from hybridroute.batch.job import Totals

_MOST_WORKERS = 512


def batch(
    trips: Annotated[
        Path, typer.Argument(metavar="TRIPS", help="CSV, xlsx or Parquet, as config/trips.csv.")
    ],
    network: Annotated[Path, typer.Option(metavar="FILE.hrn", help="A file from `build`.")],
    output: Annotated[
        Path,
        typer.Option("-o", "--output", metavar="FILE", help="Results: .csv, .parquet or .gpkg."),
    ],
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

    --vehicle, --charge and --arrive hold for the rows that give none of their own.
    """
    from hybridroute.batch.job import run_batch
    from hybridroute.batch.results import Settings
    from hybridroute.physics.vehicle import load_vehicle
    from hybridroute.planning.request.trip import parse_avoid
    from hybridroute.planning.request.zones import read_zones

    if scheduler is not None and workers > 1:
        raise InputError("Give --workers or --scheduler, not both: a cluster has its own workers.")
    tariff = options.prices_from(prices, fuel_price, electricity_price, grid_intensity)
    settings = Settings(
        vehicle=load_vehicle(vehicle),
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
    parse_avoid(settings.avoid)
    with trip_counter() as progress:
        totals = run_batch(
            trips,
            network,
            output,
            settings,
            encoding=encoding,
            workers=workers,
            scheduler=scheduler,
            tell=tell,
            progress=progress,
        )
    stdout.print(_summary(totals, tariff.currency, units), soft_wrap=True)
    stdout.print(f"Wrote {output}.", soft_wrap=True)


def _summary(totals: "Totals", currency: str, system: str) -> str:
    from hybridroute.export.units import ENERGY, SHARE, duration, units_named

    units, sums = units_named(system), totals.sums
    usual_l = sums["fuel_l"] + totals.saved_l
    share = f" ({SHARE(totals.saved_l / usual_l)})" if usual_l > 0.005 else ""
    lines = {
        "Trips": f"{totals.rows - totals.failed:,} routed, {totals.failed:,} failed",
        "Distance": f"{units.distance(sums['distance_m'])} in {duration(sums['duration_s'])}",
        "Fuel": units.fuel(sums["fuel_l"]),
        "Battery": ENERGY(sums["battery_kwh"]),
        "Cost": f"{sums['cost']:,.2f} {currency}, and {units.mass(sums['co2_kg'])} of CO2",
        "Saved": f"{units.fuel(totals.saved_l)}{share} against the usual drives",
    }
    if totals.failed:
        lines["First error"] = printable(totals.first_error)
    return "\n".join(f"{name:<12}{text}" for name, text in lines.items())
