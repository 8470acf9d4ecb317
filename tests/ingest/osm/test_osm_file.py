import bz2
import gzip
import pickle

import osmium
import pytest

from hybridroute.errors import InputError
from hybridroute.ingest.build import build_network
from hybridroute.ingest.osm.osm_file import read_osm_file
from tests.ingest.roads.oracle import Oracle
from tests.maps import Map


@pytest.fixture
def town():
    town = Map(S=(0, -200), C=(0, 0), W=(-200, 0), N=(0, 200), H=(9, 50), I=(29, 50), J=(29, 90))
    town.way("SC", "CN", "NW", name="Hauptstraße").way("CW").tag("N", highway="stop")
    town.way("HIJH", highway=None, addr__street="Hauptstraße", addr__housenumber="7")
    return town.restrict("no_left_turn", "SC", "C", "CW")


def content(path):
    return pickle.dumps(build_network(path, flat=True))


def as_pbf(source, target):
    with osmium.SimpleWriter(target) as writer:
        osmium.apply(source, writer)
    return target


@pytest.mark.parametrize(
    ("suffix", "encode"),
    [
        (".osm.gz", lambda xml: gzip.compress(xml.encode())),
        (".osm.bz2", lambda xml: bz2.compress(xml.encode())),
        (".osm.pbf", str.encode),
        (".xml", lambda xml: xml.replace("\n", "\r\n").encode("utf-8-sig")),
        (".OSM", lambda xml: xml.encode("utf-16")),
    ],
    ids=["gzip", "bzip2", "misnamed", "from Windows", "UTF-16"],
)
def test_a_file_is_known_by_its_content(town, tmp_path, suffix, encode):
    other = tmp_path / f"town{suffix}"
    other.write_bytes(encode(town.xml()))
    assert content(other) == content(town.write(tmp_path / "town.osm"))


def test_pbf_and_xml_give_the_same_bytes(town, tmp_path):
    xml = town.write(tmp_path / "town.osm")
    assert content(as_pbf(xml, tmp_path / "town.osm.pbf")) == content(xml)


def test_the_order_of_objects_does_not_matter(town, tmp_path):
    path = tmp_path / "town.osm"
    assert content(town.write(path, ways_first=True)) == content(town.write(path))


def test_an_editor_s_negative_ids_are_read(town, tmp_path):
    edited = build_network(town.write(tmp_path / "new.osm", sign=-1, ways_first=True), flat=True)
    assert edited.report == town.build().report
    assert (edited.report.addresses, edited.report.restrictions) == (1, 1)
    assert sorted(edited.ways.osm_id) == [-4, -3, -2, -1]


def test_a_building_or_a_multipolygon_is_the_centre_of_its_box(town, tmp_path):
    town.relations.append(
        ([("outer", "SC"), ("outer", "CW")], {"type": "multipolygon", "name": "Park"})
    )
    features = read_osm_file(town.write(tmp_path / "town.osm")).features
    assert {f.name or f.house_number: (f.lat, f.lon) for f in features} == {
        "7": pytest.approx(town.position((19, 70)), abs=2e-7),
        "Park": pytest.approx(town.position((-100, -100)), abs=2e-7),
    }


def test_a_way_is_broken_at_a_missing_node_and_the_loss_is_counted():
    town = Map(A=(0, 0), B=(100, 0), D=(300, 0), E=(400, 0)).way("ABCDE")
    network = town.build()
    assert network.links.length_m.tolist() == pytest.approx([100, 100], abs=0.1)
    assert network.report.missing_nodes == 1
    oracle = Oracle(network)
    assert oracle.drive(oracle.edges_of([0]), oracle.edges_of([1])) is None


def test_ways_of_no_length_are_left_out(town):
    assert town.way("", "C", "CC").build().ways.osm_id.tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda xml, pbf: b"", "is empty"),
        (lambda xml, pbf: xml[:300], "cut short"),
        (lambda xml, pbf: pbf[:-20], "cut short"),
        (lambda xml, pbf: gzip.compress(xml)[:-40], "cut short"),
        (lambda xml, pbf: bz2.compress(xml)[:-40], "cut short"),
        (lambda xml, pbf: xml.replace(b'lat="47.1', b'lat="north'), "damaged"),
        (lambda xml, pbf: b"<html><body>429 Too Many Requests</body></html>", "not OSM data"),
        (lambda xml, pbf: gzip.compress(b"\0\1" * 99), "not OSM data"),
        (lambda xml, pbf: b"II*\0 a raster", "not an OSM file"),
        (lambda xml, pbf: b'<osm version="0.6"/>', "no roads"),
        (lambda xml, pbf: xml.replace(b"residential", b"footway"), "no roads"),
        (lambda xml, pbf: xml.replace(b'<node id="', b'<node id="9'), "lack their nodes"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(town, tmp_path, damage, cause):
    xml = town.write(tmp_path / "town.osm")
    pbf = as_pbf(xml, tmp_path / "town.osm.pbf")
    bad = tmp_path / "bad.osm"
    bad.write_bytes(damage(xml.read_bytes(), pbf.read_bytes()))
    with pytest.raises(InputError, match=cause):
        build_network(bad, flat=True)
