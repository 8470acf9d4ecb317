"""A fixed road as a list of stretches, each with its curve and its shape on the map."""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute.network.earth import Coordinate, shares_along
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
        lines[at] = _cut(lines[at], moves.start[at], moves.end[at]) if moves.edge[at] >= 0 else ()

    way = network.links.way[link]
    ways = way.tolist()
    names = {each: network.ways.name.get(each) for each in set(ways)}
    return Shapes(
        way_id=network.ways.osm_id[way].tolist(),
        name=[names[each] for each in ways],
        is_ferry=network.ways.road_class[way] == RoadClass.FERRY.value,
        coordinates=lines,
    )


def _cut(points: Sequence[Coordinate], start: float, end: float) -> tuple[Coordinate, ...]:
    """The part of a line between two shares of its length."""
    lon, lat, height_m = np.array(points).T
    along = shares_along(lon, lat)
    kept = [start, *along[(along > start) & (along < end)], end]
    # The physics takes a link's grade to be even, and the heights shown must add up to its climb.
    height_m = height_m[0] + along * (height_m[-1] - height_m[0])
    columns = (np.interp(kept, along, values).tolist() for values in (lon, lat, height_m))
    return tuple(zip(*columns, strict=True))
