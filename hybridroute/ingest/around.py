"""The network for a trip of which only the stops are known: found, downloaded, built and kept."""

from collections.abc import Callable, Sequence
from pathlib import Path

import shapely

from hybridroute.errors import InputError
from hybridroute.ingest.build import Progress, build_network
from hybridroute.ingest.online import areas, cache
from hybridroute.ingest.online.geocoding import Found, find_stops, is_cached
from hybridroute.ingest.online.roads import download_area
from hybridroute.ingest.online.services import Services
from hybridroute.network.coordinates import parse_coordinates
from hybridroute.network.model import Network, load_network
from hybridroute.network.places import Place

_REUSED_MARGIN = 0.7  # a kept network serves any trip for which it has this share of the margin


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
    stops = find_stops(given, services)
    points = [(stop.lat, stop.lon) for stop in stops]
    folder = f"networks/{services.elevation}"
    try:
        area = areas.around_trip(points)
    except InputError as error:  # perhaps because a name was taken for another place
        raise InputError(f"Found {' and '.join(repr(s.label) for s in stops)}. {error}") from error
    needed = areas.around_trip(points, share=_REUSED_MARGIN)
    if network := _kept_network(services.folder(folder), needed):
        return network, stops

    if not searching:
        permit()
    name = f"Around {' and '.join(stop.label.partition(', ')[0] for stop in stops)}"
    extract = download_area(area, name, services)
    network = build_network(extract, services=services, progress=progress)
    outline = cache.entry(services, folder, area.wkt)
    network.save(_network_path(outline))
    cache.store(outline, shapely.get_coordinates(area).tolist())
    return network, stops


def _as_point(place: Place) -> str | Found:
    """Coordinates as a point, and any other text as it is."""
    try:
        position = parse_coordinates(place) if isinstance(place, str) else place
        if position is None:
            return str(place)
        lat, lon = map(float, position)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"A place is a text or a (lat, lon) pair, not {place!r:.80}.") from error
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(
            f"{lat:.7g},{lon:.7g} is not a position. "
            "Give latitude (-90 to 90), then longitude (-180 to 180)."
        )
    return Found(f"{lat:.5f},{lon:.5f}", lat, lon)


def _network_path(outline: Path) -> Path:
    return outline.with_suffix("").with_suffix(".hrn")


def _kept_network(folder: Path, needed: shapely.Geometry) -> Network | None:
    """The oldest kept network that covers an area, so that a trip's answer does not change."""
    for outline in sorted(folder.glob("[!.]*.json.gz"), key=lambda path: path.stat().st_mtime):
        corners = cache.load(outline, list[tuple[float, float]])
        if corners and shapely.MultiPoint(corners).convex_hull.covers(needed):
            try:
                return load_network(_network_path(outline))
            except InputError:  # deleted, damaged or of a later version: build it again
                continue
    return None
