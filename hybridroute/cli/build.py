"""`hybridroute build`: OSM data and heights to a network file."""

from pathlib import Path
from typing import Annotated

import typer

from hybridroute._files import check_writable
from hybridroute.cli import online
from hybridroute.cli.console import stdout
from hybridroute.cli.info import describe
from hybridroute.cli.progress import progress_bar
from hybridroute.errors import InputError


def build(
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FILE.hrn", help="The network file to write.")
    ],
    source: Annotated[
        str | None,
        typer.Argument(
            metavar="SOURCE",
            help="An OSM file, an osmnx GraphML file, a region TOML, or a place name to download.",
        ),
    ] = None,
    dem: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="An elevation raster, or a folder of them. Repeatable."),
    ] = None,
    flat: Annotated[bool, typer.Option("--flat", help="Build without heights.")] = False,
    bbox: Annotated[
        str | None,
        typer.Option(metavar="W,S,E,N", help="Clip SOURCE to this box; without one, download it."),
    ] = None,
    go_online: online.Online = False,
    elevation: online.Elevation = None,
    url: online.Urls = None,
) -> None:
    """Build a region's network file. Without --dem or --flat, heights are downloaded."""
    check_writable(output)
    if output.resolve() in [Path(path).resolve() for path in (source or ".", *(dem or ()))]:
        raise InputError(f"{output} is an input of this build. Give another name with -o.")

    from hybridroute.ingest.build import build_network
    from hybridroute.ingest.region import check_box

    with progress_bar() as progress:
        network = build_network(
            source,
            dem=dem or (),
            flat=flat,
            bbox=None if bbox is None else check_box(bbox),
            services=online.services(elevation, url, allowed=go_online, bar=progress),
            progress=progress,
        )
        network.save(output)
    stdout.print(describe(network))
    stdout.print(f"Wrote {output} ({output.stat().st_size / 1e6:,.1f} MB).", soft_wrap=True)
