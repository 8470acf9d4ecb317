"""From a path through a corridor to a course, with its shapes on the map."""

import numpy as np

from hybridroute.network.earth import shares_along
from hybridroute.network.graph import RoadClass
from hybridroute.network.model import Network
from hybridroute.planning.drive import Course, Shape
from hybridroute.planning.journey import Coordinate
from hybridroute.planning.legs import Moves
from hybridroute.planning.moves import engine_off, price_moves
from hybridroute.planning.roads import Roads
from hybridroute.planning.trip import Trip


def course_of(roads: Roads, trip: Trip, moves: Moves) -> Course:
    """The course along the moves of a path."""
    curves, duration_s = price_moves(roads, trip, moves)
    edges, share = np.maximum(moves.edge, 0), moves.end - moves.start
    return Course(
        distance_m=share * roads.length_m[edges],
        duration_s=duration_s,
        rise_m=share * roads.rise_m[edges],
        curves=curves,
        engine_off=engine_off(roads, trip, moves),
        stop=np.maximum(-1 - moves.edge, -1),
        find_shapes=lambda: [
            _shape(roads.network, edge, start, end)
            for edge, start, end in zip(moves.edge, moves.start, moves.end, strict=True)
        ],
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
