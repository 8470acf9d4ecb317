"""The network for a trip of which only the stops are known: found, downloaded, built and kept."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import shapely

from hybridroute.errors import InputError
from hybridroute.ingest.build import Progress, build_network
from hybridroute.ingest.online import areas, cache
from hybridroute.ingest.online.geocoding import Found, find_stops, is_cached
from hybridroute.ingest.online.roads import download_area, mention_age
from hybridroute.ingest.online.services import Services
from hybridroute.network.addresses.lookup import find
from hybridroute.network.earth import apart_m
from hybridroute.network.model import Network, load_network
from hybridroute.network.places.positions import (
    Place,
    read_position,
    short_plus_code,
    words_of_link,
)

_SAME_SITE_M = 3000.0


def network_around(
    places: Sequence[Place],
    *,
    services: Services | None = None,
    permit: Callable[[], None] = lambda: None,
    progress: Progress | None = None,
) -> tuple[Network, list[Found]]:
    """A network that holds the places, and where each of them is.

    `permit` is called once, before anything is sent out, and refuses by raising. It is not called
    if the cache has all that is needed.
    """
    services = services or Services()
    if not places:
        raise InputError("Give at least one place.")
    given = [_as_point(place) for place in places]
    searching = not all(is_cached(place, services) for place in given if isinstance(place, str))
    if searching:
        permit()
    stops = list(map(_refined, places, find_stops(given, services)))
    name = f"Around {' and '.join(map(_short_name, stops))}"
    try:
        area = areas.around_trip([(stop.lat, stop.lon) for stop in stops], name)
    except InputError as error:  # perhaps because a name was taken for another place
        raise InputError(f"Found {' and '.join(repr(s.label) for s in stops)}. {error}") from error
    folder = f"networks/{services.elevation}"
    network = _kept_network(services.folder(folder), area.core, services)
    if network is None:
        if not searching:
            permit()
        network = _build_and_keep(area, folder, services, progress)
    return network, [_on_network(network, *pair) for pair in zip(given, stops, strict=True)]


def _build_and_keep(
    area: areas.Area, folder: str, services: Services, progress: Progress | None
) -> Network:
    if progress:
        progress("Fetching the roads", 0.0)
    download = download_area(area, services)
    network = build_network(download.extract, services=services, progress=progress)
    outline = cache.entry(services, folder, area.shape.wkt)
    network.save(_network_path(outline))
    os.utime(_network_path(outline), (download.fetched_at,) * 2)  # it is as old as its roads
    cache.store(outline, shapely.to_wkt(download.covered, rounding_precision=-1))
    return network


def _as_point(place: Place) -> str | Found:
    """A position as a point, and any other place as the words to search for."""
    position = read_position(place)
    if position is None:
        words = words_of_link(str(place))
        code = short_plus_code(words)
        if code and not code.town:
            raise InputError(f"The plus code {code.code} is a short one. Add its town after it.")
        return code.town if code else words
    lat, lon = position
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(
            f"{lat:.7g},{lon:.7g} is not a position. "
            "Give latitude (-90 to 90), then longitude (-180 to 180)."
        )
    return _point(lat, lon)


def _refined(place: Place, found: Found) -> Found:
    """The point of a short plus code, whose town was found. Any other stop stays as it is."""
    code = short_plus_code(words_of_link(place)) if isinstance(place, str) else None
    return _point(*code.near(found.lat, found.lon)) if code else found


def _on_network(network: Network, given: str | Found, stop: Found) -> Found:
    """A stop, moved to where the network has it: at an entrance, where Nominatim gives a middle."""
    if isinstance(given, str):
        with suppress(InputError):
            match = find(network.addresses, given)
            is_near = apart_m((match.lat, match.lon), (stop.lat, stop.lon)) < _SAME_SITE_M
            if is_near and stop.is_called(match.label):
                return stop._replace(lat=match.lat, lon=match.lon)
    return stop


def _point(lat: float, lon: float) -> Found:
    return Found(f"{lat:.5f},{lon:.5f}", lat, lon)


def _short_name(stop: Found) -> str:
    """The first part of a full name that is more than a house number."""
    parts = stop.label.split(", ")
    return next((part for part in parts if sum(map(str.isalpha, part)) > 1), parts[0])


def _network_path(outline: Path) -> Path:
    return outline.with_suffix("").with_suffix(".hrn")


def _kept_network(folder: Path, needed: shapely.Geometry, services: Services) -> Network | None:
    """The oldest kept network that covers an area, so that a trip's answer does not change."""
    for outline in sorted(folder.glob("[!.]*.json.gz"), key=lambda path: path.stat().st_mtime):
        if areas.covers(_covered(outline), needed):
            try:
                network = load_network(_network_path(outline))
            except InputError:  # deleted, damaged or of a later version: build it again
                continue
            mention_age(_network_path(outline).stat().st_mtime, services)
            return network
    return None


def _covered(outline: Path) -> shapely.Geometry:
    """The land that a kept network holds. Earlier versions stored only its corners."""
    if text := cache.load(outline, str):
        return shapely.from_wkt(text, on_invalid="ignore") or shapely.Polygon()
    return shapely.MultiPoint(cache.load(outline, list[tuple[float, float]])).convex_hull
