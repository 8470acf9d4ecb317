"""One trip's roads: its fastest path, its lightest ones, and its corridor."""

import contextlib
import functools
import itertools
import queue
import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.trace import trace
from hybridroute._compute.vectors import WIDTH
from hybridroute.errors import NoRouteError
from hybridroute.network.grid import CAN_ARRIVE, CAN_LEAVE
from hybridroute.network.places.locate import Located
from hybridroute.planning.corridor.anchors import Anchors, LegQuery, leg_anchors, leg_query
from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.corridor.lanes import TICK, TIME, LaneChoice, Lanes, weigh_lanes
from hybridroute.planning.corridor.leg_search import (
    END,
    START,
    Workspace,
    flood,
    lightest_path,
    new_workspace,
)
from hybridroute.planning.corridor.moves import Moves, stop_move
from hybridroute.planning.corridor.potentials import TurnGraph, aim
from hybridroute.planning.corridor.road_graph import Driving
from hybridroute.planning.corridor.shortcuts import Shortcuts
from hybridroute.planning.request.trip import Trip

_LANES_KEPT = 6
_NO_LINKS = np.zeros(0, np.bool_)
_NO_BOUND = -1e9
_NO_WAY = np.full(WIDTH, -np.inf)


class Corridor(NamedTuple):
    """A small graph of its own, from START to `target`, with the legs one after the other."""

    moves: Moves
    node_edge: Ints
    site: Ints  # of each node: its junction, numbered apart on each leg
    target: int


class _Leg(NamedTuple):
    """The first arguments of each kernel."""

    turn_graph: TurnGraph
    driving: Driving
    shortcuts: Shortcuts
    lanes: Lanes
    query: LegQuery


class CorridorFinder:
    """Keeps one car's lanes, and lends each trip a workspace. Threads can share it."""

    def __init__(self, car_network: CarNetwork) -> None:
        network, table = car_network.network, car_network.graph.table
        self.car_network = car_network
        self.turn_graph = TurnGraph(
            network.turns.first_out,
            network.turns.to_edge,
            table.first_turn_in,
            table.turns_in,
            network.edges.enclave,
            network.edges.link,
        )
        self._weigh = functools.lru_cache(_LANES_KEPT)(functools.partial(weigh_lanes, car_network))
        self._weighing = threading.Lock()

    def lanes(self, choice: LaneChoice) -> Lanes:
        """They are weighed when first asked for, and by one thread only."""
        with self._weighing:
            return self._weigh(choice)

    @contextlib.contextmanager
    def searching(self) -> Iterator["LegSearch"]:
        """A search with memory of its own."""
        idle = self.car_network.graph.idle_workspaces
        try:
            space = idle.get_nowait()
        except queue.Empty:
            space = new_workspace(self.turn_graph)
        try:
            yield LegSearch(self, space)
        finally:
            idle.put(space)

    def fastest_between(self, choice: LaneChoice, first_edge: int, last_edge: int) -> Ints | None:
        """The edges of the fastest way from the middle of one edge to the middle of another."""
        start, end = (
            Anchors(np.array([edge], np.int32), np.full(1, 0.5)) for edge in (first_edge, last_edge)
        )
        with self.searching() as search:
            path = search.path(choice, leg_query(self.car_network.network, start, end), TIME)
        return path.edge if path else None


class LegSearch:
    """Runs the kernels on one leg after another. It aims anew only when leg or lanes change."""

    def __init__(self, finder: CorridorFinder, space: Workspace) -> None:
        self.car_network = finder.car_network
        self._finder, self._space = finder, space
        self._aimed: tuple[LaneChoice, _Leg] | None = None

    def path(
        self,
        choice: LaneChoice,
        query: LegQuery,
        lane: int,
        is_barred: Bools = _NO_LINKS,
        *,
        is_sensible: bool = False,
    ) -> Moves | None:
        """The lightest path in a lane, if there is any."""
        space, exit_ticks = self._space, choice.exit_ticks if is_sensible else 0.0
        if not (len(query.departures.edge) and len(query.arrivals.edge)):
            return None
        leg = self._aim(choice, query)
        if leg.lanes.is_off[lane] or not lightest_path(*leg, space, lane, exit_ticks, is_barred):
            return None
        space.moves.head[START] = -1
        nodes = trace(END, space.moves.tail, space.moves.head, space.potentials.stack)
        return space.moves.take(nodes[::-1])

    def least(self, choice: LaneChoice, query: LegQuery) -> Floats:
        """No path weighs less than this in each lane, in seconds or kWh."""
        leg = self._aim(choice, query)
        flood(*leg, self._space, _NO_WAY, 0)
        return np.where(leg.lanes.is_off, _NO_BOUND, self._space.ticks[END] * TICK)

    def corridor(
        self, choice: LaneChoice, query: LegQuery, limit: Floats, max_nodes: int
    ) -> tuple[Moves, Ints] | None:
        """The moves within the limits, and the edge of each node; None if those are too many."""
        space, leg = self._space, self._aim(choice, query)
        limit_ticks = np.where(leg.lanes.is_off, np.inf, limit / TICK)
        nodes, count = flood(*leg, space, limit_ticks, max_nodes)
        if nodes > max_nodes:
            return None
        return space.moves.first(count), space.node_edge[:nodes].copy()

    def _aim(self, choice: LaneChoice, query: LegQuery) -> _Leg:
        if self._aimed and self._aimed[0] == choice and self._aimed[1].query is query:
            return self._aimed[1]
        finder, graph = self._finder, self.car_network.graph
        leg = _Leg(finder.turn_graph, graph.driving, graph.shortcuts, finder.lanes(choice), query)
        aim(*leg, self._space.potentials)
        self._aimed = choice, leg
        return leg


