import itertools
from urllib.parse import parse_qs, urlsplit

import pytest

from hybridroute import Router
from hybridroute.network.earth import apart_m
from scripts.regions import trips_in
from tests.maps import Map
from tests.planning.test_track import plan
from tests.tracks import drive


def points_of(route):
    url = urlsplit(route.navigation_url)
    assert (url.scheme, url.netloc, url.path) == ("https", "www.google.com", "/maps/dir/")
    query = {key: value for key, (value,) in parse_qs(url.query).items()}
    assert (query["api"], query["travelmode"]) == ("1", "driving")
    between = query["waypoints"].split("|") if "waypoints" in query else []
    assert len(between) <= 9
    return [
        tuple(map(float, at.split(","))) for at in (query["origin"], *between, query["destination"])
    ]


def street():
    return Map(**{chr(65 + at): (0, 500 * at) for at in range(20)}).way("ABCDEFGHIJKLMNOPQRST")


def test_the_fastest_way_through_the_points_is_the_route(region):
    router, detours = Router(region("mannheim"), "prius"), 0

    def followed(route, points):
        driven = router.route(points[0], points[-1], via=points[1:-1], objective="time")
        ways = {segment.way_id for segment in driven.segments}
        return sum(s.distance_m for s in route.segments if s.way_id in ways) / route.distance_m

    for trip in trips_in("mannheim")[:8]:
        route = router.route(*trip)
        assert followed(route, points_of(route)) > 0.95
        detours += followed(route, trip) < 0.8
    assert detours > 1


def test_a_short_detour_gets_a_point_before_the_long_gaps():
    town = street()
    town.nodes |= {"x": (150, 600), "y": (150, 900)}
    town.ways = []
    town.way("AB", "CDEFGHIJKLMNOPQRST", "BxyC").way("BC", toll="yes")
    stops = [town.position(name) for name in "EGIKMOQS"]
    route = Router(town.build()).route(
        town.position("A"), town.position("T"), via=stops, avoid=["tolls"]
    )
    assert apart_m(points_of(route)[1], town.position((150, 750))) < 200
    assert points_of(route)[2:-1] == [pytest.approx(stop, abs=1e-6) for stop in stops]


def test_no_point_is_on_a_bridge_if_another_road_will_do():
    town = Map(A=(0, 0), B=(0, 100), C=(0, 300), D=(0, 500), E=(0, 600), F=(0, 700))
    town.way("AB", "BC", "DE", "EF").way("CD", bridge="yes")
    route = Router(town.build()).route(town.position("A"), town.position("F"))
    assert points_of(route)[1:-1] == [pytest.approx(town.position((0, 200)), abs=1e-5)]


def test_a_trip_with_too_many_stops_says_where_its_link_ends():
    town = street()
    router, stops = Router(town.build()), [town.position(name) for name in "BCDEFGHIJK"]
    route = router.route(town.position("A"), town.position("T"), via=stops)
    assert points_of(route)[-1] == pytest.approx(stops[9], abs=1e-6)
    assert any("ends at stop 10" in warning for warning in route.warnings)
    whole = router.route(town.position("A"), town.position("T"), via=stops[:9])
    assert points_of(whole)[-1] == pytest.approx(town.position("T"), abs=1e-6)
    assert not any("link" in warning for warning in whole.warnings)


def test_a_tracks_points_are_evenly_spaced():
    points = points_of(plan(drive()))
    gaps_m = [apart_m(*pair) for pair in itertools.pairwise(points)]
    assert gaps_m == pytest.approx([1000] * 10, abs=20)


def test_a_trip_that_goes_nowhere_has_no_points_between():
    town = street()
    assert len(points_of(Router(town.build()).route(town.position("B"), town.position("B")))) == 2
