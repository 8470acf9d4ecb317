"""From a trip to a journey."""

import dataclasses
import math
from typing import Any, NamedTuple

from hybridroute.errors import NoRouteError
from hybridroute.planning.advice import what_would_work
from hybridroute.planning.alternatives import alternative_choices
from hybridroute.planning.assemble import Setting, assemble
from hybridroute.planning.choice import Choice, Chooser, problem_of, proved_gap
from hybridroute.planning.corridor import Corridor, CorridorFinder
from hybridroute.planning.course import course_of
from hybridroute.planning.drive import Drive, plan_drive
from hybridroute.planning.ends import settle_ends
from hybridroute.planning.instance import instance_of
from hybridroute.planning.journey import Journey, Waypoint
from hybridroute.planning.legs import Moves
from hybridroute.planning.narrowing import narrow
from hybridroute.planning.remarks import remarks_on
from hybridroute.planning.roads import Roads
from hybridroute.planning.trip import Trip

_INSTANCE_DELAY = 0.1  # an instance holds at least the roads within this delay


class _Answer(NamedTuple):
    moves: Moves
    drive: Drive
    gap: float = 0.0
    looped: bool = False


class Planner:
    """Plans trips for one car on one network. Threads can share it."""

    def __init__(self, roads: Roads) -> None:
        self.roads = roads
        self.finder = CorridorFinder(roads)

    def plan(self, trip: Trip, *, alternatives: bool = False) -> Journey:
        """The best journey for the trip's objective."""
        trip = settle_ends(self.roads.network, self.finder, trip)
        corridor = self._corridor(trip)
        answers = self._answers(trip, corridor, alternatives=alternatives)
        fastest = corridor.moves.take(corridor.best)
        if not answers:
            course = course_of(self.roads, trip, fastest)
            raise NoRouteError(what_would_work(trip, course, self._is_possible))
        setting = Setting(
            waypoints=tuple(
                Waypoint(place.label, place.snap.lat, place.snap.lon, place.snap.distance_m)
                for place in trip.places
            ),
            tariff=trip.tariff,
            fastest=course_of(self.roads, dataclasses.replace(trip, zones=None), fastest),
            presses=trip.presses,
            stops=trip.stops,
            network=self.roads.network,
            zones=trip.zones.geometry if trip.zones else None,
            instance=lambda: self._instance(trip),
        )

        def journey(answer: _Answer, others: list[Journey]) -> Journey:
            warnings = remarks_on(
                self.roads, trip, answer.moves, gap=answer.gap, looped=answer.looped
            )
            return assemble(
                answer.drive, setting, gap=answer.gap, warnings=warnings, alternatives=others
            )

        return journey(answers[0], [journey(other, []) for other in reversed(answers[1:])])

    def _instance(self, trip: Trip) -> dict[str, Any]:
        """The trip for least fuel, on enough roads to hold the best route at any delay."""
        trip = trip.for_least_fuel()
        corridor, hint = narrow(self.roads, trip, self.finder.within(trip, math.inf))
        chooser = Chooser(self.roads, trip, corridor)
        best = chooser.choose(math.inf, hint)
        delay = best.best.duration / (chooser.fastest.duration or 1.0) - 1 if best else 0.0
        corridor = self.finder.within(trip, max(delay, _INSTANCE_DELAY))
        return instance_of(problem_of(self.roads, trip, corridor)[0], trip.tariff.vehicle)

    def _corridor(self, trip: Trip) -> Corridor:
        return self.finder.within(trip, 0.0 if trip.has_fixed_road else trip.max_delay)

    def _is_possible(self, trip: Trip) -> bool:
        return bool(self._answers(trip, self._corridor(trip), alternatives=False))

    def _answers(self, trip: Trip, corridor: Corridor, *, alternatives: bool) -> list[_Answer]:
        """The best answer, then ever faster alternatives; none if the trip cannot be made."""
        if trip.has_fixed_road:
            moves = self.finder.fixed_road(trip, corridor)
            answer = self._drive(trip, moves) if moves else None
            return [answer] if answer else []
        # Alternatives are worse than the best route, and so lie on the roads that narrowing drops.
        corridor, hint = (corridor, None) if alternatives else narrow(self.roads, trip, corridor)
        chooser = Chooser(self.roads, trip, corridor)
        best = chooser.choose(corridor.time_limit_s, hint)
        choices = [best] if best else []
        if best and alternatives:
            choices += alternative_choices(self.roads, corridor, chooser, best)
        answers = (
            self._drive(trip, corridor.moves.take(choice.best.arcs), choice) for choice in choices
        )
        return [answer for answer in answers if answer]

    def _drive(self, trip: Trip, moves: Moves, choice: Choice | None = None) -> _Answer | None:
        drive = plan_drive(course_of(self.roads, trip, moves), self.roads.powertrain, trip.battery)
        if drive is None:
            return None
        if choice is None:
            return _Answer(moves, drive)
        gap = proved_gap(choice, trip, float(drive.charge_kwh[-1]))
        return _Answer(moves, drive, gap, choice.looped)
