"""The commands that download, run as a user runs them."""

import json
import os
import re
import subprocess

import numpy as np
import pytest
import shapely

from hybridroute import Router
from hybridroute.network.model import load_network
from tests.conftest import unavailable
from tests.processes import COMMAND
from tests.stand_in import ERROR_PAGE, NOWHERE, Reply, StandIn, copernicus_tile, hit, index_of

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


def offer_an_extract(server):
    index = index_of(land=shapely.box(9, 47, 10, 48))
    server.offer(index, {"land": server.osm_file.read_bytes()})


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


def run_at_a_terminal(server, answer, *arguments, **options):
    if not hasattr(os, "openpty"):
        unavailable("there is no pseudo-terminal")
    keyboard, terminal = os.openpty()
    try:
        os.write(keyboard, answer)
        return run(server, *arguments, stdin=terminal, **options)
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


def test_with_overpass_out_of_action_a_trip_starts_on_the_street_that_its_file_gives(
    server, region
):
    offer_an_extract(server)
    server.urls["overpass"] = NOWHERE
    first = run(server, *TRIP, "--online")
    assert first.returncode == 0, first.stderr
    assert re.search(r"Land \((\S+ MB)\): \1 to download.*100% land.osm.pbf", first.stderr, re.S)
    route, expected = json.loads(first.stdout), Router(region("liechtenstein")).route(*TRIP[1:3])
    assert route["segments"][0]["name"] == expected.segments[0].name == "Lettenstrasse"
    assert route["distance_m"] == pytest.approx(expected.distance_m, abs=50)
    server.requests.clear()
    assert json.loads(run(server, *TRIP).stdout) == route
    assert not server.requests


def test_over_200_mb_are_downloaded_only_with_a_yes_or_online(server):
    def claiming(size_bytes):
        server.files["/geofabrik/land-latest.osm.pbf.md5"] = Reply(status=403)  # stop there
        claim = Reply(headers=[("Content-Length", size_bytes)])
        server.faults["HEAD /geofabrik/land-latest.osm.pbf"] = [claim] * 10

    def began(done):
        assert done.returncode in (2, 4), done.stderr
        return "HTTP 403" in done.stderr

    offer_an_extract(server)
    build = "build", "--bbox", "8.5,46.5,10.5,48", "-o", "out.hrn"
    claiming(201_000_000)
    unattended = run(server, *build)
    assert "201 MB. Add --online" in unattended.stderr
    assert not began(unattended)
    assert not began(run_at_a_terminal(server, b"\n", *build))
    assert began(run_at_a_terminal(server, b"y\n", *build))
    assert began(run(server, *build, "--online"))
    claiming(199_000_000)
    assert began(run(server, *build))


def test_without_a_terminal_or_online_nothing_is_sent(server):
    done = run(server, *TRIP)
    assert (done.returncode, done.stdout, server.requests) == (2, "", [])
    assert "--online" in done.stderr


def test_the_question_is_asked_until_the_answer_is_yes(server):
    refused, agreed, later = (
        run_at_a_terminal(server, key, "route", "47.1,9.5", "47.1,9.51", offline=True)
        for key in (b"\n", b"y\n", b"n\n")
    )
    assert "100 queries and 10 MB a day" in refused.stderr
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
