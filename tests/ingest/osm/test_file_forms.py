"""History files, editors' files, Overpass replies, and files with positions on their ways."""

import gzip
import pickle
import re

import osmium
import pytest

from hybridroute.errors import InputError
from hybridroute.ingest.build import build_network
from hybridroute.ingest.osm import file_forms
from tests.maps import Map


def town(*, now=True):
    """Since the first version, C has moved, BC is one-way, BD a path and BE gone."""
    town = Map(A=(0, 0), B=(200, 0), C=(400, 90 * now), D=(200, 200), E=(200, -200)).way("AB")
    town.way("BC", oneway="yes" if now else None)
    return town if now else town.way("BD", "BE")


def content(path):
    return pickle.dumps(build_network(path, flat=True))


def written(folder, xml, name="town.osm"):
    folder.mkdir(exist_ok=True)
    (folder / name).write_text(xml)
    return folder / name


def converted(source, form):
    target = source.with_name("town.osm.pbf")
    with osmium.SimpleWriter(osmium.io.File(str(target), form)) as writer:
        for item in osmium.FileProcessor(source):
            writer.add(item)
    return target


def history():
    newer = town().xml().replace('version="1"', 'version="2"').partition(">")[2]
    gone = '<way id="3" version="2"><nd ref="66"/><nd ref="68"/><tag k="man_made" v="path"/></way>'
    gone += '<way version="2" visible="false" id="4"/>'
    return town(now=False).xml().replace("</osm>", gone + newer)


@pytest.fixture
def expected(tmp_path):
    return content(written(tmp_path / "plain", town().xml()))


@pytest.mark.parametrize("form", [None, "osh.pbf", "pbf"], ids=["XML", "declared", "undeclared"])
def test_a_history_is_read_at_its_newest_version(tmp_path, expected, form, monkeypatch):
    monkeypatch.setattr(file_forms, "_CHUNK_BYTES", 90)
    path = written(tmp_path, history())
    assert content(converted(path, form) if form else path) == expected


def test_what_an_editor_deleted_is_gone(tmp_path, expected):
    edited = town().way("BD", "BE").restrict("no_straight_on", "AB", "B", "BC").xml()
    edited = re.sub(r'(<way id="[34]"|<relation)', r"\1 action='delete'", edited)
    assert content(written(tmp_path, edited)) == expected


@pytest.mark.parametrize("form", [None, "pbf,locations_on_ways=true"])
def test_positions_may_be_on_the_ways(tmp_path, expected, form):
    xml = town().xml()
    for letter in "ABC":
        lat, lon = town().position(letter)
        xml = xml.replace(f'ref="{ord(letter)}"', f'ref="{ord(letter)}" lat="{lat}" lon="{lon}"')
    path = written(tmp_path, re.sub("<node.*", "", xml))
    assert content(converted(path, form) if form else path) == expected


@pytest.mark.parametrize("encode", [str.encode, lambda xml: gzip.compress(xml.encode())])
def test_a_reply_that_overpass_broke_off_is_refused(tmp_path, encode):
    remark = '<remark> runtime error: Query timed out in "print" after 26 seconds. </remark></osm>'
    path = tmp_path / "town.osm"
    path.write_bytes(encode(town().xml().replace("</osm>", remark)))
    with pytest.raises(InputError, match=r"incomplete.*Query timed out"):
        build_network(path, flat=True)


def test_a_harmless_remark_is_no_reason_to_refuse(tmp_path, expected):
    remark = "<remark> runtime remark: Timeout is 180. </remark></osm>"
    assert content(written(tmp_path, town().xml().replace("</osm>", remark))) == expected
