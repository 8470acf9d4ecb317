"""What must hold on every trip, tried on real roads."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely

import hybridroute as hr
from hybridroute.network.grid import CAN_ARRIVE, CAN_LEAVE
from tests.planning.trips import lower_bound_l, replay, seeded_points, seeded_trips
from tests.solver.convex import least_value

CARS = [
    ("prius", 0.5, 0.5),
    ("prius-prime", 0.3, 0.0),
    ("prius-prime", 1.0, 0.1),
    ("bolt", 0.8, 0.1),
]
hilly_and_flat = pytest.mark.parametrize("name", ["andorra", "liechtenstein", "mannheim"])


@hilly_and_flat
def test_a_hundred_trips_replay_within_their_bounds(region, name):
    network = region(name)
    routers = {vehicle: hr.Router(network, vehicle) for vehicle, _, _ in CARS}
    for number, trip in enumerate(seeded_trips(network, 100, seed=1)):
        vehicle, charge, arrive = CARS[number % len(CARS)]
        route = routers[vehicle].route(*trip, charge=charge, arrive=arrive)
        replay(route, arrive=arrive)
        assert route.gap <= 0.01
        usual, planned = route.baselines.usual, route.baselines.fastest_planned
        assert planned.fuel_equal_charge_l <= usual.fuel_equal_charge_l + 1e-6
        assert lower_bound_l(route) <= planned.fuel_equal_charge_l


def test_the_battery_plan_equals_a_linear_program_and_no_limit_leaves_no_gap(region):
    network = region("andorra")
    for vehicle, charge, arrive in CARS[:2]:
        router = hr.Router(network, vehicle)
        for trip in seeded_trips(network, 6, seed=2):
            route = router.route(*trip, charge=charge, arrive=arrive, max_delay=None, min_gain_ml=0)
            drive = route.detail.drive
            least_kwh = least_value(drive.course.curves, drive.battery._replace(rate=0.0))
            assert drive.fuel_kwh.sum() == pytest.approx(least_kwh, abs=1e-6)
            assert route.gap < 1e-6


@hilly_and_flat
def test_more_charge_more_delay_or_a_lower_target_never_costs_more(region, name):
    router = hr.Router(region(name), "prius-prime")
    usual = {"charge": 0.2, "arrive": 0.1, "max_delay": 0.05, "min_gain_ml": 0}
    for trip in seeded_trips(region(name), 12, seed=3):
        route = router.route(*trip, **usual)
        for easier in ({"charge": 0.3}, {"max_delay": 0.15}, {"arrive": 0.0}):
            assert lower_bound_l(router.route(*trip, **usual | easier)) <= route.fuel_l


@pytest.mark.parametrize("name", ["andorra", "liechtenstein"])
def test_one_plan_through_a_stop_costs_no_more_than_its_legs_in_turn(region, name):
    router, points = hr.Router(region(name), "prius-prime"), seeded_points(region(name), 30, seed=4)
    for start, stop, end in zip(points[::3], points[1::3], points[2::3], strict=True):
        first = router.route(start, stop, charge=0.3, max_delay=None, min_gain_ml=0)
        second = router.route(stop, end, charge=first.charge_end, max_delay=None, min_gain_ml=0)
        whole = router.route(start, end, via=[stop], charge=0.3, max_delay=None, min_gain_ml=0)
        assert lower_bound_l(whole) <= first.fuel_l + second.fuel_l
        assert whole.baselines.usual.duration_s == pytest.approx(
            first.baselines.usual.duration_s + second.baselines.usual.duration_s
        )
        limited = router.route(start, end, via=[stop], charge=0.3, min_gain_ml=0)
        assert limited.duration_s <= 1.1 * whole.baselines.usual.duration_s + 1e-6


@hilly_and_flat
def test_no_fuel_is_burnt_in_a_zone(region, name):
    router, entered = hr.Router(region(name), "prius-prime"), 0
    for trip in seeded_trips(region(name), 10, seed=5):
        free = router.route(*trip, charge=0.15, arrive=0.1)
        burner = max(free.segments, key=lambda segment: segment.fuel_l)
        zone = shapely.Point(burner.coordinates[0][:2]).buffer(0.003)
        route = router.route(*trip, charge=0.15, arrive=0.1, zones=zone)
        inside = [s for s in route.segments if zone.intersects(shapely.LineString(s.coordinates))]
        assert all(segment.fuel_l == 0 for segment in inside)
        replay(route, arrive=0.1)
        entered += bool(inside)
    assert entered


def test_no_delay_gives_the_time_of_the_fastest_route(region):
    router = hr.Router(region("liechtenstein"))
    for trip in seeded_trips(region("liechtenstein"), 100, seed=8):
        route = router.route(*trip, charge=0.3, max_delay=0, min_gain_ml=0)
        assert route.duration_s == pytest.approx(route.baselines.usual.duration_s, abs=1e-6)


def test_threads_that_share_a_router_get_the_same_answers(region):
    router, trips = (
        hr.Router(region("andorra"), "prius"),
        seeded_trips(region("andorra"), 40, seed=6),
    )
    alone = [router.route(*trip) for trip in trips]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda trip: router.route(*trip), trips)) == alone


def test_the_range_holds_the_roads_that_a_route_reaches_with_no_fuel(region):
    network = region("liechtenstein")
    router, links, points = hr.Router(network), network.links, network.points
    reach, agreed = router.range("Vaduz", charge=0.3), []
    for link in np.random.default_rng(9).choice(reach.one_way, 40):
        ends = links.first_point[link], links.first_point[link + 1] - 1
        places = [(points.lat[end], points.lon[end]) for end in ends]
        for round_trip, within in ((False, True), (True, link in reach.round_trip)):
            trip = {"charge": 0.3, "max_delay": None, "min_gain_ml": 0, "round_trip": round_trip}
            if network.grid.reach[link] == CAN_LEAVE | CAN_ARRIVE:
                fuel_l = [router.route("Vaduz", place, **trip).fuel_l for place in places]
                assert min(fuel_l) < 1e-3 if within else max(fuel_l) > 0
                agreed.append(within)
    assert agreed.count(False) >= 3
