"""What each move of a corridor takes: its time, and its fuel/battery curve."""

import numpy as np

from hybridroute._arrays import Bools, Floats
from hybridroute._jit import tight_kernel
from hybridroute.network.graph import Turns
from hybridroute.planning.energy import Energy
from hybridroute.planning.legs import Moves
from hybridroute.planning.roads import Roads
from hybridroute.planning.trip import Trip, offered_kwh
from hybridroute.solver.curves import Curves


def engine_off(roads: Roads, trip: Trip, moves: Moves) -> Bools:
    """Which moves touch a zone."""
    if trip.zones is None:
        return np.zeros(len(moves.edge), np.bool_)
    links = roads.network.edges.link[moves.edge.clip(0)]
    return np.asarray(trip.zones.links[links] & (moves.edge >= 0))


def price_moves(
    roads: Roads, trip: Trip, moves: Moves, price_per_s: float = 0.0, column: int | None = None
) -> tuple[Curves, Floats]:
    """The curve and the duration of each move. A plug's "fuel" is the price of its charge.

    With a `column`, the curves hold only the cost at that one of the car's prices.
    """
    count, prices = len(moves.edge), roads.energy.prices
    prices = prices if column is None else prices[column : column + 1]
    curves = Curves(prices, np.empty((count, len(prices))), np.empty(count), np.empty(count))
    duration_s = np.empty(count)
    _gather(
        moves,
        engine_off(roads, trip, moves),
        (roads.energy, roads.duration_s, roads.network.turns),
        price_per_s,
        column or 0,
        (curves, duration_s, np.empty_like(roads.energy.prices)),
    )
    plug_prices = [trip.tariff.battery_price(stop.price_per_kwh) for stop in trip.stops]
    if column is None:
        curves = curves.with_prices([trip.battery.price, *plug_prices])
    for number, stop in enumerate(trip.stops):
        kwh = min(offered_kwh(stop) * trip.tariff.vehicle.charger_efficiency, trip.battery.capacity)
        at_stop = moves.edge == -1 - number
        curves.cost[at_stop] = kwh * np.minimum(plug_prices[number] - curves.prices, 0.0)
        curves.least[at_stop] = -kwh
    return curves, duration_s


@tight_kernel
def _gather(
    moves: Moves,
    in_zone: Bools,
    roads: tuple[Energy, Floats, Turns],
    price_per_s: float,
    first_column: int,
    into: tuple[Curves, Floats, Floats],
) -> None:
    ((prices, fuel, use, electric), edge_s, turns), (out, duration_s, uses) = roads, into
    per_kinetic, per_wait = len(edge_s), len(edge_s) + 1
    for move, turn in enumerate(moves.turn):
        edge, share = max(moves.edge[move], 0), moves.end[move] - moves.start[move]
        kinetic = np.float64(turns.kinetic_j_per_kg[turn]) if turn >= 0 else 0.0
        wait_s = np.float64(turns.duration_s[turn]) if turn >= 0 else 0.0
        duration_s[move] = wait_s + share * edge_s[edge]
        cost = price_per_s * duration_s[move]
        if in_zone[move]:
            turning = kinetic * electric[per_kinetic] + wait_s * electric[per_wait]
            for k in range(len(prices)):
                uses[k] = share * electric[edge] + turning
        else:
            cost += share * fuel[edge] + kinetic * fuel[per_kinetic] + wait_s * fuel[per_wait]
            for k in range(len(prices)):
                turning = kinetic * use[per_kinetic, k] + wait_s * use[per_wait, k]
                uses[k] = share * use[edge, k] + turning
        out.most[move], out.least[move] = uses[0], uses[len(prices) - 1]
        for k in range(first_column + len(out.prices)):
            if k > 0:
                cost += (prices[k] - prices[k - 1]) * uses[k - 1]
            if k >= first_column:
                out.cost[move, k - first_column] = cost
