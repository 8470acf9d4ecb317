"""`build` and `info`, run as a user runs them."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.maps import Map
from tests.processes import COMMAND

SCRIPT = Path(__file__).parents[2] / "scripts" / "build_network.py"


@pytest.fixture
def run(tmp_path):
    town = Map(A=(0, 0), B=(1500, 0), H=(99, 9)).way("ABZ", name="Main Street")
    town.tag("H", addr__street="Main Street", addr__housenumber=1).write(tmp_path / "town.osm")
    return lambda *words: subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)


def test_build_reports_and_info_repeats_it(run):
    built = run(*COMMAND, "build", "town.osm", "--flat", "-o", "town.hrn")
    assert built.returncode == 0
    assert "Reading the roads" in built.stderr
    for fact in ("1.5 km", "Addresses 1", "Missing nodes 1", "built flat", "Wrote town.hrn"):
        assert fact in " ".join(built.stdout.split())
    about = json.loads(run(*COMMAND, "info", "town.hrn", "--json").stdout)
    assert (about["name"], about["format"], about["road_km"]) == ("town", 2, 1.5)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["build", "town.osm", "--flat", "-o", "absent/town.hrn"], "does not exist"),
        (["build", "town.osm", "--flat", "-o", "town.osm"], "is an input"),
        (["info", "town.osm"], "not a network file"),
    ],
)
def test_bad_input_is_one_message_and_status_2(run, words, cause):
    result = run(*COMMAND, *words)
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert cause in result.stderr


def test_the_script_builds_a_region_file(run, tmp_path):
    (tmp_path / "region.toml").write_text('file = "town.osm"\nflat = true')
    assert "1.5 km of roads" in run(sys.executable, SCRIPT, "region.toml").stdout
    assert (tmp_path / "region.hrn").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_ctrl_c_leaves_the_old_file_whole(data, tmp_path):
    output = tmp_path / "porto.hrn"
    output.write_bytes(b"old")
    with subprocess.Popen(
        [*COMMAND, "build", data / "regions/flat/porto.osm.pbf", "--flat", "-o", output],
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background jobs inherit an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        assert "Reading" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(output, b"old")]
