"""`hybridroute route`: the best route and battery plan between two places."""

from pathlib import Path
from typing import Annotated

import typer

from hybridroute.cli import online, options
from hybridroute.cli.options import OUTPUT, TRIP, option
from hybridroute.cli.output import Outputs
from hybridroute.cli.plugs import parse_plugs
from hybridroute.cli.region import region_for

_Via = Annotated[
    list[str] | None, option(panel=TRIP, metavar="PLACE", text="A stop. Repeat for more.")
]
_Plug = Annotated[
    list[str] | None,
    option(
        panel=TRIP,
        metavar="PLUG",
        text="A plug at a stop: 5kWh, or 2:7.4kW,90min@0.45 for stop 2, with a price.",
    ),
]
_RoundTrip = Annotated[
    bool, option("--round-trip", panel=TRIP, text="Come back; TO is then the last stop.")
]
_Alternatives = Annotated[
    bool, option("--alternatives", panel=TRIP, text="Also show faster routes on other roads.")
]
_Directions = Annotated[
    bool, option("--directions", panel=OUTPUT, text="List every turn, and a link for the phone.")
]


def route(
    origin: Annotated[str, typer.Argument(metavar="FROM", help="An address, a name or lat,lon.")],
    destination: Annotated[str, typer.Argument(metavar="TO", help="The same.")],
    network: options.NetworkFile = None,
    objective: options.ObjectiveName = "fuel",
    max_delay: options.MaxDelay = "10",
    via: _Via = None,
    plug: _Plug = None,
    round_trip: _RoundTrip = False,
    zones: options.ZonesFile = None,
    avoid: options.Avoid = None,
    alternatives: _Alternatives = False,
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
    directions: _Directions = False,
    map_file: options.MapFile = None,
    no_map: options.NoMap = False,
    open_map: options.OpenMap = False,
    as_json: options.Json = False,
    geojson: options.GeoJsonFile = None,
    gpx: options.GpxFile = None,
    problem: options.ProblemFile = None,
    units: options.Units = "metric",
    go_online: online.Online = False,
    elevation: online.Elevation = None,
    url: online.Urls = None,
) -> None:
    """Find the route and battery use that burn the least fuel.

    Without --network, the area around the places is downloaded, after asking.
    """
    from hybridroute import Router, Stop, load_vehicle

    # These come first, so that a slip in one is refused before a download starts.
    outputs = Outputs(
        map_file=map_file,
        no_map=no_map,
        open_map=open_map,
        as_json=as_json,
        geojson=geojson,
        gpx=gpx,
        problem=problem,
        units=units,
        directions=directions,
        inputs=(network, zones, prices, Path(vehicle)),
    )
    start, end = options.charge_from(charge, "--charge"), options.charge_from(arrive, "--arrive")
    delay = options.delay_from(max_delay)
    plugs = parse_plugs(plug or [], len(via or []) + round_trip)
    tariff = options.prices_from(prices, fuel_price, electricity_price, grid_intensity)
    car = load_vehicle(vehicle)

    region, (first, *later) = region_for(
        network, [origin, *(via or []), destination], go_online, elevation, url
    )
    stops = [Stop(place, **keywords) for place, keywords in zip(later, plugs, strict=False)]
    router = Router(
        region, car, temperature_c=temperature, load_kg=load, max_speed_kmh=max_speed, prices=tariff
    )
    found = router.route(
        first,
        stops.pop() if round_trip else later[-1],
        charge=start,
        arrive=end,
        max_delay=delay,
        objective=objective,
        via=stops,
        zones=zones,
        round_trip=round_trip,
        avoid=options.avoided_from(avoid),
        alternatives=alternatives,
        max_changes=max_changes,
        min_gap_m=1000 * min_gap,
    )
    outputs.show(found)
