"""From a point on a link to the edges by which a car can leave it or reach it."""

from typing import NamedTuple

import numpy as np

from hybridroute._arrays import Floats, Ints
from hybridroute.network.snapping import Snap
from hybridroute.planning.roads import Roads

_SAME_PLACE_M = 0.25


class Anchors(NamedTuple):
    """Edges through one point, and how far along each the point lies."""

    edge: Ints
    share: Floats


def leg_anchors(roads: Roads, start: Snap, end: Snap, avoid: int) -> tuple[Anchors, Anchors]:
    """The departures and the arrivals of a leg."""
    node = _node_at(roads, start)
    if node is not None and node == _node_at(roads, end):
        here = _anchors(roads, [(start.link, start.fraction)], 0, leaving=True)
        return here, here
    return departures(roads, start, avoid), arrivals(roads, end, avoid)


def departures(roads: Roads, snap: Snap, avoid: int) -> Anchors:
    """A car that starts here has no past, so it never starts on a copy of an edge."""
    return _anchors(roads, _links_through(roads, snap), avoid, leaving=True, skip=1.0)


def arrivals(roads: Roads, snap: Snap, avoid: int) -> Anchors:
    """A car may arrive on any copy of an edge."""
    return _anchors(roads, _links_through(roads, snap), avoid, leaving=False, skip=0.0)


def _node_at(roads: Roads, snap: Snap) -> int | None:
    links = roads.network.links
    if min(snap.fraction, 1 - snap.fraction) * links.length_m[snap.link] > _SAME_PLACE_M:
        return None
    return int((links.tail if snap.fraction < 0.5 else links.head)[snap.link])


def _links_through(roads: Roads, snap: Snap) -> list[tuple[int, float]]:
    """A point at a junction is on all its roads, whichever of them it snapped to."""
    node = _node_at(roads, snap)
    return [(snap.link, snap.fraction)] if node is None else roads.links_at(node)


def _anchors(
    roads: Roads, links: list[tuple[int, float]], avoid: int, *, leaving: bool, skip: float = -1.0
) -> Anchors:
    first_edge, forward = roads.network.links.first_edge, roads.network.edges.forward
    edges, shares = [], []
    for link, fraction in links:
        directions = set()
        for edge in range(first_edge[link], first_edge[link + 1]):
            is_forward = bool(forward[edge])
            share = fraction if is_forward else 1 - fraction
            is_copy = is_forward in directions
            directions.add(is_forward)
            if share != skip and not (leaving and is_copy) and not roads.traits[edge] & avoid:
                edges.append(edge)
                shares.append(share)
    return Anchors(np.array(edges, np.int32), np.array(shares, np.float64))
