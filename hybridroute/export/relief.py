"""A soft picture of the land, guessed from the heights of its roads.

A network keeps no raster, so a summit that no road climbs is missing. The picture fades away
with the distance from the nearest road.
"""

from typing import Any

import numpy as np
from folium.utilities import image_to_url
from scipy.ndimage import distance_transform_edt, gaussian_filter

from hybridroute._arrays import Floats, Ints
from hybridroute.export.basemap import Box, box_around, link_starts
from hybridroute.network.graph import WayFlag
from hybridroute.network.grid import links_within
from hybridroute.network.model import Network

_PIXELS = 240  # along the longer side
_MARGIN = 0.2  # of the longer side; the picture has faded out at its rim
_LEAST_SPAN_M = 900.0  # so that a plain stays one colour
_TINTS = np.array([[221, 233, 208], [233, 236, 214], [236, 230, 213], [243, 240, 235]])
_METRES_PER_DEGREE = 111_320.0


def relief(network: Network, box: Box) -> dict[str, Any] | None:
    """A PNG as a data URL, with its bounds; None where there are no heights."""
    links = links_within(network, *box)
    links = links[network.ways.flags[network.links.way[links]] & int(WayFlag.TUNNEL) == 0]
    if network.report.flat or not len(links):
        return None
    lon_lat = link_starts(network, links)
    frame = box_around(lon_lat).widened(_MARGIN, 0.01)
    width, top = frame.east - frame.west, _mercator(frame.north)
    height = top - _mercator(frame.south)
    pixel = max(width, height) / _PIXELS
    shape = round(height / pixel), round(width / pixel)
    rows = ((top - _mercator(lon_lat[:, 1])) / height * shape[0]).astype(np.int64)
    columns = ((lon_lat[:, 0] - frame.west) / width * shape[1]).astype(np.int64)

    heights_m = network.points.height_m[network.links.first_point[links]]
    ground_m, away = _interpolate(np.ravel_multi_index((rows, columns), shape), heights_m, shape)
    pixel_m = pixel * _METRES_PER_DEGREE * np.cos(np.radians(lon_lat[0, 1]))
    nearness = np.clip(1 - away / (_PIXELS * _MARGIN / (1 + 2 * _MARGIN)), 0, 1)
    opacity = 255 * nearness**2 * (3 - 2 * nearness)
    image = np.dstack([_shaded(ground_m, pixel_m), opacity]).round().astype(np.uint8)
    return {"image": image_to_url(image), "bounds": frame.corners()}


def _mercator(lat: Any) -> Any:
    return np.degrees(np.arcsinh(np.tan(np.radians(lat))))


def _interpolate(cells: Ints, heights_m: Floats, shape: tuple[int, int]) -> tuple[Floats, Floats]:
    """Every pixel's height, and its distance in pixels from the nearest that has a road."""
    count, total = (
        np.bincount(cells, weights, shape[0] * shape[1]).reshape(shape)
        for weights in (None, heights_m)
    )
    known = count > 0
    # Narrow blurs hold near roads, and ever weaker wide ones fill the gaps between them.
    weighted, weight = (
        sum(gaussian_filter(values, sigma) / sigma**2 for sigma in (1.5, 3, 6, 12, 24))
        for values in (total / np.maximum(count, 1), known.astype(np.float64))
    )
    ground_m = np.where(weight > 0, weighted / np.maximum(weight, 1e-30), heights_m.min())
    return ground_m, distance_transform_edt(~known)


def _shaded(ground_m: Floats, pixel_m: float) -> Floats:
    """Red, green and blue: tinted by height, and lit from the north-west."""
    level = (ground_m - ground_m.min()) / max(np.ptp(ground_m), _LEAST_SPAN_M)
    stops = np.linspace(0, 1, len(_TINTS))
    tint = np.dstack([np.interp(level, stops, channel) for channel in _TINTS.T])
    southward, eastward = np.gradient(ground_m, pixel_m)
    light = np.tanh(2.5 * (southward + eastward))
    shaded: Floats = tint + (light * np.where(light < 0, 26, 12))[..., None]
    return shaded.clip(0, 255)
