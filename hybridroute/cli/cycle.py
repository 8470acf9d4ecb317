"""`hybridroute cycle`: a speed trace through the powertrain model."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from hybridroute.cli.console import stdout, warn

_TRACE_HELP = "A CSV file: time_s; speed_mps, speed_kmh or speed_mph; and maybe grade."


def cycle(
    trace: Annotated[Path, typer.Argument(help=_TRACE_HELP)],
    vehicle: Annotated[str, typer.Option(help="A preset's name or a TOML file.")] = "prius-prime",
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
) -> None:
    """Run a speed trace through the model that routes use, under lab conditions."""
    from hybridroute.physics.trace_file import read_trace
    from hybridroute.physics.vehicles.loading import load_vehicle
    from hybridroute.planning.cycle import run_cycle

    result = run_cycle(read_trace(trace), load_vehicle(vehicle))
    warn(result.warnings)
    if as_json:
        print(json.dumps(asdict(result), indent=2))
        return
    stdout.print(
        f"{result.vehicle}: {result.distance_m / 1000:.2f} km in {result.duration_s:.0f} s, "
        "warm, with no heating or cooling"
    )
    if result.fuel_l_per_100km is not None:
        stdout.print(f"Fuel         {result.fuel_l_per_100km:5.2f} L/100 km, on fuel alone")
    if result.wall_kwh_per_100km is not None:
        stdout.print(f"Electricity  {result.wall_kwh_per_100km:5.2f} kWh/100 km, at the wall")
