"""A plain Dijkstra over a network's edges and turns, which shares nothing with the router."""

import heapq
import itertools
import math
from dataclasses import dataclass


@dataclass
class Drive:
    edges: list
    turns: list
    distance_m: float
    duration_s: float
    kinetic_j_per_kg: float


class Oracle:
    def __init__(self, network):
        self.network = network
        self.edges, self.turns, self.links = (
            table._make(column.tolist() for column in table)
            for table in (network.edges, network.turns, network.links)
        )

    def edges_of(self, links):
        first = self.links.first_edge
        return [edge for link in links for edge in range(first[link], first[link + 1])]

    def originals(self, links):
        first_of = {}
        for edge in self.edges_of(links):
            first_of.setdefault((self.edges.link[edge], self.edges.forward[edge]), edge)
        return list(first_of.values())

    def enclave(self, edges):
        """Those of some edges' links, and their ways in."""
        found = [self.edges.enclave[e] for e in self.edges_of({self.edges.link[e] for e in edges})]
        table = self.network.enclaves
        for enclave in found:  # it grows as it goes
            found += table.way_in[slice(*table.first_way_in[enclave : enclave + 2])].tolist()
        return {0, *found}

    def length_m(self, edge):
        return self.links.length_m[self.edges.link[edge]]

    def line(self, edge):
        """The (lat, lon, height) of an edge's points, in the order of travel."""
        link, points = self.edges.link[edge], self.network.points
        rows = slice(*self.links.first_point[link : link + 2])
        line = list(
            zip(*(x[rows].tolist() for x in (points.lat, points.lon, points.height_m)), strict=True)
        )
        return line if self.edges.forward[edge] else line[::-1]

    def drive(self, starts, ends, *, shortest=False):
        """The best drive over the whole of one of `starts` to the end of one of `ends`, or None."""
        edges, turns, ends = self.edges, self.turns, set(ends)
        may_leave, may_enter = self.enclave(starts), self.enclave(ends)
        weight = self.length_m if shortest else edges.duration_s.__getitem__
        queue, came = sorted((weight(edge), edge, -1, -1) for edge in starts), {}
        while queue:
            cost, edge, before, by_turn = heapq.heappop(queue)
            if edge in came:
                continue
            came[edge] = before, by_turn
            if edge in ends:
                return self._trace(edge, came)
            for turn in range(turns.first_out[edge], turns.first_out[edge + 1]):
                after = turns.to_edge[turn]
                here, there = edges.enclave[edge], edges.enclave[after]
                may_cross = (
                    (here in may_leave and there in may_enter)
                    or (here and {here, there} <= may_leave)
                    or (there and {here, there} <= may_enter)
                )
                if after not in came and (here == there or may_cross):
                    step = weight(after) + (0 if shortest else turns.duration_s[turn])
                    heapq.heappush(queue, (cost + step, after, edge, turn))
        return None

    def _trace(self, edge, came):
        edges, turns = [edge], []
        while came[edges[0]][0] >= 0:
            turns.insert(0, came[edges[0]][1])
            edges.insert(0, came[edges[0]][0])

        def total(column):
            on_edges, on_turns = getattr(self.edges, column), getattr(self.turns, column)
            return sum(on_edges[e] for e in edges) + sum(on_turns[t] for t in turns)

        distance_m = sum(map(self.length_m, edges))
        return Drive(edges, turns, distance_m, total("duration_s"), total("kinetic_j_per_kg"))


class Driver(Oracle):
    """Drives a tests.maps.Map from letter to letter."""

    def __init__(self, town, network=None, **options):
        super().__init__(network or town.build(**options))
        self.letters = {town.position(letter): letter for letter in town.nodes}

    def letter(self, point):
        return self.letters.get((round(point[0], 7), round(point[1], 7)), "")

    def trip(self, origin, destination, **options):
        links = range(len(self.links.way))
        starts = [e for e in self.originals(links) if self.letter(self.line(e)[0]) == origin]
        ends = [e for e in self.edges_of(links) if self.letter(self.line(e)[-1]) == destination]
        return self.drive(starts, ends, **options)

    def path(self, origin, destination):
        """The letters along the shortest legal drive, or None. No penalty in time can hide one."""
        drive = self.trip(origin, destination, shortest=True)
        if drive is None:
            return None
        letters = (self.letter(point) for edge in drive.edges for point in self.line(edge))
        return "".join(letter for letter, _ in itertools.groupby(filter(None, letters)))

    def kmh(self, origin, destination):
        drive = self.trip(origin, destination)
        return 3.6 * drive.distance_m / drive.duration_s if drive else math.nan
