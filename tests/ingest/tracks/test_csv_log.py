import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybridroute.errors import InputError
from hybridroute.ingest.tracks.times import read_times_s
from hybridroute.ingest.tracks.track_file import read_tracks

OBD_HEADER = "GPS Time, Device Time, Longitude, Latitude,GPS Speed (Meters/second), Altitude,T(°C)"
OBD_LOG = f"""{OBD_HEADER}
-,28-ott-2021 13:55:26.1,-,-,-,-,20
Thu Oct 28 13:55:27 GMT+02:00 2021,28-ott-2021 13:55:27.1,0.0,0.0,0,0,20
Thu Oct 28 13:55:28 GMT+02:00 2021,28-ott-2021 13:55:28.1,-9.5,47.1,3,304.8,-
Thu Oct 28 13:55:28 GMT+02:00 2021,28-ott-2021 13:55:28.6,-9.5,47.1,3,304.8,∞
GPS Time, Device Time, Latitude, Longitude, Altitude
Thu Oct 28 13:55:38 GMT+02:00 2021,28-ott-2021 13:55:38.1,47.2,-9.6,-
Thu Oct 28 13:55:39 GMT+02:00 2021,28-ott-2021 13:55:39.1,47.2,-9"""


def read(folder, text, encoding="utf-8"):
    (folder / "log.csv").write_bytes(text.encode(encoding, errors="replace"))
    [track] = read_tracks(folder / "log.csv")
    return track.fixes


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (OBD_LOG, "utf-8"),
        (OBD_LOG.replace("\n", "\r\n"), "cp1252"),
        ("My drive\nlat;lon;height_m;time_s\n47,1;-9,5;304,8;0\n;;;5\n47,2;-9,6;;10\n", "utf-16"),
        ("Time (ms),Latitude (deg),Lng,Altitude(ft)\n0,47.1,-9.5,1000\n10000,47.2,-9.6,", "utf-8"),
        (
            "DATE,TIME,LATITUDE N/S,LONGITUDE E/W,HEIGHT\n"
            "2021/10/28,23:59:55,47.1N,9.5W,304.8\n2021/10/29,00:00:05,47.2N,9.6W,\n",
            "utf-8-sig",
        ),
    ],
)
def test_a_log_reads_the_same_however_it_was_saved(tmp_path, text, encoding):
    fixes = read(tmp_path, text, encoding)
    np.testing.assert_allclose(fixes[:3], [[-9.5, -9.6], [47.1, 47.2], [304.8, np.nan]])
    assert np.diff(fixes.time_s) == [10]


@pytest.mark.parametrize(
    "cell",
    [
        "Thu Oct 28 13:55:28 GMT+02:00 2021",
        "Thu Oct 28 11:55:28 UTC 2021",
        "28-Oct-2021 11:55:28.000",
        "2021-10-28T06:25:28-05:30",
        "2021-10-28T11:55:28Z",
        "10/28/2021 11:55:28 AM",
        "28.10.2021, 11:55:28",
        "11:55:28 Oct 28 2021",
        "1635422128",
        "1635422128000",
        "1635422128000000000",
    ],
)
def test_a_moment_is_read_in_any_common_spelling(cell):
    assert read_times_s({2: cell}, "time") == pytest.approx([1635422128], abs=0.001, rel=0)


@pytest.mark.parametrize(
    "cells",
    [
        ("23:59:59", "00:00:01"),
        ("45000.9999884259", "45001.0000115741"),
        ("01/02/2024 23:59:59", "02/02/2024 00:00:01"),
        ("01/02/2024 11:59:59 PM", "01/03/2024 12:00:01 AM"),
        ("Sun Oct 31 02:59:59 GMT+02:00 2021", "Sun Oct 31 02:00:01 GMT+01:00 2021"),
    ],
)
def test_a_drive_may_pass_midnight_or_a_change_of_the_clocks(cells):
    assert np.diff(read_times_s(dict(enumerate(cells)), "time")) == pytest.approx([2], abs=0.001)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time_s,speed_kmh\n0,0\n1,1", "neither GPX nor a CSV log"),
        ("lat,lon\n-,-\n47,9", "fewer than two rows"),
        ("lat,lon\n47,9\n147,9", "line 3: latitude must be from -90 to 90"),
        ("lat,lon\n47,9\n47,east", "line 3: longitude must be a number"),
        ("lat,lon\n47,1,9,5\n47,2,9,5", "line 2 has more values"),
        ("lat,lon,time\n47,9,08:00:00\n48,9,08:01", "line 3: a time needs .* seconds"),
        ("lat,lon,time\n47,9,28-ott-2021 08:00:00\n48,9,", "line 2: a date looks like"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@given(
    at=st.integers(0, len(OBD_LOG)), cut=st.integers(0, 40), junk=st.text('09:,-"\n\0T', max_size=4)
)
def test_any_damage_gives_fixes_or_an_input_error(tmp_path, at, cut, junk):
    with contextlib.suppress(InputError):
        assert np.isfinite(read(tmp_path, OBD_LOG[:at] + junk + OBD_LOG[at + cut :])[:2]).all()
