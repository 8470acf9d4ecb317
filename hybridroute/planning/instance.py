"""A trip's corridor as an instance of the paper's problem, in litres and kWh."""

from typing import Any

import numpy as np

from hybridroute.planning.corridor import Corridor
from hybridroute.planning.legs import START
from hybridroute.planning.moves import price_moves
from hybridroute.planning.roads import Roads
from hybridroute.planning.tariff import TIE_PRICE
from hybridroute.planning.trip import Trip
from hybridroute.solver.path import offers

# The slope of a shorter piece of a curve would be mostly rounding.
_SHORTEST_PIECE_KWH = 1e-7


def instance_of(roads: Roads, trip: Trip, corridor: Corridor) -> dict[str, Any]:
    """One edge for each move, with the corners of its curve."""
    moves, vehicle = corridor.moves, trip.tariff.vehicle
    curves, _ = price_moves(roads, trip, moves)
    pieces_kwh = offers(curves)
    pieces_kwh[pieces_kwh < _SHORTEST_PIECE_KWH] = 0.0
    prices = np.where(curves.prices > TIE_PRICE, curves.prices, 0.0)
    fuel_l = (curves.cost[:, :1] + np.cumsum(prices * pieces_kwh, axis=1)) / vehicle.fuel_kwh_per_l
    use_kwh = curves.most[:, None] - np.cumsum(pieces_kwh, axis=1)
    first_l, first_kwh = (curves.cost[:, 0] / vehicle.fuel_kwh_per_l).tolist(), curves.most.tolist()
    ends = zip(moves.tail.tolist(), moves.head.tolist(), pieces_kwh > 0, strict=True)
    return {
        "comment": f"{vehicle.name} from {trip.places[0].label} to {trip.places[-1].label}",
        "capacity": trip.battery.capacity,
        "initial": trip.battery.initial,
        "final": trip.battery.final,
        "source": str(START),
        "target": str(corridor.target),
        "spill": True,
        "edges": [
            {
                "from": str(tail),
                "to": str(head),
                "fuel": [first_l[move], *fuel_l[move, corners].tolist()],
                "battery": [first_kwh[move], *use_kwh[move, corners].tolist()],
            }
            for move, (tail, head, corners) in enumerate(ends)
        ],
    }
