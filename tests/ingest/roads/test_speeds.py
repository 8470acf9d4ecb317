"""Speeds on roads and ferries: field faults 8 to 10 and 19, and their kinds."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybridroute.ingest.roads.tags.limits import parse_maxspeed
from hybridroute.ingest.roads.tags.rules import parse_duration_s
from hybridroute.network.graph import RoadClass
from tests.ingest.roads.oracle import Driver
from tests.maps import Map


def road(highway="primary", **tags):
    return Map(A=(0, 0), B=(2000, 0)).way("AB", highway=highway, **tags)


def kmh(highway="primary", **tags):
    return Driver(road(highway, **tags)).kmh("A", "B")


@pytest.mark.parametrize(
    ("text", "limit_kmh"),
    [
        ("50", 50),
        (" 50 km/h", 50),
        ("50kph", 50),
        ("7,5", 7.5),
        ("30 mph", 48.28),
        ("30MPH", 48.28),
        ("10 knots", 18.52),
        ("DE:urban", 50),
        ("DE:rural", 100),
        ("CH:rural", 80),
        ("DE:zone30", 30),
        ("DE:zone:30", 30),
        ("GB:zone20", 32.19),
        ("GB:nsl_single", 96.56),
        ("BE-VLG:rural", 70),
        ("XX:urban", 50),
        ("50;70", 50),
        ("70|50", 50),
        ("signals;60", 60),
        ("walk", 7),
        ("none", math.inf),
        *((text, None) for text in ("signals", "variable", "0", "-30", "5000", "nan", "1e2", "")),
    ],
)
def test_every_common_spelling_of_a_limit_is_read(text, limit_kmh):
    assert parse_maxspeed(text) == pytest.approx(limit_kmh, abs=0.01)


@given(st.text() | st.from_regex(r"[A-Z]{0,2}:?(zone)?[0-9.,;|]{0,9} ?(mph)?", fullmatch=True))
def test_any_text_gives_a_usable_limit_or_none(text):
    limit_kmh = parse_maxspeed(text)
    assert limit_kmh in (None, math.inf) or 3 <= limit_kmh <= 200


def test_no_limit_is_fast_on_a_motorway_and_means_nothing_elsewhere():
    assert 120 <= kmh("motorway", maxspeed="none") <= 140
    assert kmh("motorway", maxspeed="none") > kmh("motorway", maxspeed=120)
    assert kmh("living_street", maxspeed="none") == kmh("living_street") < 20


def test_cars_cruise_a_little_under_the_limit():
    assert 40 < kmh(maxspeed="DE:urban") == kmh(maxspeed=50) < 50
    assert kmh(maxspeed="30 mph") / kmh(maxspeed=50) == pytest.approx(48.28 / 50, rel=1e-3)
    assert kmh(maxspeed__type="DE:zone30") == kmh(maxspeed=30)
    assert kmh(maxspeed="signals") == kmh(maxspeed=0) == kmh()


def test_each_direction_has_its_own_limit():
    driver = Driver(road(maxspeed=70, maxspeed__forward=100, maxspeed__backward=50))
    assert driver.kmh("A", "B") == pytest.approx(kmh(maxspeed=100))
    assert driver.kmh("B", "A") == pytest.approx(kmh(maxspeed=50))


def test_forward_follows_the_nodes_even_on_a_reversed_one_way():
    driver = Driver(road(oneway=-1, maxspeed__forward=100, maxspeed__backward=50))
    assert driver.kmh("B", "A") == pytest.approx(kmh(maxspeed=50))


def test_defaults_fall_with_the_class_and_the_surface():
    classes = ("motorway", "trunk", "primary", "secondary", "tertiary", "unclassified")
    speeds = [kmh(highway) for highway in (*classes, "residential", "service", "living_street")]
    assert speeds == sorted(set(speeds), reverse=True)
    assert kmh(surface="asphalt") > kmh(surface="gravel") > kmh(surface="mud")


def test_defaults_follow_the_country_that_the_data_names():
    def unsigned_kmh(country):
        town = road()
        town.nodes["C"] = (2100, 0)
        return Driver(town.way("BC", source__maxspeed=f"{country}:urban")).kmh("A", "B")

    assert unsigned_kmh("IT") > unsigned_kmh("CH") > unsigned_kmh("SE")


def test_an_unsigned_main_road_is_slower_among_streets():
    town = Map(A=(0, 0), B=(400, 0)).way("AB", highway="primary")
    for row, (west, east) in enumerate(zip("cdefghij", "klmnopqr", strict=True)):
        town.nodes |= {west: (-300, 45 * row - 160), east: (700, 45 * row - 160)}
        town.way(west + east)
    assert Driver(town).kmh("A", "B") < 0.8 * kmh()


def test_hairpins_are_slow_and_cost_kinetic_energy():
    arc = {
        letter: (500 + 12 * math.sin(step * math.pi / 6), 12 - 12 * math.cos(step * math.pi / 6))
        for step, letter in enumerate("cdefghi")
    }
    bend = Driver(Map(A=(0, 0), B=(0, 24), **arc).way("AcdefghiB", highway="primary", maxspeed=80))
    cruise_mps = kmh(maxspeed=80) / 3.6
    drive = bend.trip("A", "B")
    assert 5 < drive.duration_s - drive.distance_m / cruise_mps < 20
    assert drive.kinetic_j_per_kg == pytest.approx((cruise_mps**2 - 3.0 * 12) / 2, rel=0.1)
    assert Driver(road()).trip("A", "B").kinetic_j_per_kg == 0


def test_a_bend_in_one_way_does_not_slow_the_way_before_it_in_the_file():
    town = road()
    town.nodes |= {"C": (0, 500), "D": (5, 500), "E": (5, 550)}
    assert Driver(town.way("CDE")).kmh("A", "B") == kmh()


def test_a_hump_slows_a_car_down():
    town = Map(A=(0, 0), H=(200, 0), B=(400, 0)).way("AHB", maxspeed=50)
    smooth = Driver(town).trip("A", "B")
    humped = Driver(town.tag("H", traffic_calming="hump")).trip("A", "B")
    assert humped.duration_s > smooth.duration_s
    assert humped.kinetic_j_per_kg > 20


def crossing(**tags):
    town = Map(S=(-100, 0), A=(0, 0), M=(2000, 500), B=(4000, 0), T=(4100, 0)).way("SA", "BT")
    return town.way("AMB", highway=None, route="ferry", **tags)


def test_a_ferry_keeps_its_timetable_and_adds_boarding():
    town = crossing(motorcar="yes", duration="00:20")
    town.way("AB", highway=None, route="ferry", foot="yes", duration="00:02")
    driver = Driver(town)
    assert driver.path("S", "T") == "SAMBT"
    afloat = driver.trip("A", "B")
    assert (afloat.duration_s, afloat.kinetic_j_per_kg) == (pytest.approx(1200), 0)
    assert 1200 + 300 < driver.trip("S", "T").duration_s < 1200 + 360
    assert driver.network.ways.road_class[town.way_id("AMB") - 1] == RoadClass.FERRY


@pytest.mark.parametrize("duration", [None, "soon", "00:00:01"])
def test_a_ferry_with_no_believable_timetable_has_a_usual_speed(duration):
    assert Driver(crossing(duration=duration)).kmh("A", "B") == pytest.approx(20)


@pytest.mark.parametrize("tags", [{"foot": "yes"}, {"motor_vehicle": "no"}, {"ferry": "footway"}])
def test_a_ferry_for_walkers_takes_no_car(tags):
    assert Driver(crossing(**tags)).path("S", "T") is None


@pytest.mark.parametrize("text", ["90", "1:30", "01:30:00", "PT1H30M", "90 min", "1h 30m"])
def test_every_common_spelling_of_a_duration_is_read(text):
    assert parse_duration_s(text) == 5400


@given(st.text() | st.text("0123456789:PTHMSD min"))
def test_any_text_gives_a_positive_duration_or_none(text):
    duration_s = parse_duration_s(text)
    assert duration_s is None or duration_s > 0


@pytest.mark.parametrize("limit", ["130", "none"])
def test_a_slip_road_is_slower_than_the_motorway_beside_it(limit):
    town = Map(S=(-900, 0), A=(0, 0), P=(200, -15), Q=(800, -15), B=(1000, 0), T=(1900, 0))
    town.way("SABT", highway="motorway", maxspeed=60)
    driver = Driver(town.way("APQB", highway="motorway_link", maxspeed=limit))
    driven = {driver.links.way[driver.edges.link[edge]] for edge in driver.trip("S", "T").edges}
    assert driven == {0}
