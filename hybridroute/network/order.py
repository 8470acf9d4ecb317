"""The order in which the hierarchy contracts a network's edges. Any order gives right answers."""

import numpy as np

from hybridroute._compute.arrays import Ints
from hybridroute._compute.dissection import dissect
from hybridroute._compute.ragged import ranges
from hybridroute.network.earth import plane_m
from hybridroute.network.graph import Links, Points


def edge_order(points: Points, links: Links) -> Ints:
    """All edges, with those that join large parts of the network last."""
    ends = np.column_stack([links.tail, links.head])
    point = np.zeros(int(ends.max()) + 1, np.int32)
    point[links.tail], point[links.head] = links.first_point[:-1], links.first_point[1:] - 1
    places_m = plane_m(points.lon[point], points.lat[point], float(points.lat[point].mean()))
    edge_counts = np.diff(links.first_edge)
    order = dissect(ends, edge_counts.clip(1), places_m)
    return ranges(links.first_edge[order], edge_counts[order]).astype(np.int32)
