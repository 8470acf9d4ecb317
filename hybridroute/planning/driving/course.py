"""A fixed road as a list of stretches, each with its curve and its shape on the map."""

import bisect
import functools
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute.network.earth import Coordinate, apart_m
from hybridroute.network.graph import RoadClass
from hybridroute.network.model import Network
from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.corridor.moves import Moves, in_zones, move_curves
from hybridroute.planning.request.terms import true_terms
from hybridroute.planning.request.trip import Trip
from hybridroute.solver.curves import Curves


class Shapes(NamedTuple):
    """Where each stretch runs. A stop has no coordinates."""

    way_id: Sequence[int | None]
    name: Sequence[str]
    is_ferry: Bools
    coordinates: Sequence[tuple[Coordinate, ...]]


@dataclass(frozen=True)
class Course:
    """A road, with one entry for each stretch in every array. Energies are in kWh.

    A stop is a stretch of no length. Its curve is its plug: it can charge by `-least`, and its
    "fuel" is only the rate that the objective puts on that charge.
    """

    distance_m: Floats
    duration_s: Floats
    rise_m: Floats
    curves: Curves
    engine_off: Bools  # in a zone; the curve there is a single point with no fuel
    stop: Ints  # the number of the stop, or -1 on the road
    find_shapes: Callable[[], Shapes]
    moves: Moves | None = None  # one for each stretch; None on a recorded track

    @functools.cached_property
    def shapes(self) -> Shapes:
        """The shape of each stretch."""
        return self.find_shapes()


def course_of(
    car_network: CarNetwork, trip: Trip, moves: Moves, cruise_mps: float = math.inf
) -> Course:
    """The course along the moves of a path."""
    terms = true_terms(trip, car_network.powertrain.rates.tolist())
    curves, duration_s = move_curves(car_network, trip, moves, terms, cruise_mps)
    edges, share = np.maximum(moves.edge, 0), moves.end - moves.start
    return Course(
        distance_m=share * car_network.graph.table.length_m[edges],
        duration_s=duration_s,
        rise_m=share * car_network.graph.table.rise_m[edges],
        curves=curves,
        engine_off=in_zones(car_network, trip, moves),
        stop=np.maximum(-1 - moves.edge, -1),
        find_shapes=functools.partial(_shapes, car_network.network, moves),
        moves=moves,
    )


def _shapes(network: Network, moves: Moves) -> Shapes:
    edges = np.maximum(moves.edge, 0)
    link, forward = network.edges.link[edges], network.edges.forward[edges]
    first, after = network.links.first_point[link], network.links.first_point[link + 1]
    ends = np.cumsum(after - first)
    # Each line's points count up from its first, or down from its last.
    origin = np.where(forward, after - ends, first + ends - 1)
    step = np.repeat(np.where(forward, 1, -1), after - first)
    point = np.repeat(origin, after - first) + step * np.arange(len(step))
    points = tuple(zip(*(column[point].tolist() for column in network.points), strict=True))
    lines = [points[start:end] for start, end in itertools.pairwise([0, *ends.tolist()])]
    for at in np.flatnonzero(moves.end - moves.start < 1).tolist():
        lines[at] = _cut(lines[at], moves.start.item(at), moves.end.item(at))
    for at in np.flatnonzero(moves.edge < 0).tolist():
        lines[at] = ()

    way = network.links.way[link]
    return Shapes(
        way_id=network.ways.osm_id[way].tolist(),
        name=network.ways.name.take(way),
        is_ferry=network.ways.road_class[way] == RoadClass.FERRY.value,
        coordinates=lines,
    )


def _cut(points: Sequence[Coordinate], start: float, end: float) -> tuple[Coordinate, ...]:
    """The part of a line between two shares of its length."""
    steps_m = (apart_m(*pair) for pair in itertools.pairwise((lat, lon) for lon, lat, _ in points))
    along_m = [0.0, *itertools.accumulate(max(step_m, 1e-9) for step_m in steps_m)]
    # The physics takes a link's grade to be even, and the heights shown must add up to its climb.
    low_m, rise_m = points[0][2], points[-1][2] - points[0][2]

    def point_at(share: float) -> Coordinate:
        after = bisect.bisect_right(along_m, share * along_m[-1], hi=len(points) - 1)
        part = (share * along_m[-1] - along_m[after - 1]) / (along_m[after] - along_m[after - 1])
        (lon, lat, _), (to_lon, to_lat, _) = points[after - 1], points[after]
        return lon + part * (to_lon - lon), lat + part * (to_lat - lat), low_m + share * rise_m

    shares = (each_m / along_m[-1] for each_m in along_m)
    inner = [
        (lon, lat, low_m + share * rise_m)
        for (lon, lat, _), share in zip(points, shares, strict=True)
        if start < share < end
    ]
    return point_at(start) if start else points[0], *inner, point_at(end) if end < 1 else points[-1]
