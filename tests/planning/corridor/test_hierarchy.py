"""The hierarchy's answers on real roads, against plain searches that know nothing of it."""

import contextlib
import functools
import os

import numpy as np
import pytest

import hybridroute as hr
from hybridroute.planning import planner
from hybridroute.planning.corridor import road_graph
from hybridroute.planning.corridor.lanes import TIME
from hybridroute.planning.corridor.manoeuvres import EFFORT
from hybridroute.planning.request.checks import MIN_GAIN_ML
from scripts.sweep_options import queries
from tests.planning.corridor import naive
from tests.planning.trips import seeded_trips

TRIPS = int(os.environ.get("HYBRIDROUTE_TEST_TRIPS", "30"))
AVOIDED = [(), (), ("motorways",), ("tolls", "unpaved")]


@pytest.mark.parametrize("name", ["andorra", "milan"])
def test_the_fastest_time_is_dijkstras_and_its_bound_is_tight(region, name, monkeypatch):
    network, seen = region(name), []
    roads_for, router = planner.roads_for, hr.Router(network, "prius")

    def spy(*arguments):
        roads = roads_for(*arguments)
        seen.append((roads, roads.least(roads.choice)[0, TIME]))
        return roads

    monkeypatch.setattr(planner, "roads_for", spy)
    points = np.random.default_rng(1).integers(len(network.points.lat), size=(TRIPS, 2))
    exact = []
    for number, ends in enumerate(points):  # at any point, so that many lie in enclaves
        places = [(network.points.lat[each], network.points.lon[each]) for each in ends]
        with contextlib.suppress(hr.NoRouteError, hr.InputError):  # as on an avoided road
            avoid = AVOIDED[number % len(AVOIDED)]
            route = router.route(*places, objective="time", min_gain_ml=0, avoid=avoid)
            roads, bound_s = seen[-1]
            ((_, _, out, _),) = naive.legs_of(roads)
            assert route.duration_s == pytest.approx(out[naive.END], abs=1e-6)
            assert bound_s <= route.duration_s + 1e-9
            exact.append(route.duration_s - bound_s < 1)
    assert sum(exact) > 0.8 * TRIPS


def value_of(route, router, options):
    """What the search minimises, in litres or their worth."""
    car, moves = route.vehicle, route.detail.drive.course.moves
    manoeuvres = router._planner.car_network.graph.table.manoeuvre[moves.turn[moves.turn >= 0]]
    effort_l = (EFFORT[manoeuvres].sum() + bool(route.cruise_kmh)) * options["min_gain_ml"] / 1000
    if route.objective == "fuel":
        is_electric = car.has_plug and not route.fuel_l
        amount_l = 2.7 * route.battery_kwh / car.fuel_kwh_per_l if is_electric else route.fuel_l
    else:
        amount_l = (
            route.cost / 1.75 if route.objective == "cost" else route.co2_kg / car.co2_kg_per_l
        )
    return amount_l + effort_l


@pytest.mark.parametrize("name", ["andorra", "liechtenstein", "mannheim"])
def test_with_any_options_the_answer_is_that_of_the_whole_corridor(region, name, monkeypatch):
    network = region(name)
    router_for = functools.cache(functools.partial(hr.Router, network))
    count = TRIPS // 5 if name == "mannheim" else TRIPS
    for number, (vehicle, places, options) in enumerate(queries(network, count, seed=2)):
        router, answers = router_for(vehicle), []
        options["avoid"] = AVOIDED[number % len(AVOIDED)]
        for is_plain in (False, True):
            with monkeypatch.context() as patch, contextlib.suppress(hr.NoRouteError):
                if is_plain:
                    naive.without_the_hierarchy(patch)
                answers.append(router.route(*places, **options))
        assert len(answers) != 1, number
        if answers:
            ours, plain = (value_of(each, router, options) for each in answers)
            slack = sum(each.gap for each in answers) * max(abs(plain), 0.05) + 1e-6
            if options["ease_off"]:  # each may find another whole speed between the multiples of 5
                slack += 0.03 * max(abs(plain), 1)
            assert ours == pytest.approx(plain, abs=slack), number


def test_a_large_networks_weights_are_kept_and_give_the_same_route(region, tmp_path, monkeypatch):
    region("andorra").save(tmp_path / "a.hrn")
    trip = seeded_trips(region("andorra"), 1, seed=3)[0]
    expected = hr.Router(region("andorra"), "prius").route(*trip)
    monkeypatch.setenv("HYBRIDROUTE_CACHE", str(tmp_path))
    monkeypatch.setattr(road_graph, "STASHED_FROM_EDGES", 0)

    def route(vehicle, **options):
        return hr.Router(hr.load_network(tmp_path / "a.hrn"), vehicle).route(*trip, **options)

    def kept():
        return {each.name for each in (tmp_path / "weights").iterdir()}

    assert route("prius") == expected
    first = kept()
    for path in (tmp_path / "weights").glob("*/0.npy"):
        path.write_bytes(path.read_bytes()[:200])  # a damaged entry is made again
    assert route("prius") == expected
    with monkeypatch.context() as patch:
        patch.setattr("hybridroute.planning.corridor.lanes._weigh", None)
        assert route("prius") == expected
    assert kept() == first
    route("camry"), route("prius", min_gain_ml=MIN_GAIN_ML + 1)
    assert len(kept() - first) >= 2
