"""The search under a limit on time, against all the paths of small graphs."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybridroute.solver import search as search_module
from hybridroute.solver.curves import Battery, Curves
from hybridroute.solver.path import best_battery_use
from hybridroute.solver.problem import Problem, blank_roadmap
from hybridroute.solver.search import Effort, Round, Search
from tests.solver.convex import random_battery, random_curves

EXACT = Effort((Round(0.0, 100_000),))


class Case:
    """Layers of two nodes, each joined to both of the next."""

    def __init__(self, seed, layers=8):
        random = np.random.default_rng(seed)
        nodes = [[0], *([2 * n + 1, 2 * n + 2] for n in range(layers)), [2 * layers + 1]]
        arcs = [(a, b) for n in range(layers + 1) for a in nodes[n] for b in nodes[n + 1]]
        tail, head = np.array(arcs, np.int32).T.copy()
        curves, battery = (
            random_curves(random, len(arcs)),
            random_battery(random, spill=seed % 3 > 0),
        )
        self.problem = Problem(tail, head, curves, battery, 2 * layers + 2, 0, 2 * layers + 1)
        self.duration = random.uniform(1, 10, len(arcs))
        to_go = np.append(np.full(2 * layers + 1, np.inf), 0.0)
        for arc in reversed(range(len(arcs))):
            to_go[tail[arc]] = min(to_go[tail[arc]], self.duration[arc] + to_go[head[arc]])
        self.limit = float(to_go[0] * random.uniform(1.01, 1.6))
        roadmap = blank_roadmap(self.problem)._replace(duration=self.duration, time_to_go=to_go)
        self.search = Search(self.problem, roadmap)

    def paths(self, node=0):
        if node == self.problem.target:
            yield []
        for arc in np.flatnonzero(self.problem.tail == node):
            yield from ([arc, *rest] for rest in self.paths(self.problem.head[arc]))

    def optimum(self, limit):
        curves, battery = self.problem.curves, self.problem.battery
        timely = (path for path in self.paths() if self.duration[path].sum() <= limit)
        return min(best_battery_use(curves.take(path), battery).value for path in timely)


@settings(max_examples=200)
@given(st.integers(0, 10**6), st.booleans())
def test_it_finds_the_best_of_all_paths(seed, limited):
    case = Case(seed)
    limit = case.limit if limited else math.inf
    best, lower_bound, finished = case.search.best_path(EXACT, time_limit=limit)
    assert finished
    assert (best.value if best else math.inf) == pytest.approx(case.optimum(limit))
    assert lower_bound == pytest.approx(case.optimum(limit))
    assert best is None or best.duration <= limit


@pytest.mark.parametrize("only_round", [Round(0.0, 6), Round(0.0, 25), Round(0.02, 100_000)])
def test_the_lower_bound_is_true_whatever_the_budget_or_tolerance(only_round):
    open_gaps = 0
    for seed in range(120):
        case = Case(seed)
        outcome = case.search.best_path(Effort((only_round,), floor=100), time_limit=case.limit)
        value, optimum = outcome.best.value if outcome.best else math.inf, case.optimum(case.limit)
        assert outcome.lower_bound - 1e-9 <= optimum <= value + 1e-9
        if outcome.finished and outcome.best:
            assert value - outcome.lower_bound <= only_round.tolerance * 100 + 1e-9
        open_gaps += outcome.lower_bound < value - 1e-6
    assert open_gaps > 5


def test_a_sweep_that_runs_out_of_scans_only_slows_the_search(monkeypatch):
    monkeypatch.setattr(search_module, "_SCANS_PER_NODE", 0)
    monkeypatch.setattr(search_module, "_SPARE_SCANS", 3)
    for seed in range(30):
        case = Case(seed)
        outcome = case.search.best_path(EXACT, time_limit=case.limit)
        assert outcome.lower_bound == pytest.approx(case.optimum(case.limit))


def test_a_dearer_way_that_leaves_more_charge_is_not_beaten():
    # Only the dearer first arc leaves enough charge for the free second one.
    fuel, use = np.array([[0.0, 5.0, 0.0, 100.0], [1.0, 0.0, 2.0, 0.0]])
    rates = np.array([0.0, 1.0])
    curves = Curves(rates, fuel[:, None] + np.outer(use, rates), use, use)
    tail, head = np.array([[0, 0, 1, 1], [1, 1, 2, 2]], np.int32)
    problem = Problem(tail, head, curves, Battery(2.0, 2.0, 0.0, spill=True), 3, 0, 2)
    best = Search(problem).best_path(EXACT).best
    assert (best.arcs.tolist(), best.value) == ([1, 2], 5.0)
