"""Stops, plugs, zones, prices and refusals, on maps small enough to reason about."""

import json
import pickle
import re

import geopandas
import numpy as np
import pytest
import shapely

import hybridroute as hr
from hybridroute.demo.region import DESTINATION, ORIGIN
from tests.maps import Map
from tests.planning.trips import refusal, replay, roads_of

# From A to D: a toll motorway by the north, or a slower and thriftier road through the town at M.
LAND = Map(A=(0, 0), B=(1000, 0), N=(6000, 2500), M=(6000, 0), C=(11000, 0), D=(12000, 0))
LAND.way("AB", name="West", highway="secondary").way("CD", name="East", highway="secondary")
LAND.way("BNC", name="Motorway", highway="motorway", oneway="no", maxspeed=130, toll="yes")
LAND.way("BMC", name="Town", highway="secondary", maxspeed=60)
A, B, M, D = (LAND.position(node) for node in "ABMD")
TOWN_ZONE = shapely.box(*LAND.position((4000, -300))[::-1], *LAND.position((8000, 300))[::-1])
WEST_ZONE = shapely.box(*LAND.position((-99, -99))[::-1], *LAND.position((900, 99))[::-1])


@pytest.fixture(scope="module")
def network():
    return LAND.build()


@pytest.fixture(scope="module")
def prime(network):
    return hr.Router(network, "prius-prime")


def test_the_limit_on_time_decides_between_fast_and_thrifty(prime):
    assert roads_of(prime.route(A, D, charge=0)) == ["West", "Motorway", "East"]
    assert roads_of(prime.route(A, D, charge=0, max_delay=None)) == ["West", "Town", "East"]


@pytest.mark.parametrize("avoid", ["tolls", "motorways"])
def test_avoided_roads_are_not_driven(prime, avoid):
    assert "Motorway" not in roads_of(prime.route(A, D, objective="time", avoid=[avoid]))


@pytest.mark.parametrize(
    ("tags", "avoid"),
    [
        ({"highway": None, "route": "ferry", "motorcar": "yes"}, "ferries"),
        ({"surface": "gravel"}, "unpaved"),
    ],
)
def test_avoiding_the_only_road_says_so(tags, avoid):
    land = Map(A=(0, 0), B=(900, 0), C=(1800, 0), D=(2700, 0)).way("AB", "CD").way("BC", **tags)
    router, ends = hr.Router(land.build()), (land.position("A"), land.position("D"))
    assert router.route(*ends).distance_m == pytest.approx(2700, rel=0.01)
    assert "Avoid fewer" in refusal(router, *ends, avoid=[avoid])


def test_alternatives_trade_minutes_against_litres(prime):
    route = prime.route(A, D, charge=0, max_delay=None, alternatives=True)
    (other,) = route.alternatives
    assert "Motorway" in roads_of(other)
    assert other.duration_s < route.duration_s
    assert other.fuel_l > route.fuel_l


def test_a_top_speed_slows_the_drive_and_saves_fuel(network, prime):
    fast = prime.route(A, D, charge=0)
    slow = hr.Router(network, max_speed_kmh=90).route(A, D, charge=0, objective="time")
    assert max(each.distance_m / each.duration_s for each in slow.segments) <= 25 + 1e-4
    assert slow.fuel_l < fast.fuel_l


@pytest.mark.parametrize(
    ("start", "end", "length_m"), [(200, 800, 600), (800, 200, 2400), (500, 500, 0)]
)
def test_both_ends_on_one_road_of_a_one_way_triangle(start, end, length_m):
    ring = Map(A=(0, 0), B=(1000, 0), C=(500, 866)).way("AB", "BC", "CA", oneway="yes")
    route = hr.Router(ring.build()).route(ring.position((start, 0)), ring.position((end, 0)))
    assert route.distance_m == pytest.approx(length_m, rel=0.01)
    json.dumps(route.to_dict(), allow_nan=False)


def test_a_private_road_serves_only_trips_that_end_on_it():
    town = Map(A=(0, 0), B=(900, 0), C=(450, 900)).way("ACB", name="Round")
    town.way("AB", name="Private", access="private")
    router, at = hr.Router(town.build()), town.position
    assert roads_of(router.route(at("A"), at("B"))) == ["Round"]
    route = router.route(at("A"), at((600, 0)))
    assert roads_of(route) == ["Private"]
    assert "Private, where access is restricted" in route.warnings[0]


