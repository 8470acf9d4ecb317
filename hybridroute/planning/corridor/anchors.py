"""From a point on a link to the edges by which a car can leave it or reach it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.network.snapping import Snap
from hybridroute.planning.corridor.car_network import CarNetwork

_SAME_PLACE_M = 0.25

_Spot = tuple[int, float]  # a link, and a share of its length


class Anchors(NamedTuple):
    """Edges through one point, and how far along each the point lies."""

    edge: Ints
    share: Floats


def leg_anchors(
    car_network: CarNetwork, start: Snap, end: Snap, avoid: int
) -> Iterator[tuple[Anchors, Anchors]]:
    """The departures and the arrivals of a leg: first the best choice, then any last resort."""
    nodes = _node_at(car_network, start), _node_at(car_network, end)
    if nodes[0] is not None and nodes[0] == nodes[1]:
        here = _anchors(car_network, [(start.link, start.fraction)], 0, leaving=True)
        yield here, here
    yield end_anchors(car_network, start, end, avoid)
    if nodes != (None, None):
        starts, ends = (list(_spots(car_network, snap)) for snap in (start, end))
        yield (
            _anchors(car_network, starts, avoid, leaving=True),
            _anchors(car_network, ends, avoid, leaving=False),
        )


def end_anchors(
    car_network: CarNetwork, start: Snap, end: Snap, avoid: int
) -> tuple[Anchors, Anchors]:
    """The edges that lead away from one point, and those that lead to another."""
    spots = _spots(car_network, start), _spots(car_network, end)
    # A trip that starts where a private road meets a public one has no business on the first.
    own = {0}.union(*(each.values() for each in spots if 0 not in each.values()))
    starts, ends = ([spot for spot, enclave in each.items() if enclave in own] for each in spots)
    return (
        _anchors(car_network, starts, avoid, leaving=True, skip=1.0),
        _anchors(car_network, ends, avoid, leaving=False, skip=0.0),
    )


def _node_at(car_network: CarNetwork, snap: Snap) -> int | None:
    links = car_network.network.links
    if min(snap.fraction, 1 - snap.fraction) * float(links.length_m[snap.link]) > _SAME_PLACE_M:
        return None
    return int((links.tail if snap.fraction < 0.5 else links.head)[snap.link])


def _spots(car_network: CarNetwork, snap: Snap) -> dict[_Spot, int]:
    """Each with its link's enclave. A point at a junction is on all the roads that meet there."""
    node = _node_at(car_network, snap)
    first_edge, enclave = car_network.network.links.first_edge, car_network.network.edges.enclave
    return {
        (link, share): max(enclave[first_edge[link] : first_edge[link + 1]].tolist(), default=0)
        for link, share in (
            [(snap.link, snap.fraction)] if node is None else car_network.links_at(node)
        )
    }


def _anchors(
    car_network: CarNetwork, spots: list[_Spot], avoid: int, *, leaving: bool, skip: float = -1.0
) -> Anchors:
    """A car that starts has no past, so it never leaves on a copy of an edge."""
    first_edge, forward = car_network.network.links.first_edge, car_network.network.edges.forward
    edges, shares = [], []
    for link, fraction in spots:
        directions = set()
        for edge in range(first_edge[link], first_edge[link + 1]):
            is_forward = bool(forward[edge])
            share = fraction if is_forward else 1 - fraction
            is_copy = is_forward in directions
            directions.add(is_forward)
            if (
                share != skip
                and not (leaving and is_copy)
                and not int(car_network.traits[edge]) & avoid
            ):
                edges.append(edge)
                shares.append(share)
    return Anchors(np.array(edges, np.int32), np.array(shares, np.float64))
