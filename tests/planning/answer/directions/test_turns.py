import dataclasses
import math

import pytest

from hybridroute import Router
from tests.maps import Map

MOTORWAY = {"highway": "motorway", "ref": "A 6"}
SLIP_ROAD = {"highway": "motorway_link", "oneway": "yes"}


def turns(town, start, end, network=None):
    router = Router(network or town.build(), "camry")
    route = router.route(town.position(start), town.position(end), objective="time")
    depart, *between, arrive = route.directions
    assert (depart.type, arrive.type) == ("depart", "arrive")
    return between


def told(town, start, end, network=None):
    return [(step.type, step.modifier, step.text) for step in turns(town, start, end, network)]


def mirrored(nodes, side):
    """As drawn for right-hand traffic, or its mirror image."""
    return {
        name: (east if side == "right" else -east, north) for name, (east, north) in nodes.items()
    }


@pytest.mark.parametrize(
    ("degrees", "modifier", "words"),
    [
        (90, "right", "Turn right"),
        (-90, "left", "Turn left"),
        (145, "sharp right", "Turn sharp right"),
        (-140, "sharp left", "Turn sharp left"),
    ],
)
def test_a_turn_into_a_side_street_is_named_by_its_angle(degrees, modifier, words):
    side = 300 * math.sin(math.radians(degrees)), 300 * math.cos(math.radians(degrees))
    town = Map(A=(0, -300), B=(0, 0), C=(0, 300), D=side)
    town.way("ABC", name="High St").way("BD", name="Elm St")
    assert told(town, "A", "D") == [("turn", modifier, f"{words} onto Elm St.")]
    (turn,) = turns(town, "A", "D")
    assert (turn.lat, turn.lon) == town.position("B")
    assert (turn.name, turn.at_m) == ("Elm St", pytest.approx(300, abs=1))


def test_bends_new_names_and_side_streets_get_no_step():
    town = Map(A=(0, 0), B=(0, 300), C=(300, 300), D=(600, 300), E=(900, 300), F=(600, 600))
    town.way("AB", name="One").way("BC", name="Two").way("CD", name="Three").way("DE", "DF")
    assert told(town, "A", "E") == []


def test_a_main_road_that_bends_past_a_driveway_gets_no_step():
    town = Map(A=(0, -300), B=(0, 0), C=(300, 0), D=(0, 100))
    town.way("ABC", highway="primary", name="High St").way("BD", highway="service")
    assert told(town, "A", "C") == []


def test_a_road_that_turns_where_another_goes_straight_on_is_told_either_way():
    town = Map(A=(0, -300), B=(0, 0), C=(300, 0), D=(0, 300))
    town.way("ABC", name="High St").way("BD", name="Elm St")
    assert told(town, "A", "C") == [("continue", "right", "Turn right to stay on High St.")]
    assert told(town, "C", "D") == [
        ("end of road", "right", "At the end of the road, turn right onto Elm St.")
    ]


def test_a_turn_is_told_where_one_way_streets_leave_no_other():
    town = Map(A=(0, -300), B=(0, 0), C=(300, 0), D=(-300, 0))
    town.way("AB", name="Elm St").way("DBC", name="High St", oneway="yes")
    assert told(town, "A", "C") == [("turn", "right", "Turn right onto High St.")]


def test_a_fork_says_which_side_to_keep():
    town = Map(A=(0, -300), B=(0, 0), C=(-80, 300), D=(80, 300))
    town.way("AB").way("BC", name="West Rd").way("BD", name="East Rd")
    assert told(town, "A", "C") == [("fork", "slight left", "Keep left onto West Rd.")]
    assert told(town, "A", "D") == [("fork", "slight right", "Keep right onto East Rd.")]


def test_turning_round_across_a_dual_carriageway_is_one_step():
    town = Map(A=(0, -300), B=(0, 0), C=(0, 300), D=(-15, 300), E=(-15, 0), F=(-15, -300))
    town.way("ABC", "DEF", highway="secondary", name="Ring Rd", oneway="yes").way("BE")
    assert told(town, "A", "F") == [("turn", "uturn", "Make a U-turn to stay on Ring Rd.")]


def test_a_filter_lane_is_one_turn():
    town = Map(A=(0, -400), B=(0, -50), C=(0, 0), D=(0, 300), E=(50, 0), F=(400, 0))
    town.way("ABCD", highway="primary").way("CEF", highway="primary", name="East Rd")
    town.way("BE", highway="primary_link", oneway="yes").restrict(
        "no_right_turn", "ABCD", "C", "CEF"
    )
    assert told(town, "A", "F") == [("turn", "right", "Turn right onto East Rd.")]


