"""A made-up route with round figures, so that a test can state what must be shown."""

import dataclasses
import math
from types import SimpleNamespace

from hybridroute.physics.vehicles.loading import load_vehicle
from hybridroute.planning.answer.directions.direction import Direction
from hybridroute.planning.answer.values import (
    Baseline,
    Baselines,
    BaseRoute,
    Comparison,
    DriverPlan,
    Outlay,
    Segment,
    Step,
    Waypoint,
)

HOSTILE = (
    "</script><img src=x onerror=window.hacked=1><!-- ${1+1} {{7*7}} {% {# `\\ \"' &amp; [red]x"
)
SEGMENTS = 20
SEGMENT_M = 500.0


def point(position):
    """Northwards and uphill, swaying from side to side."""
    return 9.5 + 0.002 * math.sin(position), 47.0 + 0.004 * position, 500.0 + 20 * position


def charge(position):
    """Falls from 0.8 to 0.2 over the first half, and is held over the second."""
    return max(0.8 - 0.06 * position, 0.2)


def made_up_segment(position, name):
    is_electric = position < SEGMENTS / 2
    return Segment(
        way_id=100 + position,
        name=name or f"Road {position}",
        distance_m=SEGMENT_M,
        duration_s=30.0,
        fuel_l=0.0 if is_electric else 0.1,
        charge_start=charge(position),
        charge_end=charge(position + 1),
        alpha=0.0 if is_electric else 0.5,
        mode="electric" if is_electric else "engine",
        coordinates=(point(position), point(position + 0.5), point(position + 1)),
    )


def baseline(fuel_equal_charge_l, **changes):
    """It really burns less than the route, but ends emptier."""
    figures = {"fuel_l": 0.9, "charge_end": 0.0, "battery_kwh": 4.0, "cost": 4.0, "co2_kg": 5.0}
    return Baseline(11_000.0, 540.0, fuel_equal_charge_l=fuel_equal_charge_l, **figures | changes)


def comparison(*fuels_l):
    """The usual drive; then with the route's road, its speed and its presses."""
    return Comparison(*(Outlay(each, 3.0, 1.0 + 2 * each, 1.0 + 3 * each) for each in fuels_l))


def direction(position, kind, text, **changes):
    lon, lat, _ = point(position)
    at_m = position * SEGMENT_M
    modifier = None if kind in ("depart", "arrive") else "straight"
    fields = {"modifier": modifier, "name": "", "exit": None, "leg": 0, "leg_m": at_m} | changes
    return Direction(at_m=at_m, lat=lat, lon=lon, type=kind, text=text, **fields)


def made_up_directions(steps, name):
    start, hold = (
        direction(step.at_m / SEGMENT_M, "notification", step.text, action=step.mode)
        for step in steps
    )
    return (
        direction(0, "depart", f"Head north on {name or 'Road 0'}."),
        start,
        direction(4, "turn", f"Turn left onto {name or 'Road 4'}.", modifier="left"),
        hold,
        direction(SEGMENTS, "arrive", f"Arrive at {name or 'Hightown'}."),
    )


def made_up(*, name="", car="prius-prime", detail=None, **changes):
    """10 km in 10 minutes on 1 L. `name` replaces every name in it."""
    steps = (Step(0.0, "electric", "Drive electric"), Step(5000.0, "hold", name or "Hold charge"))
    parts = {
        "segments": tuple(made_up_segment(position, name) for position in range(SEGMENTS)),
        "plan": DriverPlan(steps, 1.01),
        "directions": made_up_directions(steps, name),
        "navigation_url": "https://www.google.com/maps/dir/?api=1&origin=47,9.5&destination=47.08,9.5",
        "main_roads": ((name or "A 6", "B 38"),) * (len(changes.get("via", ())) + 1),
        "fastest_line": (point(0), (9.53, 47.04, 700.0), point(SEGMENTS)),
        "network": None,
        "credits": (),
        "comparison": comparison(1.25, 1.15, 1.15, 1.01),
        "eased": lambda units: None,
        "zones": None,
    }
    vehicle = load_vehicle(car)
    route = BaseRoute(
        origin=Waypoint(name or "Lowtown", point(0)[1], point(0)[0], 3.0),
        destination=Waypoint(name or "Hightown", point(SEGMENTS)[1], point(SEGMENTS)[0], 120.0),
        via=(),
        vehicle=dataclasses.replace(vehicle, name=name or "Test car"),
        objective="fuel",
        distance_m=SEGMENTS * SEGMENT_M,
        duration_s=600.0,
        ascent_m=400.0,
        descent_m=0.0,
        fuel_l=1.0,
        battery_kwh=3.0,
        charge_start=0.8,
        charge_end=0.2,
        cost=3.0,
        currency="EUR",
        co2_kg=4.0,
        cruise_kmh=None,
        gap=0.0,
        baselines=Baselines(usual=baseline(1.25), fastest_planned=baseline(1.15, cost=3.5)),
        warnings=(),
        alternatives=(),
        detail=SimpleNamespace(**parts | (detail or {})),
    )
    return dataclasses.replace(route, **changes)


def standing_still():
    """A trip from a place to itself."""
    return made_up(
        destination=made_up().origin,
        **dict.fromkeys(["distance_m", "duration_s", "fuel_l", "battery_kwh", "ascent_m"], 0.0),
        detail={
            "segments": (),
            "plan": DriverPlan((), 0.0),
            "fastest_line": (),
            "directions": (direction(0, "depart", "Stay."), direction(0, "arrive", "Arrive.")),
            "main_roads": ((),),
        },
    )
