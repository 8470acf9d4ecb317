"""The best path and top speed under one set of terms.

The lanes' own lightest paths give a route to beat. The corridor then holds only the moves on which
every lane allows a better one, and the exact search runs there, once for each top speed.
"""

import math
import sys
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute._compute.vectors import WIDTH
from hybridroute.planning.corridor.finder import Corridor, TripRoads
from hybridroute.planning.corridor.lanes import ELECTRICITY, TIME, VALUE, LaneChoice
from hybridroute.planning.corridor.manoeuvres import EFFORT
from hybridroute.planning.corridor.moves import Moves, move_curves
from hybridroute.planning.corridor.road_graph import speeds_mps
from hybridroute.planning.paths.corridor_search import search_corridor
from hybridroute.planning.request.terms import Terms
from hybridroute.solver.curves import arrival_cost
from hybridroute.solver.path import best_battery_use

_NARROW_CORRIDOR = 2  # times the nodes of the fastest path
_SMALL_CORRIDOR = 4000  # nodes. A larger one is searched from its core outwards:
_FIRST_SLACK = 0.006  # first the paths within this share of the lanes' bound
_WIDENING = 1.45
_LAST_SLACK = 0.15
_LEAST_SIZE_KWH = 8.0  # short trips have narrow corridors, and start with more slack
_NEAR_THE_BOUND = 0.005
_ROUNDING = 1e-9


class Entry(NamedTuple):
    """A path at a top speed, which is infinite for none."""

    moves: Moves
    cruise_mps: float
    value: float  # infinite if it is late, or if the battery's bounds cannot be kept
    effort_kwh: float  # the part of the value that stands for manoeuvres, and for setting the speed


