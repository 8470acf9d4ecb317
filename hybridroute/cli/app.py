"""The `hybridroute` command: its subcommands, and how errors become exit statuses."""

import gc
import importlib
import io
import sys
from collections.abc import Iterable
from typing import Annotated

import typer

from hybridroute import __version__
from hybridroute.errors import HybridRouteError, NoRouteError, ServiceError

# Each is a module of this package, with a function of the same name.
_COMMANDS = (
    "demo", "build", "info", "route", "range", "plan", "vehicles", "cycle", "solve", "batch",
    "serve",
)  # fmt: skip
_WITH_PLACES = ("route", "range")  # where -33.9,18.4 must not be read as an option


def make_app(commands: Iterable[str] = _COMMANDS) -> typer.Typer:
    """The command line with these subcommands."""
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback()(_root)
    for name in commands:
        module = importlib.import_module(f"hybridroute.cli.{name}")
        settings = {"ignore_unknown_options": name in _WITH_PLACES}
        app.command(name, context_settings=settings)(getattr(module, name))
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"hybridroute {__version__}")
        raise typer.Exit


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
    # Start-up is most of a route's time: so load one command, and seldom look for garbage.
    chosen = [name for name in sys.argv[1:2] if name in _COMMANDS]
    if chosen == ["route"]:
        gc.set_threshold(100_000)
    try:
        make_app(chosen or _COMMANDS)()
    except HybridRouteError as error:
        from hybridroute.cli.console import tell

        tell(f"Error: {error}")
        sys.exit({NoRouteError: 3, ServiceError: 4}.get(type(error), 2))
    finally:
        gc.freeze()  # the exit need not look for it either
