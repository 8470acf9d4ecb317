"""The choice of road within a corridor: the solver, with its budget and without loops."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.corridor.finder import Corridor
from hybridroute.planning.corridor.leg_search import START
from hybridroute.planning.corridor.moves import move_curves
from hybridroute.planning.paths.loops import without_loops
from hybridroute.planning.request.prices import TIE_RATE, TIE_RATE_PER_S
from hybridroute.planning.request.trip import Trip
from hybridroute.solver.problem import Problem, Roadmap
from hybridroute.solver.search import Candidate, Effort, Round, Search

# The work budget. A round that runs out of labels hands over to one that asks for less.
_ROUNDS = (Round(0.0, 20_000), Round(0.0008, 1_500_000), Round(0.05, 100_000))
_LOOP_FREE_ROUNDS = (Round(0.0008, 20_000), Round(0.05, 20_000))


class ProvedPath(NamedTuple):
    """A path, and how good it is proved to be, in the solver's units."""

    path: Candidate
    lower_bound: float
    looped: bool  # a path that goes round in circles would do better


def problem_of(
    car_network: CarNetwork, trip: Trip, corridor: Corridor, rate_per_s: float = 0.0
) -> tuple[Problem, Floats]:
    """The corridor as the solver's problem, and the duration of each arc."""
    moves, nodes = corridor.moves, len(corridor.node_edge)
    curves, duration_s = move_curves(car_network, trip, moves, rate_per_s)
    problem = Problem(moves.tail, moves.head, curves, trip.battery, nodes, START, corridor.target)
    return problem, duration_s


class PathSearch:
    """Searches one trip's corridor, under as many limits on time as are asked for."""

    def __init__(self, car_network: CarNetwork, trip: Trip, corridor: Corridor) -> None:
        problem, duration_s = problem_of(car_network, trip, corridor, TIE_RATE_PER_S)
        rates = problem.curves.rates
        guide = int(np.searchsorted(rates, max(car_network.powertrain.sustaining_rate, TIE_RATE)))
        potential = rates[guide] * car_network.height_energy_kwh(corridor.node_edge)
        self._corridor, self._energy = corridor, problem.curves.cost[:, guide]
        self._search = Search(
            problem, Roadmap(duration_s, corridor.time_to_go_s, corridor.site, potential, guide)
        )
        self._effort = Effort(_ROUNDS, trip.tariff.floor_kwh, tie_size=1000 * TIE_RATE)
        self.fastest = self._search.evaluate(corridor.fastest)

    def best_within(self, time_limit_s: float, hint: Ints | None = None) -> ProvedPath | None:
        """The best loop-free path found within a limit, which is at most the corridor's."""
        search, known = self._search, [self.fastest]
        if hint is not None and hint is not self._corridor.fastest:
            known.append(search.evaluate(hint))
        outcome = search.best_path(self._effort, time_limit=time_limit_s, known=known)
        if outcome.best is None:
            return None
        cut = self._cut(outcome.best)
        if cut is outcome.best:
            return ProvedPath(cut, outcome.lower_bound, looped=False)

        known += [cut] if cut.duration <= time_limit_s else []
        effort = replace(self._effort, rounds=_LOOP_FREE_ROUNDS)
        other = search.best_path(effort, time_limit=time_limit_s, known=known, loop_free=True).best
        known += [self._cut(other)] if other else []
        best = min(
            (each for each in known if each.duration <= time_limit_s),
            key=lambda each: each.value,
        )
        return ProvedPath(best, outcome.lower_bound, looped=True) if best.value < np.inf else None

    def _cut(self, candidate: Candidate) -> Candidate:
        if candidate is self.fastest:
            return candidate
        arcs = without_loops(self._corridor, candidate.arcs, self._energy)
        return candidate if arcs is candidate.arcs else self._search.evaluate(arcs)


def proved_gap(proved: ProvedPath, trip: Trip, charge_end_kwh: float) -> float:
    """How far the value can lie above the optimum, as a share, with the tie-break taken out."""
    value, battery = proved.path.value, trip.battery
    excess = max(value - proved.lower_bound, 0.0)
    if battery.rate == TIE_RATE:
        # A route that arrived with no more than it must could burn this much less, but not below 0.
        tie = TIE_RATE * (battery.initial - charge_end_kwh) + TIE_RATE_PER_S * proved.path.duration
        value -= tie
        excess = min(excess + TIE_RATE * (charge_end_kwh - battery.final), max(value, 0.0))
    return round(excess / max(abs(value), trip.tariff.floor_kwh), 12)
