"""format-2.hrn is an invented village as format 2 saved it. It must open for ever, unchanged."""

import hashlib
from datetime import datetime
from pathlib import Path

import pytest

import hybridroute as hr
from hybridroute.network.signs import NodeKind
from hybridroute.network.water import WaterKind

FILE = Path(__file__).with_name("format-2.hrn")
PRIVATE_DRIVE = 47.1017986, 9.5290649  # behind a service road


def test_the_file_has_not_been_made_again():
    assert hashlib.sha256(FILE.read_bytes()).hexdigest().startswith("7dbf98769d9e782f1b0d1f59")


def test_its_signs_water_and_order_are_whole():
    network = hr.load_network(FILE)
    signs = network.signs
    assert {signs.texts.get(text) for text in signs.way_ref} == {"", "L 1"}
    assert {signs.texts.get(text) for text in signs.way_destination[:, 0]} == {"", "Oberau"}
    assert signs.node_kind.tolist() == [NodeKind.MINI_ROUNDABOUT]
    assert network.water.kind.tolist() == [WaterKind.RIVER]
    assert len(network.order) == len(network.edges.link)


@pytest.mark.parametrize(
    ("depart", "road", "limit_kmh"),
    [
        (None, "Passweg", 31),
        (datetime(2027, 1, 15, 12), "Talweg", 80),
        (datetime(2027, 1, 15, 23), "Talweg", 30),
        (datetime(2027, 1, 15, 2, 30), "Nachtweg", 31),
    ],
)
def test_its_conditions_enclaves_and_addresses_are_whole(depart, road, limit_kmh):
    router = hr.Router(hr.load_network(FILE), "prius")
    route = router.route("Dorfstrasse 4", PRIVATE_DRIVE, objective="distance", depart=depart)
    assert route.origin.label == "Dorfstrasse 4, Unterau"
    assert route.ascent_m == pytest.approx(46, abs=2)
    top_kmh = max(3.6 * s.distance_m / s.duration_s for s in route.segments if s.name == road)
    assert 0.75 * limit_kmh < top_kmh < limit_kmh
