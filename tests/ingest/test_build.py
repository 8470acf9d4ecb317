import numpy as np
import pytest

from hybridroute._compute.ragged import owners
from hybridroute.errors import InputError
from hybridroute.ingest.build import build_network
from hybridroute.network.graph import RoadClass
from tests.ingest.roads.oracle import Driver
from tests.maps import Map, hills


def test_a_reversed_one_way_runs_downhill_from_its_last_node(tmp_path):
    town = Map(A=(0, 0), B=(500, 0), C=(1000, 0)).way("ABC", oneway=-1)
    driver = Driver(town, dem=hills(tmp_path, lambda east_m: 500 + east_m.clip(-999, 1999) / 20))
    heights = [point[2] for edge in driver.trip("C", "A").edges for point in driver.line(edge)]
    assert heights == sorted(heights, reverse=True)
    assert (heights[0], heights[-1]) == pytest.approx((550, 500), abs=3)


def test_links_are_short_and_end_at_crests_and_dips(tmp_path):
    dem = hills(tmp_path, lambda east_m: 500 + 15 * np.sin(east_m / 200))
    network = Map(A=(0, 0), B=(5000, 0)).way("AB").build(dem=[dem])
    link = owners(network.links.first_point)
    rise_m = np.diff(network.points.height_m) * (np.diff(link) == 0)
    net_m, gross_m = (np.bincount(link[1:], x) for x in (rise_m, np.abs(rise_m)))
    assert gross_m.sum() > 150
    assert (gross_m - np.abs(net_m)).max() <= 1
    assert network.links.length_m.max() <= 500
    assert network.links.length_m.sum() == pytest.approx(5000, abs=1)


def test_a_ferry_stays_level_over_the_seabed(tmp_path):
    dem = hills(tmp_path, lambda east_m: np.where(abs(east_m - 2000) < 1700, -80, 2))
    town = Map(S=(-900, 0), A=(0, 0), M=(2000, 0), B=(4000, 0), T=(4900, 0)).way("SA", "BT")
    network = town.way("AMB", highway=None, route="ferry", motorcar="yes").build(dem=[dem])
    assert network.points.height_m == pytest.approx(2, abs=0.1)
    assert RoadClass.FERRY in network.ways.road_class
    assert network.report.road_km == pytest.approx(1.8, abs=0.01)


def test_a_box_keeps_the_roads_that_touch_it():
    town = Map(A=(0, 0), B=(100, 0), C=(200, 0), D=(300, 0), E=(400, 0)).way("ABCD", "DE")
    (south, west), (north, east) = town.position((-10, -10)), town.position((150, 10))
    assert town.build(bbox=(west, south, east, north)).report.road_km == pytest.approx(0.2)
    with pytest.raises(InputError, match=r"no roads for cars in that box.*covers 9\.5000,47\.1000"):
        town.build(bbox=(south, west, north, east))


def test_roads_across_longitude_180_are_refused_but_one_side_builds():
    town = Map((0, 180), A=(-500, 0), B=(0, 0), C=(-360 * 111_195, 0), D=(500 - 360 * 111_195, 0))
    town.way("AB", "CD")
    with pytest.raises(InputError, match="both sides of longitude 180"):
        town.build()
    assert town.build(bbox=(179, -1, 180, 1)).report.road_km == pytest.approx(0.5)


@pytest.mark.parametrize(
    "name", ["gone.osm.pbf", "gone.PBF", "maps/gone", "../gone", r"C:\gone", "."]
)
def test_a_mistyped_path_is_never_sent_out_as_a_place(name):
    with pytest.raises(InputError, match="Cannot read"):
        build_network(name, flat=True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "Nothing to build"),
        ({"source": "a.osm", "dem": ["a.hgt"], "flat": True}, "not both"),
        ({"bbox": (10, 47, 9, 48)}, "not a box"),
        ({"bbox": (9, 47, float("nan"), 48)}, "not a box"),
        ({"bbox": (179, 0, -179, 1)}, "longitude 180"),
    ],
)
def test_options_that_make_no_sense_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        build_network(**options)


def test_progress_only_moves_forward():
    shares = []
    Map(A=(0, 0), B=(99, 0)).way("AB").build(progress=lambda stage, share: shares.append(share))
    assert len(shares) > 2
    assert shares == sorted(set(shares))


def test_an_editor_s_file_and_a_clipped_extract_build(region):
    assert region("portland").report.missing_nodes == 0
    assert region("portland").report.junctions > 3000
    assert region("campo-grande").report.missing_nodes > 1000
    assert region("campo-grande").links.length_m.max() <= 500
