"""A drive and its setting become a route."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from hybridroute._compute.arrays import Ints
from hybridroute.network.earth import Coordinate
from hybridroute.planning.answer.baselines import baselines_for, bill, drawn_kwh, plugged_kwh
from hybridroute.planning.answer.directions.direction import Direction
from hybridroute.planning.answer.directions.guide import Guide
from hybridroute.planning.answer.directions.link import link_warnings, navigation_url
from hybridroute.planning.answer.directions.listing import directions_of
from hybridroute.planning.answer.instance import fixed_road_instance
from hybridroute.planning.answer.segments import segments_of
from hybridroute.planning.answer.values import (
    BaseRoute,
    DriverPlan,
    Segment,
    Visit,
    Waypoint,
)
from hybridroute.planning.driving.course import Course
from hybridroute.planning.driving.ideal import Drive
from hybridroute.planning.request.prices import Tariff
from hybridroute.planning.request.trip import Presses, Stop

if TYPE_CHECKING:
    from shapely import Geometry

    from hybridroute.network.model import Network


@dataclass(frozen=True)
class TripContext:
    """What all the drives of one trip share."""

    waypoints: tuple[Waypoint, ...]  # the origin, the stops and the destination
    tariff: Tariff
    fastest: Course  # takes no notice of zones
    presses: Presses
    stops: tuple[Stop, ...] = ()
    network: "Network | None" = None
    zones: "Geometry | None" = None
    instance: Callable[[], dict[str, Any]] | None = None
    fastest_between: Callable[[int, int], Ints | None] | None = None


class _Detail:
    """The parts of a route that only some callers need."""

    def __init__(self, drive: Drive, context: TripContext) -> None:
        self.drive, self._context = drive, context
        self.network, self.zones = context.network, context.zones

    @functools.cached_property
    def segments(self) -> tuple[Segment, ...]:
        return segments_of(self.drive)

    @functools.cached_property
    def plan(self) -> DriverPlan:
        from hybridroute.planning.answer.driver_plan import plan_for_driver

        return plan_for_driver(self.drive, self._context.presses)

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
        )

    @functools.cached_property
    def navigation_url(self) -> str:
        context = self._context
        return navigation_url(
            self.drive.course, self.guide, context.waypoints, context.fastest_between
        )

    @property
    def main_roads(self) -> tuple[tuple[str, ...], ...]:
        return self.guide.main_roads() if self.guide else ()

    @property
    def fastest_line(self) -> Sequence[Coordinate]:
        if np.array_equal(self._context.fastest.duration_s, self.drive.course.duration_s):
            return ()
        return [point for shape in self._context.fastest.shapes for point in shape.coordinates]

    def instance(self) -> dict[str, Any]:
        on_network = self._context.instance
        return on_network() if on_network else fixed_road_instance(self.drive)


def assemble(
    drive: Drive,
    context: TripContext,
    *,
    gap: float = 0.0,
    warnings: Sequence[str] = (),
    alternatives: Sequence[BaseRoute] = (),
) -> BaseRoute:
    """The route, with its totals and baselines."""
    course, tariff, fuel_l = drive.course, context.tariff, drive.fuel_l
    origin, *between, destination = context.waypoints
    stops_m = np.cumsum(course.distance_m)[course.stop >= 0].tolist()
    cost, co2_kg = bill(drive, fuel_l, tariff, context.stops)
    baselines = baselines_for(drive, context.fastest, tariff, context.stops)
    planned = baselines.fastest_planned
    if planned is None:
        warnings = [
            *warnings,
            "There is no baseline: the fastest route would run the battery flat.",
        ]
    elif context.zones and fuel_l > planned.fuel_equal_charge_l + 1e-4:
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
        fuel_l=fuel_l,
        battery_kwh=drawn_kwh(drive),
        charge_start=drive.fraction(drive.charge_kwh[0]),
        charge_end=drive.fraction(drive.charge_kwh[-1]),
        cost=cost,
        currency=tariff.prices.currency,
        co2_kg=co2_kg,
        gap=gap,
        baselines=baselines,
        warnings=(*warnings, *link_warnings(len(between))),
        alternatives=tuple(alternatives),
        detail=_Detail(drive, context),
    )
