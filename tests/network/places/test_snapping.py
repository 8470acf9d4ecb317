import math

import numpy as np
import pytest
import shapely

from hybridroute import InputError, NoRouteError, Router
from hybridroute._compute.ragged import owners
from hybridroute.network.earth import METRES_PER_DEGREE
from hybridroute.network.graph import RoadClass, WayFlag
from hybridroute.network.grid import links_within
from hybridroute.network.places.locate import locate
from hybridroute.network.places.snapping import SNAP_LIMIT_M, snap
from tests.maps import Map
from tests.processes import modules_loaded_by


def block(**nodes):
    """A ring of two-way streets, whose south side runs from A (0, 0) to B (600, 0)."""
    town = Map(A=(0, 0), B=(600, 0), C=(600, 600), D=(0, 600), **nodes)
    return town.way("AB", name="South Street").way("BC", "CD", "DA")


def way_at(town, east_north, **options):
    """The way that a point snaps to, and how far off that is."""
    network = town.build()
    found = locate(network, town.position(east_north), **options).snap
    way_id = network.ways.osm_id[network.links.way[found.link]]
    return town.ways[way_id - 1][0], round(found.distance_m)


class TestIslands:
    def dead_end(self):
        return block(E=(20, -35), F=(400, -35)).way("AEF", oneway="yes")

    def test_a_start_leaves_a_one_way_dead_end_for_the_connected_street(self):
        assert way_at(self.dead_end(), (300, -30), arrive=False) == ("AB", 30)

    def test_a_trip_may_still_end_in_that_dead_end_but_not_stop_there(self):
        assert way_at(self.dead_end(), (300, -30), leave=False) == ("AEF", 5)
        assert way_at(self.dead_end(), (300, -30)) == ("AB", 30)

    def test_a_street_that_turn_bans_seal_off_is_no_destination(self):
        town = block(E=(20, -35), F=(400, -35)).way("AEF")
        assert way_at(town, (300, -30), leave=False) == ("AEF", 5)
        town.restrict("no_left_turn", "AB", "A", "AEF").restrict("no_left_turn", "DA", "A", "AEF")
        assert way_at(town, (300, -30), leave=False) == ("AB", 30)
        assert way_at(town, (300, -30), arrive=False) == ("AEF", 5)

    def test_a_link_under_a_ban_across_several_ways_stays_usable(self):
        town = block().restrict("no_u_turn", "DA", "AB", "BC")
        assert way_at(town, (300, 4)) == ("AB", 4)

    def test_a_scrap_of_road_is_passed_over(self):
        assert way_at(block(E=(250, -80), F=(350, -80)).way("EF"), (300, -80)) == ("AB", 80)

    def test_a_sizeable_island_keeps_its_points_and_has_no_route_to_the_mainland(self):
        town = block(E=(0, -80), F=(2500, -80)).way("EF")
        assert way_at(town, (300, -70)) == ("EF", 10)
        with pytest.raises(NoRouteError):
            Router(town.build()).route(town.position((300, -70)), town.position("C"))

    def test_a_scrap_far_from_any_other_road_is_not_moved(self):
        assert way_at(block(E=(250, -900), F=(350, -900)).way("EF"), (300, -900)) == ("EF", 0)


class TestKindOfRoad:
    def town(self):
        town = block(E=(20, -15), F=(580, -15), G=(20, -27), H=(580, -27))
        return town.way("AEFB", highway="motorway", oneway="yes").way("AGHB", tunnel="yes")

    def test_a_street_beats_a_nearer_tunnel_and_motorway(self):
        assert way_at(self.town(), (300, -25)) == ("AB", 25)

    @pytest.mark.parametrize(("north", "way"), [(-13, "AEFB"), (-27, "AGHB")])
    def test_a_point_right_on_one_of_them_stays_there(self, north, way):
        assert way_at(self.town(), (300, north))[0] == way

    def test_a_private_road_keeps_only_the_points_on_it(self):
        town = block(E=(20, -30), F=(400, -30)).way("AEF", access="private")
        assert way_at(town, (300, -28)) == ("AEF", 2)
        assert way_at(town, (300, -20)) == ("AB", 20)

    def test_a_ferry_is_used_only_from_on_board(self):
        town = block(E=(600, -9000)).way("BE", highway=None, route="ferry", motorcar="yes")
        assert way_at(town, (620, -200))[0] != "BE"
        assert way_at(town, (600, -4321)) == ("BE", 0)

    def test_the_nearest_segment_wins_and_not_the_nearest_node(self):
        town = Map(A=(0, 0), B=(45, 0), C=(45, 9), E=(22, 9), D=(0, 9))
        assert way_at(town.way("AB", "BC", "CED", "DA", oneway="yes"), (22, 2)) == ("AB", 2)

    def test_an_avoided_way_is_never_used(self):
        town = self.town()
        avoid = town.build().ways.road_class == RoadClass.MOTORWAY
        assert way_at(town, (300, -15), avoid=avoid) == ("AB", 15)


