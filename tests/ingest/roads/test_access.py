"""Who may drive where."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybridroute.errors import InputError
from hybridroute.ingest.osm.extract import NODE_KEYS, ROAD_KEYS
from hybridroute.ingest.roads.tags.access import node_passage, way_passage
from hybridroute.ingest.roads.tags.measures import length_m
from hybridroute.network.graph import Access, WayFlag
from tests.ingest.roads.oracle import Driver
from tests.maps import Map

SHORT, LONG = "SAMBT", "SAXYBT"


def shortcut(**tags):
    """S to T: straight on through M, or round by X and Y."""
    town = Map(S=(-200, 0), A=(0, 0), M=(200, 0), B=(400, 0), T=(600, 0), X=(0, 900), Y=(400, 900))
    return town.way("SA", "AXYB", "BT").way("AMB", **tags)


@pytest.mark.parametrize(
    ("tags", "there", "back"),
    [
        ({}, SHORT, SHORT),
        ({"oneway": "yes"}, SHORT, LONG),
        ({"oneway": "true"}, SHORT, LONG),
        ({"oneway": "1"}, SHORT, LONG),
        ({"oneway": "-1"}, LONG, SHORT),
        ({"oneway": "reversible"}, LONG, LONG),
        ({"oneway": "alternating"}, SHORT, SHORT),
        ({"oneway": "yes", "oneway:bicycle": "no"}, SHORT, LONG),
        ({"oneway": "yes", "oneway:motor_vehicle": "no"}, SHORT, SHORT),
        ({"highway": "motorway"}, SHORT, LONG),
        ({"highway": "motorway", "oneway": "no"}, SHORT, SHORT),
        ({"motor_vehicle:forward": "no"}, LONG, SHORT),
        ({"access:backward": "destination"}, SHORT, LONG),
        ({"vehicle": "no", "motorcar:backward": "yes"}, LONG, SHORT),
    ],
)
def test_a_road_is_driven_only_in_its_legal_directions(tags, there, back):
    driver = Driver(shortcut(**tags))
    assert driver.path("S", "T") == there
    assert driver.path("T", "S") == back[::-1]


def test_a_reversed_one_way_has_its_shape_in_travel_order():
    driver = Driver(Map(A=(0, 0), B=(100, 0), C=(100, 100)).way("ABC", oneway=-1))
    assert driver.path("C", "A") == "CBA"
    assert driver.path("A", "C") is None


def test_an_alternating_road_costs_a_wait():
    plain, alternating = (Driver(shortcut(oneway=value)) for value in ("no", "alternating"))
    assert alternating.trip("S", "T").duration_s > plain.trip("S", "T").duration_s + 10


@pytest.mark.parametrize(
    ("tags", "path"),
    [
        ({"junction": "roundabout"}, "BCA"),
        ({"junction": "circular"}, "BCA"),
        ({"junction": "circular", "oneway": "no"}, "BA"),
    ],
)
def test_circles_are_one_way_unless_tagged_otherwise(tags, path):
    town = Map(A=(0, 0), B=(40, 0), C=(20, 40), P=(-99, 0), Q=(140, 0))
    assert Driver(town.way("ABCA", **tags).way("PA", "BQ")).path("B", "A") == path


@pytest.mark.parametrize(
    "tags",
    [
        *({"access": value} for value in ("private", "destination", "customers", "delivery")),
        {"motorcar": "destination"},
        {"motor_vehicle": "agricultural; forestry"},
        {"vehicle": "no;destination"},
        {"access": "yes", "motor_vehicle": "private"},
        {"access": "no", "motorcar": "Destination"},
        {"access": "private", "motorcar": "unknown"},
        {"motor_vehicle:conditional": "destination @ (24/7)"},
        {"highway": "service", "service": "parking_aisle"},
        {"highway": "track"},
    ],
)
def test_a_restricted_road_serves_only_the_ends_of_a_trip(tags):
    town = shortcut(**tags)
    town.nodes["P"] = (200, -50)
    driver = Driver(town.way("MP", **tags))
    assert driver.path("S", "T") == LONG
    assert driver.path("S", "P") == "SAMP"
    assert driver.path("P", "T") == "PMBT"
    assert driver.network.ways.flags[town.way_id("AMB") - 1] & WayFlag.RESTRICTED


@pytest.mark.parametrize(
    "tags",
    [
        {"access": "no", "motorcar": "yes"},
        {"access": "private", "vehicle": "permissive"},
        {"motor_vehicle": "no", "motorcar": "designated"},
        {"access": "private;yes"},
        {"hgv": "no", "maxweight": "3.5", "maxheight": "2.1", "maxwidth": "7'0\""},
        {"highway": "track", "motor_vehicle": "yes"},
    ],
)
def test_the_most_specific_tag_opens_a_road(tags):
    assert Driver(shortcut(**tags)).path("S", "T") == SHORT


@pytest.mark.parametrize(
    "tags",
    [
        {"access": "no"},
        {"vehicle": "no", "bus": "yes"},
        {"access": "yes", "motorcar": "no"},
        {"access": "psv"},
        {"maxwidth": "1,5"},
        {"area": "yes"},
        {"highway": "service", "service": "emergency_access"},
        *({"highway": kind} for kind in ("footway", "pedestrian", "busway", "construction")),
    ],
)
def test_a_closed_road_is_not_in_the_network(tags):
    town = shortcut(**tags)
    assert town.way_id("AMB") not in town.build().ways.osm_id


@pytest.mark.parametrize(
    ("tags", "path"),
    [
        ({"barrier": "bollard"}, LONG),
        ({"barrier": "block", "access": "private"}, LONG),
        ({"barrier": "something_new"}, LONG),
        ({"barrier": "gate", "access": "no", "foot": "yes"}, LONG),
        ({"barrier": "lift_gate", "access": "private"}, LONG),
        ({"barrier": "gate", "locked": "yes"}, LONG),
        ({"barrier": "height_restrictor", "maxheight": "1.4"}, LONG),
        ({"barrier": "gate", "access": "no", "motorcar": "yes"}, SHORT),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, SHORT),
        ({"barrier": "gate"}, SHORT),
        ({"barrier": "toll_booth"}, SHORT),
        ({"barrier": "cattle_grid"}, SHORT),
        ({"highway": "crossing", "motorcar": "no"}, SHORT),
    ],
)
def test_a_barrier_stops_through_traffic_as_its_tags_say(tags, path):
    assert Driver(shortcut().tag("M", **tags)).path("S", "T") == path


def test_both_sides_of_a_bollard_stay_reachable():
    driver = Driver(shortcut().tag("M", barrier="bollard"))
    assert (driver.path("S", "M"), driver.path("T", "M")) == ("SAM", "TBM")
    assert (driver.network.grid.reach == 3).all()


@pytest.mark.parametrize(("access", "path"), [("private", "SAMP"), ("no", None)])
def test_what_lies_behind_a_private_gate_is_reachable(access, path):
    town = Map(S=(-900, 0), A=(0, 0), M=(100, 0), P=(200, 0)).way("SA", "AMP")
    assert Driver(town.tag("M", barrier="gate", access=access)).path("S", "P") == path


def test_a_map_with_only_closed_roads_is_refused():
    with pytest.raises(InputError, match="no roads that a car may use"):
        Map(A=(0, 0), B=(100, 0)).way("AB", access="no").build()


@pytest.mark.parametrize(
    ("text", "metres"), [("2", 2), ("2,5 m", 2.5), ("6'6\"", 1.9812), ("default", None)]
)
def test_widths_are_read_in_metres_and_feet(text, metres):
    assert length_m(text) == pytest.approx(metres)


KEYS = st.builds(
    str.__add__,
    st.sampled_from(sorted(ROAD_KEYS | NODE_KEYS)),
    st.sampled_from(["", ":forward", ":conditional"]),
)
VALUES = st.text() | st.text("noyes@();,|'\" 0123456789.-")


@given(st.dictionaries(KEYS, VALUES, max_size=8))
def test_any_tags_give_an_access(tags):
    passages = way_passage(tags, "forward"), node_passage(tags)
    assert all(each.usual <= each.freest <= Access.OPEN for each in passages)
