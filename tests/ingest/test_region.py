import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybridroute.errors import InputError
from hybridroute.ingest.build import build_network
from hybridroute.ingest.region import check_box, read_region
from tests.maps import Map

EXAMPLE = Path(__file__).parents[2] / "config" / "region.toml"


def test_the_example_and_each_of_its_commented_keys_can_be_read(tmp_path):
    assert read_region(EXAMPLE).source == "Liechtenstein"
    path = tmp_path / "all.toml"
    path.write_text(re.sub(r"^# (?=\w+ = )|^place.*", "", EXAMPLE.read_text(), flags=re.MULTILINE))
    region = read_region(path)
    assert region.source == tmp_path / "liechtenstein-latest.osm.pbf"
    assert (region.dem, region.flat) == ((tmp_path / "N47E009.hgt",), True)
    assert region.bbox == (9.47, 47.04, 9.64, 47.28)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_paths_count_from_the_region_file(tmp_path, encoding):
    Map(A=(0, 0), B=(100, 0)).way("AB").write(tmp_path / "Zürich.osm")
    path = tmp_path / "region.toml"
    path.write_bytes('name = "Züri"\r\nfile = "Zürich.osm"\r\nflat = true\r\n'.encode(encoding))
    assert build_network(path).name == "Züri"


def test_options_override_the_region_file(tmp_path):
    Map(A=(0, 0), B=(100, 0)).way("AB").write(tmp_path / "a.osm")
    path = tmp_path / "region.toml"
    path.write_text('file = "a.osm"\ndem = "absent.tif"')
    assert build_network(path, flat=True).report.flat


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('file = "a.osm"\nDem = ["a.tif"]', "unknown key `Dem`. Did you mean `dem`"),
        ('[region]\nfile = "a.osm"', "unknown key `region`"),
        ('file = "a.osm"\nflat = "yes"', "wrong value.*`flat`"),
        ('file = "a.osm"\nplace = "Bern"', "one source"),
        ("flat = true", "one source"),
        ("bbox = [9, 47, 10]", "not a box"),
        ("file = a.osm", "not valid TOML"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, cause):
    path = tmp_path / "region.toml"
    path.write_text(text)
    with pytest.raises(InputError, match=cause):
        read_region(path)


@pytest.mark.parametrize("text", ["-9.5,47,10,48", " -9.5, 47, 10, 48 ", "[-9.5 47 10 48]"])
def test_a_box_is_read_as_typed(text):
    assert check_box(text) == (-9.5, 47, 10, 48)


@given(st.text() | st.lists(st.floats(), max_size=5))
def test_anything_gives_a_box_or_an_input_error(value):
    try:
        west, south, east, north = check_box(value)
    except InputError:
        return
    assert west < east
    assert south < north
