"""A trip as an instance of the paper's problem, in litres and kWh."""

import math
from typing import Any

import numpy as np

from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.corridor.finder import Corridor
from hybridroute.planning.driving.ideal import Drive
from hybridroute.planning.paths.corridor_search import problem_of
from hybridroute.planning.request.prices import TIE_RATE
from hybridroute.planning.request.terms import true_terms
from hybridroute.planning.request.trip import Trip
from hybridroute.solver.path import offers
from hybridroute.solver.problem import Problem

# The slope of a shorter piece of a curve would be mostly rounding.
_SHORTEST_PIECE_KWH = 1e-7


def instance_of(problem: Problem, drive: Drive) -> dict[str, Any]:
    """One edge for each arc, with the corners of its curve.

    If the drive starts a cold engine, so does every path, on its first edge.
    """
    curves, battery, vehicle = problem.curves, problem.battery, drive.powertrain.vehicle
    cold_start_kwh = drive.cold_start_kwh * (problem.tail == problem.source)
    curves = curves._replace(cost=curves.cost + cold_start_kwh[:, None])
    pieces_kwh = offers(problem.curves)
    pieces_kwh[pieces_kwh < _SHORTEST_PIECE_KWH] = 0.0
    rates = np.where(curves.rates > TIE_RATE, curves.rates, 0.0)
    fuel_l = (curves.cost[:, :1] + np.cumsum(rates * pieces_kwh, axis=1)) / vehicle.fuel_kwh_per_l
    use_kwh = curves.most[:, None] - np.cumsum(pieces_kwh, axis=1)
    first_l, first_kwh = (curves.cost[:, 0] / vehicle.fuel_kwh_per_l).tolist(), curves.most.tolist()
    ends = zip(problem.tail.tolist(), problem.head.tolist(), pieces_kwh > 0, strict=True)
    return {
        "comment": (
            f"A trip of {vehicle.name}, with fuel in litres and the battery in kWh. It has no "
            "limit on time, no cruise speed and no price on manoeuvres."
        ),
        "capacity": battery.capacity,
        "initial": battery.initial,
        "final": battery.final,
        "source": str(problem.source),
        "target": str(problem.target),
        "spill": True,
        "edges": [
            {
                "from": str(tail),
                "to": str(head),
                "fuel": [first_l[arc], *fuel_l[arc, corners].tolist()],
                "battery": [first_kwh[arc], *use_kwh[arc, corners].tolist()],
            }
            for arc, (tail, head, corners) in enumerate(ends)
        ],
    }


def fixed_road_instance(drive: Drive) -> dict[str, Any]:
    """An instance with no road but the drive's own."""
    count = len(drive.use_kwh)
    nodes = np.arange(count + 1)
    problem = Problem(
        nodes[:-1], nodes[1:], drive.course.curves, drive.battery, count + 1, 0, count
    )
    lines = drive.course.shapes.coordinates
    places = [lines[0][0], *(line[-1] for line in lines)]
    return instance_of(problem, drive) | {
        "nodes": {str(node): list(place[:2]) for node, place in enumerate(places)}
    }


def corridor_instance(
    car_network: CarNetwork, trip: Trip, corridor: Corridor, drive: Drive
) -> dict[str, Any]:
    """An instance of a corridor, with each node's longitude and latitude, and each edge's way."""
    network, moves = car_network.network, corridor.moves
    terms = true_terms(trip, car_network.powertrain.rates.tolist())
    instance = instance_of(problem_of(car_network, trip, corridor, terms, math.inf)[0], drive)
    link, forward = (
        network.edges.link[corridor.node_edge],
        network.edges.forward[corridor.node_edge],
    )
    first_point = network.links.first_point
    point = np.where(forward, first_point[link + 1] - 1, first_point[link])
    places = np.column_stack([network.points.lon[point], network.points.lat[point]])
    for node in np.flatnonzero(corridor.site < 0):  # -1 is the start, -2 and -3 the first stop
        snap = trip.places[-corridor.site[node] // 2].snap
        places[node] = snap.lon, snap.lat
    way_ids = network.ways.osm_id[network.links.way[network.edges.link[moves.edge.clip(0)]]]
    for edge, way_id, is_road in zip(
        instance["edges"], way_ids.tolist(), moves.edge >= 0, strict=True
    ):
        edge["way_id"] = way_id if is_road else None
    return instance | {"nodes": {str(node): place for node, place in enumerate(places.tolist())}}