def test_both_sides_of_a_bollard_are_reachable_but_not_from_each_other():
    street = Map(A=(0, 0), B=(900, 0), C=(1000, 0)).way("ABC").tag("B", barrier="bollard")
    router, at = hr.Router(street.build()), street.position
    assert router.route(at("C"), at((920, 0))).distance_m == pytest.approx(80, abs=1)
    assert "cut off" in refusal(router, at("A"), at("C"))
    assert router.route(at("A"), at((1000, 30))).destination.snap_m > 100


def test_a_junction_that_only_a_private_road_leads_to_can_be_reached():
    town = Map(A=(0, 0), B=(900, 0), C=(900, 500), D=(0, 500)).way("AB", "AD")
    town.way("BC", access="destination").way("CD", oneway="yes")
    route = hr.Router(town.build()).route(town.position("A"), town.position("C"))
    assert route.distance_m == pytest.approx(1400, rel=0.01)


def test_turning_round_in_a_dead_end_is_warned_of():
    town = (
        Map(A=(0, 0), B=(500, 0), C=(500, 500), D=(900, 0)).way("AB", "BC").way("BD", name="Stub")
    )
    town.restrict("no_left_turn", "AB", "B", "BC")
    route = hr.Router(town.build()).route(town.position("A"), town.position("C"))
    assert "turns round at the end of Stub" in route.warnings[0]


def test_a_round_trip_is_one_plan_that_may_turn_at_its_stop(prime):
    stop = LAND.position((3000, 0))
    route = prime.route(A, stop, round_trip=True)
    assert route.distance_m == pytest.approx(6000, rel=0.01)
    assert route.destination == route.origin
    assert route.via[0].at_m == pytest.approx(3000, rel=0.01)


def test_charge_is_kept_for_a_zone_on_a_later_leg(prime):
    route = prime.route(D, A, via=[M], charge=0.02, zones=WEST_ZONE)
    assert route.fuel_l > 0
    assert all(each.fuel_l == 0 for each in route.segments if each.name == "West")


def test_the_driver_is_asked_for_no_more_changes_than_allowed(prime):
    def changes(**limits):
        plan = prime.route(D, A, charge=0.1, zones=WEST_ZONE, **limits).plan
        return [step.at_m for step in plan.steps if step.mode != "auto"][1:]

    assert changes()
    assert changes(max_changes=0) == changes(min_gap_m=50_000) == []


def test_a_plug_gives_no_more_than_it_offers_or_than_is_needed(prime):
    def plugged(**plug):
        return prime.route(A, D, via=[hr.Stop(M, **plug)], charge=0)

    small, timed, ample = (
        plugged(plug_kwh=0.2),
        plugged(plug_kw=2, plug_minutes=6),
        plugged(plug_kwh=9),
    )
    assert small.via[0].plugged_kwh == timed.via[0].plugged_kwh == pytest.approx(0.2)
    assert ample.fuel_l < small.fuel_l < plugged().fuel_l
    assert ample.charge_end == pytest.approx(0, abs=1e-9)
    assert ample.battery_kwh == pytest.approx(
        ample.via[0].plugged_kwh * prime.vehicle.charger_efficiency
    )


@pytest.mark.parametrize(("price", "kwh"), [(0.1, 3), (2.0, 0)])
def test_for_least_cost_a_plug_is_used_only_if_it_is_cheap(prime, price, kwh):
    stop = hr.Stop(M, plug_kwh=3, price_per_kwh=price)
    route = prime.route(A, D, via=[stop], charge=0, objective="cost")
    assert route.via[0].plugged_kwh == pytest.approx(kwh)


@pytest.mark.parametrize(
    ("objective", "total", "dear"),
    [("cost", "cost", {"electricity_per_kwh": 0.55}), ("co2", "co2_kg", {"grid_g_per_kwh": 750})],
)
def test_fuel_is_burnt_when_electricity_is_dearer(network, prime, objective, total, dear):
    assert prime.route(A, D, objective=objective, avoid=["tolls"]).fuel_l == 0
    router = hr.Router(network, prices=hr.Prices(**dear))
    route, electric = router.route(A, D, objective=objective), router.route(A, D)
    assert route.fuel_l > electric.fuel_l
    assert getattr(route, total) < getattr(electric, total)
    assert getattr(route, total) <= getattr(route.baselines.usual, total)


def test_money_and_co2_count_the_fuel_and_the_wall(network):
    prices = hr.Prices(fuel_per_l=2, electricity_per_kwh=0.4, grid_g_per_kwh=100)
    route = hr.Router(network, prices=prices).route(A, D, charge=0.1)
    wall_kwh = route.battery_kwh / route.vehicle.charger_efficiency
    assert route.cost == pytest.approx(2 * route.fuel_l + 0.4 * wall_kwh)
    assert route.co2_kg == pytest.approx(route.vehicle.co2_kg_per_l * route.fuel_l + 0.1 * wall_kwh)


