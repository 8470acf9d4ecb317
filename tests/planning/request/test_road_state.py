"""Closures, timed rules and limits, as a Router holds them against a car and a departure."""

from datetime import UTC, datetime
from pathlib import Path

import pytest

import hybridroute as hr
from hybridroute.network.conditions import CarSize
from hybridroute.planning.request.depart import parse_depart
from hybridroute.planning.request.road_state import USUAL, Occasion, road_state, roads_in
from tests.ingest.roads.oracle import Driver
from tests.maps import Map

WINTER, SUMMER = datetime(2027, 1, 15, 7, 30), datetime(2027, 7, 15, 12)  # a Friday, a Thursday
NIGHT, SUNDAY = datetime(2027, 7, 15, 23), datetime(2027, 7, 18, 8)


def fork(node=None, origin=(47.1, 9.5), **tags):
    """S to T: 2.4 km by Short Cut through M, or 3.6 km by Long Way."""
    town = Map(origin, S=(-200, 0), A=(0, 0), M=(1000, 0), B=(2000, 0), T=(2200, 0))
    town.nodes |= {"X": (0, 600), "Y": (2000, 600)}
    town.way("SA", "BT").way("AXYB", name="Long Way").way("AMB", name="Short Cut", **tags)
    return town.tag("M", **node or {})


def drive(town, start="S", end="T", *, car="prius", load_kg=0, **options):
    router = hr.Router(town.build(), car, load_kg=load_kg)
    return router.route(town.position(start), town.position(end), objective="distance", **options)


def remarks(route):
    return " ".join(each for each in route.warnings if "without heights" not in each)


def is_short(route):
    return route.distance_m < 2500


@pytest.mark.parametrize(
    ("tags", "shut", "free", "quote"),
    [
        ({"access:conditional": "no @ (Nov-May)"}, WINTER, SUMMER, "closed at times (Nov-May)"),
        ({"vehicle:conditional": "no@15 November - 1 May"}, WINTER, SUMMER, "15 November"),
        ({"motorcar": "yes", "access:conditional": "no @ winter"}, WINTER, SUMMER, "(winter)"),
        ({"access": "no", "access:conditional": "yes @ Jun-Oct"}, WINTER, SUMMER, "open only"),
        ({"seasonal": "summer"}, WINTER, SUMMER, "open only at times (summer)"),
        ({"ice_road": "yes"}, SUMMER, WINTER, "open only at times (winter)"),
        ({"motor_vehicle:conditional": "no @ 22:00-06:00; yes @ Su"}, NIGHT, SUNDAY, "22:00"),
        ({"motorcar:conditional": "no @ (Mo-Fr 07:00-09:00; Sa)"}, WINTER, SUNDAY, "09:00; Sa"),
        ({"access:conditional": "no @ (Jul AND 20:00-24:00)"}, NIGHT, SUMMER, "Jul AND"),
        ({"access:conditional": "no @ (sunset-sunrise)"}, WINTER, SUNDAY, "sunset"),
        ({"access:conditional": "destination @ Su"}, SUNDAY, WINTER, "to through traffic"),
        ({"access:forward:conditional": "no @ Su"}, SUNDAY, WINTER, "(Su)"),
        ({"oneway:conditional": "-1 @ Mo-Fr 7:00-9:00"}, WINTER, SUNDAY, "one-way"),
        ({"maxweight:conditional": "1 @ Nov-Mar"}, WINTER, SUMMER, "maxweight=1 @ Nov-Mar"),
        ({"node": {"barrier": "gate", "access:conditional": "no @ Jan"}}, WINTER, SUMMER, "(Jan)"),
        ({"node": {"barrier": "gate", "opening_hours": "06:00-20:00"}}, NIGHT, SUMMER, "barrier"),
    ],
)
def test_a_timed_closure_is_judged_at_departure_and_else_quoted(tags, shut, free, quote):
    town = fork(**tags)
    router, ends = hr.Router(town.build(), "prius"), (town.position("S"), town.position("T"))
    closed, opened, unknown = (
        router.route(*ends, objective="distance", depart=when) for when in (shut, free, None)
    )
    assert [is_short(route) for route in (closed, opened, unknown)] == [False, True, True]
    assert (remarks(closed), remarks(opened)) == ("", "")
    assert "Short Cut" in remarks(unknown)
    assert quote in remarks(unknown)


@pytest.mark.parametrize(
    "tags",
    [
        {"access": "no", "access:conditional": "yes @ (22:00-06:00)"},
        {"access": "destination", "access:conditional": "yes @ (22:00-06:00)"},
        {"oneway": "-1", "oneway:conditional": "no @ (10:00-11:00,22:00-06:00)"},
        {"oneway": "reversible", "oneway:conditional": "yes @ 20:00-24:00; -1 @ 06:00-13:00"},
        {"node": {"barrier": "bollard", "motorcar:conditional": "yes @ (22:00-06:00)"}},
    ],
)
def test_a_road_that_opens_only_at_night_needs_a_departure_then(tags):
    found = [is_short(drive(fork(**tags), depart=when)) for when in (None, SUMMER, NIGHT)]
    assert found == [False, False, True]


