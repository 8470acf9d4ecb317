"""From a trip to a route, through the stages in the folders beside this file."""

import dataclasses
import functools
import math
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hybridroute._compute.vectors import WIDTH
from hybridroute.errors import NoRouteError
from hybridroute.planning.answer.assemble import Cruise, TripContext, assemble
from hybridroute.planning.answer.instance import corridor_instance
from hybridroute.planning.answer.no_route import what_would_work
from hybridroute.planning.answer.values import BaseRoute, Waypoint
from hybridroute.planning.answer.warnings import remarks_on
from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.corridor.ends import roads_for
from hybridroute.planning.corridor.finder import CorridorFinder, TripRoads
from hybridroute.planning.corridor.lanes import TIME
from hybridroute.planning.driving.course import Course, course_of
from hybridroute.planning.driving.ideal import Drive, ideal_drive
from hybridroute.planning.paths.alternatives import alternative_paths
from hybridroute.planning.paths.best import (
    ROUNDING_S,
    ProvedPath,
    best_path,
    duration_s,
    fixed_path,
    lanes_for,
    time_limit_s,
)
from hybridroute.planning.request.closures import why_closed
from hybridroute.planning.request.trip import Trip

_INSTANCE_DELAY = 0.1  # an instance holds at least the roads within this delay


class _Answer(NamedTuple):
    path: ProvedPath
    drive: Drive


class Planner:
    """Plans trips for one car on one network. Threads can share it."""

    def __init__(self, car_network: CarNetwork) -> None:
        self.car_network = car_network
        self._finder = CorridorFinder(car_network)

    def plan(self, trip: Trip, *, alternatives: bool = False) -> BaseRoute:
        """The best route for the trip's objective."""
        car_network = self.car_network
        choice = lanes_for(car_network, trip)
        with self._finder.searching() as search:
            try:
                roads = roads_for(search, trip, choice)
            except NoRouteError as error:
                closure = why_closed(car_network.roads, trip.occasion, trip.places)
                raise NoRouteError(closure or str(error)) from None
            trip = roads.trip
            fastest = course_of(car_network, dataclasses.replace(trip, zones=None), roads.fastest)
            answers = self._answers(roads, fastest, alternatives=alternatives)
        if not answers:
            course = course_of(car_network, trip, roads.fastest)
            raise NoRouteError(what_would_work(trip, course, self._is_possible))
        context = TripContext(
            trip=trip,
            waypoints=tuple(
                Waypoint(place.label, place.snap.lat, place.snap.lon, place.snap.distance_m)
                for place in trip.places
            ),
            fastest=fastest,
            plan_eased=self.plan,
            network=car_network.network,
            instance=functools.partial(self._instance, trip),
            fastest_between=functools.partial(
                self._finder.fastest_between, choice._replace(avoid=0)
            ),
        )
        others = [self._route(other, context) for other in reversed(answers[1:])]
        return self._route(answers[0], context, others)

    def _answers(self, roads: TripRoads, fastest: Course, *, alternatives: bool) -> list[_Answer]:
        """The best answer, then ever faster alternatives; none if the trip cannot be made."""
        car_network, trip = self.car_network, roads.trip
        if trip.has_fixed_road:
            best = fixed_path(roads)
        else:
            best = best_path(roads, time_limit_s(roads, float(fastest.duration_s.sum())))
        paths = [best] if best else []
        if best and alternatives and not trip.has_fixed_road:
            paths += alternative_paths(roads, best)
        answers = []
        for path in paths:
            course = fastest
            if path.moves is not roads.fastest or trip.zones or path.cruise_mps < math.inf:
                course = course_of(car_network, trip, path.moves, path.cruise_mps)
            if drive := ideal_drive(course, car_network.powertrain, trip.battery):
                answers.append(_Answer(path, drive))
        return answers

    def _route(
        self, answer: _Answer, context: TripContext, alternatives: Sequence[BaseRoute] = ()
    ) -> BaseRoute:
        car_network, trip, path = self.car_network, context.trip, answer.path
        cruise = None
        if kmh := trip.speeds.kmh(path.cruise_mps):
            cruise = Cruise(kmh, functools.partial(course_of, car_network, trip, path.moves))
        return assemble(
            answer.drive,
            context,
            cruise=cruise,
            gap=path.gap,
            warnings=remarks_on(car_network, trip, path.moves, gap=path.gap, looped=path.looped),
            alternatives=alternatives,
        )

    def _is_possible(self, trip: Trip) -> bool:
        with self._finder.searching() as search:
            roads = TripRoads(search, trip, lanes_for(self.car_network, trip))
            fastest = course_of(self.car_network, trip, roads.fastest)
            return bool(self._answers(roads, fastest, alternatives=False))

    def _instance(self, trip: Trip, drive: Drive) -> dict[str, Any]:
        """The trip for least fuel, on enough roads to hold the best route at any delay."""
        car_network, presses = self.car_network, dataclasses.replace(trip.presses, min_gain_ml=0)
        trip = dataclasses.replace(trip.for_least_fuel(), presses=presses, ease_off=False)
        choice = lanes_for(car_network, trip)
        with self._finder.searching() as search:
            roads, limits = TripRoads(search, trip, choice), np.full(WIDTH, np.inf)
            limits[TIME] = (1 + _INSTANCE_DELAY) * duration_s(car_network, roads.fastest)
            if best := best_path(roads, math.inf):
                limits[TIME] = max(limits[TIME], duration_s(car_network, best.moves) + ROUNDING_S)
                course = course_of(car_network, trip, best.moves)
                drive = ideal_drive(course, car_network.powertrain, trip.battery) or drive
            corridor = roads.corridor(choice, limits, sys.maxsize)
        assert corridor is not None
        return corridor_instance(car_network, trip, corridor, drive)