def test_a_car_with_no_motor_goes_round_a_zone(network):
    camry = hr.Router(network, "camry")
    for objective in ("fuel", "distance"):
        route = camry.route(A, D, zones=TOWN_ZONE, max_delay=None, objective=objective)
        assert "Town" not in roads_of(route)
    assert "lies in a zone" in refusal(camry, A, M, zones=TOWN_ZONE, objective="time")


def test_zones_may_come_in_any_file_and_crs(prime, tmp_path):
    frame = geopandas.GeoDataFrame(geometry=[WEST_ZONE], crs=4326).to_crs(2056)
    expected = prime.route(D, A, charge=0, zones=WEST_ZONE).fuel_l
    assert expected > prime.route(D, A, charge=0).fuel_l
    for name in ("zones.gpkg", "zones.shp", "zones.geojson"):
        frame.to_file(tmp_path / name)
        assert prime.route(D, A, charge=0, zones=tmp_path / name).fuel_l == expected
    (tmp_path / "wide.json").write_text(shapely.to_geojson(WEST_ZONE), encoding="utf-16")
    for zones in (frame, [WEST_ZONE], tmp_path / "wide.json", shapely.geometry.mapping(WEST_ZONE)):
        assert prime.route(D, A, charge=0, zones=zones).fuel_l == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"type": "Point", "coordinates": [9.5, 47.1]}', "polygons only"),
        ('{"type": "FeatureCollection", "features": []}', "no polygon"),
        (shapely.to_geojson(shapely.box(2e6, 1e6, 3e6, 2e6)), "not longitude and latitude"),
        ('{"type": "Polygon"', "not valid JSON"),
        ("[1, 2]", "zones file"),
        ('{"type": "FeatureCollection", "features": [{"type": "FEATURE"}]}', '"Feature"'),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=["point", "empty", "metres", "cut short", "list", "misspelt", "deep"],
)
def test_bad_zones_are_refused_with_the_cause(prime, tmp_path, text, cause):
    (tmp_path / "zones.geojson").write_text(text)
    with pytest.raises(hr.InputError, match=cause):
        prime.route(A, D, zones=tmp_path / "zones.geojson")


def test_zones_off_the_map_are_warned_of(prime):
    assert any(
        "No zone" in each for each in prime.route(A, D, zones=shapely.box(47, 9, 48, 10)).warnings
    )


def test_an_unreachable_target_names_the_highest_charge_that_works(prime):
    message = refusal(prime, A, B, charge=0.1, arrive=1)
    highest = int(re.search(r"arrive with (\d+) %, the highest", message)[1])
    replay(prime.route(A, B, charge=0.1, arrive=highest / 100), arrive=highest / 100)
    refusal(prime, A, B, charge=0.1, arrive=(highest + 1) / 100)


def test_a_battery_car_is_told_the_charge_and_the_delay_that_it_needs(network):
    leaf = hr.Router(network, "leaf")
    message = refusal(leaf, A, D, charge=0.18)
    needed = int(re.search(r"start with a charge of (\d+) %", message)[1])
    assert leaf.route(A, D, charge=needed / 100).charge_end >= 0.1
    refusal(leaf, A, D, charge=(needed - 1) / 100)
    delay = int(re.search(r"allow a delay of (\d+) %", message)[1])
    assert "Town" in roads_of(leaf.route(A, D, charge=0.18, max_delay=delay / 100))
    refusal(leaf, A, D, charge=0.18, max_delay=(delay - 1) / 100)


def test_nobody_is_sent_round_in_circles_to_charge():
    town = Map(S=(-500, 0), A=(0, 0), B=(900, 0), C=(450, 700), T=(1400, 0))
    town.way("SA", "AB", "BT").way("BCA", name="Circle", oneway="yes")
    prices = hr.Prices(electricity_per_kwh=5)
    router, ends = hr.Router(town.build(), prices=prices), (town.position("S"), town.position("T"))
    route = router.route(*ends, charge=0, objective="cost", max_delay=None)
    assert "Circle" not in roads_of(route)
    assert route.gap > 0
    assert "circles" in route.warnings[0]
    assert "highest reachable" in refusal(router, *ends, charge=0, arrive=1, max_delay=None)


