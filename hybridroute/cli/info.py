"""`hybridroute info`: what a network file holds."""

import dataclasses
import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.table import Table

from hybridroute.cli.console import stdout
from hybridroute.export.names import printable

if TYPE_CHECKING:
    from hybridroute.network.model import Network


def info(
    file: Annotated[Path, typer.Argument(metavar="FILE.hrn", help="A network file.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
) -> None:
    """Check a network file, and show what it holds."""
    from hybridroute.network.file.storage import format_of, map_file
    from hybridroute.network.model import load_network

    network = load_network(file)
    if as_json:
        about = {
            "name": network.name,
            "format": format_of(map_file(file)),
            "bounds": network.bounds,
        }
        report = dataclasses.asdict(network.report)
        print(json.dumps({**about, **report, "credits": network.credits}, indent=2))
    else:
        stdout.print(describe(network))


def describe(network: "Network") -> Table:
    """A network's report, for the terminal."""
    report = network.report
    side = "left" if report.left_hand_traffic else "right"
    heights = "none: built flat"
    if not report.flat:
        low_m, high_m = network.points.height_m.min(), network.points.height_m.max()
        filled = f"{100 * report.heights_filled_share:.1f} % of the road length filled in"
        heights = f"{low_m:,.0f} to {high_m:,.0f} m; {filled}"
    rows = {
        "Network": network.name,
        "Area": ",".join(f"{degrees:.4f}" for degrees in network.bounds) + " (W,S,E,N)",
        "Roads": f"{report.road_km:,.1f} km, {report.junctions:,} junctions, driving on the {side}",
        "Addresses": f"{report.addresses:,}",
        "Heights": heights,
        "Restrictions": f"{report.restrictions:,} on turns",
    }
    if report.restrictions_skipped:
        rows["Restrictions"] += f"; {report.restrictions_skipped:,} more do not fit the roads"
    if network.conditions:
        rows["Conditions"] = f"{len(network.conditions.plain):,} that depend on the time or the car"
    else:
        rows["Conditions"] = "none: rebuild this old file for closures, limits and signposts"
    if report.missing_nodes:
        rows["Missing nodes"] = f"{report.missing_nodes:,}; roads are broken off there"
    rows["Credits"] = "; ".join(network.credits)
    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold")
    table.add_column(overflow="fold")
    for label, text in rows.items():
        table.add_row(label, printable(text))
    return table
