"""From a point on a link to the edges by which a car can leave it or reach it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.jit import subroutine
from hybridroute.network.enclaves import open_enclaves
from hybridroute.network.model import Network
from hybridroute.network.places.snapping import Snap
from hybridroute.planning.corridor.car_network import CarNetwork

_SAME_PLACE_M = 0.25

_Spot = tuple[int, float]  # a link, and a share of its length


class Anchors(NamedTuple):
    """Edges through one point, and how far along each the point lies."""

    edge: Ints
    share: Floats


class LegQuery(NamedTuple):
    """The two ends of a leg, and the enclaves that it may use at each, in rising order from 0."""

    departures: Anchors
    arrivals: Anchors
    leaving: Ints
    entering: Ints


def leg_query(network: Network, departures: Anchors, arrivals: Anchors) -> LegQuery:
    """The leg between two sets of edges."""
    leaving, entering = (open_enclaves(network, each.edge) for each in (departures, arrivals))
    return LegQuery(departures, arrivals, leaving, entering)


@subroutine
def is_among(enclave: int, enclaves: Ints) -> bool:
    """`in`, for kernels."""
    found = False
    for other in enclaves:
        found |= other == enclave
    return found


@subroutine
def may_cross(query: LegQuery, before: int, after: int) -> bool:
    """A leg leaves only the enclaves at its start, and enters only those at its end."""
    if before == after:
        return True
    leaves, enters = is_among(before, query.leaving), is_among(after, query.entering)
    goes_out = before != 0 and leaves and is_among(after, query.leaving)
    goes_in = after != 0 and enters and is_among(before, query.entering)
    return (leaves and enters) or goes_out or goes_in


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
    node, enclave = _node_at(car_network, snap), car_network.network.edges.enclave
    spots = [(snap.link, snap.fraction)] if node is None else car_network.graph.links_at(node)
    return {
        (link, share): max(map(enclave.item, _open_edges(car_network, link)), default=-1)
        for link, share in spots
    }


def _open_edges(car_network: CarNetwork, link: int) -> list[int]:
    first_edge, is_closed = car_network.network.links.first_edge, car_network.roads.closed_edges
    edges = range(first_edge.item(link), first_edge.item(link + 1))
    return [edge for edge in edges if not is_closed[edge]]


def _anchors(
    car_network: CarNetwork, spots: list[_Spot], avoid: int, *, leaving: bool, skip: float = -1.0
) -> Anchors:
    """A car that starts has no past, so it never leaves on a copy of an edge."""
    forward, traits = car_network.network.edges.forward, car_network.graph.table.traits
    edges, shares = [], []
    for link, fraction in spots:
        directions = set()
        for edge in _open_edges(car_network, link):
            is_forward = forward.item(edge)
            share = fraction if is_forward else 1 - fraction
            is_copy = is_forward in directions
            directions.add(is_forward)
            if share != skip and not (leaving and is_copy) and not traits.item(edge) & avoid:
                edges.append(edge)
                shares.append(share)
    return Anchors(np.array(edges, np.int32), np.array(shares, np.float64))
