"""format-1.hrn is the small demo region as format 1 saved it. It must open for ever, unchanged."""

import hashlib
import pickle
from pathlib import Path

import numpy as np
import pytest

import hybridroute as hr
from hybridroute.network.file.tables import arrays_of

FILE = Path(__file__).with_name("format-1.hrn")


def test_the_file_has_not_been_made_again():
    assert hashlib.sha256(FILE.read_bytes()).hexdigest().startswith("2b221c0b506cf5fe7b7b37c5")


def test_its_roads_heights_and_addresses_are_whole():
    network = hr.load_network(FILE)
    assert network.name == "Aurental (an invented region)"
    assert (network.report.junctions, network.report.addresses) == (60, 666)
    route = hr.Router(network).route(
        "lindenweg 4 ellenbruck", "Marktgasse 3, Sankt Aurin", objective="distance"
    )
    assert route.origin.label == "Lindenweg 4, Ellenbruck"
    assert (route.distance_m, route.ascent_m) == pytest.approx((34_491, 1036), abs=1)


def test_it_can_be_saved_again_and_pickled(tmp_path):
    network = hr.load_network(FILE)
    network.save(tmp_path / "again.hrn")
    for again in (hr.load_network(tmp_path / "again.hrn"), pickle.loads(pickle.dumps(network))):
        assert (again.report, again.conditions) == (network.report, None)
        np.testing.assert_equal(arrays_of(again), arrays_of(network))
