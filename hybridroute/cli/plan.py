"""`hybridroute plan`: the best battery use on a recorded or drawn track."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from hybridroute.cli import options
from hybridroute.cli.options import TRIP, option
from hybridroute.cli.output import Outputs
from hybridroute.planning.request.checks import MIN_GAIN_ML

_Track = Annotated[
    list[int] | None,
    option(panel=TRIP, metavar="N", text="Plan this track of the file. Repeat to join more."),
]
_Dem = Annotated[
    list[Path] | None,
    option(panel=TRIP, metavar="PATH", text="Take heights from this raster. Repeat for more."),
]
_Flat = Annotated[bool, option("--flat", panel=TRIP, text="Leave hills out.")]
_Speed = Annotated[float, option(panel=TRIP, metavar="KM/H", text="Where the track has no times.")]
_MaxDelay = Annotated[
    str, option(panel=TRIP, metavar="PERCENT|none", text="How much longer easing off may take.")
]
_Objective = Annotated[Literal["fuel", "cost", "co2"], option(panel=TRIP, text="What to save.")]


def plan(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A GPX file, or a CSV log.")],
    track: _Track = None,
    dem: _Dem = None,
    flat: _Flat = False,
    speed: _Speed = 60.0,
    objective: _Objective = "fuel",
    ease_off: options.EaseOff = False,
    max_delay: _MaxDelay = "10",
    min_cruise: options.MinCruise = 90,
    min_gain: options.MinGain = MIN_GAIN_ML,
    vehicle: options.VehicleName = "prius-prime",
    charge: options.Charge = None,
    arrive: options.Arrive = None,
    temperature: options.Temperature = None,
    load: options.Load = 0.0,
    max_speed: options.MaxSpeed = None,
    max_changes: options.MaxChanges = 6,
    min_gap: options.MinGap = 1.0,
    prices: options.PricesFile = None,
    fuel_price: options.FuelPrice = None,
    electricity_price: options.ElectricityPrice = None,
    grid_intensity: options.GridIntensity = None,
    map_file: options.MapFile = None,
    no_map: options.NoMap = False,
    open_map: options.OpenMap = False,
    as_json: options.Json = False,
    geojson: options.GeoJsonFile = None,
    gpx: options.GpxFile = None,
    problem: options.ProblemFile = None,
    units: options.Units = "metric",
) -> None:
    """Plan the battery for a drive that you have recorded or drawn."""
    from hybridroute.ingest.tracks.choosing import choose_tracks
    from hybridroute.ingest.tracks.cleaning import clean_track
    from hybridroute.ingest.tracks.track_file import read_tracks
    from hybridroute.physics.vehicles.loading import load_vehicle
    from hybridroute.planning.request.intake import powertrain_for, trip_for
    from hybridroute.planning.track import plan_track
    from hybridroute.route import as_route

    outputs = Outputs(
        map_file=map_file,
        no_map=no_map,
        open_map=open_map,
        as_json=as_json,
        geojson=geojson,
        gpx=gpx,
        problem=problem,
        units=units,
        inputs=(file, prices, Path(vehicle), *(dem or ())),
    )
    car = load_vehicle(vehicle)
    trip = trip_for(
        car,
        options.prices_from(prices, fuel_price, electricity_price, grid_intensity),
        charge=options.charge_from(charge, "--charge"),
        arrive=options.charge_from(arrive, "--arrive"),
        max_delay=options.delay_from(max_delay),
        objective=objective,
        max_changes=max_changes,
        min_gap_m=1000 * min_gap,
        ease_off=ease_off,
        min_cruise_kmh=min_cruise,
        min_gain_ml=min_gain,
        units=units,
    )
    choice = choose_tracks(read_tracks(file), track or (), file.name)
    line = clean_track(choice.fixes, dem=dem or (), flat=flat)
    route = plan_track(
        line._replace(warnings=(*choice.warnings, *line.warnings)),
        powertrain_for(car, temperature, load),
        trip,
        name=file.name,
        speed_kmh=speed,
        max_speed_kmh=max_speed,
    )
    outputs.show(as_route(route))
