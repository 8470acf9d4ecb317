"""From a trip to a route, through the stages in the folders beside this file."""

import dataclasses
import math
from typing import Any, NamedTuple

from hybridroute.errors import NoRouteError
from hybridroute.planning.answer.assemble import TripContext, assemble
from hybridroute.planning.answer.instance import instance_of
from hybridroute.planning.answer.no_route import what_would_work
from hybridroute.planning.answer.values import BaseRoute, Waypoint
from hybridroute.planning.answer.warnings import remarks_on
from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.corridor.ends import settle_ends
from hybridroute.planning.corridor.finder import Corridor, CorridorFinder
from hybridroute.planning.corridor.moves import Moves
from hybridroute.planning.driving.course import course_of
from hybridroute.planning.driving.ideal import Drive, ideal_drive
from hybridroute.planning.paths.alternatives import alternative_paths
from hybridroute.planning.paths.best import PathSearch, ProvedPath, problem_of, proved_gap
from hybridroute.planning.paths.narrowing import narrow
from hybridroute.planning.request.trip import Trip

_INSTANCE_DELAY = 0.1  # an instance holds at least the roads within this delay


class _Answer(NamedTuple):
    moves: Moves
    drive: Drive
    gap: float = 0.0
    looped: bool = False


class Planner:
    """Plans trips for one car on one network. Threads can share it."""

    def __init__(self, car_network: CarNetwork) -> None:
        self.car_network = car_network
        self.finder = CorridorFinder(car_network)

    def plan(self, trip: Trip, *, alternatives: bool = False) -> BaseRoute:
        """The best route for the trip's objective."""
        trip = settle_ends(self.car_network.network, self.finder, trip)
        corridor = self._corridor(trip)
        answers = self._answers(trip, corridor, alternatives=alternatives)
        fastest = corridor.moves.take(corridor.fastest)
        if not answers:
            course = course_of(self.car_network, trip, fastest)
            raise NoRouteError(what_would_work(trip, course, self._is_possible))
        context = TripContext(
            waypoints=tuple(
                Waypoint(place.label, place.snap.lat, place.snap.lon, place.snap.distance_m)
                for place in trip.places
            ),
            tariff=trip.tariff,
            fastest=course_of(self.car_network, dataclasses.replace(trip, zones=None), fastest),
            presses=trip.presses,
            stops=trip.stops,
            network=self.car_network.network,
            zones=trip.zones.geometry if trip.zones else None,
            instance=lambda: self._instance(trip),
            fastest_between=self.finder.fastest_between,
        )

        def route(answer: _Answer, others: list[BaseRoute]) -> BaseRoute:
            warnings = remarks_on(
                self.car_network, trip, answer.moves, gap=answer.gap, looped=answer.looped
            )
            return assemble(
                answer.drive, context, gap=answer.gap, warnings=warnings, alternatives=others
            )

        return route(answers[0], [route(other, []) for other in reversed(answers[1:])])

    def _instance(self, trip: Trip) -> dict[str, Any]:
        """The trip for least fuel, on enough roads to hold the best route at any delay."""
        trip = trip.for_least_fuel()
        corridor, hint = narrow(self.car_network, trip, self.finder.within(trip, math.inf))
        search = PathSearch(self.car_network, trip, corridor)
        best = search.best_within(math.inf, hint)
        delay = best.path.duration / (search.fastest.duration or 1.0) - 1 if best else 0.0
        corridor = self.finder.within(trip, max(delay, _INSTANCE_DELAY))
        return instance_of(problem_of(self.car_network, trip, corridor)[0], trip.tariff.vehicle)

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
        corridor, hint = (
            (corridor, None) if alternatives else narrow(self.car_network, trip, corridor)
        )
        search = PathSearch(self.car_network, trip, corridor)
        best = search.best_within(corridor.time_limit_s, hint)
        paths = [best] if best else []
        if best and alternatives:
            paths += alternative_paths(self.car_network, corridor, search, best)
        answers = (
            self._drive(trip, corridor.moves.take(proved.path.arcs), proved) for proved in paths
        )
        return [answer for answer in answers if answer]

    def _drive(self, trip: Trip, moves: Moves, proved: ProvedPath | None = None) -> _Answer | None:
        drive = ideal_drive(
            course_of(self.car_network, trip, moves), self.car_network.powertrain, trip.battery
        )
        if drive is None:
            return None
        if proved is None:
            return _Answer(moves, drive)
        gap = proved_gap(proved, trip, float(drive.charge_kwh[-1]))
        return _Answer(moves, drive, gap, proved.looped)
