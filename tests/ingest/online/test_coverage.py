"""The choice of extracts, on Geofabrik's real index."""

import numpy as np
import pytest
import shapely

from hybridroute.ingest.online import areas
from hybridroute.ingest.online.client import Client
from hybridroute.ingest.online.coverage import choose_extracts
from hybridroute.ingest.online.geofabrik import _read_index
from hybridroute.ingest.online.services import Services

KARLSRUHE_TO_STRASBOURG = [(49.0, 8.4), (48.58, 7.75)]


@pytest.fixture(scope="module")
def index(real_index, tmp_path_factory):
    path = tmp_path_factory.mktemp("index") / "index.json"
    path.write_bytes(real_index)
    return _read_index(Client(Services(), "geofabrik"), path)


def keys(index, area, kept=()):
    return sorted(offer.key for offer in choose_extracts(index, area, kept).offers)


@pytest.mark.parametrize(
    ("stops", "expected"),
    [
        (KARLSRUHE_TO_STRASBOURG, "alsace freiburg-regbez karlsruhe-regbez rheinland-pfalz"),
        ([(47.24, 9.52), (47.1, 9.61)], "austria liechtenstein switzerland"),
        ([(37.77, -122.42), (34.05, -118.24)], "norcal socal"),
        ([(52.52, 13.4), (52.5, 13.42)], "berlin"),
        ([(60.17, 24.94), (59.44, 24.75)], "estonia finland"),
        ([(53.35, -6.26), (54.6, -5.93)], "ireland-and-northern-ireland"),
        ([(51.5, -0.12), (51.52, -0.1)], "greater-london"),
        ([(13.1, -59.6), (13.3, -59.6)], "central-america"),
    ],
    ids=["border", "not the Alps", "not the US", "city", "sea", "coast", "one part", "island"],
)
def test_the_smallest_extracts_are_chosen(index, stops, expected):
    assert keys(index, areas.around_trip(stops, "")) == expected.split()


def test_a_country_is_taken_without_its_neighbours(index):
    outline = next(offer.outline for offer in index if offer.key == "luxembourg")
    cover = choose_extracts(index, areas.around_place(outline, ""))
    assert [offer.key for offer in cover.offers] == ["luxembourg"]
    assert "belgium" in [offer.key for offer in cover.passed_over]


def test_a_larger_extract_that_is_here_already_spares_the_small_ones(index):
    area = areas.around_trip(KARLSRUHE_TO_STRASBOURG, "")
    assert keys(index, area, {"germany", "portugal"}) == ["alsace", "germany"]


def test_random_inland_trips_are_covered_and_no_extract_is_spare(index):
    random = np.random.default_rng(1)
    for _ in range(4):
        area = areas.around_trip(random.uniform((47, 5), (50.5, 13), (2, 2)).tolist(), "")
        outlines = [offer.outline for offer in choose_extracts(index, area).offers]
        assert shapely.union_all(outlines).buffer(0.01).covers(area.core)
        for spared in range(len(outlines)):
            rest = outlines[:spared] + outlines[spared + 1 :]
            assert not shapely.union_all(rest).covers(area.core)
