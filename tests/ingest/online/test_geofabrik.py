"""Trips across the Rhine at Mannheim, where the real index has a border between extracts."""

import json
import os
import shutil
import time
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
import shapely
import shapely.geometry

from hybridroute import Router
from hybridroute.errors import InputError, ServiceError
from hybridroute.ingest.around import network_around
from hybridroute.ingest.build import build_network
from hybridroute.ingest.online import areas, geofabrik
from hybridroute.ingest.online.cutting import cut_area
from hybridroute.ingest.online.roads import download_area
from hybridroute.ingest.online.services import DEFAULT_URLS, Services
from tests.ingest.online.test_roads import assert_same_roads
from tests.maps import Map
from tests.stand_in import ERROR_PAGE, Reply, copernicus_tile, cut_off, extract_of, index_of

EAST, WEST = "karlsruhe-regbez", "rheinland-pfalz"
LATEST = "/geofabrik/europe/germany/rheinland-pfalz-latest.osm.pbf"
DATED = LATEST.replace("latest", "261220")

LAND = Map((49.33, 8.47), A=(-15_000, 0), B=(-3000, 0), C=(3000, 0), D=(15_000, 0))
LAND.nodes.update(E=(3000, 500), F=(-3000, 500), H=(-2990, 400), X=(-70_000, 0), Y=(-71_000, 0))
LAND.nodes.update(Z=(-71_000, 500))
LAND.way("AB", "BC", "CD", highway="primary").way("BF", "CE", name="Quay").way("XY", "YZ")
LAND.restrict("no_left_turn", "BC", "C", "CE").restrict("no_right_turn", "XY", "Y", "YZ")
LAND.tag("C", name="Bridge Foot").tag("H", addr__housenumber=7).tag("Z", name="Far Farm")
LONG, SHORT = [LAND.position(n) for n in "AD"], [LAND.position(n) for n in "BC"]


@pytest.fixture(scope="module")
def land(real_index, tmp_path_factory):
    folder = tmp_path_factory.mktemp("land")
    file = LAND.write(folder / "land.osm")
    extracts = {
        region["properties"]["id"]: extract_of(
            file, shapely.geometry.shape(region["geometry"]), folder
        )
        for region in json.loads(real_index)["features"]
        if region["properties"]["id"] in (EAST, WEST)
    }
    return SimpleNamespace(file=file, extracts=extracts)


@pytest.fixture
def server(server, land, real_index):
    near = [
        r for r in json.loads(real_index)["features"] if "germany" in r["properties"]["urls"]["pbf"]
    ]
    server.offer(json.dumps({"features": near}).encode(), land.extracts)
    server.osm_file = land.file
    tile = copernicus_tile(8, 49, [[100] * 11] * 11)
    server.tiles["Copernicus_DSM_COG_10_N49_00_E008_00_DEM.tif"] = tile
    return server


def roads(server, stops=LONG, services=None):
    return download_area(areas.around_trip(stops, "trip"), services or server.services()).extract


def fetched(server):
    return [r for r in server.asked("geofabrik") if r.method == "GET" and r.path == DATED]


def test_a_trip_across_a_border_is_routed_without_overpass_and_then_sends_nothing(server):
    for _ in range(2):
        server.requests.clear()
        network, stops = network_around(LONG, services=server.services())
        route = Router(network).route(*(stop.place for stop in stops))
        assert route.distance_m == pytest.approx(30_000, rel=0.01)
        assert not server.asked("overpass")
    assert not server.requests


def test_a_trip_of_400_km_through_two_countries_is_routed(server, real_index, tmp_path):
    road = Map((49.6, 6.2), A=(0, 0), B=(390_000, -90_000))  # from Luxembourg into Bavaria
    file = road.way("AB", highway="primary").write(tmp_path / "road.osm")
    whole = extract_of(file, shapely.box(0, 40, 20, 60), tmp_path)
    regions = [region["properties"]["id"] for region in json.loads(real_index)["features"]]
    server.offer(real_index, dict.fromkeys(regions, whole))
    stops = [road.position(node) for node in "AB"]
    network = build_network(roads(server, stops), flat=True)
    assert Router(network, "prius").route(*stops).distance_m == pytest.approx(402_000, rel=0.01)
    kept = {path.name.partition(".")[0] for path in server.cached("geofabrik")}
    assert {"luxembourg", "saarland", "oberbayern"} < kept
    assert not kept & {"europe", "germany", "bayern", "france", "dach", "alps"}


