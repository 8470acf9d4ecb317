"""Cutting a large corridor down to the roads that can still beat a known route.

At one fixed rate for charge and one for time, each move has a plain weight. The lightest way
through a node, less what the charge and the time on hand are worth, is a lower bound on every route
through it. Where that exceeds the value of a known route, the node can go. This takes a small part
of the time and memory of a sweep at all rates, and never removes the optimum.
"""

import math
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.trees import Tree, grow_tree
from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.corridor.finder import Corridor
from hybridroute.planning.corridor.leg_search import START
from hybridroute.planning.corridor.moves import move_curves
from hybridroute.planning.paths.loops import without_loops
from hybridroute.planning.request.prices import TIE_RATE_PER_S
from hybridroute.planning.request.trip import Trip
from hybridroute.solver.curves import arrival_cost
from hybridroute.solver.path import best_battery_use

_SMALL_ENOUGH = 3000  # nodes
_MAX_ROUNDS = 4
_ROUNDING = 1e-9


class _Known(NamedTuple):
    """A route, and the rate of charge at which it weighs most, and so bounds best."""

    path: Ints
    value: float
    column: int  # of that rate
    credit: float  # what turns a way's weight at that rate into a bound on its value


class _Way(NamedTuple):
    weight: float
    duration_s: float


def narrow(car_network: CarNetwork, trip: Trip, corridor: Corridor) -> tuple[Corridor, Ints]:
    """The smaller corridor, which is good for its own limit only, and the best route met."""
    if len(corridor.node_edge) <= _SMALL_ENOUGH:
        return corridor, corridor.fastest
    known, limit_s = (
        _evaluate_path(car_network, trip, corridor, corridor.fastest),
        corridor.time_limit_s,
    )
    column, time_rate = -1, _TimeRate(limit_s)
    for _ in range(_MAX_ROUNDS):
        if column != known.column:
            column, credit = known.column, known.credit
            curves, duration_s = move_curves(
                car_network, trip, corridor.moves, TIE_RATE_PER_S, column
            )
            weight = curves.cost[:, 0]
            del curves  # on a country, the rest of it is large
            time_rate.restart(
                _Way(weight[corridor.fastest].sum(), duration_s[corridor.fastest].sum())
            )
        trees = _grow_trees(
            car_network, corridor, weight + time_rate.now * duration_s, duration_s, column
        )
        if trees is None:
            break
        out, back = trees
        through, through_s = out.weight + back.weight, out.duration_s + back.duration_s
        untimed = through - time_rate.now * through_s
        via = int(np.where(through_s <= limit_s, untimed, np.inf).argmin())
        if through_s[via] <= limit_s:
            path = np.concatenate([out.path_from(via)[::-1], back.path_from(via)])
            found = _evaluate_path(
                car_network, trip, corridor, without_loops(corridor, path, weight)
            )
            known = found if found.value < known.value else known

        allowed = known.value - credit + (time_rate.now * limit_s if time_rate.now else 0.0)
        keep = through <= allowed + _ROUNDING * (abs(allowed) + abs(credit))
        corridor, kept, path = _keep_nodes(corridor, keep, known.path)
        known, weight, duration_s = known._replace(path=path), weight[kept], duration_s[kept]
        moved = time_rate.learn(_Way(untimed[START], through_s[START]))
        if len(corridor.node_edge) <= _SMALL_ENOUGH or not (moved or column != known.column):
            break
    return corridor, known.path


class _TimeRate:
    """The search for the rate on time at which the lightest way just meets the limit."""

    def __init__(self, limit_s: float) -> None:
        self._limit_s = limit_s

    def restart(self, fastest: _Way) -> None:
        self._quick, self._slow = fastest, _Way(math.nan, math.nan)
        # On real roads, time at the limit is worth about as much as the energy used in it.
        self.now = float(abs(fastest.weight) / self._limit_s)

    def learn(self, lightest: _Way) -> bool:
        """Take the next rate by the secant method. False if that is the same one again."""
        if lightest.duration_s <= self._limit_s:
            self._quick = lightest
        else:
            self._slow = lightest
        quick, slow, before = self._quick, self._slow, self.now
        secant = (quick.weight - slow.weight) / (slow.duration_s - quick.duration_s)
        self.now = before / 4 if math.isnan(secant) else max(float(secant), 0.0)
        return not math.isclose(self.now, before, rel_tol=0.02)


def _evaluate_path(car_network: CarNetwork, trip: Trip, corridor: Corridor, path: Ints) -> _Known:
    curves, duration_s = move_curves(car_network, trip, corridor.moves.take(path), TIE_RATE_PER_S)
    rates, battery = car_network.curves.rates, trip.battery
    credits_ = arrival_cost(rates, battery) - rates * battery.initial
    weights = curves.cost.sum(axis=0)[np.searchsorted(curves.rates, rates)]
    column = int((weights + credits_).argmax())
    is_late = path is not corridor.fastest and duration_s.sum() > corridor.time_limit_s
    value = math.inf if is_late else best_battery_use(curves, battery).value
    return _Known(path, value, column, float(credits_[column]))


def _grow_trees(
    car_network: CarNetwork, corridor: Corridor, weight: Floats, duration_s: Floats, column: int
) -> tuple[Tree, Tree] | None:
    """The lightest ways from the start and to the end, unless a cycle weighs less than nothing."""
    tail, head = corridor.moves.tail, corridor.moves.head
    height = car_network.curves.rates[column] * car_network.height_energy_kwh(corridor.node_edge)
    out = grow_tree(START, tail, head, weight=weight, duration_s=duration_s, potential=-height)
    back = out and grow_tree(
        corridor.target, head, tail, weight=weight, duration_s=duration_s, potential=height
    )
    return (out, back) if out and back else None


def _keep_nodes(corridor: Corridor, nodes: Bools, path: Ints) -> tuple[Corridor, Ints, Ints]:
    """The corridor on these nodes and those of its two paths; its old moves; the path anew."""
    tail, head = corridor.moves.tail, corridor.moves.head
    nodes[START] = nodes[head[path]] = nodes[head[corridor.fastest]] = True
    kept, number = np.flatnonzero(nodes[tail] & nodes[head]), np.cumsum(nodes, dtype=np.int32) - 1
    moves = corridor.moves.take(kept)
    smaller = Corridor(
        moves._replace(tail=number[moves.tail], head=number[moves.head]),
        corridor.node_edge[nodes],
        corridor.site[nodes],
        corridor.time_to_go_s[nodes],
        int(number[corridor.target]),
        np.searchsorted(kept, corridor.fastest).astype(np.int32),
        corridor.time_limit_s,
    )
    return smaller, kept, np.searchsorted(kept, path).astype(np.int32)
