"""What each move takes: its time, and its fuel/battery curve."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.jit import subroutine, tight_kernel
from hybridroute.physics.chassis import wheel_power
from hybridroute.physics.table import ELECTRIC, LEAST, MOST, add_spell
from hybridroute.planning.corridor.car_network import CarModel, CarNetwork
from hybridroute.planning.corridor.manoeuvres import EFFORT
from hybridroute.planning.corridor.road_graph import Driving, edge_seconds
from hybridroute.planning.request.terms import Terms
from hybridroute.planning.request.trip import Trip
from hybridroute.solver.curves import Curves

BARRED_KWH = 1e6  # what a move that needs the engine takes, where the engine must stay off


class Moves(NamedTuple):
    """Each is a turn, or -1 at a start, then a part of an edge. Stop `n` has the edge `-1 - n`."""

    tail: Ints
    head: Ints
    turn: Ints
    edge: Ints
    start: Floats  # the shares of the edge between which it is driven
    end: Floats

    def first(self, count: int) -> "Moves":
        """A copy of the first moves."""
        return Moves._make(column[:count].copy() for column in self)

    @classmethod
    def joined(cls, parts: Iterable["Moves"]) -> "Moves":
        """The moves of several parts, one after the other."""
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def take(self, path: Ints) -> "Moves":
        """The moves of a path, in its order."""
        return Moves._make(column[path] for column in self)


def stop_move(tail: int, head: int, stop: int) -> Moves:
    """The move that stands at a stop, from the end of one leg to the start of the next."""
    tails, heads, turns, edges = (
        np.array([each], np.int32) for each in (tail, head, -1, -1 - stop)
    )
    return Moves(tails, heads, turns, edges, start=np.zeros(1), end=np.zeros(1))


def whole_edges(edges: Ints) -> Moves:
    """A move along each edge, with no turn before it."""
    edges, none = edges.astype(np.int32), np.full(len(edges), -1, np.int32)
    return Moves(none, none, none, edges, start=np.zeros(len(edges)), end=np.ones(len(edges)))


def in_zones(car_network: CarNetwork, trip: Trip, moves: Moves) -> Bools:
    """Which moves touch a zone."""
    if trip.zones is None:
        return np.zeros(len(moves.edge), np.bool_)
    links = car_network.network.edges.link[moves.edge.clip(0)]
    return np.asarray(trip.zones.links[links] & (moves.edge >= 0))


def move_curves(
    car_network: CarNetwork, trip: Trip, moves: Moves, terms: Terms, cruise_mps: float = math.inf
) -> tuple[Curves, Floats]:
    """The curve and the duration of each move. A plug's "fuel" is the price of its charge."""
    in_zone = in_zones(car_network, trip, moves)
    curves, duration_s = road_curves(car_network, moves, terms, in_zone, cruise_mps)
    for number, (kwh, rate) in enumerate(terms.plugs):
        at_stop = moves.edge == -1 - number
        curves.cost[at_stop] = kwh * np.minimum(rate - curves.rates, 0.0)
        curves.least[at_stop] = -kwh
    return curves, duration_s


class _Rules(NamedTuple):
    top_mps: float
    manoeuvre_kwh: float
    kwh_per_s: float
    engine_off: bool


def road_curves(
    car_network: CarNetwork, moves: Moves, terms: Terms, in_zone: Bools, cruise_mps: float
) -> tuple[Curves, Floats]:
    """The same with no plugs."""
    model, count = car_network.model_at(terms.rates), len(moves.edge)
    cost = np.empty((count, len(terms.rates)))
    curves = Curves(model.table.rates, cost, np.empty(count), np.empty(count))
    top_mps = min(cruise_mps, car_network.max_speed_mps)
    rules = _Rules(top_mps, terms.manoeuvre_kwh, terms.kwh_per_s, terms.engine_off)
    duration_s, row = np.empty(count), np.empty_like(model.per_wait)
    _gather(car_network.graph.driving, model, moves, in_zone, rules, curves, duration_s, row)
    return curves, duration_s


@subroutine
def _energy_j_per_kg(driving: Driving, edge: int) -> float:
    return float((driving.length_m[edge] / driving.duration_s[edge]) ** 2 / 2)


@subroutine
def turn_kinetic(driving: Driving, turn: int, edge: int, top_mps: float) -> float:
    """The J/kg that are regained on turning into an edge, up to a top speed."""
    kinetic, top = np.float64(driving.turn_j_per_kg[turn]), top_mps**2 / 2
    after = _energy_j_per_kg(driving, edge)
    if after <= top:
        return float(kinetic)
    before = _energy_j_per_kg(driving, driving.turn_from[turn])
    # One part takes the car up to a higher limit. The rest makes up for slowing down.
    rise = min(kinetic, max(after - before, 0.0))
    kept_rise = rise * max(top - before, 0.0) / (after - before) if rise > 0 else 0.0
    return float(kept_rise + (kinetic - rise) * min(top / min(before, after), 1.0))


@tight_kernel
def _gather(
    driving: Driving,
    model: CarModel,
    moves: Moves,
    in_zone: Bools,
    rules: _Rules,
    out: Curves,
    duration_s: Floats,
    row: Floats,
) -> None:
    for move, turn in enumerate(moves.turn):
        edge, share = max(moves.edge[move], 0), moves.end[move] - moves.start[move]
        edge_s = edge_seconds(driving, edge, rules.top_mps)
        kinetic, wait_s, toll = 0.0, 0.0, 0.0
        if turn >= 0:
            kinetic, wait_s = turn_kinetic(driving, turn, edge, rules.top_mps), driving.turn_s[turn]
            toll = rules.manoeuvre_kwh * EFFORT[driving.manoeuvre[turn]]
        duration_s[move] = wait_s + share * edge_s
        toll += rules.kwh_per_s * duration_s[move]

        driven = 0.0 if driving.is_ferry[edge] else share
        slowed = (driving.duration_s[edge] / edge_s) ** 2
        kinetic += driven * slowed * driving.kinetic_j_per_kg[edge]
        for column in range(len(row)):
            row[column] = kinetic * model.per_kinetic[column] + wait_s * model.per_wait[column]
        length_m, altitude_m = np.float64(driving.length_m[edge]), driving.altitude_m[edge]
        cruise_kw, surge_kw, surge_s = wheel_power(
            model.chassis, length_m, edge_s, driving.rise_m[edge], np.float64(altitude_m)
        )
        for surge in range(-1, 2):
            spell_s = surge_s if surge else edge_s - 2 * surge_s
            add_spell(model.table, cruise_kw + surge * surge_kw, driven * spell_s, row)

        if in_zone[move] or rules.engine_off:
            use = row[ELECTRIC] if in_zone[move] or row[0] == 0 else BARRED_KWH
            row[LEAST] = row[MOST] = use
            for k in range(len(out.rates)):
                row[k] = out.rates[k] * use
        out.least[move], out.most[move] = row[LEAST], row[MOST]
        for k in range(len(out.rates)):
            out.cost[move, k] = row[k] + toll
