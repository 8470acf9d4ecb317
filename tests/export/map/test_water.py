import numpy as np
import pytest
import shapely

from hybridroute.export.map.basemap import link_starts
from hybridroute.export.map.box import Box
from hybridroute.export.map.water import sea_beside, water_scene
from hybridroute.network.graph import RoadClass
from tests.export.map.test_basemap import decode_integers, points_of

FRAME = Box(0.0, 0.0, 0.1, 0.1)
ISLAND = [(4, 4), (6, 4), (6, 6), (4, 6), (4, 4)]


@pytest.mark.parametrize(
    ("coasts", "sea_share"),
    [
        ([], 0.0),
        ([[(3, 0), (3, 10)]], 0.7),
        ([[(3, 10), (3, 0)]], 0.3),
        ([[(3, 4), (3, 6)]], 0.7),
        ([[(3, 0), (3, 5)], [(3, 5.1), (3, 10)]], 0.7),
        ([ISLAND], 0.96),
        ([[*ISLAND[:-1], (4, 4.1)]], 0.96),
        ([[(3, 0), (3, 10)], ISLAND], 0.66),
        ([[(3, 0), (3, 10)], [(7, 0), (7, 10)]], 0.3),
    ],
    ids=["none", "east", "west", "cut off", "gap", "island", "open island", "both", "at odds"],
)
def test_the_sea_is_on_the_right_of_the_coast(coasts, sea_share):
    lines = np.array([shapely.LineString(np.divide(coast, 100)) for coast in coasts], object)
    assert shapely.area(sea_beside(lines, FRAME)).sum() / 0.01 == pytest.approx(sea_share)


def test_monaco_has_its_sea_and_its_roads_stay_dry(region):
    network = region("monaco")
    sea = water_scene(network.water, Box(*network.bounds))["sea"]
    ends = np.cumsum(decode_integers(sea["sizes"]))[:-1]
    rings = [shapely.Polygon(ring) for ring in np.split(points_of(sea), ends)]

    def is_wet(lon, lat):
        return sum(shapely.contains_xy(ring, lon, lat) for ring in rings) % 2 == 1

    assert is_wet(7.44, 43.73)
    on_land = np.flatnonzero(network.ways.road_class[network.links.way] != RoadClass.FERRY)
    assert is_wet(*link_starts(network, on_land).T).mean() < 0.005


def test_an_old_network_file_has_no_water():
    assert water_scene(None, FRAME) is None