def test_a_way_whose_ends_a_file_lacks_is_still_found_in_the_area(tmp_path):
    file = Map(B=(0, 0), C=(100, 0)).way("ABCD").write(tmp_path / "clipped.osm")
    assert len(cut_area([file], shapely.box(9, 47, 10, 48), "").roads.osm_id) == 1


def test_merged_extracts_hold_each_thing_of_the_area_once_and_nothing_far_away(server, land):
    extract = roads(server)
    assert extract.roads.osm_id.tolist() == [1, 2, 3, 4, 5]
    assert [ban.tags["restriction"] for ban in extract.restrictions] == ["no_left_turn"]
    assert [f.name or f.house_number for f in extract.features] == ["7", "Bridge Foot"]
    from_file = build_network(land.file, flat=True, bbox=(8.2, 49.2, 8.8, 49.5))
    assert_same_roads(build_network(extract, flat=True), from_file)


def test_the_size_is_said_before_a_file_is_asked_for(server):
    def notify(line):
        if "to download" in line:
            said.append((line, len(fetched(server))))

    said = []
    roads(server, services=Services(urls=server.urls, cache=server.cache, notify=notify))
    [(line, files_so_far)] = said
    assert "Rheinland-Pfalz (0.0 MB)" in line
    assert files_so_far == 0


def test_a_short_trip_comes_from_overpass_unless_its_extracts_are_here(server):
    roads(server, SHORT)
    assert [request.service for request in server.requests] == ["overpass"]
    shutil.rmtree(server.cache)
    roads(server, LONG)
    server.requests.clear()
    assert len(roads(server, SHORT).roads.osm_id) == 5
    assert not server.requests


@pytest.mark.parametrize(("stops", "failing"), [(SHORT, "overpass"), (LONG, "geofabrik")])
def test_each_source_stands_in_for_the_other_and_is_then_not_asked_again(server, stops, failing):
    server.faults[failing] = [Reply(ERROR_PAGE, 504)] * 3
    assert len(roads(server, stops).roads.osm_id) == 5
    assert any("HTTP 504). Going on with" in notice for notice in server.notices)
    server.requests.clear()
    assert len(roads(server, stops).roads.osm_id) == 5
    assert not server.requests


def test_when_both_fail_both_are_named(server):
    with pytest.raises(ServiceError, match=r"Geofabrik.*cannot be reached.*Overpass.*cannot"):
        roads(server, services=server.services(offline=True))


def test_an_overpass_of_ones_own_serves_long_trips_too(server, monkeypatch):
    monkeypatch.setitem(DEFAULT_URLS, "geofabrik", server.urls["geofabrik"])
    roads(server)
    assert {request.service for request in server.requests} == {"overpass"}


def test_a_cut_connection_is_resumed_behind_the_redirect(server, land):
    server.faults[f"GET {DATED}"] = [cut_off(0.5)]
    assert len(roads(server).roads.osm_id) == 5
    half = len(land.extracts[WEST]) // 2
    assert [request.headers["Range"] for request in fetched(server)] == [None, f"bytes={half}-"]


def flip_a_bit(right):
    return right._replace(body=right.body[:-1] + bytes([right.body[-1] ^ 1]))