@pytest.mark.parametrize("hours", ["24/7", "(Mo-Su 00:00-24:00)"])
def test_a_one_way_that_always_holds_is_one(hours):
    town = fork(oneway__conditional=f"yes @ {hours}")
    assert not is_short(drive(town, "T", "S"))
    assert remarks(drive(town)) == ""


def test_what_the_clock_cannot_tell_is_quoted_even_with_a_departure():
    route = drive(fork(access__conditional="no @ snow"), depart=WINTER)
    assert is_short(route)
    assert "Short Cut is closed at times (snow)" in remarks(route)


def test_winter_is_in_july_south_of_the_equator():
    town = fork(origin=(-36.5, 148.3), access__conditional="no @ winter")
    assert [is_short(drive(town, depart=when)) for when in (WINTER, SUMMER)] == [True, False]


def test_a_departure_with_a_time_zone_is_turned_into_local_time():
    town = fork(access__conditional="no @ 08:00-09:00")
    assert not is_short(drive(town, depart=WINTER.replace(tzinfo=UTC)))


@pytest.mark.parametrize(
    ("value", "tags", "unknown"),
    [
        (None, {"restriction:conditional": "no_straight_on @ (Mo-Fr 07:00-09:00)"}, True),
        ("no_straight_on", {"restriction:conditional": "none @ (Sa,Su)"}, False),
        ("only_left_turn", {"hour_on": "7", "hour_off": "9", "day_on": "Friday"}, False),
    ],
)
def test_a_timed_turn_ban_is_judged_at_departure(value, tags, unknown):
    town = fork().restrict(value, "SA", "A", "AXYB" if value == "only_left_turn" else "AMB", **tags)
    found = [is_short(drive(town, depart=when)) for when in (WINTER, SUNDAY, None)]
    assert found == [False, True, unknown]


def test_a_timed_ban_through_a_way_binds_only_those_who_come_that_way():
    tags = {"restriction:conditional": "no_straight_on @ Fr"}
    town = fork().restrict(None, "SA", "AMB", "BT", **tags)
    assert "banned at some hours (Fr)" in remarks(drive(town))
    assert remarks(drive(town, "M", "T")) == ""
    assert not is_short(drive(town, depart=WINTER))
    assert drive(town, "M", "T", depart=WINTER).distance_m < 1300


def test_a_trip_that_starts_on_a_seasonal_road_is_told_so_or_moved_off_it():
    town = fork(access__conditional="no @ (Nov-May)")
    assert "Short Cut is closed at times (Nov-May)" in remarks(drive(town, (100, 0)))
    moved = drive(town, (100, 0), depart=WINTER)
    assert moved.distance_m == pytest.approx(3400, abs=5)
    assert "Short Cut is closed (Nov-May)" in remarks(moved)


@pytest.mark.parametrize("end", ["M", "T"])
def test_a_trip_that_a_closure_stops_names_it(end):
    town = Map(S=(0, 0), A=(500, 0), M=(5000, 0), B=(9000, 0), T=(9500, 0)).way("SA", "BT")
    town.way("AMB", name="High Pass", access__conditional="no @ (Nov-May)")
    with pytest.raises(hr.NoRouteError, match=r"High Pass is closed \(Nov-May\)"):
        drive(town, "S", end, depart=WINTER)


def test_a_zone_that_is_shut_to_through_traffic_can_still_be_driven_to():
    route = drive(fork(access__conditional="destination @ Su"), "S", "M", depart=SUNDAY)
    assert route.distance_m == pytest.approx(1200, abs=2)
    assert "Short Cut, where access is restricted (Su)" in remarks(route)


def test_a_street_that_a_closure_leaves_behind_a_private_road_can_be_driven_to():
    town = fork(access__conditional="no @ Jan")
    town.ways[2][1]["access"] = "destination"
    assert not is_short(drive(town, depart=WINTER))


@pytest.mark.parametrize(
    ("plain", "timed"), [(130, "100 @ 06:00-19:00"), (100, "130 @ 19:00-6:00")]
)
def test_the_daytime_limit_holds_unless_the_departure_is_at_night(plain, timed):
    def duration_s(depart=None, **tags):
        road = Map(S=(0, 0), T=(10_000, 0)).way("ST", highway="motorway", **tags)
        return drive(road, depart=depart).duration_s

    found = [
        duration_s(t, maxspeed=plain, maxspeed__conditional=timed) for t in (None, SUMMER, NIGHT)
    ]
    assert found == pytest.approx([duration_s(maxspeed=kmh) for kmh in (100, 100, 130)], rel=1e-4)


