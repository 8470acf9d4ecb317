"""`hybridroute vehicles`: the presets, a search, one car's figures, and its curves."""

from pathlib import Path
from typing import Annotated

import typer

from hybridroute._files import check_writable
from hybridroute.cli import online
from hybridroute.cli.console import stdout, tell, warn
from hybridroute.errors import InputError


def vehicles(
    words: Annotated[
        list[str] | None,
        typer.Argument(help="A car's name, words to search for, or a TOML file."),
    ] = None,
    fetch: Annotated[
        bool, typer.Option("--fetch", help="Download fueleconomy.gov's table of US cars (2 MB).")
    ] = False,
    plot: Annotated[
        Path | None, typer.Option(help="Draw the car's curves in this PNG, SVG or PDF file.")
    ] = None,
    url: online.Urls = None,
) -> None:
    """List the presets, search for a car, or show one and plot its fuel/battery curves.

    After --fetch, any car sold in the US works by name, as in --vehicle "2022 Kia Niro PHEV".

    For another car, write these lines from its brochure in a file such as my-car.toml.
    A hybrid needs only the first two, and a plug-in its battery or its range as well.

    \b
    kind = "phev"            # hev (hybrid), phev (plug-in), bev or ice
    body = "compact"         # small, saloon, estate, suv, large-suv, van
    kerb_mass_kg = 1624
    engine = "turbo"         # atkinson, otto, turbo or diesel
    battery_gross_kwh = 13
    electric_range_km = 62
    label_l_per_100km = 6.3  # a plug-in's with its battery empty
    label_standard = "wltp"  # or "epa"
    """  # noqa: D301
    from hybridroute.export.vehicles import vehicle_list
    from hybridroute.physics.vehicles.loading import load_vehicle, preset_names

    if plot and not words:
        raise InputError(f"--plot needs a car. Try: hybridroute vehicles prius --plot {plot}")
    if fetch:
        _fetch_table(url)
    if words:
        _show(" ".join(words), plot)
    elif not fetch:
        stdout.print(vehicle_list(load_vehicle(preset) for preset in preset_names()))
        tell("For a car that is not here, see `hybridroute vehicles --help`.")


def _fetch_table(urls: list[str] | None) -> None:
    from hybridroute.ingest.online.client import ReplyError
    from hybridroute.ingest.online.files import fetch
    from hybridroute.physics.vehicles import catalogue

    def check(path: Path) -> None:
        try:
            catalogue.read_listings(path)
        except InputError as error:
            raise ReplyError("sent something other than its table of cars", damaged=True) from error

    path = fetch(online.services(None, urls), catalogue.SERVICE, catalogue.FILE_NAME, check=check)
    years = [listing.year for listing in catalogue.fetched_listings()]
    tell(f"Fetched {len(years):,} cars of {min(years)} to {max(years)} into {path.parent}")


def _show(name: str, plot: Path | None) -> None:
    """One car's figures if the name is clear, and the cars that it fits if it leaves a choice."""
    from hybridroute.export.vehicles import match_list, plot_curves, vehicle_text
    from hybridroute.physics.powertrain import Powertrain
    from hybridroute.physics.vehicles.loading import load_vehicle
    from hybridroute.physics.vehicles.lookup import UnclearNameError
    from hybridroute.physics.vehicles.search import search_vehicles

    try:
        car = load_vehicle(name)
    except UnclearNameError:
        if plot or not (matches := search_vehicles(name)):
            raise
        stdout.print(match_list(matches))
        return
    powertrain = Powertrain(car)
    if plot:
        check_writable(plot)
        plot_curves(powertrain, plot)
        tell(f"Wrote {plot}")
    stdout.print(vehicle_text(powertrain))
    warn(car.assumed)
    if car.assumed and len(matches := search_vehicles(name)) > 1:
        stdout.print()
        stdout.print(match_list(matches))
