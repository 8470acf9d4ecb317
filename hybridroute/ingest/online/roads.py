"""The roads of a place, a box or any area: from Overpass if it is small, else from extracts."""

import time

import shapely

from hybridroute.ingest.online import areas, geofabrik, overpass
from hybridroute.ingest.online.areas import Area
from hybridroute.ingest.online.client import Client, ReplyError
from hybridroute.ingest.online.download import Download
from hybridroute.ingest.online.geocoding import find_region
from hybridroute.ingest.online.services import DEFAULT_URLS, Services
from hybridroute.ingest.osm.extract import Extract
from hybridroute.ingest.region import Box, check_box

SMALL_KM2 = 500.0  # about a quarter of Overpass's daily allowance for an application

_SOURCES = {"overpass": overpass.download, "geofabrik": geofabrik.download}
_DAY_S = 86_400.0
_OLD_S = 365 / 2 * _DAY_S


def download_place(name: str, services: Services) -> Extract:
    """The roads of a named place and of a margin around it."""
    hit = find_region(name, services)
    return download_area(areas.around_place(hit.outline(), hit.found.label), services).extract


def download_box(bbox: Box, services: Services) -> Extract:
    """The roads of a box and of a margin around it."""
    bbox = check_box(bbox)
    name = ",".join(f"{degrees:g}" for degrees in bbox)
    return download_area(areas.around_place(shapely.box(*bbox), name), services).extract


def download_area(area: Area, services: Services) -> Download:
    """The roads that touch an area, each whole. When one source fails, the other is tried."""
    clients = _in_order(area, services)
    faults: list[str] = []
    for client in clients:
        if faults:
            services.notify(f"{faults[-1]}. Going on with {client.title}.")
        try:
            download = _SOURCES[client.name](client, area)
            if not len(download.extract.roads.osm_id):
                raise ReplyError(
                    f"sent no roads for {area.name} (is it at sea, or are lat and lon swapped?)"
                )
        except ReplyError as error:
            faults.append(client.describe(error))
        else:
            mention_age(download.fetched_at, services)
            return download
    if len(clients) == 1:
        faults.append(f"{areas.area_km2(area.shape):,.0f} km² are too many to ask of Overpass")
    raise clients[0].failure(*faults)


def mention_age(fetched_at: float, services: Services) -> None:
    """Tell the user if roads from the cache are old."""
    if (age_s := time.time() - fetched_at) > _OLD_S:
        cache = services.folder()
        services.notify(
            f"These roads are over half a year old: they were downloaded {age_s / _DAY_S:,.0f} "
            f"days ago. To refresh them, delete {cache / 'networks'} and {cache / 'geofabrik'}, "
            "and run this again."
        )


def _in_order(area: Area, services: Services) -> list[Client]:
    queries, extracts = Client(services, "overpass"), Client(services, "geofabrik")
    size_km2 = areas.area_km2(area.shape)
    if size_km2 > overpass.MAX_AREA_KM2:
        return [extracts]
    if overpass.is_cached(queries, area):
        return [queries, extracts]
    # The allowance is the public servers'. Whoever names another one means to use it.
    is_own = queries.url != DEFAULT_URLS["overpass"] and extracts.url == DEFAULT_URLS["geofabrik"]
    if (size_km2 <= SMALL_KM2 or is_own) and not geofabrik.is_cached(extracts, area):
        return [queries, extracts]
    return [extracts, queries]
