"""The lie of the land, guessed from the heights of its roads, as a backdrop for the map.

A network keeps no raster, so a summit that no road climbs is missing. The page therefore fades
the relief out with the distance from the nearest road, and says where it comes from.
"""

from typing import Any

import numpy as np
from scipy.ndimage import distance_transform_edt, gaussian_filter

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute.export.map.basemap import link_starts
from hybridroute.export.map.box import Box, box_around
from hybridroute.export.map.polyline import encode_integers
from hybridroute.network.graph import WayFlag
from hybridroute.network.grid import links_within
from hybridroute.network.model import Network

_CELLS = 240  # along the longer side
_FADE_CELLS = 30  # from a road to where nothing is shown
_BLURS = (1.5, 3, 6, 12, 24)  # in cells


def relief(network: Network, box: Box) -> dict[str, Any] | None:
    """A grid on the map's projection, row by row from the north; None without heights."""
    links = links_within(network.grid, *box)
    links = links[network.ways.flags[network.links.way[links]] & int(WayFlag.TUNNEL) == 0]
    if network.report.flat or not len(links):
        return None
    lon_lat = link_starts(network, links)
    frame = box_around(lon_lat).widened(_FADE_CELLS / (_CELLS - 2 * _FADE_CELLS), 0.01)
    width, top = frame.east - frame.west, _mercator(frame.north)
    height = top - _mercator(frame.south)
    cell = max(width, height) / _CELLS
    shape = round(height / cell), round(width / cell)
    rows = ((top - _mercator(lon_lat[:, 1])) / height * shape[0]).astype(np.int64)
    columns = ((lon_lat[:, 0] - frame.west) / width * shape[1]).astype(np.int64)

    cells = np.ravel_multi_index((rows, columns), shape, mode="clip")
    heights_m = network.points.height_m[network.links.first_point[links]]
    ground_m, has_road = _interpolate(cells, heights_m, shape)
    away = distance_transform_edt(~has_road)
    return {
        "bounds": frame.corners(),
        "columns": shape[1],
        "height_steps_m": _steps(ground_m + _valley_sides(ground_m, away)),
        "nearness_steps_percent": _steps(100 * np.clip(1 - away / _FADE_CELLS, 0, 1)),
    }


def _mercator(lat: Any) -> Any:
    return np.degrees(np.arcsinh(np.tan(np.radians(lat))))


def _steps(grid: Floats) -> str:
    return encode_integers(np.diff(np.rint(grid).astype(np.int64).ravel(), prepend=0))


def _valley_sides(ground_m: Floats, away: Floats) -> Floats:
    """Roads keep to the valleys, so land rises away from them, the more so where they climb."""
    steepness = gaussian_filter(np.hypot(*np.gradient(ground_m)), 8)
    rise_m: Floats = 1.5 * steepness * gaussian_filter(10 * np.tanh(away / 10), 1.5)
    return rise_m


def _interpolate(cells: Ints, heights_m: Floats, shape: tuple[int, int]) -> tuple[Floats, Bools]:
    """Every cell's height, and whether it has a road."""
    count, total = (
        np.bincount(cells, weights, shape[0] * shape[1]).reshape(shape)
        for weights in (None, heights_m)
    )
    has_road = count > 0
    # Narrow blurs hold near roads, and ever weaker wide ones fill the gaps between them.
    weighted, weight = (
        sum(gaussian_filter(values, blur) / blur**2 for blur in _BLURS)
        for values in (total / np.maximum(count, 1), has_road.astype(np.float64))
    )
    return np.where(weight > 0, weighted / np.maximum(weight, 1e-30), heights_m.min()), has_road
