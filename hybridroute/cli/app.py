"""The `hybridroute` command: its subcommands, and how errors become exit statuses."""

import sys

import typer

from hybridroute.cli.console import stderr
from hybridroute.errors import HybridRouteError, NoRouteError, ServiceError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


@app.callback()
def _root() -> None:
    """Find the route and the battery use that together burn the least fuel in a hybrid car."""


def main() -> None:
    """Run the command line."""
    try:
        app()
    except HybridRouteError as error:
        stderr.print(f"Error: {error}", soft_wrap=True)
        sys.exit({NoRouteError: 3, ServiceError: 4}.get(type(error), 2))
