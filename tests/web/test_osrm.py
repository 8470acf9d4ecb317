import itertools

import pytest
import routingpy
from routingpy.utils import decode_polyline5, decode_polyline6

from hybridroute import Router
from hybridroute.demo.region import DESTINATION, ORIGIN
from hybridroute.web.osrm_request import read_request


@pytest.fixture(scope="module")
def router(demo_network):
    return Router(demo_network)


@pytest.fixture(scope="module")
def ends(router):
    """Each as (lon, lat)."""
    route = router.route(ORIGIN, DESTINATION)
    return [
        (round(place.lon, 5), round(place.lat, 5)) for place in (route.origin, route.destination)
    ]


def path(points, profile="driving"):
    return f"/route/v1/{profile}/" + ";".join(f"{lon},{lat}" for lon, lat in points)


def own(router, points, **options):
    origin, *via, destination = (point[::-1] for point in points)
    return router.route(origin, destination, via=via, **options)


@pytest.mark.parametrize("geometries", [None, "polyline", "polyline6", "geojson"])
def test_routingpy_gets_the_thrifty_route(server, router, ends, geometries, monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    found = routingpy.OSRM(server).directions(ends, geometries=geometries, overview="full")
    route = own(router, ends)
    assert (found.distance, found.duration) == pytest.approx(
        (route.distance_m, route.duration_s), abs=1
    )
    line = [point[:2] for segment in route.segments for point in segment.coordinates]
    assert [list(point) for point in found.geometry] == [
        pytest.approx(point, abs=6e-6) for point, _ in itertools.groupby(line)
    ]


def test_osmand_finds_each_step_on_the_line(client, router, ends):
    """It drops a step that is not within 0.00001° of a later point than the last step's."""
    trip = [*ends, ends[0]]
    (route,) = client.get(f"{path(trip, 'car')}?overview=full&steps=true").json()["routes"]
    steps = [step for leg in route["legs"] for step in leg["steps"]]
    line = decode_polyline5(route["geometry"])
    for step in steps:
        manoeuvre = step["maneuver"]
        here = pytest.approx(manoeuvre["location"], abs=0.99e-5)
        line = list(itertools.dropwhile(lambda point, here=here: list(point) != here, line))
        assert line
        assert {manoeuvre["bearing_before"], manoeuvre["bearing_after"]} <= set(range(360))
        assert isinstance(step["name"], str)
        assert None not in manoeuvre.values()
    told = [(step.type, step.exit) for step in own(router, trip).directions if not step.action]
    assert [(step["maneuver"]["type"], step["maneuver"].get("exit")) for step in steps] == told


def test_steps_legs_and_annotations_add_up_to_the_route(client, ends):
    query = "steps=true&annotations=true&geometries=polyline6&overview=full"
    (route,) = client.get(f"{path([*ends, ends[0]])}?{query}").json()["routes"]
    for amount in ("distance", "duration"):
        assert sum(leg[amount] for leg in route["legs"]) == pytest.approx(route[amount], abs=1)
        for leg in route["legs"]:
            assert sum(step[amount] for step in leg["steps"]) == pytest.approx(leg[amount], abs=2)
            assert sum(leg["annotation"][amount]) == pytest.approx(leg[amount], abs=2)
    steps = [step for leg in route["legs"] for step in leg["steps"]]
    joined = [point for step in steps for point in decode_polyline6(step["geometry"])]
    assert [point for point, _ in itertools.groupby(joined)] == decode_polyline6(route["geometry"])


def test_the_overview_is_simplified_unless_asked_otherwise(client, ends):
    def overview(query):
        return client.get(f"{path(ends)}?geometries=geojson{query}").json()["routes"][0]

    full, simple = (overview(query)["geometry"]["coordinates"] for query in ("&overview=full", ""))
    assert 2 < len(simple) < len(full)
    assert [point for point in full if point in simple] == simple
    assert (simple[0], simple[-1]) == (full[0], full[-1])
    assert "geometry" not in overview("&overview=false")
    assert overview("")["legs"][0]["steps"] == []


def test_a_cars_name_is_a_profile_and_options_reach_the_search(client, demo_network, ends):
    reply = client.get(f"{path(ends, 'volt')}.json?charge=0.1&exclude=motorway").json()
    route = own(Router(demo_network, "volt"), ends, charge=0.1, avoid=["motorways"])
    assert reply["routes"][0]["fuel_l"] == route.fuel_l


def test_alternatives_come_after_the_route(client, router, ends):
    routes = client.get(f"{path(ends)}?alternatives=true&charge=0.2").json()["routes"]
    route = own(router, ends, alternatives=True, charge=0.2)
    assert [each["fuel_l"] for each in routes] == [route.fuel_l, route.alternatives[0].fuel_l]


def test_coordinates_can_be_a_polyline():
    """The example in Google's description of the format."""
    asked = read_request("v1/car/polyline(_p~iF~ps|U_ulLnnqC_mqNvxq`@)", [])
    assert asked.places == [(38.5, -120.2), (40.7, -120.95), (43.252, -126.453)]


def test_a_trip_that_goes_nowhere_is_a_line_of_two_points(client, ends):
    reply = client.get(
        f"{path([ends[0]] * 2)}?steps=true&geometries=geojson&annotations=true"
    ).json()
    (route,) = reply["routes"]
    assert (route["distance"], len(route["geometry"]["coordinates"])) == (0, 2)


def test_an_option_that_is_not_followed_is_named(client, ends):
    reply = client.get(f"{path(ends)}?bearings=90,20;&hints=;&radiuses=unlimited;").json()
    assert "The option bearings is not followed." in reply["warnings"]


@pytest.mark.parametrize(
    ("url", "code"),
    [
        ("/route/v1/driving", "InvalidUrl"),
        ("/route/v2/driving/{a};{b}", "InvalidVersion"),
        ("/table/v1/driving/{a};{b}", "InvalidService"),
        ("/route/v1/driving/{a};nan,nan", "InvalidQuery"),
        ("/route/v1/driving/polyline(_p~iF)", "InvalidQuery"),
        ("/route/v1/driving/{a};{b}?steps=yes", "InvalidQuery"),
        ("/route/v1/driving/{a};{b}?stepz=true", "InvalidQuery"),
        ("/route/v1/driving/{a}", "InvalidOptions"),
        ("/route/v1/driving/{a};{b}?radiuses=5", "InvalidOptions"),
        ("/route/v1/driving/{a};{b};{a}?waypoints=0;2", "InvalidOptions"),
        ("/route/v1/driving/{a};10,95", "InvalidValue"),
        ("/route/v1/driving/{a};1e999,0", "InvalidValue"),
        ("/route/v1/bike/{a};{b}", "InvalidValue"),
        ("/route/v1/driving/{a};{b}?exclude=hills", "InvalidValue"),
        ("/route/v1/driving/{a};{b}?charge=7", "InvalidValue"),
        ("/route/v1/driving/{a};100,10", "NoSegment"),
        ("/route/v1/driving/{a};{b}?radiuses=0;0", "NoSegment"),
        ("/route/v1/driving/" + "{a};" * 12 + "{b}", "TooBig"),
        ("/route/v1/leaf/{a};{b}?charge=0", "NoRoute"),
    ],
)
def test_a_refusal_has_osrms_code(client, ends, url, code):
    a, b = (f"{lon},{lat}" for lon, lat in ends)
    reply = client.get(url.format(a=a, b=b))
    assert (reply.status_code, reply.json()["code"]) == (400, code)
    assert reply.json()["message"]
