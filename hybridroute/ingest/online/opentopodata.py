"""Heights for a small area from Open Topo Data, through osmnx's elevation module."""

import math

import msgspec
import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute.ingest.heights.raster_files import Raster, degree_tile
from hybridroute.ingest.online import cache
from hybridroute.ingest.online.client import Client, ReplyError, expecting

MAX_POINTS = 10_000  # a tenth of what the public server allows in a day

_BATCH = 100
_PAUSE_S = 1.0
_CELLS = 1200  # to a degree: the fit would smooth away anything finer


def sparse_tile(client: Client, west: int, south: int, lon: Floats, lat: Floats) -> Raster:
    """A one-degree tile that is void but for the cells next to the points."""
    every_cell = np.unique(np.floor((lat + 90) * _CELLS) * 1e6 + np.floor((lon + 180) * _CELLS))
    corners = np.unique(every_cell[:, None] + [0, 1, 1e6, 1e6 + 1]).astype(np.int64)
    if len(corners) > MAX_POINTS:
        raise ReplyError(f"is for small areas only, and this needs {len(corners):,} points")
    up, right = corners // 10**6 - (south + 90) * _CELLS, corners % 10**6 - (west + 180) * _CELLS
    inside = (up >= 0) & (up <= _CELLS) & (right >= 0) & (right <= _CELLS)
    up, right = up[inside], right[inside]
    grid = np.full((_CELLS + 1, _CELLS + 1), np.nan)
    grid[_CELLS - up, right] = _heights(client, west + right / _CELLS, south + up / _CELLS)
    return degree_tile("Open Topo Data", west, south, lambda: grid)


def _heights(client: Client, lon: Floats, lat: Floats) -> Floats:
    places = list(zip(lon.round(6).tolist(), lat.round(6).tolist(), strict=True))
    path = cache.entry(client.services, "opentopodata", str(places))
    heights_m = cache.load(path, list[float | None])
    if heights_m is None:
        calls = math.ceil(len(places) / _BATCH)
        client.services.notify(
            f"Asking Open Topo Data for heights: {calls} requests, one a second."
        )
        heights_m = []
        for start in range(0, len(places), _BATCH):
            heights_m += _request(client, places[start : start + _BATCH])
        if all(height_m is None for height_m in heights_m):
            raise ReplyError("has no heights for this area")
        cache.store(path, heights_m)
    return np.array(heights_m, dtype=np.float64)


def _request(client: Client, places: list[tuple[float, float]]) -> list[float | None]:
    import networkx as nx
    from osmnx.elevation import add_node_elevations_google

    graph = nx.MultiDiGraph()
    graph.add_nodes_from((node, {"x": x, "y": y}) for node, (x, y) in enumerate(places))
    template = client.url.replace("{", "%7B").replace("}", "%7D") + "?locations={locations}"

    def request() -> list[float | None]:
        with client.osmnx_settings(elevation_url_template=template), expecting("heights"):
            add_node_elevations_google(graph, batch_size=_BATCH, pause=_PAUSE_S)
            heights_m = [height_m for _, height_m in graph.nodes(data="elevation")]
            checked = msgspec.convert(heights_m, list[float | None])
        return [None if value is None or math.isnan(value) else value for value in checked]

    return client.retrying(request)
