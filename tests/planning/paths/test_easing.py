"""Choosing the top speed together with the route."""

import functools

import pytest

import hybridroute as hr
from scripts.regions import trips_in
from tests.maps import Map
from tests.planning.trips import replay

PURE = {"min_gain_ml": 0}


def amount(route):
    if route.objective == "fuel":
        return route.fuel_l or route.battery_kwh - 1000  # any fuel is worse than none
    return route.cost if route.objective == "cost" else route.co2_kg


@pytest.mark.parametrize(
    ("vehicle", "options"),
    [
        ("prius", {}),
        ("prius-prime", {"charge": 0.3, "objective": "cost"}),
        ("leaf", {}),
        ("camry", {"objective": "co2"}),
    ],
)
def test_no_plain_router_with_a_top_speed_does_better_in_the_same_time(region, vehicle, options):
    router_at = functools.cache(
        lambda kmh: hr.Router(region("mannheim"), vehicle, max_speed_kmh=kmh)
    )
    eased_off = 0
    for trip in trips_in("mannheim")[:8]:
        route = router_at(None).route(*trip, ease_off=True, **options, **PURE)
        limit_s = 1.1 * route.baselines.usual.duration_s
        replay(route)
        for kmh in dict.fromkeys([None, *range(90, 125, 5), route.cruise_kmh]):
            fastest_s = router_at(kmh).route(*trip, objective="time", **PURE).duration_s
            if fastest_s <= limit_s:
                delay = limit_s / fastest_s - 1
                plain = router_at(kmh).route(*trip, max_delay=delay, **options, **PURE)
                assert amount(route) <= amount(plain) + route.gap * abs(amount(plain)) + 1e-7
        if route.cruise_kmh:
            eased_off += 1
            assert route.cruise_kmh >= 90
            top_kmh = max(3.6 * each.distance_m / each.duration_s for each in route.segments)
            assert top_kmh <= route.cruise_kmh + 1e-6
    assert eased_off >= 3


@pytest.fixture(scope="module")
def motorway():
    road = Map(A=(0, 0), B=(30_000, 0)).way("AB", highway="motorway", maxspeed=130)
    return functools.partial(hr.Router(road.build(), "prius").route, *map(road.position, "AB"))


def test_the_speed_is_the_lowest_whole_one_that_keeps_to_the_delay(motorway):
    # Traffic does 117 km/h there, and 117 / 1.1 is 106.4.
    assert motorway(ease_off=True).cruise_kmh == 107
    assert motorway(ease_off=True, max_delay=None).cruise_kmh == 90
    assert motorway(ease_off=True, min_cruise_kmh=112).cruise_kmh == 112
    assert motorway(ease_off=True, units="us").cruise_kmh == pytest.approx(67 * 1.609344)


def test_there_is_no_speed_unless_it_is_asked_for_and_pays(motorway):
    assert motorway().cruise_kmh is None
    assert motorway(ease_off=True, max_delay=0).cruise_kmh is None
    assert motorway(ease_off=True, min_gain_ml=500).cruise_kmh is None
    assert motorway(ease_off=True, objective="time").cruise_kmh is None


def test_a_route_that_could_ease_off_says_so(motorway):
    from hybridroute.export.saving import easing_hint
    from hybridroute.export.units import METRIC, US

    plain, eased = motorway(), motorway(ease_off=True)
    hint = easing_hint(plain, METRIC)
    assert f"107 km/h would save {eased.saving.fuel_l:.2f} L" in hint
    assert "--ease-off" in hint
    assert "67 mph" in easing_hint(plain, US)
    assert easing_hint(eased, METRIC) == ""


def test_a_top_speed_caps_the_kinetic_energy_too():
    def fuel_l(limits):
        road = Map(**{name: (1000 * at, 0) for at, name in enumerate("ABCDEFGHI")})
        for at in range(8):
            road.way("ABCDEFGHI"[at : at + 2], highway="primary", maxspeed=limits[at % 2])
        router = hr.Router(road.build(), "camry", max_speed_kmh=50)
        return router.route(*map(road.position, "AI")).fuel_l

    assert fuel_l((70, 120)) == pytest.approx(fuel_l((70, 70)), rel=0.01)
