"""The `hybridroute` command: its subcommands, and how errors become exit statuses."""

import io
import sys
from typing import Annotated

import typer

from hybridroute import __version__
from hybridroute.cli.batch import batch
from hybridroute.cli.build import build
from hybridroute.cli.console import stderr
from hybridroute.cli.cycle import cycle
from hybridroute.cli.demo import demo
from hybridroute.cli.info import info
from hybridroute.cli.options import TAKES_PLACES
from hybridroute.cli.plan import plan
from hybridroute.cli.range import range_
from hybridroute.cli.route import route
from hybridroute.cli.serve import serve
from hybridroute.cli.solve import solve
from hybridroute.cli.vehicles import vehicles
from hybridroute.errors import HybridRouteError, NoRouteError, ServiceError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.command()(demo)
app.command()(build)
app.command()(info)
app.command(context_settings=TAKES_PLACES)(route)
app.command("range", context_settings=TAKES_PLACES)(range_)
app.command()(plan)
app.command()(vehicles)
app.command()(cycle)
app.command()(solve)
app.command()(batch)
app.command()(serve)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"hybridroute {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Find the route and the battery use that together burn the least fuel in a hybrid car."""


def main() -> None:
    """Run the command line."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may lack a sign such as ₂
        sys.stdout.reconfigure(errors="replace")
    try:
        app()
    except HybridRouteError as error:
        stderr.print(f"Error: {error}", soft_wrap=True)
        sys.exit({NoRouteError: 3, ServiceError: 4}.get(type(error), 2))