@pytest.mark.parametrize("limit", ["2", "2000 kg", "4,400 lbs"])
@pytest.mark.parametrize("on_node", [False, True])
def test_a_weight_limit_is_held_against_the_car_and_its_load(limit, on_node):
    town = fork({"maxweight": limit}) if on_node else fork(maxweight=limit)
    assert [is_short(drive(town, load_kg=load)) for load in (0, 700)] == [True, False]


@pytest.mark.parametrize(
    "tags", [{"maxweight:conditional": "none @ destination"}, {"motor_vehicle": "destination"}]
)
def test_a_weight_limit_that_spares_local_traffic_lets_the_car_in_with_a_warning(tags):
    town = fork(maxweight="1", **tags)
    assert not is_short(drive(town))
    assert "too weak, narrow or low for this car (maxweight=1)" in remarks(drive(town, "S", "M"))


@pytest.mark.parametrize(
    ("tags", "small", "large"),
    [
        ({"maxwidth": "1.9"}, CarSize(), CarSize(width_m=2)),
        ({"width": "1.9"}, CarSize(), CarSize(width_m=2)),
        ({"maxheight": "1.5"}, CarSize(height_m=1.45), CarSize()),
        (
            {"node": {"barrier": "height_restrictor", "maxheight": "6'"}},
            CarSize(),
            CarSize(height_m=2),
        ),
    ],
)
def test_limits_of_width_and_height_are_held_against_the_car(tags, small, large):
    town, paths = fork(**tags), []
    network = town.build()
    for car in (small, large):
        roads = roads_in(network, road_state(network, Occasion(car, None)))
        paths.append(Driver(town, network=roads.network).path("S", "T"))
    assert paths == ["SAMBT", "SAXYBT"]


@pytest.mark.parametrize(
    ("tags", "avoided", "word"),
    [
        ({"node": {"ford": "yes", "depth": "0.8"}}, True, "ford on Short Cut (depth=0.8)"),
        ({"node": {"ford": "yes", "depth": "10 cm"}}, False, "ford"),
        ({"node": {"ford": "yes"}, "highway": "primary"}, False, "ford"),
        ({"ford": "yes"}, True, "ford"),
        ({"4wd_only": "yes"}, True, "too rough for a car (4wd_only=yes)"),
        ({"4wd_only": "recommended"}, False, "too rough"),
        ({"smoothness": "horrible"}, True, "too rough"),
    ],
)
def test_a_road_unfit_for_a_car_is_avoided_or_warned_of(tags, avoided, word):
    town = fork(**tags)
    assert is_short(drive(town)) != avoided
    del town.ways[2]
    assert word in remarks(drive(town))


@pytest.mark.parametrize(
    ("tags", "toll"),
    [
        ({"node": {"barrier": "toll_booth"}}, True),
        ({"node": {"barrier": "toll_booth", "toll:motorcar": "no"}}, False),
        *(({key: "yes"}, True) for key in ("toll:motor_vehicle", "toll:vehicle", "toll:forward")),
        ({"toll:conditional": "yes @ (May-Oct)"}, True),
        ({"toll": "yes", "toll:motor_vehicle": "no"}, False),
        ({"toll:hgv": "yes"}, False),
        ({"toll": "no", "toll:conditional": "yes @ weight>3.5"}, False),
    ],
)
def test_every_toll_for_cars_can_be_avoided(tags, toll):
    assert is_short(drive(fork(**tags), avoid=["tolls"])) != toll


def test_the_road_up_to_a_toll_booth_is_free():
    route = drive(fork({"barrier": "toll_booth"}), "S", (900, 0), avoid=["tolls"])
    assert route.distance_m == pytest.approx(1100, abs=2)


def test_occasions_that_change_nothing_share_the_usual_state():
    network = fork(access__conditional="no @ Nov-May", maxweight="3.5").build()
    assert road_state(network, Occasion(CarSize(2200, 1.9, 1.7), SUMMER)) == USUAL
    assert roads_in(network, USUAL).network is network


def test_a_network_without_conditions_says_to_rebuild_it():
    network = hr.load_network(Path(__file__).parents[2] / "network" / "format-1.hrn")
    assert network.conditions is None
    route = hr.Router(network).route("Ellenbruck", "Sankt Aurin", depart=WINTER)
    assert "Rebuild" in remarks(route)


@pytest.mark.parametrize("text", ["2027-01-15T07:30", " 2027-01-15  7:30 ", "2027-01-15t07:30:00"])
def test_a_departure_is_read_as_typed(text):
    assert parse_depart(text) == WINTER


@pytest.mark.parametrize("value", ["", "2027-01-15", "7:30", "2027-02-30T07:30", 5, WINTER.date()])
def test_anything_else_is_refused_with_an_example(value):
    with pytest.raises(hr.InputError, match="such as 2027-01-15T07:30"):
        parse_depart(value)
