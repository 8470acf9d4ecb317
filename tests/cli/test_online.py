"""The commands that download, run as a user runs them."""

import json
import os
import subprocess

import numpy as np
import pytest

from hybridroute.network.model import load_network
from tests.conftest import unavailable
from tests.processes import COMMAND
from tests.stand_in import ERROR_PAGE, Reply, StandIn, copernicus_tile, hit

TRIP = "route", "Lettenstrasse 40, Ruggell", "Malbun", "--json"
BUILD_BOX = "build", "--bbox", "9.51,47.13,9.53,47.15", "-o", "out.hrn"


@pytest.fixture
def server(tmp_path, data):
    folder = data / "regions" / "liechtenstein"
    grid = np.fromfile(folder / "N47E009.hgt", ">i2").reshape(1201, 1201)
    with StandIn(tmp_path / "cache") as server:
        server.osm_file = folder / "liechtenstein.osm.pbf"
        server.tiles["Copernicus_DSM_COG_10_N47_00_E009_00_DEM.tif"] = copernicus_tile(9, 47, grid)
        server.places = {
            "Liechtenstein": [hit("Liechtenstein", 47.16, 9.55, radius=0.09)],
            TRIP[1]: [hit("40, Lettenstrasse, Ruggell, Liechtenstein", 47.2436, 9.5233)],
            TRIP[2]: [hit("Malbun, Triesenberg, Liechtenstein", 47.1028, 9.6083)],
        }
        yield server


def run(server, *arguments, offline=False, stdin=subprocess.DEVNULL):
    return subprocess.run(
        [*COMMAND, *arguments],
        env=os.environ | server.environment(offline=offline),
        cwd=server.cache.parent,
        stdin=stdin,
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )


def run_at_a_terminal(server, answer):
    if not hasattr(os, "openpty"):
        unavailable("there is no pseudo-terminal")
    keyboard, terminal = os.openpty()
    try:
        os.write(keyboard, answer)
        return run(server, "route", "47.1,9.5", "47.1,9.51", stdin=terminal, offline=True)
    finally:
        os.close(keyboard)
        os.close(terminal)


def test_a_place_name_builds_the_network_that_its_files_do(server, region, tmp_path):
    done = run(server, "build", "Liechtenstein", "-o", "out.hrn")
    assert done.returncode == 0, done.stderr
    assert "Found Liechtenstein" in done.stderr
    network, expected = load_network(tmp_path / "out.hrn"), region("liechtenstein")
    assert network.report == expected.report
    np.testing.assert_allclose(network.points.height_m, expected.points.height_m, atol=0.01)
    np.testing.assert_array_equal(network.turns.to_edge, expected.turns.to_edge)


def test_a_box_is_built_from_the_servers_named_by_option(server, tmp_path):
    urls = [f"--url={service}={url}" for service, url in server.urls.items()]
    done = run(server, *BUILD_BOX, *urls, offline=True)
    assert done.returncode == 0, done.stderr
    assert 100 < load_network(tmp_path / "out.hrn").report.road_km < 400


def test_a_route_between_two_names_needs_the_internet_only_once(server):
    first = run(server, *TRIP, "--online")
    assert first.returncode == 0, first.stderr
    route = json.loads(first.stdout)
    assert route["destination"]["label"] == "Malbun, Triesenberg, Liechtenstein"
    assert route["ascent_m"] - route["descent_m"] == pytest.approx(1170, abs=30)
    assert json.loads(run(server, *TRIP, offline=True).stdout) == route


def test_without_a_terminal_or_online_nothing_is_sent(server):
    done = run(server, *TRIP)
    assert (done.returncode, done.stdout, server.requests) == (2, "", [])
    assert "--online" in done.stderr


def test_the_question_is_asked_until_the_answer_is_yes(server):
    refused, agreed, later = (run_at_a_terminal(server, key) for key in (b"\n", b"y\n", b"n\n"))
    assert ["[y/N]" in done.stderr for done in (refused, agreed, later)] == [True, True, False]
    assert [done.returncode for done in (refused, agreed, later)] == [2, 4, 4]


@pytest.mark.parametrize(
    ("service", "fault"),
    [
        ("overpass", Reply(ERROR_PAGE, 429, [("Retry-After", "0")])),
        ("copernicus", lambda right: Reply(right.body[:100_000])),
    ],
)
def test_a_failing_service_ends_with_status_4_and_writes_nothing(server, tmp_path, service, fault):
    server.faults[service] = [fault] * 3
    done = run(server, *BUILD_BOX)
    assert done.returncode == 4
    assert done.stderr.splitlines()[-1].startswith("Error: ")
    assert [path.name for path in tmp_path.iterdir()] == ["cache"]
    assert not server.cached(service)
