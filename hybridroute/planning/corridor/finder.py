"""All the roads that a trip can use within its limit on time, as one small graph."""

import itertools
import math
import queue
from dataclasses import dataclass, replace

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.errors import NoRouteError
from hybridroute.network.grid import CAN_ARRIVE, CAN_LEAVE
from hybridroute.network.places import Located
from hybridroute.planning.corridor.anchors import Anchors, leg_anchors
from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.corridor.leg_search import (
    END,
    START,
    LegCorridor,
    LegQuery,
    TurnGraph,
    Workspace,
    find_leg,
    new_workspace,
)
from hybridroute.planning.corridor.moves import Moves, stop_move
from hybridroute.planning.request.trip import Trip

_IN_ZONE = 128  # a bit that no RoadTrait has
ROUNDING_S = 1e-8  # so that the fastest route meets a limit of its own time, however it is summed


@dataclass(frozen=True)
class Corridor:
    """A trip's legs one after the other. The move at stop `n` has the edge `-1 - n`."""

    moves: Moves
    node_edge: Ints
    site: Ints  # of each node: its junction, numbered apart on each leg
    time_to_go_s: Floats
    target: int
    fastest: Ints  # the moves of the fastest way, or of the shortest
    time_limit_s: float


class CorridorFinder:
    """Lends each search a workspace, so that threads can share it and no search clears one."""

    def __init__(self, car_network: CarNetwork) -> None:
        network, turns = car_network.network, car_network.network.turns
        self._car_network = car_network
        self._by_time = TurnGraph(
            turns.first_out,
            turns.to_edge,
            car_network.turn_from,
            car_network.turns_into,
            turns.duration_s,
            car_network.duration_s,
            network.landmark_s,
            network.edges.enclave,
            car_network.traits,
            timed=True,
        )
        self._by_length = self._by_time._replace(edge_weight=car_network.length_m, timed=False)
        self._idle: queue.SimpleQueue[Workspace] = queue.SimpleQueue()

    def within(self, trip: Trip, max_delay: float) -> Corridor:
        """Every road on a route that is at most this much slower than the fastest."""
        if len(trip.places) == 2 or max_delay in (0.0, math.inf):
            extra_s = math.inf if max_delay == math.inf else 0.0
            legs = self._legs(trip, self._by_time, 1.0 if extra_s else 1 + max_delay, extra_s)
        else:  # any one leg may use up the delay of all
            fastest_s = _least_weight(self._legs(trip, self._by_time, 1.0, 0.0))
            legs = self._legs(trip, self._by_time, 1.0, max_delay * fastest_s)
        limit_s = math.inf if max_delay == math.inf else (1 + max_delay) * _least_weight(legs)
        return self._join(legs, limit_s + ROUNDING_S)

    def fixed_road(self, trip: Trip, fastest: Corridor) -> Moves | None:
        """The fastest or the shortest route. To a car with no motor, the zones are closed."""
        graph = self._by_time if trip.tariff.objective == "time" else self._by_length
        if trip.zones and not trip.battery.capacity:
            in_zone = trip.zones.links[self._car_network.network.edges.link]
            graph = graph._replace(traits=graph.traits | in_zone * np.uint8(_IN_ZONE))
        if graph is self._by_time:
            return fastest.moves.take(fastest.fastest)
        try:
            legs = self._legs(replace(trip, avoid=trip.avoid | _IN_ZONE), graph, 1.0, 0.0)
        except NoRouteError:
            return None
        corridor = self._join(legs, math.inf)
        return corridor.moves.take(corridor.fastest)

    def fastest_between(self, first_edge: int, last_edge: int) -> Ints | None:
        """The edges of the fastest way from the middle of one edge to the middle of another."""
        start, end = (
            Anchors(np.array([edge], np.int32), np.full(1, 0.5)) for edge in (first_edge, last_edge)
        )
        space = self._workspace()
        leg = find_leg(self._by_time, LegQuery(start, end, avoid=0, factor=1.0, extra=0.0), space)
        self._idle.put(space)
        return leg.moves.edge[leg.best] if leg else None

    def _workspace(self) -> Workspace:
        try:
            return self._idle.get_nowait()
        except queue.Empty:
            return new_workspace(self._by_time)

    def _legs(self, trip: Trip, graph: TurnGraph, factor: float, extra: float) -> list[LegCorridor]:
        space = self._workspace()
        legs = []
        for start, end in itertools.pairwise(trip.places):
            for anchors in leg_anchors(self._car_network, start.snap, end.snap, trip.avoid):
                if leg := find_leg(graph, LegQuery(*anchors, trip.avoid, factor, extra), space):
                    break
            if leg is None:
                self._idle.put(space)
                raise NoRouteError(self._no_road(start, end, trip.avoid))
            legs.append(leg)
        self._idle.put(space)  # not after an interrupt, which may have left it dirty
        return legs

    def _no_road(self, start: Located, end: Located, avoid: int) -> str:
        reach = self._car_network.network.grid.reach
        advice = "Avoid fewer kinds of road" if avoid else "Check both places"
        for place, needed in ((start, CAN_LEAVE), (end, CAN_ARRIVE)):
            if not reach[place.snap.link] & needed:
                advice = f"The roads at {place.label} are cut off. Choose another place"
        return (
            f"No road that a car may use leads from {start.label} to {end.label}. "
            f"{advice}, or build a network of a larger area."
        )

    def _join(self, legs: list[LegCorridor], time_limit_s: float) -> Corridor:
        parts: list[Moves] = []
        sites: list[Ints] = []
        best: list[Ints] = []
        to_go_s = []
        nodes = moves = 0
        for number, leg in enumerate(legs):
            if number:
                parts.append(stop_move(nodes - len(sites[-1]) + END, nodes + START, number - 1))
                best.append(np.array([moves], np.int32))
                moves += 1
            for ends in (leg.moves.tail, leg.moves.head):
                ends += nodes  # in place, as a leg can be large
            parts.append(leg.moves)
            site = self._car_network.end_node[leg.node_edge] + number * self._car_network.node_count
            site[START], site[END] = -1 - 2 * number, -2 - 2 * number
            sites.append(site)
            to_go_s.append(leg.weight_to_go + _least_weight(legs[number + 1 :]))
            best.append(leg.best + moves)
            nodes, moves = nodes + len(site), moves + len(leg.moves.tail)
        return Corridor(
            parts[0] if len(parts) == 1 else Moves(*map(np.concatenate, zip(*parts, strict=True))),
            np.concatenate([leg.node_edge for leg in legs]),
            np.concatenate(sites),
            np.concatenate(to_go_s),
            nodes - len(sites[-1]) + END,
            np.concatenate(best),
            time_limit_s,
        )


def _least_weight(legs: list[LegCorridor]) -> float:
    return float(sum(leg.weight_to_go[START] for leg in legs))
