import itertools
import math

import numpy as np
import pytest

from hybridroute import Router, Stop
from hybridroute.demo.region import DESTINATION, ORIGIN
from hybridroute.export.line import route_line
from hybridroute.network.earth import apart_m
from hybridroute.network.graph import RoadClass, WayFlag
from hybridroute.planning.answer.directions.listing import directions_of
from hybridroute.planning.answer.values import Step
from scripts.regions import trips_in
from tests.maps import Map
from tests.planning.answer.directions.test_turns import motorway
from tests.planning.test_track import plan
from tests.tracks import drive


def listed(route, **tasks):
    detail = route.detail
    places = route.origin, *route.via, route.destination
    return directions_of(detail.drive.course, detail.guide, places, **tasks)


@pytest.fixture(scope="module")
def commute(demo_network):
    work = Stop(DESTINATION, plug_kwh=2)
    return Router(demo_network).route(ORIGIN, work, round_trip=True, charge=0.2)


def test_each_leg_runs_from_depart_to_arrive_and_counts_its_own_distance(commute):
    starts_m = 0.0, commute.via[0].at_m
    for leg, steps in itertools.groupby(commute.directions, lambda step: step.leg):
        first, *_, last = (step for step in steps if not step.action)
        assert (first.type, first.leg_m, last.type) == ("depart", 0.0, "arrive")
        assert last.leg_m == pytest.approx(last.at_m - starts_m[leg])
    along_m = [step.at_m for step in commute.directions]
    assert along_m == sorted(along_m)
    assert (commute.directions[-1].type, along_m[-1]) == ("arrive", commute.distance_m)


def test_every_step_lies_where_its_distance_says(commute):
    line = route_line(commute)
    for step in commute.directions:
        lon, lat, _ = line.point_at(step.at_m)
        assert apart_m((lat, lon), (step.lat, step.lon)) < 1


def test_plugging_in_comes_between_arriving_and_leaving(commute):
    at_stop = [step for step in commute.directions if step.at_m == commute.via[0].at_m]
    assert [step.action or step.type for step in at_stop[:3]] == ["arrive", "plug in", "depart"]
    assert f"{commute.via[0].plugged_kwh:.2f} kWh" in at_stop[1].text


def test_a_press_follows_the_manoeuvre_at_its_place_and_one_at_a_stop_starts_the_next_leg(commute):
    turn = next(step for step in commute.directions if step.type not in ("depart", "notification"))
    presses = [
        Step(0.0, "electric", "Start."),
        Step(turn.at_m, "hold", "Hold."),
        Step(commute.via[0].at_m, "electric", "Again."),
    ]
    directions = listed(commute, presses=presses)
    before = {step.text: earlier for earlier, step in itertools.pairwise(directions)}
    assert before["Hold."] == turn
    assert (before["Again."].type, before["Again."].leg) == ("depart", 1)


def test_a_plan_with_nothing_to_press_adds_no_step(demo_network):
    route = Router(demo_network, "prius").route(ORIGIN, DESTINATION)
    assert [step for step in route.directions if step.action] == []


def test_a_trip_that_goes_nowhere_departs_and_arrives(demo_network):
    route = Router(demo_network).route(ORIGIN, ORIGIN, via=[ORIGIN])
    assert [step.type for step in route.directions] == ["depart", "arrive"] * 2


def test_a_track_has_its_presses_but_no_turns():
    route = plan(drive())
    presses = [Step(0.0, "hold", "Hold."), Step(4321.0, "electric", "Go electric.")]
    directions = listed(route, presses=presses)
    assert [step.action or step.type for step in directions] == [
        "depart",
        "hold",
        "electric",
        "arrive",
    ]
    lon, lat, _ = route_line(route).point_at(4321.0)
    assert apart_m((lat, lon), (directions[2].lat, directions[2].lon)) < 1


def test_the_cruise_speed_is_set_where_the_fast_road_is_joined():
    town = motorway("right")
    route = Router(town.build(), "prius").route(town.position("I"), town.position("K"))
    (cruise,) = (step for step in listed(route, cruise_kmh=95) if step.action == "cruise")
    assert cruise.text == "Set a top speed of 95 km/h as you join A 6."
    assert (cruise.lat, cruise.lon) == town.position("B")
    assert [step for step in listed(route, cruise_kmh=200) if step.action] == []


def cues_on(town, start, end):
    guide = Router(town.build()).route(town.position(start), town.position(end)).detail.guide
    return {round(guide.at_m[at], -1): guide.where(at) for at in np.flatnonzero(guide.cues)}


def test_on_a_motorway_only_exits_mark_a_place():
    assert cues_on(motorway("right"), "A", "D") == {
        0: "as you set off",
        3000: "as you pass exit 27 (Millbrook) on A 6",
    }


def test_side_streets_mark_a_place_but_driveways_and_new_names_do_not():
    town = Map(**{name: (0, 300 * at) for at, name in enumerate("ABCDE")}, F=(50, 300), G=(90, 900))
    town.way("ABC", name="High St").way("CDE", name="Low St")
    town.way("BF", highway="service").way("DG", name="Elm St")
    assert cues_on(town, "A", "E") == {0: "as you set off", 900: "at the junction with Elm St"}


def test_the_main_roads_are_the_longest_in_driving_order():
    town = Map(A=(0, 0), B=(0, 100), C=(0, 1100), D=(0, 4000))
    town.way("AB", name="Short St").way("BC", name="Mill Rd").way("CD", name="Long Rd", ref="B 38")
    route = Router(town.build()).route(town.position("A"), town.position("D"))
    assert route.detail.main_roads == (("Mill Rd", "B 38"),)


def heading(network, edge, *, at_end):
    """Over the first or the last 10 m and 20 m of an edge, the plain way."""
    link = network.edges.link[edge]
    span = slice(*network.links.first_point[link : link + 2])
    lon, lat = network.points.lon[span], network.points.lat[span]
    points = lon * math.cos(math.radians(lat[0])) * 111_195 + 1j * lat * 111_195
    points = points if network.edges.forward[edge] != at_end else points[::-1]
    ahead = np.interp([10, 20], np.append(0, np.abs(np.diff(points)).cumsum()), points) - points[0]
    return -ahead if at_end else ahead


def test_a_driver_who_is_told_nothing_keeps_to_the_route(region):
    """With no step near, no public road of our own rank or better is straighter than ours."""
    network, passed = region("andorra"), 0
    router, turns = Router(network, "prius"), network.turns
    way_of = network.links.way[network.edges.link]
    for trip in trips_in("andorra")[:15]:
        route = router.route(*trip)
        guide = route.detail.guide
        told_m = np.array([step.at_m for step in route.directions])
        for stretch, (edge, taken) in enumerate(itertools.pairwise(guide.edges), 1):
            since_m = guide.at_m[stretch] - told_m
            on_ring = network.ways.flags[way_of[edge]] & WayFlag.ROUNDABOUT
            if on_ring or ((since_m > -1) & (since_m < 120)).any():
                continue
            options = turns.to_edge[turns.first_out[edge] : turns.first_out[edge + 1]]
            ahead = heading(network, edge, at_end=True)
            bend = {
                to: abs(np.angle(heading(network, to, at_end=False) / ahead, deg=True))
                for to in options
            }
            ours = min(network.ways.road_class[way_of[taken]], RoadClass.RESIDENTIAL)
            for other in set(options) - {taken}:
                way = way_of[other]
                if network.ways.road_class[way] <= ours and not network.ways.flags[way]:
                    passed += 1
                    assert (bend[taken] < bend[other]).any()
    assert passed > 20
