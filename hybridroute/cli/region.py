"""The network that a command works on: the given file, or else a download around its places."""

from pathlib import Path
from typing import TYPE_CHECKING

from hybridroute.cli import online
from hybridroute.errors import InputError

if TYPE_CHECKING:
    from hybridroute.network.model import Network


def region_for(
    file: Path | None,
    places: list[str],
    go_online: bool,
    elevation: str | None,
    urls: list[str] | None,
) -> tuple["Network", list[str]]:
    """The network, and the places as it will understand them."""
    from hybridroute import load_network

    for place in places:
        if place.startswith("--"):
            raise InputError(f"There is no option {place}. See --help.")
    if file:
        return load_network(file), places
    network, found = online.network_for(places, elevation, urls, allowed=go_online)
    return network, [each.place for each in found]
