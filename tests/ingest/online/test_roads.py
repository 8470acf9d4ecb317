import json
import os
import re
import shutil
import socket
from urllib.parse import urlsplit

import numpy as np
import pytest
import shapely

from hybridroute.errors import InputError, ServiceError
from hybridroute.ingest.build import build_network
from hybridroute.ingest.online.roads import download_box, download_place
from hybridroute.ingest.online.services import Services
from hybridroute.ingest.osm.osm_file import read_osm_file
from tests.stand_in import Reply, StandIn, as_json, hit

BOX = (9.495, 47.096, 9.505, 47.104)
FAULT_MAPS = "airport", "ferry-relation", "interpolation"


def assert_same_roads(one, other):
    for part in ("points", "links", "edges", "turns"):
        for ours, theirs in zip(getattr(one, part), getattr(other, part), strict=True):
            np.testing.assert_array_equal(ours, theirs)


def test_a_place_comes_with_its_bypass_bans_barriers_and_addresses(server):
    extract = download_place("Dorf", server.services())
    assert extract.roads.osm_id.tolist() == [1, 2, 3, 4, 6]  # 5 is the road far away
    assert [ban.tags["restriction"] for ban in extract.restrictions] == ["no_left_turn"]
    assert list(extract.node_tags.values()) == [{"barrier": "bollard"}]
    assert [feature.house_number for feature in extract.features] == ["7"]
    assert any(tags.get("maxspeed:forward") == "80" for tags in extract.roads.tag_sets)


def test_a_box_and_a_place_without_an_outline_get_a_margin_too(server):
    server.places["Hamlet"] = [hit("Hamlet", 47.12, 9.5, kind="place")]
    assert "Mill Lane" in download_place("Hamlet", server.services()).roads.name
    assert "Mill Lane" in download_box((9.49, 47.12, 9.51, 47.13), server.services()).roads.name


def test_a_large_area_comes_in_parts_and_equals_the_file(server, village):
    downloaded = build_network(bbox=(9.3, 47.0, 10.4, 47.2), flat=True, services=server.services())
    assert len(server.asked("overpass")) > 3
    server.requests.clear()
    download_box((9.3, 47.0, 10.4, 47.2), server.services())
    assert not server.requests
    assert_same_roads(downloaded, build_network(village, flat=True))


def test_a_real_region_gives_the_same_network_downloaded_as_from_its_file(server, data):
    server.osm_file = data / "regions" / "monaco" / "monaco.osm.pbf"
    server.places["Monaco"] = [hit("Monaco", 43.735, 7.42, radius=0.02)]
    downloaded = build_network("Monaco", flat=True, services=server.services())
    from_file = build_network(server.osm_file, flat=True)
    assert_same_roads(downloaded, from_file)
    assert downloaded.report == from_file.report
    assert downloaded.report.restrictions > 0


@pytest.mark.parametrize(
    "name", ["regions/monaco/monaco.osm.pbf", *(f"faults/{name}.osm" for name in FAULT_MAPS)]
)
def test_the_query_fetches_all_that_is_read_from_a_file(server, data, name):
    server.osm_file = data / name
    from_file = read_osm_file(server.osm_file)
    lon, lat = from_file.nodes.lon, from_file.nodes.lat
    box = np.percentile(lon, 5) - 0.01, np.percentile(lat, 5) - 0.01
    box += np.percentile(lon, 95) + 0.01, np.percentile(lat, 95) + 0.01
    downloaded = download_box(box, server.services())
    assert downloaded.roads.tag_sets == from_file.roads.tag_sets
    assert downloaded.features == from_file.features
    assert [len(w.lines) for w in downloaded.waters] == [len(w.lines) for w in from_file.waters]


@pytest.mark.parametrize(("name", "least_km"), [("piedmont-ca", 70), ("sinalunga-it", 200)])
def test_real_replies_become_networks(server, data, name, least_km):
    server.faults["overpass"] = [Reply((data / "services/overpass" / f"{name}.json").read_bytes())]
    assert build_network("Dorf", flat=True, services=server.services()).report.road_km > least_km