def motorway(side):
    nodes = {"A": (0, 0), "B": (0, 1000), "C": (0, 3000), "D": (0, 4000), "E": (300, 300)}
    nodes |= {"F": (60, 700), "G": (60, 3300), "H": (300, 3700), "I": (300, -300), "J": (900, 300)}
    town = Map(**mirrored(nodes | {"K": (900, 3700), "L": (300, 900)}, side))
    town.way("ABCD", **MOTORWAY).way("IEL", highway="primary").way("HK", name="Mill Rd")
    town.way("EFB", **SLIP_ROAD)
    town.way("CGH", destination="Basel;Bern", destination__ref="B 38", **SLIP_ROAD)
    return town.tag("C", highway="motorway_junction", ref="27", name="Millbrook")


@pytest.mark.parametrize(("side", "other"), [("right", "left"), ("left", "right")])
def test_a_motorway_is_joined_and_left_by_its_signs(side, other):
    ramp, merge, leave = turns(motorway(side), "I", "K")
    assert (ramp.type, ramp.text) == ("on ramp", f"Take the slip road on the {other} towards A 6.")
    assert (merge.type, merge.text) == ("merge", f"Merge {other} onto A 6.")
    assert (leave.type, leave.modifier) == ("off ramp", f"slight {side}")
    assert leave.text == f"Take exit 27 (Millbrook) on the {side} towards B 38: Basel, Bern."
    assert (merge.ref, leave.exit_ref, leave.exit) == ("A 6", "27", None)


def test_staying_on_a_motorway_gets_no_step():
    assert told(motorway("right"), "A", "D") == []


def test_a_network_with_no_signs_gets_directions_from_its_names():
    town = motorway("right")
    *_, leave = told(town, "I", "K", dataclasses.replace(town.build(), signs=None))
    assert leave == ("off ramp", "slight right", "Take the exit on the right towards Mill Rd.")


def roundabout(side):
    """Entered from the south. The arm at D only leads in, and is no exit."""
    ring = {"A": (0, -30), "B": (30, 0), "D": (21, 21), "C": (0, 30), "E": (-30, 0)}
    ends = {name.lower(): (10 * east, 10 * north) for name, (east, north) in ring.items()}
    town = Map(**mirrored(ring | ends, side))
    town.way("ABDCEA", junction="roundabout").way("dD", oneway="yes").way("aA", name="South Rd")
    return town.way("Bb", name="First Rd").way("Cc", name="North Rd").way("Ee", name="Last Rd")


@pytest.mark.parametrize(("side", "other"), [("right", "left"), ("left", "right")])
def test_a_roundabout_is_one_step_with_its_exit(side, other):
    town = roundabout(side)
    found = [step for end in "bce" for step in turns(town, "a", end)]
    assert [(step.type, step.exit, step.modifier) for step in found] == [
        ("roundabout", 1, side),
        ("roundabout", 2, "straight"),
        ("roundabout", 3, other),
    ]
    assert found[1].text == "At the roundabout, take the 2nd exit onto North Rd."


def test_an_exit_at_the_node_of_entry_counts():
    town = roundabout("right")
    town.nodes["x"] = (250, -200)
    town.way("Ax", name="Side Rd")
    assert [step.exit for end in "xb" for step in turns(town, "a", end)] == [1, 2]


def test_a_trip_can_start_or_end_on_a_roundabout():
    town = roundabout("right")
    assert told(town, "a", (-15, 15)) == [("roundabout", "straight", "Enter the roundabout.")]
    assert told(town, (15, -15), "c") == [
        ("exit roundabout", "slight right", "Leave the roundabout onto North Rd.")
    ]


def test_a_mini_roundabout_is_named():
    town = Map(A=(0, -300), B=(0, 0), C=(0, 300), D=(-300, 0)).way("ABC").way("BD", name="Elm St")
    town.tag("B", highway="mini_roundabout")
    assert told(town, "A", "D") == [
        ("roundabout turn", "left", "At the mini-roundabout, turn left onto Elm St.")
    ]


def test_a_ferry_is_boarded_and_left():
    town = Map(A=(0, 0), B=(0, 500), C=(0, 3000), D=(0, 3500)).way("AB").way("CD", name="Quay Rd")
    town.way("BC", highway=None, route="ferry", motorcar="yes", name="Lake Line")
    assert [text for _, _, text in told(town, "A", "D")] == [
        "Take the ferry: Lake Line.",
        "Leave the ferry onto Quay Rd.",
    ]


def test_turning_round_at_a_dead_end_is_told():
    town = Map(A=(0, -300), B=(0, 0), C=(0, 100), D=(-300, 0))
    town.way("AB", "BC", "BD").restrict("no_left_turn", "AB", "B", "BD")
    assert [modifier for _, modifier, _ in told(town, "A", "D")] == ["uturn", "right"]


def test_a_trip_from_a_junction_does_not_turn_there():
    town = Map(A=(0, -300), B=(0, 0), C=(0, 300), D=(-300, 0)).way("ABC").way("BD", name="Elm St")
    route = Router(town.build()).route(town.position("B"), town.position("D"))
    assert [step.type for step in route.directions] == ["depart", "arrive"]
    assert route.directions[0].text == "Head west on Elm St."
