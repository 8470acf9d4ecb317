"""The roads, water and names around a route, thinned and packed for the page to draw."""

from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.ragged import ranges
from hybridroute.export.map.box import Box
from hybridroute.export.map.polyline import encode_lines
from hybridroute.export.map.water import water_scene
from hybridroute.network.addresses.book import towns
from hybridroute.network.earth import narrowing, steps_m
from hybridroute.network.graph import WayFlag
from hybridroute.network.grid import links_within
from hybridroute.network.model import Network

MAX_LINKS = 75_000
MAX_TOWNS = 600
MAX_STREET_NAMES = 1_500

# By road class: how far from the route a road is worth drawing, against a residential street.
_WORTH = np.array([64, 48, 32, 16, 8, 2, 1, 0.9, 0.3, 0.25, 24])
_NEAR_DEG = 0.005  # within about this distance, only the class counts
_TOLERANCE_DEG = 2e-5
_NAMED_LINK_M = 60.0


def link_starts(network: Network, links: Ints) -> Floats:
    """Rows of longitude and latitude."""
    first = network.links.first_point[links]
    return np.column_stack([network.points.lon[first], network.points.lat[first]])


def basemap(
    network: Network, box: Box, *, near: Floats | None = None, reach: Ints | None = None
) -> dict[str, Any]:
    """What lies in a box. If that is too much, minor roads go, first those far from `near`.

    `near` has rows of longitude and latitude. `reach` gives every link of the network a level,
    which the page shows as a colour.
    """
    links = links_within(network.grid, *box)
    away_deg = _NEAR_DEG + _distances_deg(link_starts(network, links), near)
    worth = _WORTH[network.ways.road_class[network.links.way[links]]]
    inside = [
        town._asdict()
        for town in towns(network.addresses)
        if box.west <= town.lon <= box.east and box.south <= town.lat <= box.north
    ]
    return {
        "roads": _road_groups(network, _least(links, away_deg / worth), reach),
        "water": water_scene(network.water, box),
        "towns": inside[:MAX_TOWNS],
        "streets": _street_names(network, links[np.lexsort([-worth, away_deg])]),
    }


def _distances_deg(lon_lat: Floats, near: Floats | None) -> Floats:
    if near is None:
        return np.zeros(len(lon_lat))
    squeeze = [float(narrowing(near[0, 1])), 1.0]
    sample = near[:: 1 + len(near) // 300]
    return np.asarray(KDTree(sample * squeeze).query(lon_lat * squeeze)[0])


def _least(links: Ints, rank: Floats) -> Ints:
    """Up to MAX_LINKS links, those of least rank."""
    if len(links) <= MAX_LINKS:
        return links
    # Links that tie go together, or half the area would have a class and half would not.
    kept: Ints = links[rank < np.partition(rank, MAX_LINKS)[MAX_LINKS]]
    return kept if len(kept) else links[rank == rank.min()][:MAX_LINKS]


def _road_groups(network: Network, links: Ints, reach: Ints | None) -> list[dict[str, Any]]:
    way = network.links.way[links]
    styles = np.column_stack(
        [
            network.ways.road_class[way],
            network.ways.flags[way] & int(WayFlag.TUNNEL) > 0,
            np.zeros_like(links) if reach is None else reach[links],
        ]
    )
    distinct, style_of_link = np.unique(styles, axis=0, return_inverse=True)
    return [
        {"road_class": road_class, "tunnel": tunnel, "reach": level}
        | _packed(network, links[style_of_link.ravel() == style])
        for style, (road_class, tunnel, level) in enumerate(distinct.tolist())
    ]


def _packed(network: Network, links: Ints) -> dict[str, str]:
    first = network.links.first_point[links]
    sizes = network.links.first_point[links + 1] - first
    points = ranges(first, sizes)
    lines = shapely.linestrings(
        network.points.lon[points],
        network.points.lat[points],
        indices=np.repeat(np.arange(len(links)), sizes),
    )
    return encode_lines(shapely.simplify(lines, _TOLERANCE_DEG, preserve_topology=False))


def _street_names(network: Network, links: Ints) -> list[dict[str, Any]]:
    """A name in the middle of the first long link of each way, turned to lie along it."""
    way = network.links.way[links]
    is_named = network.ways.name.first_byte[way + 1] > network.ways.name.first_byte[way]
    links = links[is_named & (network.links.length_m[links] >= _NAMED_LINK_M)]
    firsts = np.sort(np.unique(network.links.way[links], return_index=True)[1])
    names = []
    for link in links[firsts[:MAX_STREET_NAMES]]:
        middle = int(network.links.first_point[link : link + 2].sum()) // 2
        lon, lat = (values[middle - 1 : middle + 1] for values in network.points[:2])
        east, north = steps_m(lon, lat)[:, 0]
        names.append(
            {
                "name": network.ways.name.get(network.links.way[link]),
                "lat": round(float(lat.mean()), 5),
                "lon": round(float(lon.mean()), 5),
                "angle": (round(np.degrees(np.arctan2(-north, east))) + 90) % 180 - 90,
            }
        )
    return names