def test_a_timed_ban_on_the_route_is_warned_of():
    town = (
        Map(A=(0, 0), B=(500, 0), C=(500, 500), D=(900, 0)).way("AB", "BD").way("BC", name="Hill")
    )
    town.restrict(None, "AB", "B", "BC", restriction__conditional="no_left_turn @ (07:00-09:00)")
    route = hr.Router(town.build()).route(town.position("A"), town.position("C"))
    assert any("Hill" in each and "some hours" in each for each in route.warnings)


def test_the_range_ends_where_routes_begin_to_burn_fuel():
    road = Map(A=(0, 0), B=(30_000, 0)).way("AB", highway="secondary", maxspeed=60)
    router, home = hr.Router(road.build()), road.position("A")
    reach = router.range(home, charge=0.4)
    for far_m, round_trip in ((reach.one_way_m, False), (reach.round_trip_m, True)):
        near, beyond = (road.position((far_m + more_m, 0)) for more_m in (-60, 600))
        assert router.route(home, near, charge=0.4, round_trip=round_trip).fuel_l == 0
        assert router.route(home, beyond, charge=0.4, round_trip=round_trip).fuel_l > 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"charge": 60}, "0.6 is 60 %"),
        ({"arrive": float("nan")}, "arrive must be"),
        ({"max_delay": -1}, "max_delay must be"),
        ({"objective": "speed"}, "fuel, cost, co2, time, distance"),
        ({"avoid": ["hills"]}, "tolls, motorways"),
        ({"via": "Town"}, "list of places"),
        ({"via": [M] * 51}, "50 stops"),
        ({"zones": "absent.geojson"}, "does not exist"),
    ],
)
def test_bad_options_are_named(prime, options, cause):
    with pytest.raises(hr.InputError, match=cause):
        prime.route(A, D, **options)


def test_only_a_car_with_a_plug_can_use_one(network):
    with pytest.raises(hr.InputError, match="cannot be plugged in"):
        hr.Router(network, "prius").route(A, D, via=[hr.Stop(M, plug_kwh=1)])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("fuel_price = 2", "fuel_per_l"),
        ("fuel_per_l = '2'", "must be a number"),
        ("grid_g_per_kwh = 0.3", "kilograms"),
    ],
)
def test_a_bad_prices_file_is_named(network, tmp_path, text, cause):
    (tmp_path / "prices.toml").write_text(text)
    with pytest.raises(hr.InputError, match=f"prices.toml.*{cause}"):
        hr.Router(network, prices=tmp_path / "prices.toml")


def test_a_router_and_its_answers_can_be_pickled(demo_network):
    router = hr.Router(demo_network, "volt", temperature_c=3, max_speed_kmh=100)
    route, reach = router.route(ORIGIN, DESTINATION, charge=0.2), router.range(ORIGIN, charge=0.2)
    copy = pickle.loads(pickle.dumps(route))
    assert (copy, copy.to_dict()) == (route, route.to_dict())
    assert pickle.loads(pickle.dumps(copy)) == route
    assert pickle.loads(pickle.dumps(reach)) == reach != router.range(ORIGIN, charge=0.1)
    assert pickle.loads(pickle.dumps(router)).route(ORIGIN, DESTINATION, charge=0.2) == route
    with pytest.raises(hr.InputError, match="pickled"):
        copy.to_instance()


def test_a_route_is_one_line_in_a_shell_and_a_map_in_a_notebook(demo_network):
    route = hr.Router(demo_network).route(ORIGIN, DESTINATION)
    assert repr(route).startswith("<Route from 'Lindenweg 4")
    assert "\n" not in repr(route)
    assert "<iframe" in route._repr_html_()


def test_stops_may_be_a_numpy_array(demo_network):
    router = hr.Router(demo_network)
    stop = router.route(ORIGIN, DESTINATION).segments[20].coordinates[0][1::-1]
    as_list = router.route(ORIGIN, DESTINATION, via=[stop, stop])
    assert router.route(ORIGIN, DESTINATION, via=np.array([stop, stop])) == as_list


def test_a_solution_of_a_routes_instance_can_be_put_on_the_map(demo_network):
    route = hr.Router(demo_network, "prius").route(
        ORIGIN, DESTINATION, min_gain_ml=0, max_delay=None
    )
    instance = route.to_instance()
    solution = hr.solve(instance)
    edges = [instance["edges"][step["edge"]] for step in solution.to_dict()["path"]]
    assert solution.fuel == pytest.approx(route.fuel_l, abs=1e-6)
    assert [edge["way_id"] for edge in edges] == [segment.way_id for segment in route.segments]
    ends = [segment.coordinates[-1][:2] for segment in route.segments]
    assert np.allclose([instance["nodes"][edge["to"]] for edge in edges], ends, atol=1e-6)
