"""Each turn and exit must earn its keep."""

import pytest

import hybridroute as hr
from tests.maps import Map, hills
from tests.planning.trips import roads_of, seeded_trips


@pytest.mark.parametrize("slip_kmh", [60, 100, 130])
@pytest.mark.parametrize("objective", ["fuel", "cost", "co2", "time", "distance"])
@pytest.mark.parametrize("vehicle", ["prius", "prius-prime", "leaf"])
def test_a_route_keeps_off_the_slip_road_beside_a_motorway(vehicle, objective, slip_kmh):
    # The motorway bends, so the slip road is a little shorter too.
    road = Map(A=(-6000, 0), B=(0, 0), C=(500, 60), D=(1000, 0), E=(7000, 0))
    road.way("ABCDE", highway="motorway", maxspeed=120, name="M 1")
    road.way("BD", highway="motorway_link", oneway="yes", maxspeed=slip_kmh, name="Slip road")
    router = hr.Router(road.build(), vehicle)
    assert roads_of(router.route(*map(road.position, "AE"), objective=objective)) == ["M 1"]


@pytest.fixture(scope="module")
def rat_run():
    road = Map(A=(-3000, 0), B=(0, 0), C=(300, 220), D=(600, 0), E=(3600, 0), F=(300, -20))
    road.way("ABCDE", highway="primary", maxspeed=50, name="High Road")
    road.way("BFD", maxspeed=30, name="Back Lane")
    return road.build(), list(map(road.position, "AE"))


@pytest.mark.parametrize("vehicle", ["prius", "prius-prime", "leaf"])
def test_a_short_cut_is_taken_only_if_it_saves_the_least_gain(rat_run, vehicle):
    network, ends = rat_run
    router = hr.Router(network, vehicle)
    assert "Back Lane" in roads_of(router.route(*ends, min_gain_ml=0))
    assert "Back Lane" in roads_of(router.route(*ends, min_gain_ml=0.5))
    assert roads_of(router.route(*ends, min_gain_ml=30)) == ["High Road"]


def test_a_plug_in_never_starts_its_engine_to_save_a_turn(region):
    router = hr.Router(region("mannheim"), "prius-prime")
    for trip in seeded_trips(region("mannheim"), 12, seed=1):
        pure = router.route(*trip, min_gain_ml=0)
        if not pure.fuel_l:
            just_enough = min(1.001 * (1 - min(each.charge_end for each in pure.segments)), 1)
            assert router.route(*trip, charge=just_enough, min_gain_ml=50).fuel_l == 0


def test_fuel_that_is_a_little_cheaper_does_not_pay_for_a_cold_start():
    def fuel_l(length_m):
        road = Map(A=(0, 0), B=(length_m, 0)).way("AB", highway="primary", maxspeed=80)
        router = hr.Router(road.build(), "volt", prices=hr.Prices(electricity_per_kwh=0.6))
        return router.route(*map(road.position, "AB"), objective="cost").fuel_l

    assert fuel_l(800) == 0
    assert fuel_l(30_000) > 0.5


def test_free_charge_at_home_and_a_paid_plug(region):
    prices = hr.Prices(electricity_per_kwh=0)
    work = hr.Stop((49.52, 8.47), plug_kwh=10, price_per_kwh=0.5)
    options = {"round_trip": True, "objective": "cost", "charge": 0.075}
    route = hr.Router(region("mannheim"), prices=prices).route((49.54, 8.45), work, **options)
    assert route.fuel_l == 0  # the plug is dearer than fuel, but not than a cold start
    assert route.via[0].plugged_kwh > 0
    hills = hr.Router(region("andorra"), "leaf", prices=prices)
    work = hr.Stop((42.4637, 1.4913), plug_kwh=10, price_per_kwh=0.4)
    assert hills.route((42.5425, 1.7335), work, round_trip=True, objective="cost").gap < 0.001


@pytest.mark.parametrize("vehicle", ["prius", "prius-prime", "leaf"])
def test_nobody_rides_a_car_train_in_circles_for_its_free_climb(vehicle, tmp_path):
    road = Map(S=(-9000, 0), A=(0, 0), B=(4000, 0), C=(2000, 600), T=(22_000, 0))
    road.way("SA", "ACB", "BT", highway="primary", maxspeed=60)
    road.way("AB", highway=None, route="shuttle_train", motorcar="yes", name="Train")
    network = road.build(dem=[hills(tmp_path, lambda east_m: 500 + 0.07 * east_m.clip(0, 4000))])
    route = hr.Router(network, vehicle).route(*map(road.position, "ST"), max_delay=None)
    assert route.distance_m < 32_000