class Contest:
    """Making it runs the search. `best` is the winner if its value is finite."""

    def __init__(
        self, roads: TripRoads, terms: Terms, choice: LaneChoice, time_limit_s: float, cutoff: float
    ) -> None:
        self._roads, self._terms, self._choice = roads, terms, choice
        self._time_limit_s, self._cutoff = time_limit_s, cutoff
        self.fastest = self.best = self._at_best_speed(roads.fastest)
        self.lower_bound, self.looped = math.inf, False

        # A path's value is at least its weight in a lane, less what the charge and time are worth.
        battery, rate = terms.battery, choice.rate
        charge_kwh = rate * battery.initial - arrival_cost(np.full(1, rate), battery)[0]
        charge_kwh += sum(plug.kwh * max(rate - plug.rate, 0.0) for plug in terms.plugs)
        time_kwh = [each * time_limit_s if each else 0.0 for each in choice.time_rates.tolist()]
        self._worth_kwh = charge_kwh + np.array(time_kwh)
        bounds = roads.least(choice)[:, VALUE:].sum(axis=0) - self._worth_kwh
        if bounds.max() < self._to_beat:
            self._search(bounds)
        self.lower_bound = min(self.lower_bound, self._to_beat)

    @property
    def _to_beat(self) -> float:
        return min(self.best.value, self._cutoff)

    def _try_lanes(self, bounds: Floats) -> None:
        """From the lane that bounds best, go to dearer time until a path is in time."""
        for lane in range(VALUE + int(bounds.argmax()), WIDTH):
            if self._to_beat - bounds.max() <= _NEAR_THE_BOUND * abs(bounds.max()):
                return
            path = self._roads.path(self._choice, lane)
            if path and self._enter(self._at_best_speed(path)).value < math.inf:
                return

    def _search(self, bounds: Floats) -> None:
        """Take more trouble over the route to beat, the larger the corridor that it leaves."""
        roads, choice, bound = self._roads, self._choice, float(bounds.max())
        narrow, corridor = _NARROW_CORRIDOR * len(roads.fastest.edge), None
        if narrow < _SMALL_CORRIDOR / 4:  # a long trip's never is
            corridor = roads.corridor(choice, self._limits(self._to_beat), narrow)
        if corridor is None:
            self._try_lanes(bounds)
            corridor = roads.corridor(choice, self._limits(self._to_beat), _SMALL_CORRIDOR)
        if corridor is not None:
            self._search_corridor(corridor)
        else:
            self._search_outwards(bound)
        self.lower_bound = max(self.lower_bound, bound)

    def _search_outwards(self, bound: float) -> None:
        """A corridor swells fast with the value that it allows, so hope for a low one first."""
        size_kwh, share = abs(bound + self._worth_kwh[0]) + _LEAST_SIZE_KWH, _FIRST_SLACK
        while True:
            hoped = min(
                bound + share * size_kwh if share < _LAST_SLACK else math.inf, self._to_beat
            )
            corridor = self._roads.corridor(self._choice, self._limits(hoped), sys.maxsize)
            assert corridor is not None
            self._search_corridor(corridor)
            if self._to_beat <= hoped:
                return
            share *= _WIDENING if self._to_beat < math.inf else _WIDENING**3

    def _limits(self, value: float) -> Floats:
        """What a path in time that beats a value can weigh in each lane."""
        limits = np.full(WIDTH, np.inf)
        limits[TIME] = self._time_limit_s
        limits[VALUE:] = value + self._worth_kwh + _ROUNDING
        if self._terms.engine_off:
            limits[ELECTRICITY] = charge_on_hand_kwh(self._terms) + _ROUNDING
        return limits

    def _search_corridor(self, corridor: Corridor) -> None:
        """Enter the best at each speed, and bound all the paths in the corridor."""
        roads, self.lower_bound, self.looped = self._roads, math.inf, False
        speeds = [math.inf]
        if self._choice.cruise_mps:
            fastest_mps = speeds_mps(roads.car_network.graph.driving, corridor.moves.edge).max(
                initial=0
            )
            speeds[:0] = [each for each in self._choice.cruise_mps if each < fastest_mps]
        if len(speeds) == 1 and _are_same(corridor.moves, self.best.moves):
            return
        for cruise_mps in speeds:
            verdict = search_corridor(
                roads.car_network,
                roads.trip,
                corridor,
                self._terms,
                cruise_mps=cruise_mps,
                time_limit_s=self._time_limit_s,
                cutoff=self._to_beat - self._setting_kwh(cruise_mps) - _ROUNDING,
            )
            if verdict.better:
                moves = corridor.moves.take(verdict.better.arcs)
                self._enter(self._entry(moves, cruise_mps, verdict.better.value))
                if self._choice.cruise_mps:
                    self._enter(self._at_best_speed(moves))
            bound = verdict.lower_bound + self._setting_kwh(cruise_mps) + _ROUNDING
            self.lower_bound = min(self.lower_bound, bound)
            self.looped |= verdict.looped
        self.looped &= self.lower_bound < self._to_beat - 2 * _ROUNDING

    def _enter(self, entry: Entry) -> Entry:
        self.best = entry if entry.value < self.best.value else self.best
        return entry

    def _at_best_speed(self, moves: Moves) -> Entry:
        """The path with no top speed, or with the lowest whole one that keeps it in time."""
        entry, duration_s = self._evaluate(moves, math.inf)
        easing, driving = self._roads.trip.easing, self._roads.car_network.graph.driving
        if easing is None or duration_s > self._time_limit_s:
            return entry
        edges, top_mps = moves.edge.clip(0), self._roads.car_network.max_speed_mps
        cruise_mps = easing.lowest_in_time(
            length_m=(moves.end - moves.start) * driving.length_m[edges],
            speed_mps=speeds_mps(driving, edges).clip(max=top_mps),
            spare_s=self._time_limit_s - duration_s,
        )
        eased = entry if cruise_mps == math.inf else self._evaluate(moves, cruise_mps)[0]
        return eased if eased.value < entry.value - _ROUNDING else entry

    def _evaluate(self, moves: Moves, cruise_mps: float) -> tuple[Entry, float]:
        roads, terms = self._roads, self._terms
        curves, durations_s = move_curves(roads.car_network, roads.trip, moves, terms, cruise_mps)
        duration_s = float(durations_s.sum())
        is_late = duration_s > self._time_limit_s
        value = math.inf if is_late else best_battery_use(curves, terms.battery).value
        return self._entry(moves, cruise_mps, value), duration_s

    def _entry(self, moves: Moves, cruise_mps: float, value: float) -> Entry:
        manoeuvres = self._roads.car_network.graph.table.manoeuvre[moves.turn[moves.turn >= 0]]
        turning_kwh = self._terms.manoeuvre_kwh * float(EFFORT[manoeuvres].sum())
        setting_kwh = self._setting_kwh(cruise_mps)
        return Entry(moves, cruise_mps, value + setting_kwh, turning_kwh + setting_kwh)

    def _setting_kwh(self, cruise_mps: float) -> float:
        """Setting a speed is one more thing to do."""
        return self._terms.manoeuvre_kwh if cruise_mps < math.inf else 0.0


def _are_same(moves: Moves, others: Moves) -> bool:
    return len(moves.edge) == len(others.edge) and all(
        np.array_equal(np.sort(one), np.sort(other))
        for one, other in ((moves.edge, others.edge), (moves.turn, others.turn))
    )


def charge_on_hand_kwh(terms: Terms) -> float:
    """The most that a trip can take from the battery and its plugs."""
    return terms.battery.initial - terms.battery.final + sum(plug.kwh for plug in terms.plugs)
