import numpy as np
import pytest
from scipy.spatial import KDTree

from hybridroute._compute.ragged import owners
from hybridroute.ingest.build import build_network
from hybridroute.network.earth import steps_m
from hybridroute.network.graph import RoadClass, WayFlag


def point_ways(network):
    return network.links.way[owners(network.links.first_point)]


@pytest.mark.parametrize("name", ["andorra", "monaco", "portland", "bayreuth"])
def test_cliffs_do_not_make_main_roads_steep(region, name):
    network = region(name)
    lon, lat, height_m = network.points
    main = np.diff(owners(network.links.first_point)) == 0
    main &= network.ways.road_class[point_ways(network)][1:] <= RoadClass.SECONDARY
    run_m = np.hypot(*steps_m(lon, lat))[main]
    assert run_m[np.abs(np.diff(height_m))[main] > 0.15 * run_m].sum() < 0.02 * run_m.sum()
    assert np.ptp(height_m) > 100


def test_a_fine_raster_keeps_the_grades_of_portlands_steep_streets(region, data):
    lon, lat, height_m = region("portland").points
    streets = np.genfromtxt(data / "heights" / "grades-portland.csv.gz", delimiter=",", names=True)
    nearest = KDTree(np.column_stack([lon, lat])).query
    start, end = (nearest(np.c_[streets[f"lon{n}"], streets[f"lat{n}"]])[1] for n in (0, 1))
    fitted_pct = 100 * np.abs(height_m[end] - height_m[start]) / streets["m"]
    assert np.sqrt(np.mean((fitted_pct - streets["ned_pct"]) ** 2)) < 2


def test_a_lane_of_25_percent_keeps_its_whole_climb(data):
    network = build_network(data / "faults" / "steep.osm", dem=data / "faults" / "steep.tif")
    assert np.ptp(network.points.height_m) == pytest.approx(375, abs=2)


def test_the_port_d_envalira_has_its_true_height_and_its_tunnel_stays_below(region):
    network = region("andorra")
    lon, lat, height_m = network.points
    ways = point_ways(network)
    near = (abs(lat - 42.54) < 0.02) & (abs(lon - 1.72) < 0.03)
    assert height_m[near & (network.ways.road_class[ways] <= 2)].max() == pytest.approx(
        2408, abs=30
    )
    tunnel_m = height_m[near & (network.ways.flags[ways] & WayFlag.TUNNEL > 0)]
    assert 2000 < tunnel_m.min() < tunnel_m.max() < 2130


def test_a_raster_with_a_third_missing_is_filled_in_and_reported(region, data):
    folder = data / "regions" / "portland"
    network = build_network(folder / "portland.osm.pbf", dem=[folder / "portland-ned-nodata.tif"])
    assert 0.2 < network.report.heights_filled_share < 0.5
    assert 0.02 < region("portland").report.heights_filled_share < 0.05
    assert network.points.height_m.min() > 1
