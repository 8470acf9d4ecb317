"""What each move of a corridor takes: its time, and its fuel/battery curve."""

import numpy as np

from hybridroute._arrays import Bools, Floats
from hybridroute._jit import tight_kernel
from hybridroute.network.graph import Turns
from hybridroute.planning.legs import Moves
from hybridroute.planning.roads import Energy, Roads
from hybridroute.planning.trip import Trip, offered_kwh
from hybridroute.solver.curves import Curves


def engine_off(roads: Roads, trip: Trip, moves: Moves) -> Bools:
    """Which moves touch a zone."""
    if trip.zones is None:
        return np.zeros(len(moves.edge), np.bool_)
    links = roads.network.edges.link[moves.edge.clip(0)]
    return np.asarray(trip.zones.links[links] & (moves.edge >= 0))


def price_moves(
    roads: Roads, trip: Trip, moves: Moves, price_per_s: float = 0.0
) -> tuple[Curves, Floats]:
    """The curve and the duration of each move. A plug's "fuel" is the price of its charge."""
    count, prices = len(moves.edge), roads.energy.curves.prices
    curves = Curves(prices, np.empty((count, len(prices))), np.empty(count), np.empty(count))
    duration_s = np.empty(count)
    _gather(
        moves,
        engine_off(roads, trip, moves),
        roads.energy,
        roads.duration_s,
        roads.network.turns,
        price_per_s,
        curves,
        duration_s,
    )
    plug_prices = [trip.tariff.battery_price(stop.price_per_kwh) for stop in trip.stops]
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
    energy: Energy,
    edge_s: Floats,
    turns: Turns,
    price_per_s: float,
    out: Curves,
    duration_s: Floats,
) -> None:
    (prices, cost, least, most), electric = energy
    per_kinetic, per_wait = len(edge_s), len(edge_s) + 1
    for move, turn in enumerate(moves.turn):
        edge, share = max(moves.edge[move], 0), moves.end[move] - moves.start[move]
        kinetic = np.float64(turns.kinetic_j_per_kg[turn]) if turn >= 0 else 0.0
        wait_s = np.float64(turns.duration_s[turn]) if turn >= 0 else 0.0
        duration_s[move] = wait_s + share * edge_s[edge]
        toll = price_per_s * duration_s[move]
        if in_zone[move]:
            use = share * electric[edge] + kinetic * electric[per_kinetic]
            use += wait_s * electric[per_wait]
            out.least[move] = out.most[move] = use
            for k in range(len(prices)):
                out.cost[move, k] = prices[k] * use + toll
            continue
        out.least[move] = (
            share * least[edge] + kinetic * least[per_kinetic] + wait_s * least[per_wait]
        )
        out.most[move] = share * most[edge] + kinetic * most[per_kinetic] + wait_s * most[per_wait]
        for k in range(len(prices)):
            turning = kinetic * cost[per_kinetic, k] + wait_s * cost[per_wait, k]
            out.cost[move, k] = share * cost[edge, k] + turning + toll
