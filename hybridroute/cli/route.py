"""`hybridroute route`: the best route and battery plan between two places."""

from pathlib import Path
from typing import Annotated, Any

import typer

from hybridroute.cli import online, options
from hybridroute.cli.options import OUTPUT, TRIP, option
from hybridroute.cli.output import Outputs
from hybridroute.cli.plugs import parse_plugs
from hybridroute.cli.region import region_for
from hybridroute.planning.request.checks import MIN_GAIN_ML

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
    ease_off: options.EaseOff = False,
    min_cruise: options.MinCruise = 90,
    min_gain: options.MinGain = MIN_GAIN_ML,
    depart: options.Depart = None,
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
    from hybridroute.planning.request.checks import top_speed_mps
    from hybridroute.planning.request.intake import powertrain_for, trip_for
    from hybridroute.planning.request.trip import stops_and_end
    from hybridroute.planning.request.zones import read_zones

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
    wishes: dict[str, Any] = {
        "charge": options.charge_from(charge, "--charge"),
        "arrive": options.charge_from(arrive, "--arrive"),
        "max_delay": options.delay_from(max_delay),
        "objective": objective,
        "avoid": options.avoided_from(avoid),
        "max_changes": max_changes,
        "min_gap_m": 1000 * min_gap,
        "ease_off": ease_off,
        "min_cruise_kmh": min_cruise,
        "min_gain_ml": min_gain,
        "depart": depart,
        "units": units,
    }
    plugs = parse_plugs(plug or [], len(via or []) + round_trip)
    tariff = options.prices_from(prices, fuel_price, electricity_price, grid_intensity)
    car = load_vehicle(vehicle)
    trip_for(car, tariff, **wishes)
    stops_and_end(origin, destination, [Stop("", **each) for each in plugs], car, round_trip=False)
    zone_shapes = None if zones is None else read_zones(zones)
    if network is None:
        powertrain_for(car, temperature, load)
        top_speed_mps(max_speed)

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
        via=stops,
        zones=zone_shapes,
        round_trip=round_trip,
        alternatives=alternatives,
        **wishes,
    )
    outputs.show(found)
