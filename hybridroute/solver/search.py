"""The exact search: route and battery use together, with a proved lower bound.

It sweeps bounds back from the target and runs A* on them. Under a limit on time it first looks for
the price on time at which the best path just meets the limit. docs/search.md has the reasoning.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybridroute._arrays import Floats, Ints
from hybridroute._index import index_by
from hybridroute.solver.bounds import Bounds, sweep
from hybridroute.solver.curves import arrival_cost
from hybridroute.solver.labels import Aim, Run, arcs_of, new_store, run_labels
from hybridroute.solver.path import plan_path
from hybridroute.solver.problem import Problem, Roadmap, blank_roadmap

_MAX_TABLES = 5
_PRICE_TOLERANCE = 0.002  # a price on time that raises the bound by less is near enough the best
_SCANS_PER_NODE = 30
_SPARE_SCANS = 200_000
_GREEDY_LABELS = 50_000
_GREEDY_COSTS = 10_000_000  # fewer labels where each has very many prices
_RELATIVE_ROUNDING = 1e-13


class Round(NamedTuple):
    """One attempt to close the gap to `tolerance`, as a share of the value, within a budget."""

    tolerance: float
    max_labels: int


@dataclass(frozen=True)
class Effort:
    """The work budget. The rounds run in turn, until one of them finishes."""

    rounds: tuple[Round, ...]
    floor: float = 0.0  # a tolerance is a share of no less than this,
    tie_size: float = 0.0  # unless the value is so small that it only breaks ties

    def scale(self, value: float, lower_bound: float) -> float:
        """What a tolerance is a share of, while the optimum lies between these two."""
        least = max(lower_bound, -value, 0.0)
        return least if abs(value) < self.tie_size else max(least, self.floor)


class Candidate(NamedTuple):
    """A path and its value under the best battery use, infinite if it is not feasible."""

    arcs: Ints
    value: float
    duration: float


class Outcome(NamedTuple):
    """The best path found, if any. An infinite lower bound proves that there is none."""

    best: Candidate | None
    lower_bound: float
    finished: bool  # False if the budget ran out first


class Front(NamedTuple):
    """Labels at the target: each burns `max(cost[i] + prices * b)` to arrive with charge `b`."""

    cost: Floats
    lowest: Floats  # 0 if the battery may spill
    highest: Floats
    paths: list[Ints]
    finished: bool


class Search:
    """One problem, with its bounds. Not to be shared between threads."""

    def __init__(self, problem: Problem, roadmap: Roadmap | None = None) -> None:
        prices, node_count = problem.curves.prices, problem.node_count
        self._problem = problem
        self._roadmap = roadmap or blank_roadmap(problem)
        self._incoming = index_by(problem.head, node_count)
        self._outgoing = index_by(problem.tail, node_count)
        self._arrival = arrival_cost(prices, problem.battery)
        self._time_prices = np.zeros(_MAX_TABLES)
        self._tables = np.empty((_MAX_TABLES if roadmap else 1, node_count, len(prices)))
        self._need = np.empty(node_count)
        self._greedy_labels = min(_GREEDY_LABELS, _GREEDY_COSTS // len(prices))
        self._store = new_store(problem, self._greedy_labels)
        self._sweep(0, 0.0)

    def evaluate(self, arcs: Ints) -> Candidate:
        """The value and duration of a given path."""
        plan = plan_path(self._problem.curves.take(arcs), self._problem.battery)
        return Candidate(arcs, plan.value, float(self._roadmap.duration[arcs].sum()))

    def best_path(
        self,
        effort: Effort,
        *,
        time_limit: float = math.inf,
        known: Iterable[Candidate] = (),
        loop_free: bool = False,
    ) -> Outcome:
        """The best path within the limit on time, which the `known` paths must meet too.

        With `loop_free` it is the best one found, and the lower bound covers paths with loops too.
        """
        aim = Aim(math.inf, self._greedy_labels, time_limit, loop_free=loop_free)
        found = [candidate for candidate in known if candidate.value < math.inf]
        tables, lower_bound = 1, self._source_bound(1, time_limit)
        if lower_bound == math.inf:
            return Outcome(None, lower_bound, finished=True)

        free = self._dive(0, aim)
        if free and free.duration <= time_limit:
            # The limit may well not bind, and labels that ignore time beat each other far sooner.
            unlimited = self._close(effort, 1, aim._replace(time_limit=math.inf), [*found, free])
            if unlimited.best and unlimited.best.duration <= time_limit:
                return unlimited
            found.append(free)
            free, lower_bound = unlimited.best, unlimited.lower_bound
        if free and found:
            tables = self._price_time(effort, aim, free, found)
        outcome = self._close(effort, tables, aim, found)
        return outcome._replace(lower_bound=max(outcome.lower_bound, lower_bound))

    def front(self, *, max_fuel: float = math.inf, max_labels: int) -> Front:
        """Every label at the target that can arrive on less than `max_fuel` and is not beaten."""
        run = self._run(self._bounds(0, 1), Aim(float(max_fuel), max_labels, exhaustive=True))
        labels, chain = self._store.labels, [int(self._store.settled[self._problem.target])]
        while chain[-1] >= 0:
            chain.append(int(labels.earlier[chain[-1]]))
        kept = chain[:-1]
        paths = [arcs_of(self._store, label) for label in kept]
        return Front(
            labels.cost[kept], labels.lowest[kept], labels.highest[kept], paths, run.finished
        )

    def _price_time(self, effort: Effort, aim: Aim, slow: Candidate, found: list[Candidate]) -> int:
        """Add tables by the secant method, and paths to `found`. Return the number of tables."""
        quick, tables = _cheapest(found), 1
        while quick and tables < _MAX_TABLES:
            if slow.value >= quick.value or slow.duration <= quick.duration:
                break
            time_price = (quick.value - slow.value) / (slow.duration - quick.duration)
            self._sweep(tables, time_price)
            middle = self._dive(tables, aim)
            tables += 1
            if not middle:
                break
            gain = quick.value - middle.value + time_price * (quick.duration - middle.duration)
            if middle.duration <= aim.time_limit:
                found.append(middle)
                quick = middle
            else:
                slow = middle
            if gain <= _PRICE_TOLERANCE * effort.scale(quick.value, slow.value):
                break
        return tables

    def _close(self, effort: Effort, tables: int, aim: Aim, found: list[Candidate]) -> Outcome:
        """Run A* in rounds, each from the best path so far."""
        bounds, lower_bound = self._bounds(0, tables), self._source_bound(tables, aim.time_limit)
        best = _cheapest(found)
        if best and best.value - lower_bound <= _RELATIVE_ROUNDING * abs(best.value):
            return Outcome(best, min(lower_bound, best.value), finished=True)
        if aim.time_limit < math.inf:
            best = _cheapest([best, self._found_by(self._run(bounds, aim._replace(greedy=True)))])
        for tolerance, max_labels in effort.rounds:
            aim = aim._replace(max_labels=max_labels)
            if best:
                aim = aim._replace(
                    cutoff=best.value, tolerance=tolerance * effort.scale(best.value, lower_bound)
                )
            run = self._run(bounds, aim)
            best = _cheapest([best, self._found_by(run)])
            if not aim.loop_free:
                lower_bound = max(lower_bound, run.lower_bound)
            if run.finished:
                break
        return Outcome(best, min(lower_bound, best.value) if best else lower_bound, run.finished)

    def _dive(self, table: int, aim: Aim) -> Candidate | None:
        """The path that one table suggests, however long it takes."""
        greedy = aim._replace(time_limit=math.inf, greedy=True)
        return self._found_by(self._run(self._bounds(table, table + 1), greedy))

    def _sweep(self, table: int, time_price: float) -> None:
        problem, battery = self._problem, self._problem.battery
        self._time_prices[table] = time_price
        max_scans = _SCANS_PER_NODE * problem.node_count + _SPARE_SCANS
        bounds = self._bounds(0, table + 1)
        if not sweep(problem, self._roadmap, self._incoming, bounds, self._arrival, max_scans):
            # Half a sweep bounds nothing. That fuel is never negative still does.
            refund = battery.price * (battery.capacity - battery.initial)
            self._tables[table] = np.minimum(problem.curves.prices, 0.0) * battery.capacity - refund
            self._need[:] = 0.0

    def _source_bound(self, tables: int, time_limit: float) -> float:
        problem, battery = self._problem, self._problem.battery
        start = self._tables[:tables, problem.source] - problem.curves.prices * battery.initial
        refunds = self._time_prices[1:tables] * time_limit
        return float(max(start[0].max(), (start[1:].max(axis=1) - refunds).max(initial=-math.inf)))

    def _bounds(self, start: int, stop: int) -> Bounds:
        return Bounds(self._time_prices[start:stop], self._tables[start:stop], self._need)

    def _run(self, bounds: Bounds, aim: Aim) -> Run:
        if aim.max_labels > len(self._store.labels.node):
            self._store = new_store(self._problem, aim.max_labels)
        problem, roadmap, outgoing = self._problem, self._roadmap, self._outgoing
        return run_labels(problem, roadmap, outgoing, bounds, self._arrival, aim, self._store)

    def _found_by(self, run: Run) -> Candidate | None:
        if run.best < 0:
            return None
        duration = float(self._store.labels.time[run.best])
        return Candidate(arcs_of(self._store, run.best), run.value, duration)


def _cheapest(candidates: Iterable[Candidate | None]) -> Candidate | None:
    feasible = (each for each in candidates if each and each.value < math.inf)
    return min(feasible, key=lambda candidate: candidate.value, default=None)
