import numpy as np
import pytest

from hybridroute.network.water import WaterKind
from tests.maps import Map


def lines(town):
    water = town.build().water
    points = np.split(np.column_stack((water.lat, water.lon)), water.first_point[1:-1])
    return list(zip(water.kind.tolist(), points, strict=False))


@pytest.fixture
def town():
    town = Map(A=(0, 0), B=(900, 0), C=(900, 900), D=(0, 900), M=(450, 2), F=(0, 90_000))
    town.nodes |= {
        "I": (300, 300),
        "J": (600, 300),
        "K": (450, 600),
        "L": (310, 310),
        "N": (300, 310),
    }
    return town.way("AC")


def test_a_lake_is_joined_from_its_shores_and_keeps_its_island(town):
    town.way("AMBC", "ADC", "IJKI", highway=None)
    members = [("outer", "AMBC"), ("inner", "IJKI"), ("outer", "ADC")]
    town.relations.append((members, {"type": "multipolygon", "natural": "water"}))
    shapes = [(kind, len(points)) for kind, points in lines(town)]
    assert shapes == [(WaterKind.LAKE, 5), (WaterKind.ISLAND, 4)]


def test_a_coast_keeps_its_direction_and_ends_near_the_roads(town):
    [(kind, points)] = lines(town.way("FD", "DA", "AB", highway=None, natural="coastline"))
    assert kind == WaterKind.COAST
    assert points[-1] == pytest.approx(town.position("B"), abs=1e-5)
    assert points[0, 0] == pytest.approx(town.position("C")[0] + 0.1, abs=1e-5)


def test_ponds_brooks_culverts_and_broken_shores_are_left_out(town):
    town.way("ILNI", "ABC", highway=None, natural="water").way(
        "BD", highway=None, waterway="stream"
    )
    town.way("AD", highway=None, waterway="river", tunnel="culvert")
    assert [kind for kind, _ in lines(town.way("CD", highway=None, waterway="river"))] == [0]
