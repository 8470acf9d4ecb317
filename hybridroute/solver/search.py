"""The exact search: route and battery use together, with a proved lower bound.

It sweeps bounds back from the target and runs A* on them. Under a limit on time it first looks for
the rate on time at which the best path just meets the limit. docs/search.md has the reasoning.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.index import index_by
from hybridroute.solver.bounds import Bounds, sweep
from hybridroute.solver.curves import arrival_cost
from hybridroute.solver.labels import Run, RunLimits, arcs_of, new_store, run_labels
from hybridroute.solver.path import best_battery_use
from hybridroute.solver.problem import Problem, Roadmap, blank_roadmap

_MAX_TABLES = 5
_RATE_TOLERANCE = 0.002  # a rate on time that raises the bound by less is near enough the best
_SCANS_PER_NODE = 30
_SPARE_SCANS = 200_000
_GREEDY_LABELS = 50_000
_GREEDY_COSTS = 10_000_000  # fewer labels where each has very many rates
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
    """Labels at the target: each burns `max(cost[i] + rates * b)` to arrive with charge `b`."""

    cost: Floats
    lowest: Floats  # 0 if the battery may spill
    highest: Floats
    paths: list[Ints]
    finished: bool


class Search:
    """One problem, with its bounds. Not to be shared between threads."""

    def __init__(self, problem: Problem, roadmap: Roadmap | None = None) -> None:
        rates, node_count = problem.curves.rates, problem.node_count
        self._problem = problem
        self._roadmap = roadmap or blank_roadmap(problem)
        self._incoming = index_by(problem.head, node_count)
        self._outgoing = index_by(problem.tail, node_count)
        self._arrival = arrival_cost(rates, problem.battery)
        self._time_rates = np.zeros(_MAX_TABLES)
        self._tables = np.empty((_MAX_TABLES if roadmap else 1, node_count, len(rates)))
        self._need = np.empty(node_count)
        self._greedy_labels = min(_GREEDY_LABELS, _GREEDY_COSTS // len(rates))
        self._store = new_store(problem, self._greedy_labels)
        self._sweep(0, 0.0)

    def evaluate(self, arcs: Ints) -> Candidate:
        """The value and duration of a given path."""
        plan = best_battery_use(self._problem.curves.take(arcs), self._problem.battery)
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
        limits = RunLimits(math.inf, self._greedy_labels, time_limit, loop_free=loop_free)
        found = [candidate for candidate in known if candidate.value < math.inf]
        tables, lower_bound = 1, self._source_bound(1, time_limit)
        if lower_bound == math.inf:
            return Outcome(None, lower_bound, finished=True)
        if (best := _cheapest(found)) and best.value <= lower_bound:
            return Outcome(best, best.value, finished=True)

        free = self._greedy_path(0, limits)
        if free and free.duration <= time_limit:
            # The limit may well not bind, and labels that ignore time beat each other far sooner.
            unlimited = self._close_gap(
                effort, 1, limits._replace(time_limit=math.inf), [*found, free]
            )
            if unlimited.best and unlimited.best.duration <= time_limit:
                return unlimited
            found.append(free)
            free, lower_bound = unlimited.best, unlimited.lower_bound
        if free and found:
            tables = self._find_time_rate(effort, limits, free, found)
        outcome = self._close_gap(effort, tables, limits, found)
        return outcome._replace(lower_bound=max(outcome.lower_bound, lower_bound))

    def front(self, *, max_fuel: float = math.inf, max_labels: int) -> Front:
        """Every label at the target that can arrive on less than `max_fuel` and is not beaten."""
        run = self._run(self._bounds(0, 1), RunLimits(float(max_fuel), max_labels, exhaustive=True))
        labels, chain = self._store.labels, [int(self._store.settled[self._problem.target])]
        while chain[-1] >= 0:
            chain.append(int(labels.earlier[chain[-1]]))
        kept = chain[:-1]
        paths = [arcs_of(self._store, label) for label in kept]
        return Front(
            labels.cost[kept], labels.lowest[kept], labels.highest[kept], paths, run.finished
        )

    def _find_time_rate(
        self, effort: Effort, limits: RunLimits, slow: Candidate, found: list[Candidate]
    ) -> int:
        """Add tables by the secant method, and paths to `found`. Return the number of tables."""
        quick, tables = _cheapest(found), 1
        while quick and tables < _MAX_TABLES:
            if slow.value >= quick.value or slow.duration <= quick.duration:
                break
            time_rate = (quick.value - slow.value) / (slow.duration - quick.duration)
            self._sweep(tables, time_rate)
            tables += 1
            if self._source_bound(tables, limits.time_limit) >= min(each.value for each in found):
                break
            middle = self._greedy_path(tables - 1, limits)
            if not middle:
                break
            gain = quick.value - middle.value + time_rate * (quick.duration - middle.duration)
            if middle.duration <= limits.time_limit:
                found.append(middle)
                quick = middle
            else:
                slow = middle
            if gain <= _RATE_TOLERANCE * effort.scale(quick.value, slow.value):
                break
        return tables

    def _close_gap(
        self, effort: Effort, tables: int, limits: RunLimits, found: list[Candidate]
    ) -> Outcome:
        """Run A* in rounds, each from the best path so far."""
        bounds, lower_bound = self._bounds(0, tables), self._source_bound(tables, limits.time_limit)
        best = _cheapest(found)
        if best and best.value - lower_bound <= _RELATIVE_ROUNDING * abs(best.value):
            return Outcome(best, min(lower_bound, best.value), finished=True)
        if limits.time_limit < math.inf:
            best = _cheapest(
                [best, self._found_by(self._run(bounds, limits._replace(greedy=True)))]
            )
        for tolerance, max_labels in effort.rounds:
            limits = limits._replace(max_labels=max_labels)
            if best:
                limits = limits._replace(
                    cutoff=best.value, tolerance=tolerance * effort.scale(best.value, lower_bound)
                )
            run = self._run(bounds, limits)
            best = _cheapest([best, self._found_by(run)])
            if not limits.loop_free:
                lower_bound = max(lower_bound, run.lower_bound)
            if run.finished:
                break
        return Outcome(best, min(lower_bound, best.value) if best else lower_bound, run.finished)

    def _greedy_path(self, table: int, limits: RunLimits) -> Candidate | None:
        """The path that one table suggests, however long it takes."""
        greedy = limits._replace(time_limit=math.inf, greedy=True)
        return self._found_by(self._run(self._bounds(table, table + 1), greedy))

    def _sweep(self, table: int, time_rate: float) -> None:
        problem, battery = self._problem, self._problem.battery
        self._time_rates[table] = time_rate
        max_scans = _SCANS_PER_NODE * problem.node_count + _SPARE_SCANS
        bounds = self._bounds(0, table + 1)
        if not sweep(problem, self._roadmap, self._incoming, bounds, self._arrival, max_scans):
            # Half a sweep bounds nothing. That fuel is never negative still does.
            refund = battery.rate * (battery.capacity - battery.initial)
            self._tables[table] = np.minimum(problem.curves.rates, 0.0) * battery.capacity - refund
            self._need[:] = 0.0

    def _source_bound(self, tables: int, time_limit: float) -> float:
        problem, battery = self._problem, self._problem.battery
        start = self._tables[:tables, problem.source] - problem.curves.rates * battery.initial
        refunds = self._time_rates[1:tables] * time_limit
        return float(max(start[0].max(), (start[1:].max(axis=1) - refunds).max(initial=-math.inf)))

    def _bounds(self, start: int, stop: int) -> Bounds:
        return Bounds(self._time_rates[start:stop], self._tables[start:stop], self._need)

    def _run(self, bounds: Bounds, limits: RunLimits) -> Run:
        if limits.max_labels > len(self._store.labels.node):
            self._store = new_store(self._problem, limits.max_labels)
        problem, roadmap, outgoing = self._problem, self._roadmap, self._outgoing
        return run_labels(problem, roadmap, outgoing, bounds, self._arrival, limits, self._store)

    def _found_by(self, run: Run) -> Candidate | None:
        if run.best < 0:
            return None
        duration = float(self._store.labels.time[run.best])
        return Candidate(arcs_of(self._store, run.best), run.value, duration)


def _cheapest(candidates: Iterable[Candidate | None]) -> Candidate | None:
    feasible = (each for each in candidates if each and each.value < math.inf)
    return min(feasible, key=lambda candidate: candidate.value, default=None)
