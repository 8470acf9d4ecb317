"""Seeded trips, and the checks that every route must pass."""

import itertools

import numpy as np
import pytest

import hybridroute as hr
from scripts.regions import random_points as seeded_points  # noqa: F401
from scripts.regions import random_trips as seeded_trips  # noqa: F401
from tests.solver.convex import fuel_at


def replay(route, *, arrive=0.0, max_delay=0.1):
    """Drive the segments again from their α and their curves alone."""
    course, car = route.detail.drive.course, route.vehicle
    on_road = np.flatnonzero(course.duration_s > 0)
    curves, segments = course.curves.take(on_road), route.segments
    alpha = np.array([segment.alpha for segment in segments])
    use_kwh = curves.most - alpha * (curves.most - curves.least)
    fuel_l = fuel_at(curves, use_kwh) / car.fuel_kwh_per_l
    if route.fuel_l:  # the engine is warmed up where it first runs
        first = next(at for at, segment in enumerate(segments) if segment.fuel_l)
        fuel_l[first] += route.detail.drive.powertrain.cold_start_kwh / car.fuel_kwh_per_l
    assert [segment.fuel_l for segment in segments] == pytest.approx(fuel_l, abs=1e-9)
    assert route.fuel_l == pytest.approx(fuel_l.sum(), abs=1e-8)

    charge_kwh, charges = route.charge_start * car.battery_kwh, []
    for used in use_kwh:
        charge_kwh = min(charge_kwh - used, car.battery_kwh)
        charges.append(charge_kwh / (car.battery_kwh or 1))
    assert [segment.charge_end for segment in segments] == pytest.approx(charges, abs=1e-8)
    assert min(charges) >= -1e-9
    assert charges[-1] >= arrive - 1e-9

    assert sum(segment.distance_m for segment in segments) == pytest.approx(route.distance_m)
    climb_m = segments[-1].coordinates[-1][2] - segments[0].coordinates[0][2]
    assert route.ascent_m - route.descent_m == pytest.approx(climb_m, abs=1e-3)
    for before, after in itertools.pairwise(segments):
        assert before.coordinates[-1] == after.coordinates[0]
    if max_delay is not None and route.baselines.usual:
        assert route.duration_s <= (1 + max_delay) * route.baselines.usual.duration_s + 1e-6


def lower_bound_l(route):
    return route.fuel_l - route.gap * max(route.fuel_l, 0.05) - 1e-7


def roads_of(route):
    """The names along a route, each once in a row."""
    return [name for name, _ in itertools.groupby(segment.name for segment in route.segments)]


def refusal(router, *places, **options):
    with pytest.raises(hr.NoRouteError) as caught:
        router.route(*places, **options)
    return str(caught.value)
