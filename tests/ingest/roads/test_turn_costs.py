import pytest

from tests.ingest.roads.oracle import Driver
from tests.maps import Map


def crossroads(main="primary", side="primary"):
    """Arms of 300 m from C, each with a node 15 m out that has the arm's letter in lower case."""
    town = Map(C=(0, 0))
    for arm, (east, north) in {"S": (0, -1), "W": (-1, 0), "N": (0, 1), "E": (1, 0)}.items():
        town.nodes |= {arm: (300 * east, 300 * north), arm.lower(): (15 * east, 15 * north)}
    return town.way("SsCnN", highway=main, maxspeed=50).way("WwCeE", highway=side, maxspeed=50)


def lost_s(town, origin, destination):
    driver = Driver(town)
    return sum(driver.turns.duration_s[turn] for turn in driver.trip(origin, destination).turns)


def test_straight_on_is_free_and_crossing_traffic_costs_most():
    straight, right, left = (lost_s(crossroads(), "S", end) for end in "NEW")
    assert straight == 0
    assert 1 < right < left < 10


def test_clockwise_roundabouts_make_the_right_turn_the_costly_one():
    town = crossroads()
    town.nodes |= {"a": (900, 0), "b": (900, 30), "c": (930, 30), "d": (930, 0)}
    town.way("abcda", junction="roundabout")
    assert town.build().report.left_hand_traffic
    assert lost_s(town, "S", "E") == pytest.approx(lost_s(crossroads(), "S", "W"), rel=1e-3)


def test_side_streets_of_one_class_slow_each_other():
    assert 0 < lost_s(crossroads("residential", "residential"), "S", "N") < 3


def test_the_lesser_road_gives_way():
    town = crossroads(side="residential")
    assert lost_s(town, "S", "N") == 0 < lost_s(town, "W", "E")


@pytest.mark.parametrize("signals", ["C", "swne", "swneC"])
def test_a_junction_s_signals_count_once_however_they_are_mapped(signals):
    town = crossroads()
    for node in signals:
        town.tag(node, highway="traffic_signals")
    once_s = lost_s(crossroads().tag("C", highway="traffic_signals"), "S", "N")
    assert 4 < once_s < 15
    assert lost_s(town, "S", "N") == lost_s(town, "E", "W") == pytest.approx(once_s)


def test_one_green_light_crosses_both_carriageways():
    town = crossroads().tag("C", highway="traffic_signals")
    once_s = lost_s(town, "S", "N")
    town.nodes |= {"P": (-300, 15), "Q": (300, 15)}
    town.way("QnP", highway="primary", oneway="yes").tag("n", highway="traffic_signals")
    assert lost_s(town, "S", "N") == pytest.approx(once_s)


@pytest.mark.parametrize(
    ("node", "tags", "stopped"),
    [
        ("w", {}, "W"),
        ("w", {"direction": "forward"}, "W"),
        ("w", {"direction": "backward"}, "E"),
        ("C", {}, "WE"),
        ("C", {"stop": "all"}, "SWNE"),
    ],
)
def test_a_stop_sign_stops_only_those_that_face_it(node, tags, stopped):
    town = crossroads(side="tertiary").tag(node, highway="stop", **tags)
    town.nodes["V"] = (-400, 0)
    driver = Driver(town.way("VW", highway="tertiary", maxspeed=50))
    for origin, destination in zip("SWNE", "NESV", strict=True):
        drive = driver.trip(origin, destination)
        cruise_mps = driver.length_m(drive.edges[0]) / driver.edges.duration_s[drive.edges[0]]
        from_rest = drive.kinetic_j_per_kg > 0.99 * cruise_mps**2 / 2
        assert from_rest == (origin in stopped)


def test_a_rise_in_the_limit_costs_most_of_its_kinetic_energy_and_a_fall_none():
    town = Map(A=(0, 0), B=(400, 0), C=(800, 0))
    town.way("AB", highway="primary", maxspeed=50).way("BC", highway="primary", maxspeed=100)
    driver = Driver(town)
    slow, fast = driver.kmh("A", "B") / 3.6, driver.kmh("B", "C") / 3.6
    assert 0.6 < driver.trip("A", "C").kinetic_j_per_kg / ((fast**2 - slow**2) / 2) < 0.9
    assert driver.trip("C", "A").kinetic_j_per_kg == 0


def test_a_slip_road_merges_without_stopping():
    town = Map(A=(0, 0), B=(500, 0), C=(900, 0), R=(100, -60)).way("ABC", highway="motorway")
    assert lost_s(town.way("RB", highway="motorway_link", maxspeed=100), "R", "C") < 1


def test_two_nodes_at_one_position_cost_nothing():
    town = Map(A=(0, 0), B=(100, 0), C=(100, 0), D=(200, 0)).way("AB", "BC", "CD")
    assert lost_s(town, "A", "D") == 0
