"""A fixed road as a list of stretches, each with its curve and its shape on the map."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute.network.earth import Coordinate, shares_along
from hybridroute.network.graph import RoadClass
from hybridroute.network.model import Network
from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.corridor.moves import Moves, engine_off, move_curves
from hybridroute.planning.request.trip import Trip
from hybridroute.solver.curves import Curves


class Shape(NamedTuple):
    """Where a stretch runs."""

    way_id: int | None
    name: str
    is_ferry: bool
    coordinates: tuple[Coordinate, ...]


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
    find_shapes: Callable[[], list[Shape]]
    moves: Moves | None = None  # one for each stretch; None on a recorded track

    @functools.cached_property
    def shapes(self) -> list[Shape]:
        """The shape of each stretch. A stop's has no coordinates."""
        return self.find_shapes()


def course_of(car_network: CarNetwork, trip: Trip, moves: Moves) -> Course:
    """The course along the moves of a path."""
    curves, duration_s = move_curves(car_network, trip, moves)
    edges, share = np.maximum(moves.edge, 0), moves.end - moves.start
    return Course(
        distance_m=share * car_network.length_m[edges],
        duration_s=duration_s,
        rise_m=share * car_network.rise_m[edges],
        curves=curves,
        engine_off=engine_off(car_network, trip, moves),
        stop=np.maximum(-1 - moves.edge, -1),
        find_shapes=lambda: [
            _shape(car_network.network, edge, start, end)
            for edge, start, end in zip(moves.edge, moves.start, moves.end, strict=True)
        ],
        moves=moves,
    )


def _shape(network: Network, edge: int, start: float, end: float) -> Shape:
    if edge < 0:
        return Shape(None, "", is_ferry=False, coordinates=())
    link = network.edges.link[edge]
    way = network.links.way[link]
    span = slice(*network.links.first_point[link : link + 2])
    points = list(zip(*(column[span].tolist() for column in network.points), strict=True))
    if not network.edges.forward[edge]:
        points.reverse()
    return Shape(
        int(network.ways.osm_id[way]),
        network.ways.name.get(way),
        bool(network.ways.road_class[way] == RoadClass.FERRY),
        tuple(points) if end - start == 1 else _cut(points, start, end),
    )


def _cut(points: list[Coordinate], start: float, end: float) -> tuple[Coordinate, ...]:
    """The part of a line between two shares of its length."""
    lon, lat, height_m = np.array(points).T
    along = shares_along(lon, lat)
    kept = [start, *along[(along > start) & (along < end)], end]
    # The physics takes a link's grade to be even, and the heights shown must add up to its climb.
    height_m = height_m[0] + along * (height_m[-1] - height_m[0])
    columns = (np.interp(kept, along, values).tolist() for values in (lon, lat, height_m))
    return tuple(zip(*columns, strict=True))
