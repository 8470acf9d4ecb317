"""`hybridroute vehicles`: the presets, one car's figures, and its curves."""

from pathlib import Path
from typing import Annotated

import typer

from hybridroute._files import check_writable
from hybridroute.cli.console import stdout, tell
from hybridroute.errors import InputError


def vehicles(
    name: Annotated[
        str | None, typer.Argument(help="A preset's name or a TOML file. Without it: all presets.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(help="Draw the car's curves in this PNG, SVG or PDF file.")
    ] = None,
) -> None:
    """List the presets, or show one car and plot its fuel/battery curves."""
    from hybridroute.export.vehicles import plot_curves, vehicle_list, vehicle_text
    from hybridroute.physics.powertrain import Powertrain
    from hybridroute.physics.vehicle import load_vehicle, preset_names

    if name is None:
        if plot:
            raise InputError(f"--plot needs a car. Try: hybridroute vehicles prius --plot {plot}")
        stdout.print(vehicle_list(load_vehicle(preset) for preset in preset_names()))
        return
    powertrain = Powertrain(load_vehicle(name))
    if plot:
        check_writable(plot)
        plot_curves(powertrain, plot)
        tell(f"Wrote {plot}")
    stdout.print(vehicle_text(powertrain))