class TripRoads:
    """The legs of one trip. Making it raises NoRouteError if no road joins two of its places."""

    def __init__(self, search: LegSearch, trip: Trip, choice: LaneChoice) -> None:
        self.car_network, self.trip, self.choice = search.car_network, trip, choice
        self._search = search
        self._queries: list[LegQuery] = []
        self._least: dict[LaneChoice, Floats] = {}
        paths = [self._add_leg(choice, *ends) for ends in itertools.pairwise(trip.places)]
        self.fastest = _joined_paths(paths)  # that leaves a motorway only where that pays

    def path(
        self,
        choice: LaneChoice,
        lane: int,
        is_barred: Bools = _NO_LINKS,
        *,
        is_sensible: bool = False,
    ) -> Moves | None:
        """The lightest path in a lane, if there is any."""
        paths = [
            self._search.path(choice, query, lane, is_barred, is_sensible=is_sensible)
            for query in self._queries
        ]
        return _joined_paths([path for path in paths if path]) if all(paths) else None

    def least(self, choice: LaneChoice) -> Floats:
        """For each leg and lane, a weight that no path is under."""
        if choice not in self._least:
            legs = [self._search.least(choice, query) for query in self._queries]
            self._least[choice] = np.array(legs)
        return self._least[choice]

    def corridor(self, choice: LaneChoice, limit: Floats, max_nodes: int) -> Corridor | None:
        """All moves on a path within each lane's limit; None if a leg has more than `max_nodes`."""
        least, graph = self.least(choice), self.car_network.graph
        spare = limit - least.sum(axis=0)  # any one leg may use it all up
        parts, node_edges, sites, nodes, end = [], [], [], 0, END
        for number, query in enumerate(self._queries):
            leg = self._search.corridor(choice, query, least[number] + spare, max_nodes)
            if leg is None:
                return None
            moves, node_edge = leg
            if number:
                parts.append(stop_move(end, nodes + START, number - 1))
                moves = moves._replace(tail=moves.tail + nodes, head=moves.head + nodes)
            site = graph.table.end_node[node_edge] + number * graph.node_count
            site[START], site[END] = -1 - 2 * number, -2 - 2 * number
            parts.append(moves)
            node_edges.append(node_edge)
            sites.append(site)
            nodes, end = nodes + len(node_edge), nodes + END
        if len(parts) == 1:
            return Corridor(parts[0], node_edges[0], sites[0], end)
        return Corridor(Moves.joined(parts), np.concatenate(node_edges), np.concatenate(sites), end)

    def _add_leg(self, choice: LaneChoice, start: Located, end: Located) -> Moves:
        car_network, trip = self.car_network, self.trip
        for anchors in leg_anchors(car_network, start.snap, end.snap, trip.avoid):
            query = leg_query(car_network.network, *anchors)
            if path := self._search.path(choice, query, TIME, is_sensible=True):
                self._queries.append(query)
                return path
        reach = car_network.network.grid.reach
        advice = "Avoid fewer kinds of road" if trip.avoid else "Check both places"
        for place, needed in ((start, CAN_LEAVE), (end, CAN_ARRIVE)):
            if not reach[place.snap.link] & needed:
                advice = f"The roads at {place.label} are cut off. Choose another place"
        raise NoRouteError(
            f"No road that a car may use leads from {start.label} to {end.label}. "
            f"{advice}, or build a network of a larger area."
        )


def _joined_paths(paths: list[Moves]) -> Moves:
    parts = paths[:1]
    for stop, path in enumerate(paths[1:]):
        parts += [stop_move(END, START, stop), path]
    return Moves.joined(parts) if len(parts) > 1 else parts[0]