class TestBothEndsOnOneLink:
    @pytest.mark.parametrize(
        ("start", "end", "distance_m"), [(80, 320, 240), (320, 80, 1200 - 240), (200, 200, 0)]
    )
    def test_a_trip_takes_part_of_it_goes_round_or_goes_nowhere(self, start, end, distance_m):
        town = Map(A=(0, 0), B=(400, 0), C=(400, 300)).way("AB", "BC", "CA", oneway="yes")
        route = Router(town.build()).route(town.position((start, 0)), town.position((end, 0)))
        assert route.distance_m == pytest.approx(distance_m, abs=0.5)


class TestBadPositions:
    @pytest.mark.parametrize(
        ("place", "message"),
        [
            ("9.5,47.1", r"swapped: try 47\.1,9\.5"),
            ((9.5, 47.1), "swapped"),
            ((48.0, 9.5), "within 2 km.*covers latitudes 47.100 to 47.105"),
            ((math.nan, 9.5), "not two numbers"),
            ("47.1,inf", "not two numbers"),
            ((147.1, 9.5), "not a position"),
            ((90, 180), "within 2 km"),
            ((47.1, 9.5, 400), "pair"),
            (None, "pair"),
            ("x" * 301, "up to 300 characters"),
        ],
    )
    def test_they_are_refused_with_the_cause(self, place, message):
        with pytest.raises(InputError, match=message):
            locate(block().build(), place)

    def test_the_limit_is_exact(self):
        town = block()
        assert way_at(town, (300, 5 - SNAP_LIMIT_M)) == ("AB", SNAP_LIMIT_M - 5)
        assert snap(town.build(), *town.position((300, -5 - SNAP_LIMIT_M))) is None


def lines(network):
    points = network.points
    return shapely.linestrings(points.lon, points.lat, indices=owners(network.links.first_point))


def test_snapping_agrees_with_measuring_every_link(demo_network):
    ways, way = demo_network.ways, demo_network.links.way
    special = WayFlag.TUNNEL | WayFlag.BRIDGE | WayFlag.RESTRICTED
    avoid = (ways.flags & special != 0) | (ways.road_class == RoadClass.MOTORWAY)
    plain = lines(demo_network)[~avoid[way]]
    rng = np.random.default_rng(1)
    for point in rng.integers(len(demo_network.points.lat), size=60):
        off = rng.normal(size=2) * rng.choice([0.0002, 0.003, 0.02])
        lon, lat = np.array([demo_network.points.lon[point], demo_network.points.lat[point]]) + off
        scale = np.array([math.cos(math.radians(lat)), 1]) * METRES_PER_DEGREE

        def in_metres(shape, centre=(lon, lat), scale=scale):
            return shapely.transform(shape, lambda xy: (xy - centre) * scale)

        least_m = shapely.distance(in_metres(plain), shapely.Point(0, 0)).min()
        found = snap(demo_network, lat, lon, avoid=avoid)
        if least_m > SNAP_LIMIT_M:
            assert found is None
            continue
        assert found.distance_m == pytest.approx(least_m, abs=1e-6)
        link = in_metres(lines(demo_network)[found.link])
        along = link.interpolate(found.fraction, normalized=True)
        assert along.distance(in_metres(shapely.Point(found.lon, found.lat))) < 1e-6


def test_a_box_finds_every_link_that_touches_it_and_none_far_outside(demo_network):
    shapes, rng = lines(demo_network), np.random.default_rng(2)
    for point in rng.integers(len(demo_network.points.lat), size=30):
        centre = np.array([demo_network.points.lon[point], demo_network.points.lat[point]])
        box = (*(centre - rng.uniform(0, 0.02, 2)), *(centre + rng.uniform(0, 0.02, 2)))
        found, away = (
            links_within(demo_network.grid, *box),
            shapely.distance(shapes, shapely.box(*box)),
        )
        assert set(np.flatnonzero(away == 0)) <= set(found)
        assert away[found].max() < 0.004
    assert len(links_within(demo_network.grid, -200, -100, 200, 100)) == len(shapes)


def test_finding_a_position_imports_no_heavy_library(tmp_path):
    block().build().save(tmp_path / "block.hrn")
    program = """
from hybridroute.network.model import load_network
from hybridroute.network.places.locate import locate
locate(load_network(sys.argv[1]), (47.1, 9.5))
"""
    loaded = modules_loaded_by(program, tmp_path / "block.hrn")
    assert not {"scipy.sparse", "scipy.spatial", "shapely", "rapidfuzz"} & loaded
