"""`hybridroute demo`: build an invented region and route across it, with no internet."""

from pathlib import Path
from typing import Annotated

import typer

from hybridroute._files import check_writable
from hybridroute.cli import options
from hybridroute.cli.console import tell
from hybridroute.cli.output import Outputs


def demo(
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE.hrn", help="Keep the region's network."),
    ] = None,
    map_file: options.MapFile = None,
    no_map: options.NoMap = False,
    open_map: options.OpenMap = False,
    as_json: options.Json = False,
    units: options.Units = "metric",
) -> None:
    """Build an invented alpine region and route a plug-in across it. Needs no internet."""
    from hybridroute import Router
    from hybridroute.cli.progress import progress_bar
    from hybridroute.demo import region

    outputs = Outputs(
        map_file=map_file,
        no_map=no_map,
        open_map=open_map,
        as_json=as_json,
        units=units,
        inputs=(output,),
    )
    if output:
        check_writable(output)
    tell(f"{region.NAME}: its roads, heights and addresses are made up.")
    tell("The trip ends in a town centre in which the engine must stay off.")
    with progress_bar() as progress:
        network = region.build_demo_network(progress)
    if output:
        network.save(output)
    route = Router(network).route(
        region.ORIGIN,
        region.DESTINATION,
        charge=region.CHARGE,
        zones=region.zones(),
        ease_off=True,
        units=units,
    )
    outputs.show(route, map_name="demo")
