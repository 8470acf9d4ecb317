import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree

from hybridroute.export.map import basemap
from hybridroute.export.map.box import Box
from hybridroute.export.map.polyline import encode_integers
from hybridroute.network.graph import RoadClass


def decode_integers(text):
    values, value, shift = [], 0, 0
    for letter in text:
        value |= (ord(letter) - 63) % 32 << shift
        shift += 5
        if ord(letter) - 63 < 32:
            values.append(~(value >> 1) if value % 2 else value >> 1)
            value = shift = 0
    return values


def points_of(group):
    """Rows of longitude and latitude."""
    return np.reshape(decode_integers(group["steps"]), (-1, 2)).cumsum(axis=0)[:, ::-1] / 1e5


def link_counts(found):
    counts = np.zeros(len(RoadClass), dtype=int)
    for group in found["roads"]:
        counts[group["road_class"]] += len(decode_integers(group["sizes"]))
    return counts


@pytest.fixture
def network(region):
    return region("liechtenstein")


def all_link_counts(network):
    return np.bincount(network.ways.road_class[network.links.way], minlength=len(RoadClass))


def test_integers_are_encoded_as_in_the_formats_own_example():
    assert encode_integers(np.array([3850000, -12020000, 220000, -75000])) == "_p~iF~ps|U_ulLnnqC"


@given(st.lists(st.integers(-36_000_000, 36_000_000)))
def test_any_step_on_earth_survives_encoding(values):
    assert decode_integers(encode_integers(np.array(values, dtype=np.int64))) == values


def test_a_small_region_is_sent_whole_and_in_place(network):
    found = basemap.basemap(network, Box(*network.bounds))
    assert list(link_counts(found)) == list(all_link_counts(network))
    sent = np.concatenate([points_of(group) for group in found["roads"]])
    assert KDTree(np.column_stack(network.points[:2])).query(sent)[0].max() < 1e-5
    assert "Vaduz" in [town["name"] for town in found["towns"]]
    assert len(json.dumps(found["roads"])) < 25 * len(network.links.way)


def test_too_many_roads_lose_whole_classes_from_the_bottom(network, monkeypatch):
    monkeypatch.setattr(basemap, "MAX_LINKS", 3000)
    counts = link_counts(basemap.basemap(network, Box(*network.bounds)))
    assert counts.sum() <= 3000
    assert counts[RoadClass.SECONDARY] > 0
    assert counts[RoadClass.SERVICE] == 0
    assert np.all((counts == 0) | (counts == all_link_counts(network)))


def test_streets_near_the_route_outlast_those_far_from_it(network, monkeypatch):
    monkeypatch.setattr(basemap, "MAX_LINKS", 2000)
    vaduz = np.array([[9.52, 47.14]])
    found = basemap.basemap(network, Box(*network.bounds), near=vaduz)
    farthest = {
        group["road_class"]: np.abs(points_of(group) - vaduz).max()
        for group in found["roads"]
        if not group["tunnel"]
    }
    assert farthest[RoadClass.RESIDENTIAL] < 0.06 < farthest[RoadClass.SECONDARY]


def test_a_box_with_no_roads_is_empty(network):
    found = basemap.basemap(network, Box(0, 0, 1, 1), near=np.array([[0.5, 0.5]]))
    assert found["roads"] == found["towns"] == found["streets"] == []
    assert found["water"]["rivers"] == {"sizes": "", "steps": ""}