def remarking(remark):
    """A fault: half of the elements, and a remark."""

    def reply(right):
        elements = json.loads(right.body)["elements"]
        return as_json({"elements": elements[: len(elements) // 2], "remark": remark})

    return reply


TIMED_OUT = remarking('runtime error: Query timed out in "query" at line 3 after 181 seconds.')
NO_MEMORY = remarking("runtime error: Query run out of memory using about 128 MB of RAM.")


def test_a_query_reserves_little_memory(server):
    download_box(BOX, server.services())
    assert int(re.search(r"maxsize:(\d+)", server.requests[0].fields["data"])[1]) <= 128 * 2**20


@pytest.mark.parametrize("fault", [TIMED_OUT, NO_MEMORY])
def test_a_part_that_is_too_much_comes_in_halves_and_only_once(server, fault):
    server.faults["overpass"] = [fault] * 2
    for offline in (False, True):
        halved = build_network(bbox=BOX, flat=True, services=server.services(offline=offline))
    assert len({request.fields["data"] for request in server.requests}) == len(server.requests) == 5
    shutil.rmtree(server.cache)
    assert_same_roads(halved, build_network(bbox=BOX, flat=True, services=server.services()))


def test_halving_has_an_end(server):
    server.faults["overpass"] = [TIMED_OUT] * 100
    with pytest.raises(ServiceError, match="Query timed out"):
        download_box(BOX, server.services())
    assert len(server.asked("overpass")) == 4


def test_a_locked_out_query_is_named_and_not_repeated(server):
    page = b"<html><p>Error: Dispatcher_Client::request_read_and_idx::duplicate_query </p></html>"
    server.faults["overpass"] = [Reply(page)]
    with pytest.raises(ServiceError, match=r"same query too often.*3 minutes"):
        download_box(BOX, server.services())
    assert len(server.asked("overpass")) == 1


@pytest.fixture
def twins(server, monkeypatch):
    """Settings for a host with two addresses. The server at the first has failed."""
    with StandIn(server.cache) as first:
        ports = [urlsplit(each.urls["overpass"]).port for each in (first, server)]

        def resolve(host, port, *_):
            assert host == "localhost"
            kind = socket.AF_INET, socket.SOCK_STREAM, 6, ""
            return [(*kind, ("127.0.0.1", each)) for each in ports]

        monkeypatch.setattr(socket, "getaddrinfo", resolve)
        first.osm_file = server.osm_file
        urls = {"overpass": "http://localhost/overpass", "geofabrik": "http://localhost/geofabrik"}
        yield first, Services(urls=urls, cache=server.cache)


@pytest.mark.parametrize("fault", [Reply(status=504), Reply(b"<html>Down</html>"), None])
def test_the_hosts_other_address_is_tried_at_once(server, twins, pauses_s, fault):
    first, services = twins
    first.faults["overpass"] = [fault] * 3
    if fault is None:
        first.__exit__()
    assert "Bypass" in download_box(BOX, services).roads.name
    assert (len(first.requests), len(server.requests)) == (fault is not None, 1)
    assert not any(pauses_s)


def test_a_used_up_allowance_is_waited_out_and_not_taken_to_the_other_address(
    server, twins, pauses_s
):
    first, services = twins
    first.faults["overpass"] = [Reply(status=429)]
    assert "Bypass" in download_box(BOX, services).roads.name
    assert (len(first.requests), len(server.requests), max(pauses_s)) == (2, 0, 30)


def without_nodes(right):
    elements = json.loads(right.body)["elements"]
    return as_json({"elements": [element for element in elements if element["type"] != "node"]})


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (remarking("runtime error: open64: 2"), "open64"),
        (without_nodes, "without their nodes"),
        (as_json({"elements": []}), "no roads"),
    ],
)
def test_a_partial_or_empty_answer_is_refused_and_asked_for_afresh(server, fault, cause):
    server.faults["overpass"] = [fault]
    with pytest.raises(ServiceError, match=cause):
        download_box(BOX, server.services())
    assert not server.cached()
    assert "Bypass" in download_box(BOX, server.services()).roads.name


def test_a_second_download_needs_no_network(server):
    first = download_place("Dorf", server.services())
    second = download_place("Dorf", server.services(offline=True))
    assert (second.roads.name, second.restrictions) == (first.roads.name, first.restrictions)


@pytest.mark.parametrize(
    "spoil", [lambda path: path.write_bytes(path.read_bytes()[:-9]), lambda p: os.utime(p, (0, 0))]
)
def test_a_damaged_or_old_reply_in_the_cache_is_downloaded_again(server, spoil):
    download_box(BOX, server.services())
    spoil(*server.cached())
    assert "Bypass" in download_box(BOX, server.services()).roads.name
    assert len(server.requests) == 2


def test_a_country_is_never_asked_of_overpass(server):
    server.places["Germany"] = [hit("Germany", 51, 10, radius=4)]
    with pytest.raises(ServiceError, match=r"Geofabrik.*404.*too many to ask of Overpass"):
        download_place("Germany", server.services())
    assert not server.asked("overpass")


def test_the_sea_between_a_city_and_its_far_island_is_not_asked_for(server):
    parts = shapely.MultiPolygon([shapely.box(*BOX), shapely.box(30, 20, 30.01, 20.01)])
    server.places["Dorf"][0]["geojson"] = parts.__geo_interface__
    assert "Bypass" in download_place("Dorf", server.services()).roads.name
    assert len(server.asked("overpass")) == 2


def test_an_area_across_the_antimeridian_is_refused_and_no_globe_wide_box_is_sent(server):
    halves = [shapely.box(179.9, -17, 180, -16.9), shapely.box(-180, -17, -179.9, -16.9)]
    outline = {"geojson": shapely.MultiPolygon(halves).__geo_interface__}
    server.places["Taveuni"] = [hit("Taveuni", -16.95, 179.95) | outline]
    with pytest.raises(InputError, match="longitude 180"):
        download_place("Taveuni", server.services())
    with pytest.raises(InputError, match="longitude 180"):
        download_box((179.9, -17, -179.9, -16.9), server.services())
    assert not server.asked("overpass")
