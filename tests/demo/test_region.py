import json
from pathlib import Path

import numpy as np
import pytest
import shapely

from hybridroute import Router
from hybridroute.demo.geography import TOWNS
from hybridroute.demo.region import (
    CHARGE,
    DESTINATION,
    ORIGIN,
    build_demo_network,
    write_demo_sources,
    zones,
)
from hybridroute.network.graph import WayFlag
from hybridroute.network.grid import CAN_ARRIVE, CAN_LEAVE
from hybridroute.network.places.locate import locate

CONFIG = Path(__file__).resolve().parents[2] / "config"


@pytest.fixture(scope="module")
def trip(demo_network):
    return Router(demo_network).route(ORIGIN, DESTINATION, charge=CHARGE, zones=zones())


def test_the_region_says_that_it_is_invented(demo_network):
    assert "invented" in demo_network.name
    assert "Invented" in " ".join(demo_network.credits)
    assert "OpenStreetMap" not in " ".join(demo_network.credits)


def test_the_region_is_the_same_every_time(tmp_path_factory):
    first, second = (write_demo_sources(tmp_path_factory.mktemp("demo"), small=True) for _ in "12")
    assert [path.read_bytes() for path in first] == [path.read_bytes() for path in second]


def test_the_region_has_a_tunnel_bridges_a_toll_road_one_ways_and_turn_bans(demo_network):
    ways, links = demo_network.ways, demo_network.links
    for flag in (WayFlag.TUNNEL, WayFlag.BRIDGE, WayFlag.TOLL):
        assert (ways.flags & flag).any()
    untolled = ways.flags[links.way] & WayFlag.TOLL == 0
    assert (np.diff(links.first_edge)[untolled] == 1).any()
    assert demo_network.report.restrictions > 0
    assert demo_network.report.restrictions_skipped == 0


def test_every_road_is_connected_and_none_is_too_steep_to_believe(demo_network):
    links, height_m = demo_network.links, demo_network.points.height_m
    rise_m = height_m[links.first_point[1:] - 1] - height_m[links.first_point[:-1]]
    assert (np.abs(rise_m) / links.length_m).max() < 0.2
    assert (demo_network.grid.reach == CAN_LEAVE | CAN_ARRIVE).all()


@pytest.mark.parametrize("town", [town.name for town in TOWNS])
def test_every_town_has_addresses(demo_network, town):
    address = f"Marktgasse 1, {town}"
    assert locate(demo_network, address).label == address


def test_the_trip_takes_the_pass_and_beats_the_faster_motorway(trip):
    usual = trip.baselines.usual
    assert "Falkenjochstrasse" in {segment.name for segment in trip.segments}
    assert usual.duration_s < trip.duration_s <= 1.1 * usual.duration_s
    assert trip.distance_m < 0.8 * usual.distance_m
    assert trip.fuel_l < usual.fuel_l


def test_the_charge_falls_on_the_climb_and_comes_back_on_the_descent(trip):
    lowest = min(segment.charge_end for segment in trip.segments)
    assert lowest < 0.05
    assert trip.charge_end > lowest + 0.15


def test_the_trip_crosses_each_zone_with_the_engine_off(trip):
    for feature in zones()["features"]:
        zone = shapely.geometry.shape(feature["geometry"])
        inside = [s for s in trip.segments if zone.intersects(shapely.LineString(s.coordinates))]
        assert inside
        assert sum(segment.fuel_l for segment in inside) == 0


def test_the_example_zones_are_the_demo_s():
    assert json.loads((CONFIG / "zones.geojson").read_text(encoding="utf-8")) == zones()


def test_the_small_region_fits_a_small_file_and_has_the_same_two_addresses(tmp_path):
    network = build_demo_network(small=True)
    network.save(tmp_path / "small.hrn")
    assert (tmp_path / "small.hrn").stat().st_size < 300_000
    assert [locate(network, end).label for end in (ORIGIN, DESTINATION)] == [ORIGIN, DESTINATION]
