"""What each move of a corridor takes: its time, and its fuel/battery curve."""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.jit import tight_kernel
from hybridroute.network.graph import Turns
from hybridroute.planning.corridor.car_network import CarNetwork, PackedCurves
from hybridroute.planning.request.trip import Trip, offered_kwh
from hybridroute.solver.curves import Curves


class Moves(NamedTuple):
    """The arcs of a leg. Each is a turn, or -1 at the start, and then a part of an edge."""

    tail: Ints
    head: Ints
    turn: Ints
    edge: Ints
    start: Floats  # the shares of the edge between which it is driven
    end: Floats

    def first(self, count: int) -> "Moves":
        """A copy of the first moves."""
        return Moves._make(column[:count].copy() for column in self)

    def take(self, path: Ints) -> "Moves":
        """The moves of a path, in its order."""
        return Moves._make(column[path] for column in self)


def stop_move(tail: int, head: int, stop: int) -> Moves:
    """The move that stands at a stop, from the end of one leg to the start of the next."""
    tails, heads, turns, edges = (
        np.array([each], np.int32) for each in (tail, head, -1, -1 - stop)
    )
    return Moves(tails, heads, turns, edges, start=np.zeros(1), end=np.zeros(1))


def engine_off(car_network: CarNetwork, trip: Trip, moves: Moves) -> Bools:
    """Which moves touch a zone."""
    if trip.zones is None:
        return np.zeros(len(moves.edge), np.bool_)
    links = car_network.network.edges.link[moves.edge.clip(0)]
    return np.asarray(trip.zones.links[links] & (moves.edge >= 0))


def move_curves(
    car_network: CarNetwork,
    trip: Trip,
    moves: Moves,
    rate_per_s: float = 0.0,
    column: int | None = None,
) -> tuple[Curves, Floats]:
    """The curve and the duration of each move. A plug's "fuel" is the rate of its charge.

    With a `column`, the curves hold only the cost at that one of the car's rates.
    """
    count, rates = len(moves.edge), car_network.curves.rates
    rates = rates if column is None else rates[column : column + 1]
    curves = Curves(rates, np.empty((count, len(rates))), np.empty(count), np.empty(count))
    duration_s = np.empty(count)
    _gather(
        moves,
        engine_off(car_network, trip, moves),
        (car_network.curves, car_network.duration_s, car_network.network.turns),
        rate_per_s,
        column or 0,
        (curves, duration_s, np.empty_like(car_network.curves.rates)),
    )
    plug_rates = [trip.tariff.battery_rate(stop.price_per_kwh) for stop in trip.stops]
    if column is None:
        curves = curves.with_rates([trip.battery.rate, *plug_rates])
    for number, stop in enumerate(trip.stops):
        kwh = min(offered_kwh(stop) * trip.tariff.vehicle.charger_efficiency, trip.battery.capacity)
        at_stop = moves.edge == -1 - number
        curves.cost[at_stop] = kwh * np.minimum(plug_rates[number] - curves.rates, 0.0)
        curves.least[at_stop] = -kwh
    return curves, duration_s


@tight_kernel
def _gather(
    moves: Moves,
    in_zone: Bools,
    car_network: tuple[PackedCurves, Floats, Turns],
    rate_per_s: float,
    first_column: int,
    into: tuple[Curves, Floats, Floats],
) -> None:
    ((rates, fuel, use, electric), edge_s, turns), (out, duration_s, uses) = car_network, into
    per_kinetic, per_wait = len(edge_s), len(edge_s) + 1
    for move, turn in enumerate(moves.turn):
        edge, share = max(moves.edge[move], 0), moves.end[move] - moves.start[move]
        kinetic = np.float64(turns.kinetic_j_per_kg[turn]) if turn >= 0 else 0.0
        wait_s = np.float64(turns.duration_s[turn]) if turn >= 0 else 0.0
        duration_s[move] = wait_s + share * edge_s[edge]
        cost = rate_per_s * duration_s[move]
        if in_zone[move]:
            turning = kinetic * electric[per_kinetic] + wait_s * electric[per_wait]
            for k in range(len(rates)):
                uses[k] = share * electric[edge] + turning
        else:
            cost += share * fuel[edge] + kinetic * fuel[per_kinetic] + wait_s * fuel[per_wait]
            for k in range(len(rates)):
                turning = kinetic * use[per_kinetic, k] + wait_s * use[per_wait, k]
                uses[k] = share * use[edge, k] + turning
        out.most[move], out.least[move] = uses[0], uses[len(rates) - 1]
        for k in range(first_column + len(out.rates)):
            if k > 0:
                cost += (rates[k] - rates[k - 1]) * uses[k - 1]
            if k >= first_column:
                out.cost[move, k - first_column] = cost
