"""The node ids of the osmnx graph that a network was built from.

`BaseNetwork.graph_node` has the id of each point, or NO_NODE between the graph's nodes.
"""

from itertools import groupby

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.errors import InputError
from hybridroute.network.base import BaseNetwork
from hybridroute.network.earth import shares_along

NO_NODE = np.iinfo(np.int64).min

_AT_NODE_M = 0.3


def node_position(network: BaseNetwork, node: int) -> tuple[float, float]:
    """The (lat, lon) of one of the graph's nodes."""
    if network.graph_node is None:
        raise InputError(
            f"A place can be a node's id, such as {node}, only on a network that was built from an "
            "osmnx graph. Give an address or (lat, lon)."
        )
    points = np.flatnonzero(network.graph_node == node)
    if node == NO_NODE or not len(points):
        raise InputError(f"The graph has no node {node} on a road that a car may use.")
    return network.points.lat.item(points[0]), network.points.lon.item(points[0])


def nodes_along(network: BaseNetwork, edges: Ints, start: Floats, end: Floats) -> list[int]:
    """The nodes that a drive passes, from a share of each edge to another. Stops are below 0.

    On a network that came from no graph, they are those of its own `to_osmnx()`.
    """
    links, points, found = network.links, network.points, list[int]()
    for edge, first, last in zip(edges.tolist(), start.tolist(), end.tolist(), strict=True):
        if edge < 0:
            continue
        link = network.edges.link[edge]
        rows = slice(*links.first_point[link : link + 2])
        if network.graph_node is None:
            nodes, shares = np.array([links.tail[link], links.head[link]]), np.array([0.0, 1.0])
        else:
            nodes, shares = (
                network.graph_node[rows],
                shares_along(points.lon[rows], points.lat[rows]),
            )
        if not network.edges.forward[edge]:
            nodes, shares = nodes[::-1], 1 - shares[::-1]
        slack = _AT_NODE_M / links.length_m[link]
        passed = (first - slack <= shares) & (shares <= last + slack) & (nodes != NO_NODE)
        found += nodes[passed].tolist()
    return [node for node, _ in groupby(found)]
