"""From a point on a link to the edges by which a car can leave it or reach it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hybridroute._arrays import Floats, Ints
from hybridroute.network.snapping import Snap
from hybridroute.planning.roads import Roads

_SAME_PLACE_M = 0.25

_Spot = tuple[int, float]  # a link, and a share of its length


class Anchors(NamedTuple):
    """Edges through one point, and how far along each the point lies."""

    edge: Ints
    share: Floats


def leg_anchors(
    roads: Roads, start: Snap, end: Snap, avoid: int
) -> Iterator[tuple[Anchors, Anchors]]:
    """The departures and the arrivals of a leg: first the best choice, then any last resort."""
    nodes = _node_at(roads, start), _node_at(roads, end)
    if nodes[0] is not None and nodes[0] == nodes[1]:
        here = _anchors(roads, [(start.link, start.fraction)], 0, leaving=True)
        yield here, here
    yield end_anchors(roads, start, end, avoid)
    if nodes != (None, None):
        starts, ends = (list(_spots(roads, snap)) for snap in (start, end))
        yield (
            _anchors(roads, starts, avoid, leaving=True),
            _anchors(roads, ends, avoid, leaving=False),
        )


def end_anchors(roads: Roads, start: Snap, end: Snap, avoid: int) -> tuple[Anchors, Anchors]:
    """The edges that lead away from one point, and those that lead to another."""
    spots = _spots(roads, start), _spots(roads, end)
    # A trip that starts where a private road meets a public one has no business on the first.
    own = {0}.union(*(each.values() for each in spots if 0 not in each.values()))
    starts, ends = ([spot for spot, enclave in each.items() if enclave in own] for each in spots)
    return (
        _anchors(roads, starts, avoid, leaving=True, skip=1.0),
        _anchors(roads, ends, avoid, leaving=False, skip=0.0),
    )


def _node_at(roads: Roads, snap: Snap) -> int | None:
    links = roads.network.links
    if min(snap.fraction, 1 - snap.fraction) * float(links.length_m[snap.link]) > _SAME_PLACE_M:
        return None
    return int((links.tail if snap.fraction < 0.5 else links.head)[snap.link])


def _spots(roads: Roads, snap: Snap) -> dict[_Spot, int]:
    """Each with its link's enclave. A point at a junction is on all the roads that meet there."""
    node = _node_at(roads, snap)
    first_edge, enclave = roads.network.links.first_edge, roads.network.edges.enclave
    return {
        (link, share): max(enclave[first_edge[link] : first_edge[link + 1]].tolist(), default=0)
        for link, share in ([(snap.link, snap.fraction)] if node is None else roads.links_at(node))
    }


def _anchors(
    roads: Roads, spots: list[_Spot], avoid: int, *, leaving: bool, skip: float = -1.0
) -> Anchors:
    """A car that starts has no past, so it never leaves on a copy of an edge."""
    first_edge, forward = roads.network.links.first_edge, roads.network.edges.forward
    edges, shares = [], []
    for link, fraction in spots:
        directions = set()
        for edge in range(first_edge[link], first_edge[link + 1]):
            is_forward = bool(forward[edge])
            share = fraction if is_forward else 1 - fraction
            is_copy = is_forward in directions
            directions.add(is_forward)
            if share != skip and not (leaving and is_copy) and not int(roads.traits[edge]) & avoid:
                edges.append(edge)
                shares.append(share)
    return Anchors(np.array(edges, np.int32), np.array(shares, np.float64))
