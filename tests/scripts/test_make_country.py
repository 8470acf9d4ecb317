import numpy as np
import osmium
import pytest

from hybridroute.ingest.build import build_network
from scripts.make_country import make_country
from tests.ingest.roads.oracle import Oracle
from tests.maps import Map, hills


def test_a_generated_country_is_joined_labelled_and_keeps_rules_and_heights(tmp_path):
    town = Map(C=(0, 0), S=(0, -900), W=(-900, 0), N=(0, 900), E=(900, 0))
    town.way("SC", "CW", "CN", "CE", "NW", highway="primary").restrict(
        "no_left_turn", "SC", "C", "CW"
    )
    dem = [hills(tmp_path, lambda east_m: 500 + east_m.clip(-2000, 2000) / 30)]
    make_country(town.write(tmp_path / "town.osm"), tmp_path / "land", 6, dem)

    network = build_network(tmp_path / "land.osm.pbf", dem=[tmp_path / "land.tif"])
    assert "GENERATED" in osmium.FileProcessor(tmp_path / "land.osm.pbf").header.get("generator")
    assert network.report.junctions >= 6
    assert network.report.restrictions == 6
    assert np.ptp(network.points.height_m) == pytest.approx(60, abs=5)
    oracle = Oracle(network)
    for link in range(len(network.links.way)):
        assert oracle.drive(oracle.originals([0]), oracle.edges_of([link]))
