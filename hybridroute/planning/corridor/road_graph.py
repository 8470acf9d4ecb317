"""A network as the searches read it, whatever the car: worked out once, and shared by routers."""

import functools
import queue
import threading
import weakref
from typing import Any, NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.index import index_by
from hybridroute._compute.jit import subroutine
from hybridroute._compute.ragged import owners
from hybridroute._compute.stash import fingerprint, stashed
from hybridroute.network.conditions import Subject
from hybridroute.network.graph import RoadClass, WayFlag
from hybridroute.network.model import Network
from hybridroute.network.order import edge_order
from hybridroute.planning.corridor.manoeuvres import find_manoeuvres
from hybridroute.planning.corridor.shortcuts import Shortcuts, contract
from hybridroute.planning.request.road_state import STASHED_FROM_EDGES
from hybridroute.planning.request.trip import RoadTrait


class EdgeTable(NamedTuple):
    """What a network implies for each edge, and for each turn."""

    length_m: Floats
    rise_m: Floats
    altitude_m: Floats
    is_ferry: Bools
    traits: Ints  # RoadTrait bits
    is_remarkable: Bools  # whether a route along it may need a warning
    end_node: Ints
    turn_from: Ints
    manoeuvre: Ints  # of each turn
    first_turn_in: Ints  # the turns again, by the edge that they lead to
    turns_in: Ints
    first_link_end: Ints  # by node: link `n` has its tail there, or link `n - links` its head
    link_ends: Ints


class Driving(NamedTuple):
    """What the time and the energy of a move depend on."""

    length_m: Floats
    duration_s: Floats
    rise_m: Floats
    altitude_m: Floats
    kinetic_j_per_kg: Floats
    is_ferry: Bools
    turn_from: Ints
    turn_s: Floats
    turn_j_per_kg: Floats
    manoeuvre: Ints


@subroutine
def edge_seconds(driving: Driving, edge: int, top_mps: float) -> float:
    """The time on an edge under a top speed, which a ferry ignores."""
    least_s = 0.0 if driving.is_ferry[edge] else driving.length_m[edge] / top_mps
    return float(max(np.float64(driving.duration_s[edge]), least_s))


class RoadGraph:
    """Never changes once made, so threads can share it. Get it from `road_graph`."""

    def __init__(self, network: Network) -> None:
        links, edges, turns = network.links, network.edges, network.turns
        self.name = None  # under which its arrays are kept in the cache
        if len(edges.link) >= STASHED_FROM_EDGES:
            tables = network.ways.flags, network.ways.road_class, network.points, network.order
            self.name = fingerprint(links, edges, turns, network.conditions, *tables)
        self.way_traits = _way_traits(network)
        self.table = table = stashed(
            EdgeTable, self.name_of("edges"), lambda: _edge_table(network, self.way_traits)
        )
        self.shortcuts = stashed(
            Shortcuts, self.name_of("shortcuts"), lambda: _shortcuts(network, table.turn_from)
        )
        self.driving = Driving(
            table.length_m,
            edges.duration_s,
            table.rise_m,
            table.altitude_m,
            edges.kinetic_j_per_kg,
            table.is_ferry,
            table.turn_from,
            turns.duration_s,
            turns.kinetic_j_per_kg,
            table.manoeuvre,
        )
        self.node_count = len(table.first_link_end) - 1
        self.idle_workspaces: queue.SimpleQueue[Any] = queue.SimpleQueue()

    @functools.cached_property
    def fastest_mps(self) -> float:
        """The speed on the fastest road."""
        return float(speeds_mps(self.driving).max())

    def name_of(self, *parts: object) -> str | None:
        """The name in the cache of something that is made from this graph, if that is large."""
        return self.name and fingerprint(self.name, *parts)

    def links_at(self, node: int) -> list[tuple[int, float]]:
        """The links that end at a node, each with 0 if that is its tail and 1 if its head."""
        first, ends = self.table.first_link_end, self.table.link_ends
        count = len(ends) // 2
        return [(end % count, end // count) for end in ends[first[node] : first[node + 1]].tolist()]


def speeds_mps(driving: Driving, edges: Ints | slice = slice(None)) -> Floats:
    """The speed on some edges with no top speed; 0 on a ferry."""
    return driving.length_m[edges] / driving.duration_s[edges] * ~driving.is_ferry[edges]


_graphs: weakref.WeakKeyDictionary[Network, RoadGraph] = weakref.WeakKeyDictionary()
_making = threading.Lock()


def road_graph(network: Network) -> RoadGraph:
    """The network's graph, which lives as long as the network does."""
    with _making:
        if network not in _graphs:
            _graphs[network] = RoadGraph(network)
        return _graphs[network]


def _way_traits(network: Network) -> Ints:
    ways = network.ways
    traits: Ints = (
        RoadTrait.TOLLS.value * (ways.flags & WayFlag.TOLL.value > 0)
        + RoadTrait.MOTORWAYS.value * (ways.road_class == RoadClass.MOTORWAY)
        + RoadTrait.FERRIES.value * (ways.road_class == RoadClass.FERRY)
        + RoadTrait.UNPAVED.value * (ways.flags & WayFlag.UNPAVED.value > 0)
    )
    return traits.astype(np.uint8)


def _edge_table(network: Network, way_traits: Ints) -> EdgeTable:
    links, edges, height_m = network.links, network.edges, network.points.height_m
    tail_m = height_m[links.first_point[:-1]].astype(np.float64)[edges.link]
    head_m = height_m[links.first_point[1:] - 1].astype(np.float64)[edges.link]
    traits, turn_from = way_traits[links.way[edges.link]], owners(network.turns.first_out)
    turns_in = index_by(network.turns.to_edge.copy(), len(edges.link))
    nodes = np.concatenate([links.tail, links.head])
    link_ends = index_by(nodes, int(nodes.max()) + 1)
    return EdgeTable(
        length_m=links.length_m[edges.link],
        rise_m=np.where(edges.forward, head_m - tail_m, tail_m - head_m),
        altitude_m=((tail_m + head_m) / 2).astype(np.float32),
        is_ferry=traits & RoadTrait.FERRIES.value > 0,
        traits=traits,
        is_remarkable=_remarkable(network, turn_from),
        end_node=np.where(edges.forward, links.head[edges.link], links.tail[edges.link]),
        turn_from=turn_from,
        manoeuvre=find_manoeuvres(network, turn_from),
        first_turn_in=turns_in.first,
        turns_in=turns_in.arcs,
        first_link_end=link_ends.first,
        link_ends=link_ends.arcs,
    )


def _remarkable(network: Network, turn_from: Ints) -> Bools:
    link, turns, conditions = network.edges.link, network.turns, network.conditions
    found: Bools = network.ways.flags[network.links.way[link]] & WayFlag.RESTRICTED.value > 0
    found[turns.to_edge[turns.timed_ban | (link[turn_from] == link[turns.to_edge])]] = True
    if conditions:
        spots = conditions.spots
        found[spots.edge[conditions.subject[spots.condition] != Subject.SPEED]] = True
    return found


def _shortcuts(network: Network, turn_from: Ints) -> Shortcuts:
    """No shortcut leads from a public road into an enclave, so none leads through one."""
    order = edge_order(network.points, network.links) if network.order is None else network.order
    is_public = network.edges.enclave == 0
    is_used = ~is_public[turn_from] | is_public[network.turns.to_edge]
    return contract(order, network.turns, is_used)
