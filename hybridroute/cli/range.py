"""`hybridroute range`: how far the car gets with the engine off."""

from pathlib import Path
from typing import Annotated

import typer

from hybridroute.cli import options
from hybridroute.cli.console import stdout, warn
from hybridroute.cli.output import Outputs
from hybridroute.errors import InputError


def range(  # noqa: A001
    place: Annotated[str, typer.Argument(metavar="PLACE", help="An address, a name or lat,lon.")],
    network: options.NetworkFile = None,
    vehicle: options.VehicleName = "prius-prime",
    charge: options.Charge = None,
    temperature: options.Temperature = None,
    load: options.Load = 0.0,
    max_speed: options.MaxSpeed = None,
    map_file: options.MapFile = None,
    no_map: options.NoMap = False,
    open_map: options.OpenMap = False,
    as_json: options.Json = False,
    units: options.Units = "metric",
) -> None:
    """Show how far the charge lasts with the engine off, one way and there and back."""
    import json

    from hybridroute import Router, load_network
    from hybridroute.export.text import range_text

    if network is None:
        raise InputError("range needs --network. Make one with `hybridroute build`.")
    outputs = Outputs(
        map_file=map_file,
        no_map=no_map,
        open_map=open_map,
        as_json=as_json,
        units=units,
        inputs=(network, Path(vehicle)),
    )
    start = options.charge_from(charge, "--charge")
    router = Router(
        load_network(network),
        vehicle,
        temperature_c=temperature,
        load_kg=load,
        max_speed_kmh=max_speed,
    )
    found = router.range(place, charge=start)
    written = {}
    if outputs.wants_map:
        written["Map"] = outputs.write_map(found.to_map(units=units), f"range {found.origin.label}")
    warn(found.warnings)
    if as_json:
        print(json.dumps(found.to_dict()))
    else:
        stdout.print(range_text(found, units=units))
    outputs.name_files(written)
