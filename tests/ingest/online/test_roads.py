import json
import os

import numpy as np
import pytest
import shapely

from hybridroute.errors import InputError, ServiceError
from hybridroute.ingest.build import build_network
from hybridroute.ingest.online.roads import download_box, download_place
from tests.stand_in import Reply, as_json, hit

BOX = (9.495, 47.096, 9.505, 47.104)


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
    assert_same_roads(downloaded, build_network(village, flat=True))


def test_a_real_region_gives_the_same_network_downloaded_as_from_its_file(server, data):
    server.osm_file = data / "regions" / "monaco" / "monaco.osm.pbf"
    server.places["Monaco"] = [hit("Monaco", 43.735, 7.42, radius=0.02)]
    downloaded = build_network("Monaco", flat=True, services=server.services())
    from_file = build_network(server.osm_file, flat=True)
    assert_same_roads(downloaded, from_file)
    assert downloaded.report == from_file.report
    assert downloaded.report.restrictions > 0


@pytest.mark.parametrize(("name", "least_km"), [("piedmont-ca", 70), ("sinalunga-it", 200)])
def test_real_replies_become_networks(server, data, name, least_km):
    server.faults["overpass"] = [Reply((data / "services/overpass" / f"{name}.json").read_bytes())]
    assert build_network("Dorf", flat=True, services=server.services()).report.road_km > least_km


def with_remark(right):
    return as_json(json.loads(right.body) | {"remark": "runtime error: Query timed out"})


def without_nodes(right):
    elements = json.loads(right.body)["elements"]
    return as_json({"elements": [element for element in elements if element["type"] != "node"]})


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (with_remark, "Query timed out"),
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


def test_a_country_is_refused_at_once_with_where_to_get_a_file(server):
    server.places["Germany"] = [hit("Germany", 51, 10, radius=4)]
    with pytest.raises(InputError, match=r"Germany covers .*download\.geofabrik\.de"):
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
