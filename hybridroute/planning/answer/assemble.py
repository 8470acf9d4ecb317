"""A drive and its trip become a route."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from hybridroute._compute.arrays import Ints
from hybridroute.network.earth import Coordinate
from hybridroute.network.graph_nodes import nodes_along
from hybridroute.network.model import Network
from hybridroute.planning.answer.baselines import (
    FastestDrives,
    baselines_for,
    fastest_drives,
    nearest_ideal,
)
from hybridroute.planning.answer.detached import DetachedDetail
from hybridroute.planning.answer.directions.direction import Direction
from hybridroute.planning.answer.directions.guide import Guide
from hybridroute.planning.answer.directions.link import link_warnings, navigation_url
from hybridroute.planning.answer.directions.listing import directions_of
from hybridroute.planning.answer.driver_plan import Planned, plan_for_driver
from hybridroute.planning.answer.instance import fixed_road_instance
from hybridroute.planning.answer.outlay import as_driven, plugged_kwh, settled
from hybridroute.planning.answer.segments import segments_of
from hybridroute.planning.answer.values import (
    BaseRoute,
    Comparison,
    DriverPlan,
    Segment,
    Visit,
    Waypoint,
)
from hybridroute.planning.driving.controller import just_drive
from hybridroute.planning.driving.course import Course
from hybridroute.planning.driving.ideal import Drive
from hybridroute.planning.request.trip import Trip


@dataclass(frozen=True)
class TripContext:
    """What all the drives of one trip share."""

    trip: Trip
    waypoints: tuple[Waypoint, ...]  # the origin, the stops and the destination
    fastest: Course  # takes no notice of zones
    plan_eased: Callable[[Trip], BaseRoute]
    network: Network | None = None
    instance: Callable[[Drive], dict[str, Any]] = fixed_road_instance
    fastest_between: Callable[[int, int], Ints | None] | None = None


class Cruise(NamedTuple):
    """A top speed that the driver sets, and the same road without it."""

    kmh: float
    full_speed: Callable[[], Course]


class _Detail:
    """The parts of a route that only some callers need."""

    def __init__(
        self,
        drive: Drive,
        context: TripContext,
        fastest: FastestDrives | None,
        cruise: Cruise | None,
    ) -> None:
        self.drive, self._context, self._fastest, self._cruise = drive, context, fastest, cruise
        zones = context.trip.zones
        self.network, self.zones = context.network, zones.geometry if zones else None
        self.credits = context.network.credits if context.network else ()

    def __reduce__(self) -> tuple[type[DetachedDetail], tuple[Any, ...]]:
        """A route travels to another process with all these parts, but without its router."""
        return DetachedDetail, tuple(getattr(self, part.name) for part in fields(DetachedDetail))

    @functools.cached_property
    def segments(self) -> tuple[Segment, ...]:
        return segments_of(self.drive)

    @functools.cached_property
    def _planned(self) -> Planned:
        return plan_for_driver(self.drive, self._context.trip, self.guide)

    @property
    def plan(self) -> DriverPlan:
        return self._planned.plan

    @functools.cached_property
    def comparison(self) -> Comparison | None:
        if self._fastest is None:
            return None
        trip, end_kwh, planned = self._context.trip, float(self.drive.charge_kwh[-1]), self._planned
        usual = settled(self._fastest.usual, self._fastest.planned, trip, end_kwh)
        on_the_road = planned.without
        if self._cruise and (ideal := nearest_ideal(self._cruise.full_speed(), self.drive)):
            on_the_road = settled(just_drive(ideal.course, ideal).drive, ideal, trip, end_kwh)
        return Comparison(usual, on_the_road, planned.without, planned.outlay)

    def eased(self, units: str) -> BaseRoute | None:
        trip = self._context.trip
        if trip.ease_off or trip.has_fixed_road:
            return None
        route = self._context.plan_eased(trip.eased(units))
        return route if route.cruise_kmh else None

    @functools.cached_property
    def guide(self) -> Guide | None:
        return Guide(self.network, self.drive.course) if self.network else None

    @functools.cached_property
    def directions(self) -> tuple[Direction, ...]:
        return directions_of(
            self.drive.course,
            self.guide,
            self._context.waypoints,
            presses=self.plan.steps,
            plugged_kwh=plugged_kwh(self.drive),
            cruise_kmh=self._cruise.kmh if self._cruise else None,
        )

    @functools.cached_property
    def navigation_url(self) -> str:
        context = self._context
        moves = context.fastest.moves
        fastest = moves.edge if moves and not context.trip.avoid else None
        return navigation_url(
            self.drive.course, self.guide, context.waypoints, context.fastest_between, fastest
        )

    @property
    def nodes(self) -> list[int]:
        moves = self.drive.course.moves
        if not (self.network and moves):
            return []
        return nodes_along(self.network, moves.edge, moves.start, moves.end)

    @property
    def main_roads(self) -> tuple[tuple[str, ...], ...]:
        return self.guide.main_roads() if self.guide else ()

    @property
    def fastest_line(self) -> Sequence[Coordinate]:
        fastest, course = self._context.fastest, self.drive.course
        if course.moves is None or np.array_equal(fastest.distance_m, course.distance_m):
            return ()
        return [point for line in fastest.shapes.coordinates for point in line]

    def instance(self) -> dict[str, Any]:
        return self._context.instance(self.drive)


def assemble(
    drive: Drive,
    context: TripContext,
    *,
    cruise: Cruise | None = None,
    gap: float = 0.0,
    warnings: Sequence[str] = (),
    alternatives: Sequence[BaseRoute] = (),
) -> BaseRoute:
    """The route, with its totals and baselines."""
    course, trip, tariff = drive.course, context.trip, context.trip.tariff
    origin, *between, destination = context.waypoints
    stops_m = np.cumsum(course.distance_m)[course.stop >= 0].tolist()
    outlay, fastest = as_driven(drive, trip), fastest_drives(context.fastest, drive)
    baselines = baselines_for(fastest, trip, float(drive.charge_kwh[-1]))
    planned = baselines.fastest_planned
    if planned is None:
        warnings = [
            *warnings,
            "There is no baseline: the fastest route would run the battery flat.",
        ]
    elif trip.zones and outlay.fuel_l > planned.fuel_equal_charge_l + 1e-4:
        warnings = [*warnings, "The baselines take no notice of the zones, and so can burn less."]
    return BaseRoute(
        origin=origin,
        destination=destination,
        via=tuple(
            Visit(**vars(waypoint), at_m=at_m, plugged_kwh=kwh)
            for waypoint, at_m, kwh in zip(between, stops_m, plugged_kwh(drive), strict=True)
        ),
        vehicle=tariff.vehicle,
        objective=tariff.objective,
        distance_m=float(course.distance_m.sum()),
        duration_s=float(course.duration_s.sum()),
        ascent_m=float(np.maximum(course.rise_m, 0.0).sum()),
        descent_m=float(np.maximum(-course.rise_m, 0.0).sum()),
        fuel_l=outlay.fuel_l,
        battery_kwh=outlay.battery_kwh,
        charge_start=drive.fraction(drive.charge_kwh[0]),
        charge_end=drive.fraction(drive.charge_kwh[-1]),
        cost=outlay.cost,
        currency=tariff.prices.currency,
        co2_kg=outlay.co2_kg,
        cruise_kmh=cruise.kmh if cruise else None,
        gap=gap,
        baselines=baselines,
        warnings=(*tariff.vehicle.assumed, *warnings, *link_warnings(len(between))),
        alternatives=tuple(alternatives),
        detail=_Detail(drive, context, fastest, cruise),
    )
