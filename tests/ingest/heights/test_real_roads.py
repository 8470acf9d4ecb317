import numpy as np
import pytest

from hybridroute._compute.ragged import owners
from hybridroute.ingest.build import build_network
from hybridroute.network.graph import WayFlag


def steep_share(network):
    """The share of road length steeper than 15 %, from one shape point to the next."""
    lon, lat, height_m = network.points
    within = np.diff(owners(network.links.first_point)) == 0
    run_m = 111_195 * np.hypot(np.diff(lon) * np.cos(np.radians(lat[1:])), np.diff(lat))[within]
    return run_m[np.abs(np.diff(height_m))[within] > 0.15 * run_m].sum() / run_m.sum()


def point_ways(network):
    return network.links.way[owners(network.links.first_point)]


@pytest.mark.parametrize("name", ["andorra", "monaco", "portland", "bayreuth"])
def test_under_a_hundredth_of_the_roads_is_steeper_than_15_percent(region, name):
    assert steep_share(region(name)) < 0.01
    assert np.ptp(region(name).points.height_m) > 100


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
