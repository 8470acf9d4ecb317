"""What the commands that download have in common: their options, and asking first."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated
from urllib.parse import urlsplit

import typer

from hybridroute._files import write_text
from hybridroute.cli.console import stderr, tell
from hybridroute.errors import InputError
from hybridroute.ingest.online.services import DEFAULT_URLS, ELEVATION_SOURCES, Services

if TYPE_CHECKING:
    from hybridroute.cli.progress import Bar
    from hybridroute.ingest.online.geocoding import Found
    from hybridroute.network.model import Network

_PANEL = "Downloads"
_POLICIES = (
    "These servers are donated, and their policies apply to you:\n"
    "  Nominatim allows one request a second over all users of an application, and no bulk use: "
    "https://operations.osmfoundation.org/policies/nominatim/\n"
    "  Overpass allows 10,000 queries and 1 GB a day for one-off use, but for regular use only 100 "
    "queries and 10 MB a day over all users of an application: "
    "https://wiki.openstreetmap.org/wiki/Overpass_API"
)

Online = Annotated[
    bool,
    typer.Option(
        "--online",
        help="Use outside services, and download over 200 MB, without asking.",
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


@dataclass(frozen=True, kw_only=True)
class _Attended(Services):
    """The settings of a command, whose user can watch a download and be asked about it."""

    allowed: bool
    bar: "Bar | None"

    def confirm_large(self, what: str) -> None:
        if self.allowed:
            return
        if self.bar:
            self.bar.hide()
        if not _is_attended():
            raise InputError(f"This needs a download of {what}. Add --online to allow that.")
        if not _agrees(f"Download {what}?"):
            raise InputError(f"The download of {what} was not started.")

    def show_transfer(self, name: str, done_bytes: int, whole_bytes: int | None) -> None:
        if self.bar:
            self.bar.transfer(name, done_bytes, whole_bytes)


def services(
    elevation: str | None,
    urls: list[str] | None,
    *,
    allowed: bool = False,
    bar: "Bar | None" = None,
) -> Services:
    """The settings that the options spell. `allowed` is --online."""
    pairs = [url.partition("=") for url in urls or ()]
    for name, equals, _ in pairs:
        if not equals:
            raise InputError(f"--url takes SERVICE=URL, such as overpass=https://…, not {name!r}.")
    return _Attended(
        urls={name.strip().lower(): url for name, _, url in pairs},
        elevation=(elevation or ELEVATION_SOURCES[0]).lower(),
        notify=tell,
        allowed=allowed,
        bar=bar,
    )


def network_for(
    places: Sequence[str], elevation: str | None, urls: list[str] | None, *, allowed: bool
) -> tuple["Network", list["Found"]]:
    """The network around a trip's places, from the cache or else with the user's consent."""
    from hybridroute.cli.progress import progress_bar
    from hybridroute.ingest.around import network_around

    with progress_bar() as bar:
        settings = services(elevation, urls, allowed=allowed, bar=bar)
        return network_around(
            places,
            services=settings,
            permit=lambda: None if allowed else _ask_once(settings),
            progress=bar,
        )


def _ask_once(settings: Services) -> None:
    """Get a yes for these servers, and remember it."""
    search, roads = (urlsplit(settings.url(name)).hostname for name in ("nominatim", "overpass"))
    record, agreed = settings.folder() / "consent.txt", f"{search} {roads}\n"
    if record.is_file() and record.read_bytes().split() == agreed.encode().split():
        return
    extracts = urlsplit(settings.url("geofabrik")).hostname
    what = (
        f"Without --network, the places you typed are sent to {search} to be found. The roads "
        f"around them are downloaded from {roads} for a short trip, else from {extracts}, and the "
        "heights from an elevation service."
    )
    instead = "or give a file made by `hybridroute build` with --network"
    if not _is_attended():
        raise InputError(f"{what} Add --online to allow that, {instead}.")
    tell(f"{what}\n{_POLICIES}")
    if not _agrees("Allow this, now and from now on?"):
        raise InputError(f"Nothing was sent. Answer yes next time, {instead}.")
    write_text(record, agreed)


def _is_attended() -> bool:
    return bool(sys.stdin and sys.stdin.isatty())


def _agrees(question: str) -> bool:
    stderr.print(f"{question} [y/N] ", end="")
    return sys.stdin.readline().strip().lower() in ("y", "yes")
