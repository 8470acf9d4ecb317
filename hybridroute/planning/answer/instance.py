"""A trip as an instance of the paper's problem, in litres and kWh."""

from typing import Any

import numpy as np

from hybridroute.physics.vehicle import Vehicle
from hybridroute.planning.driving.ideal import Drive
from hybridroute.planning.request.prices import TIE_RATE
from hybridroute.solver.path import offers
from hybridroute.solver.problem import Problem

# The slope of a shorter piece of a curve would be mostly rounding.
_SHORTEST_PIECE_KWH = 1e-7


def instance_of(problem: Problem, vehicle: Vehicle) -> dict[str, Any]:
    """One edge for each arc, with the corners of its curve."""
    curves, battery = problem.curves, problem.battery
    pieces_kwh = offers(curves)
    pieces_kwh[pieces_kwh < _SHORTEST_PIECE_KWH] = 0.0
    rates = np.where(curves.rates > TIE_RATE, curves.rates, 0.0)
    fuel_l = (curves.cost[:, :1] + np.cumsum(rates * pieces_kwh, axis=1)) / vehicle.fuel_kwh_per_l
    use_kwh = curves.most[:, None] - np.cumsum(pieces_kwh, axis=1)
    first_l, first_kwh = (curves.cost[:, 0] / vehicle.fuel_kwh_per_l).tolist(), curves.most.tolist()
    ends = zip(problem.tail.tolist(), problem.head.tolist(), pieces_kwh > 0, strict=True)
    return {
        "comment": f"A trip of {vehicle.name}, with fuel in litres and the battery in kWh",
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
    return instance_of(problem, drive.powertrain.vehicle)
