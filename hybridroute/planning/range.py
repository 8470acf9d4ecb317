"""How far a car gets with the engine off, one way and there and back."""

import math
from dataclasses import dataclass, field

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.errors import InputError
from hybridroute.network.enclaves import open_enclaves
from hybridroute.network.model import Network
from hybridroute.network.places.locate import Located
from hybridroute.physics.vehicle import Vehicle
from hybridroute.planning.answer.values import Waypoint
from hybridroute.planning.corridor.anchors import Anchors, end_anchors
from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.corridor.moves import Moves, road_curves, whole_edges
from hybridroute.planning.request.terms import Terms
from hybridroute.solver.bounds import charge_needed


@dataclass(frozen=True, eq=False)
class BaseRange:
    """The links that the car can drive to their end, and how far the farthest is by road."""

    origin: Waypoint
    vehicle: Vehicle
    charge: float
    network: Network = field(repr=False)
    one_way: Ints = field(repr=False)
    round_trip: Ints = field(repr=False)
    one_way_m: float
    round_trip_m: float
    warnings: tuple[str, ...] = ()

    def __eq__(self, other: object) -> bool:
        """Whether the figures are the same, and so are the links."""
        return isinstance(other, BaseRange) and self._values() == other._values()

    def __hash__(self) -> int:
        return hash(self._values())

    def _values(self) -> tuple[object, ...]:
        figures = self.origin, self.vehicle, self.charge, self.one_way_m, self.round_trip_m
        return *figures, self.one_way.tobytes(), self.round_trip.tobytes()


def find_range(car_network: CarNetwork, place: Located, charge: float) -> BaseRange:
    """Where the charge lasts, down to an empty battery."""
    vehicle, network, snap = car_network.powertrain.vehicle, car_network.network, place.snap
    if vehicle.kind == "ice":
        raise InputError(f"{vehicle.name} has no motor, so no range with the engine off.")
    leaving, returning = end_anchors(car_network, snap, snap, 0)
    table, turns, enclave = car_network.graph.table, network.turns, network.edges.enclave
    capacity_kwh, count = vehicle.battery_kwh, len(table.length_m)
    before, after, home = table.turn_from, turns.to_edge, count
    every_turn, nowhere = np.arange(len(after), dtype=np.int32), np.zeros(len(after))
    edge_kwh = _electric_kwh(car_network, whole_edges(np.arange(count)))
    turn_kwh = _electric_kwh(car_network, whole_edges(after)._replace(turn=every_turn, end=nowhere))
    potential_kwh = np.append(car_network.height_energy_kwh(np.arange(count)), 0.0)

    def allowed(ends: Ints, anchors: Anchors) -> Ints:
        """A trip crosses an enclave's border only at its own ends."""
        is_own = np.isin(enclave[ends], open_enclaves(network, anchors.edge))
        return np.flatnonzero((enclave[before] == enclave[after]) | is_own)

    # The room in the battery grows along a drive just as the charge needed grows against it.
    out = allowed(before, leaving)
    room_kwh = charge_needed(
        tail=np.append(after[out], leaving.edge),
        head=np.append(before[out], np.full_like(leaving.edge, home)),
        use=np.append(
            turn_kwh[out] + edge_kwh[after[out]], (1 - leaving.share) * edge_kwh[leaving.edge]
        ),
        potential=-potential_kwh,
        capacity=capacity_kwh,
        target=home,
        final=(1 - charge) * capacity_kwh,
    )[:count]
    # Here a node is the start of an edge.
    back = allowed(after, returning)
    need_kwh = charge_needed(
        tail=np.append(before[back], returning.edge),
        head=np.append(after[back], np.full_like(returning.edge, home)),
        use=np.append(
            edge_kwh[before[back]] + turn_kwh[back], returning.share * edge_kwh[returning.edge]
        ),
        potential=potential_kwh,
        capacity=capacity_kwh,
        target=home,
        final=0.0,
    )[:count]

    link, links = network.edges.link, network.links
    start_node = np.where(network.edges.forward, links.tail[link], links.head[link])
    need_at_node_kwh = np.full(car_network.graph.node_count, np.inf)
    np.minimum.at(need_at_node_kwh, start_node, need_kwh)
    one_way = np.unique(link[room_kwh < np.inf])
    round_trip = np.unique(link[room_kwh + need_at_node_kwh[table.end_node] <= capacity_kwh])
    distance_m = _distances_m(car_network, place, one_way)
    return BaseRange(
        Waypoint(place.label, snap.lat, snap.lon, snap.distance_m),
        vehicle,
        charge,
        network,
        one_way,
        round_trip,
        one_way_m=float(distance_m[one_way].max(initial=0.0)),
        round_trip_m=float(distance_m[round_trip].max(initial=0.0)),
        warnings=(*vehicle.assumed, *place.warnings),
    )


def _electric_kwh(car_network: CarNetwork, moves: Moves) -> Floats:
    """As in a zone, the engine stays off whatever the power."""
    in_zone = np.ones(len(moves.edge), np.bool_)
    return road_curves(car_network, moves, Terms((0.0,)), in_zone, math.inf)[0].most


def _distances_m(car_network: CarNetwork, place: Located, reached: Ints) -> Floats:
    """From the place to the far end of each link, along the links reached, in either direction."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    links, snap, home = car_network.network.links, place.snap, car_network.graph.node_count
    tail = np.append(links.tail[reached], [home, home])
    head = np.append(links.head[reached], [links.tail[snap.link], links.head[snap.link]])
    shares = np.array([snap.fraction, 1 - snap.fraction])
    length_m = np.append(links.length_m[reached], shares * links.length_m[snap.link])
    # scipy adds up parallel arcs, so only the shortest of each pair of nodes is given to it.
    by_length = np.argsort(length_m)
    _, first = np.unique((tail * (home + 1) + head)[by_length], return_index=True)
    kept = by_length[first]
    graph = csr_array((length_m[kept], (tail[kept], head[kept])), shape=(home + 1, home + 1))
    node_m = dijkstra(graph, directed=False, indices=home)
    return np.asarray(np.maximum(node_m[links.tail], node_m[links.head]))