def test_a_file_with_a_wrong_checksum_is_fetched_once_more(server, land):
    server.faults[f"GET {DATED}"] = [flip_a_bit]
    roads(server)
    assert (server.cache / "geofabrik" / f"{WEST}.osm.pbf").read_bytes() == land.extracts[WEST]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({f"{LATEST}.md5": b"0" * 32}, "wrong checksum"),
        ({f"{LATEST}.md5": ERROR_PAGE}, "other than the checksum"),
        ({f"{LATEST}.md5": Reply(status=404), DATED: ERROR_PAGE}, "other than rheinland"),
        ({"/geofabrik/index-v1.json": ERROR_PAGE}, "other than its list"),
        ({"/geofabrik/index-v1.json": b'{"features": []}'}, "other than its list"),
        ({"/geofabrik/index-v1.json": index_of(far=shapely.box(0, 0, 1, 1))}, "has no extract"),
    ],
)
def test_a_bad_file_is_named_and_not_kept(server, files, cause):
    server.files |= files
    server.faults["overpass"] = [Reply(status=403)]
    with pytest.raises(ServiceError, match=cause):
        roads(server)
    assert not [path for path in server.cached() if WEST in path.name]
    assert len(fetched(server)) <= 2


def test_a_server_without_checksums_is_used_and_the_user_is_told(server):
    del server.files[f"{LATEST}.md5"]
    roads(server)
    assert any("no checksum for Rheinland-Pfalz" in notice for notice in server.notices)


@pytest.mark.parametrize("name", [f"{WEST}.osm.pbf", "index-v1.json"])
def test_a_file_that_was_damaged_in_the_cache_is_fetched_again(server, name):
    roads(server)
    path = server.cache / "geofabrik" / name
    path.write_bytes(path.read_bytes()[:-20])
    assert len(roads(server).roads.osm_id) == 5
    assert not server.asked("overpass")


def test_a_file_that_has_moved_is_found_by_a_new_index(server, land):
    roads(server)
    (server.cache / "geofabrik" / f"{WEST}.osm.pbf").unlink()
    index = server.files["/geofabrik/index-v1.json"].replace(b"/europe/", b"/moved/")
    server.files.clear()
    server.offer(index, land.extracts)
    assert len(roads(server).roads.osm_id) == 5
    assert not server.asked("overpass")


def test_a_continent_is_not_downloaded(server, monkeypatch):
    monkeypatch.setattr(geofabrik, "_CONTINENT_BYTES", 100)
    roads(server)
    assert any("only in all of" in notice for notice in server.notices)
    assert not fetched(server)


def test_a_download_for_which_there_is_no_room_is_not_started(server, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", Mock(return_value=SimpleNamespace(free=10)))
    with pytest.raises(InputError, match=r"only 0\.0 MB free"):
        roads(server)
    assert not fetched(server)


@pytest.mark.parametrize(("days", "is_old"), [(170, False), (200, True)])
def test_old_roads_are_mentioned_until_they_are_refreshed_as_told(server, days, is_old):
    def mentions():
        server.notices.clear()
        network_around(LONG, services=server.services())
        return [notice for notice in server.notices if "half a year" in notice]

    roads(server)
    for path in server.cached():
        os.utime(path, (time.time() - days * 86_400,) * 2)
    when_built, when_kept = mentions(), mentions()
    assert len(when_built) == len(when_kept) == is_old
    for notice in when_kept:
        for folder in (server.cache / "networks", server.cache / "geofabrik"):
            assert str(folder) in notice
            shutil.rmtree(folder)
    assert not mentions()


def test_a_kept_network_does_not_serve_where_its_rim_was_left_out(server, land):
    # The border is 8 km west of the first trip: in its margin, but outside its core.
    border = LAND.position((-23_000, 0))[1]
    outlines = {"east": shapely.box(border, 49, 9, 50), "west": shapely.box(7, 49, border, 50)}
    server.offer(index_of(**outlines), dict.fromkeys(outlines, land.extracts[WEST]))
    network_around(LONG, services=server.services())
    assert any("lies in West, and is left out" in notice for notice in server.notices)
    permit = Mock()
    network_around(
        [LAND.position((-19_300, 0)), LONG[0]], services=server.services(), permit=permit
    )
    permit.assert_called_once()
