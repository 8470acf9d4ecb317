import contextlib
import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybridroute.errors import InputError
from hybridroute.ingest.tracks import gpx
from hybridroute.ingest.tracks.fixes import joined
from hybridroute.ingest.tracks.track_file import read_tracks

FIRST = '<trkpt lat="47" lon="9"><ele>500</ele><time>1970-01-01T00:00:10Z</time></trkpt>'
SECOND = '<trkpt lat="48" lon="8"><time>1970-01-01T01:00:20.5+01:00</time></trkpt>'
TRACK = f"<gpx><trk><name>Zürich</name><trkseg>{FIRST}{SECOND}</trkseg></trk></gpx>"


def read(folder, content):
    path = folder / "track.gpx"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return joined(track.fixes for track in read_tracks(path))


@pytest.mark.parametrize(
    "content",
    [
        TRACK,
        TRACK.encode("utf-16"),
        gzip.compress(TRACK.encode(), mtime=0),
        f'\n<?xml version="1.0" encoding="ISO-8859-1"?>{TRACK}'.encode("latin-1"),
        TRACK.replace("<", "<g:").replace("<g:/", "</g:"),
        TRACK.replace(SECOND, f"</trkseg></trk><trk><trkseg/><trkseg>{SECOND}"),
        TRACK.replace("trkpt", "rtept"),
        TRACK.replace("<trk>", '<wpt lat="1" lon="1"/><rte><rtept lat="2" lon="2"/></rte><trk>'),
        TRACK.replace("</time></trkpt>", "</time><extensions><ele>9</ele></extensions></trkpt>"),
    ],
)
def test_a_track_reads_the_same_however_it_was_saved(tmp_path, content):
    expected = [[9, 8], [47, 48], [500, np.nan], [10, 20.5]]
    np.testing.assert_array_equal(read(tmp_path, content), expected)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TRACK[:-20], "damaged"),
        ("<html/>", "holds 'html'"),
        (gzip.compress(TRACK.encode(), mtime=0)[:-9], "cut short"),
        (" ", "is empty"),
        ('<?xml version="1.0"?>\n<kml/>', "is in KML format.*gpsbabel -i kml"),
        ("<TrainingCenterDatabase/>".encode("utf-16"), "is in TCX format.*gpsbabel -i gtrnctr"),
        (b"\x0e\x10\xd9\x07\xe2\x82\xac\x00.FIT\x91\x33", "is in FIT format.*-i garmin_fit"),
        ("$GPGGA,123519,4807.038,N,01131.000,E", "is in NMEA format"),
        (b"PK\x03\x04", "KMZ"),
        (f'<!DOCTYPE gpx [<!ENTITY a "aaaa">]>{TRACK}', "DOCTYPE"),
        ("<gpx>" + "<a>" * 100, "nested"),
        ('<gpx><wpt lat="1" lon="1"/><wpt lat="2" lon="1"/></gpx>', "no track or route"),
        (TRACK.replace('lat="47"', 'lat="147"'), "line 1: lat must be from -90 to 90"),
        (TRACK.replace('lat="47"', 'lat="nan"'), "lat must be from"),
        (TRACK.replace('lon="9"', ""), "lon must be a number"),
        (TRACK.replace("500", "1,500"), "ele must be a number"),
        (TRACK.replace("1970-01-01T00", "01/02/1970 00"), "a time looks like"),
    ],
)
def test_a_fault_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_too_many_points_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(gpx, "MAX_POINTS", 1)
    with pytest.raises(InputError, match="Split the track"):
        read(tmp_path, TRACK)


@given(at=st.integers(0, len(TRACK)), cut=st.integers(0, 9), junk=st.binary(max_size=4))
def test_any_damage_gives_fixes_or_an_input_error(tmp_path, at, cut, junk):
    with contextlib.suppress(InputError):
        fixes = read(tmp_path, TRACK[:at].encode() + junk + TRACK[at + cut :].encode())
        assert np.isfinite([fixes.lon, fixes.lat]).all()
