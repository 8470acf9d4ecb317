"""Turn restrictions and U-turns."""

import pytest

from tests.ingest.roads.oracle import Driver
from tests.maps import Map


def crossroads():
    """Four arms from C. A ring joins the western, northern and eastern ones far out."""
    arms = {"S": (0, -200), "W": (-200, 0), "N": (0, 200), "E": (200, 0)}
    town = Map(C=(0, 0), X=(-900, 900), Y=(900, 900), **arms)
    return town.way("SC", "CW", "CN", "CE", "NXW", "NYE")


def test_a_ban_holds_for_its_own_approach_only():
    driver = Driver(crossroads().restrict("no_left_turn", "SC", "C", "CW"))
    assert [driver.path("S", end) for end in "WNE"] == ["SCNXW", "SCN", "SCE"]
    assert [driver.path(start, "W") for start in "NE"] == ["NCW", "ECW"]
    assert driver.path("W", "S") == "WCS"


@pytest.mark.parametrize(
    ("tags", "binds"),
    [
        ({}, True),
        ({"except": "psv"}, True),
        ({"hour_on": "07:00", "hour_off": "09:00"}, True),
        ({"restriction": None, "restriction:motorcar": "only_straight_on"}, True),
        ({"type": "restriction:motor_vehicle"}, True),
        ({"restriction": None, "restriction:conditional": "only_straight_on @ 24/7"}, True),
        ({"except": "bicycle;motorcar"}, False),
        ({"except": "psv; motor_vehicle"}, False),
        ({"restriction": None, "restriction:hgv": "only_straight_on"}, False),
        ({"type": "restriction:hgv"}, False),
        ({"restriction:motorcar": "none"}, False),
    ],
)
def test_an_only_rule_bans_every_other_exit_if_it_binds_cars(tags, binds):
    driver = Driver(crossroads().restrict("only_straight_on", "SC", "C", "CN", **tags))
    expected = ["SCNXW", "SCN", "SCNYE"] if binds else ["SCW", "SCN", "SCE"]
    assert [driver.path("S", end) for end in "WNE"] == expected
    assert driver.network.report.restrictions == binds


def test_no_turn_on_red_is_no_ban():
    driver = Driver(crossroads().restrict("no_right_turn_on_red", "SC", "C", "CE"))
    assert driver.path("S", "E") == "SCE"


def test_no_entry_binds_all_its_approaches():
    town = crossroads().restrict("no_entry", "SC", "C", "CW")
    town.relations[0][0].append(("from", "CE"))
    driver = Driver(town)
    assert [driver.path(start, "W") for start in "SE"] == ["SCNXW", "ECNXW"]


def test_no_u_turn_on_one_way_does_not_ban_going_on():
    town = Map(A=(0, 0), B=(100, 0), C=(200, 0), D=(100, 100)).way("ABC", "BD")
    assert Driver(town.restrict("no_u_turn", "ABC", "B", "ABC")).path("A", "C") == "ABC"


def test_a_restriction_that_does_not_fit_the_roads_is_counted_and_skipped():
    town = crossroads().restrict("only_left_turn", "SC", "C", "NXW")
    driver = Driver(town.restrict("no_left_turn", "SC", "Z", "CW"))
    assert driver.path("S", "W") == "SCW"
    assert driver.network.report.restrictions_skipped == 2


@pytest.mark.parametrize("tags", [{"highway": "construction"}, {"access": "no"}, {"oneway": -1}])
def test_an_only_rule_onto_a_road_that_cannot_be_driven_opens_no_other(tags):
    town = crossroads()
    town.nodes["Q"] = (50, 50)
    driver = Driver(town.way("CQ", **tags).restrict("only_straight_on", "SC", "C", "CQ"))
    assert (driver.path("S", "W"), driver.path("W", "S")) == (None, "WCS")


def dual_road():
    """A to B, across to C, and back to D; far beyond B and C the carriageways join at F."""
    town = Map(A=(0, 0), B=(300, 0), C=(300, 40), D=(0, 40), E=(300, -200), F=(1200, 20))
    town.nodes |= {"G": (300, 200), "H": (-900, 900)}
    return town.way("AB", "BFC", "CD", oneway="yes").way("BC", "EB", "CG", "GHD")


def test_a_ban_through_a_way_binds_only_those_who_came_by_its_start():
    driver = Driver(dual_road().restrict("no_u_turn", "AB", "BC", "CD"))
    assert driver.path("A", "D") == "ABFCD"
    assert driver.path("E", "D") == "EBCD"
    assert driver.path("A", "G") == "ABCG"


@pytest.mark.parametrize(
    "second", [("no_straight_on", "BC", "C", "CG"), ("only_left_turn", "BC", "C", "CD")]
)
def test_overlapping_restrictions_hold_together(second):
    driver = Driver(dual_road().restrict("no_u_turn", "AB", "BC", "CD").restrict(*second))
    assert [driver.path("A", end) for end in "DG"] == ["ABFCD", "ABFCG"]
    assert [driver.path("E", end) for end in "DG"] == ["EBCD", "EBFCG"]


def test_an_only_rule_through_a_way_holds_at_every_step():
    driver = Driver(dual_road().restrict("only_straight_on", "AB", "BC", "CG"))
    assert driver.path("A", "D") == "ABCGHD"
    assert driver.path("A", "E") != "ABE"
    assert driver.path("E", "D") == "EBCD"


@pytest.mark.parametrize("via", [("BM", "CM"), ("CM", "BM")])
def test_via_ways_may_be_long_and_in_any_order_or_direction(via):
    town = Map(A=(0, 0), B=(100, 0), M=(1400, 0), C=(1500, 0), D=(1600, 0), X=(800, 900))
    town.way("AB", "BM", "CM", "CD", "BXC").restrict("no_straight_on", "AB", *via, "CD")
    driver = Driver(town)
    assert (driver.path("A", "D"), driver.path("B", "D")) == ("ABXCD", "BMCD")


@pytest.mark.parametrize(
    "behind",
    [
        lambda town: town.way("CP", "PN"),
        lambda town: town.way("CPN", "PQ"),
        lambda town: town.way("CN", "CQ"),
        lambda town: town.way("CPN").way("PQ", access="private"),
        lambda town: town.way("CN", "CQ").way("QR", access="private"),
        lambda town: town.way("CN", "CQR").tag("Q", barrier="bollard"),
    ],
    ids=["joint of two ways", "side stub", "stub", "driveway", "stub with driveway", "bollard"],
)
def test_no_u_turn_dodges_a_ban(behind):
    town = Map(S=(0, -200), C=(0, 0), W=(-200, 0), P=(0, 20), Q=(20, 20), R=(40, 20), N=(0, 900))
    behind(town.way("SC", "CW", "NW").restrict("no_left_turn", "SC", "C", "CW"))
    assert Driver(town).path("S", "W").replace("P", "") == "SCNW"


def test_a_car_turns_round_at_a_dead_end_if_there_is_no_other_way():
    town = Map(S=(0, -200), C=(0, 0), W=(-200, 0), P=(0, 20), N=(0, 300)).way(
        "SC", "CW", "CP", "PN"
    )
    driver = Driver(town.restrict("no_left_turn", "SC", "C", "CW"))
    assert driver.path("S", "W") == "SCPNPCW"
    legs = driver.trip("S", "N"), driver.trip("N", "W")
    assert driver.trip("S", "W").duration_s > sum(leg.duration_s for leg in legs) + 30
