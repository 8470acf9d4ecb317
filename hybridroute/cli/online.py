"""What the commands that download have in common: their options, and asking first."""

import functools
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, Annotated
from urllib.parse import urlsplit

import typer

from hybridroute._files import write_text
from hybridroute.cli.console import stderr, tell
from hybridroute.errors import InputError
from hybridroute.ingest.online.services import DEFAULT_URLS, ELEVATION_SOURCES, Services

if TYPE_CHECKING:
    from hybridroute.ingest.online.geocoding import Found
    from hybridroute.network.model import Network

_PANEL = "Downloads"
_POLICY = "https://operations.osmfoundation.org/policies/nominatim/"

Online = Annotated[
    bool,
    typer.Option(
        "--online",
        help="Without --network: send the places to outside services without asking.",
        rich_help_panel=_PANEL,
    ),
]
Elevation = Annotated[
    str | None,
    typer.Option(
        "--elevation",
        metavar="SOURCE",
        help=f"Where to look for heights first: {', '.join(ELEVATION_SOURCES)}.",
        rich_help_panel=_PANEL,
    ),
]
Urls = Annotated[
    list[str] | None,
    typer.Option(
        "--url",
        metavar="SERVICE=URL",
        help=f"Use another server for one of {', '.join(DEFAULT_URLS)}. Repeat for more.",
        rich_help_panel=_PANEL,
    ),
]


def services(elevation: str | None, urls: list[str] | None) -> Services:
    """The settings that the options spell."""
    pairs = [url.partition("=") for url in urls or ()]
    for name, equals, _ in pairs:
        if not equals:
            raise InputError(f"--url takes SERVICE=URL, such as overpass=https://…, not {name!r}.")
    return Services(
        urls={name.strip().lower(): url for name, _, url in pairs},
        elevation=(elevation or ELEVATION_SOURCES[0]).lower(),
        notify=tell,
    )


def network_for(
    places: Sequence[str], settings: Services, *, allowed: bool
) -> tuple["Network", list["Found"]]:
    """The network around a trip's places, from the cache or else with the user's consent."""
    from hybridroute.cli.progress import progress_bar
    from hybridroute.ingest.around import network_around

    with ExitStack() as stack:
        # A bar that is already drawn would wipe out the question.
        bar = functools.cache(lambda: stack.enter_context(progress_bar()))
        return network_around(
            places,
            services=settings,
            permit=lambda: None if allowed else _ask_once(settings),
            progress=lambda stage, share: bar()(stage, share),
        )


def _ask_once(settings: Services) -> None:
    """Get a yes for these servers, and remember it."""
    search, roads = (urlsplit(settings.url(name)).hostname for name in ("nominatim", "overpass"))
    record, agreed = settings.folder() / "consent.txt", f"{search} {roads}\n"
    if record.is_file() and record.read_bytes().split() == agreed.encode().split():
        return
    what = (
        f"Without --network, the places you typed are sent to {search} to be found, and the area "
        f"around them is downloaded from {roads} and an elevation service."
    )
    instead = "or give a file made by `hybridroute build` with --network"
    if not (sys.stdin and sys.stdin.isatty()):
        raise InputError(f"{what} Add --online to allow that, {instead}.")
    tell(f"{what}\nNominatim's usage policy applies to you: {_POLICY}")
    stderr.print("Allow this, now and from now on? [y/N] ", end="")
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise InputError(f"Nothing was sent. Answer yes next time, {instead}.")
    write_text(record, agreed)
