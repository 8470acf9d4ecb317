import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybridroute.errors import InputError
from hybridroute.physics.trace_file import read_trace


def read(folder, text, encoding="utf-8"):
    (folder / "trace.csv").write_bytes(text.encode(encoding))
    return read_trace(folder / "trace.csv")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("time_s,speed_mps\n0,0\n1,1.5\n2,3\n", "utf-8"),
        ("Time (s);Speed_MPS;grade\r\n0;0;0\r\n1;1,5;0\r\n;;\r\n2;3;0\r\n", "utf-8-sig"),
        ("My drive\n\nspeed_mps\tnote\ttime_s\n0\ta\t0\n1.5\t\t1\n3\tb\t2", "utf-16"),
    ],
)
def test_a_trace_reads_the_same_however_it_was_saved(tmp_path, text, encoding):
    assert np.array(read(tmp_path, text, encoding)).tolist() == [[0, 1, 2], [0, 1.5, 3], [0, 0, 0]]


@pytest.mark.parametrize(
    ("header", "speed"),
    [
        ("time_s,speed_kmh", 36),
        ("Time (sec),Speed (km/h)", 36),
        ("time_s,speed_mph", 22.3694),
        ('"Test Time, secs","Target Speed, mph"', 22.3694),
        ("time_s,speed_mps,speed_kmh", 10),
    ],
)
def test_a_speed_has_the_unit_in_its_columns_name(tmp_path, header, speed):
    trace = read(tmp_path, f"{header}\n0,{speed}\n100,{speed}")
    assert trace.distance_m == pytest.approx(1000, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,speed\n0,0\n1,1", "no header"),
        ("time_s,speed_mps\n0,0", "at least two rows"),
        ("time_s,speed_mps\n0,0\n1,nan", "line 3: speed_mps must be a number"),
        ("time_s,speed_mps\n0,0\n1,1,5", "line 3 has more values"),
        ("time_s,speed_mps\n0,0\n2,2\n1,2", "line 4: time_s must rise"),
        ("time_s,speed_mps\n0,120\n1,120", "line 2: .*km/h"),
        ("time_s,speed_mps\n0,0\n1,30", "line 3: no car changes speed"),
        ("time_s,speed_mps,grade\n0,9,0\n1,9,5", "line 3: grade is rise over run"),
        ("time_s,speed_mps,grade_pct\n0,9,0\n1,9,5", "rename the column 'grade_pct'"),
        ("time_s;speed_mps\n999;9\n1,000;9", "ambiguous"),
        ("time_s,speed_mps\n0,0\n1,0", "never moves"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@given(body=st.text('0123456789,,\n\n.-e"\0', max_size=40))
def test_any_text_gives_a_trace_or_an_input_error(tmp_path, body):
    with contextlib.suppress(InputError):
        assert np.isfinite(read(tmp_path, f"time_s,speed_mps\n0,1\n{body}")).all()
