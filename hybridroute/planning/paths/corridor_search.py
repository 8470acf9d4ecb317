"""The best path within a corridor at one top speed: the solver, with a budget and no loops."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.corridor.finder import Corridor
from hybridroute.planning.corridor.leg_search import START
from hybridroute.planning.corridor.moves import move_curves
from hybridroute.planning.paths.loops import without_loops
from hybridroute.planning.request.prices import TIE_RATE
from hybridroute.planning.request.terms import Terms
from hybridroute.planning.request.trip import Trip
from hybridroute.solver.bounds import least_to_go
from hybridroute.solver.problem import Problem, Roadmap
from hybridroute.solver.search import Candidate, Effort, Round, Search

# The work budget. A round that runs out of labels hands over to one that asks for less.
_ROUNDS = (Round(0.0, 20_000), Round(0.0008, 1_500_000), Round(0.05, 100_000))
_LOOP_FREE_ROUNDS = (Round(0.0008, 20_000), Round(0.05, 20_000))
_NO_ARCS = np.zeros(0, np.int32)


class Verdict(NamedTuple):
    """What a search found, in the solver's units."""

    better: Candidate | None
    lower_bound: float
    looped: bool = False  # a path that goes round in circles would do better


def problem_of(
    car_network: CarNetwork, trip: Trip, corridor: Corridor, terms: Terms, cruise_mps: float
) -> tuple[Problem, Floats]:
    """The corridor as the solver's problem, and the duration of each arc."""
    moves, nodes = corridor.moves, len(corridor.node_edge)
    curves, duration_s = move_curves(car_network, trip, moves, terms, cruise_mps)
    problem = Problem(moves.tail, moves.head, curves, terms.battery, nodes, START, corridor.target)
    return problem, duration_s


def search_corridor(
    car_network: CarNetwork,
    trip: Trip,
    corridor: Corridor,
    terms: Terms,
    *,
    cruise_mps: float,
    time_limit_s: float,
    cutoff: float,
) -> Verdict:
    """The best loop-free path found within the limit on time, if its value is below `cutoff`."""
    problem, duration_s = problem_of(car_network, trip, corridor, terms, cruise_mps)
    to_go_s = least_to_go(problem, duration_s)
    if to_go_s[START] > time_limit_s or to_go_s[START] == math.inf:
        return Verdict(None, math.inf)
    rates, sustaining = problem.curves.rates, car_network.powertrain.sustaining_rate
    guide_rate = terms.battery.rate if terms.engine_off else max(sustaining, TIE_RATE)
    guide = int(np.searchsorted(rates, guide_rate))
    potential = rates[guide] * car_network.height_energy_kwh(corridor.node_edge)
    search = Search(problem, Roadmap(duration_s, to_go_s, corridor.site, potential, guide))
    effort = Effort(_ROUNDS, trip.tariff.floor_kwh, tie_size=1000 * TIE_RATE)

    # The path to beat need not lie in the corridor: the search reads only its value and its time.
    rival = Candidate(_NO_ARCS, cutoff, time_limit_s)

    def cut(candidate: Candidate) -> Candidate:
        arcs = without_loops(corridor, candidate.arcs, problem.curves.cost[:, guide])
        return candidate if arcs is candidate.arcs else search.evaluate(arcs)

    outcome = search.best_path(effort, time_limit=time_limit_s, known=[rival])
    if outcome.best is None or outcome.best is rival:
        return Verdict(None, outcome.lower_bound)
    shorter = cut(outcome.best)
    if shorter is outcome.best:
        return Verdict(shorter, outcome.lower_bound)

    known = [rival, shorter] if shorter.duration <= time_limit_s else [rival]
    effort = replace(effort, rounds=_LOOP_FREE_ROUNDS)
    other = search.best_path(effort, time_limit=time_limit_s, known=known, loop_free=True).best
    known += [cut(other)] if other and other is not rival else []
    timely = (each for each in known if each.duration <= time_limit_s)
    best = min(timely, key=lambda each: each.value)
    return Verdict(None if best is rival else best, outcome.lower_bound, looped=True)
