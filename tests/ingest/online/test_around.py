import math
from unittest.mock import Mock

import pytest

from hybridroute.errors import InputError
from hybridroute.ingest.around import network_around
from hybridroute.ingest.online import cache
from hybridroute.network.addresses.lookup import find
from hybridroute.network.places.locate import locate
from tests.stand_in import copernicus_tile, hit

TRIP = ["Dorf", "47.1,9.504"]


@pytest.fixture
def server(server):
    tile = copernicus_tile(9, 47, [[600] * 11] * 11)
    server.tiles["Copernicus_DSM_COG_10_N47_00_E009_00_DEM.tif"] = tile
    return server


def test_the_places_are_found_on_a_network_built_around_them(server):
    permit = Mock()
    network, stops = network_around(TRIP, services=server.services(), permit=permit)
    located = [locate(network, stop.place) for stop in stops]
    assert [place.label for place in located] == ["Dorf, Oberland", "47.10000,9.50400"]
    assert all(place.snap.distance_m < 1 for place in located)
    assert network.points.height_m == pytest.approx(600)
    assert [request.fields["q"] for request in server.asked("nominatim")] == ["Dorf"]
    permit.assert_called_once()


@pytest.mark.parametrize("places", [TRIP, TRIP[::-1], [(47.101, 9.5), (47.1, 9.497)]])
def test_a_later_trip_in_the_area_needs_neither_network_nor_permission(server, places):
    first, _ = network_around(TRIP, services=server.services())
    permit = Mock()
    second, _ = network_around(places, services=server.services(offline=True), permit=permit)
    assert second.name == first.name
    permit.assert_not_called()


def test_a_trip_near_the_rim_of_a_kept_network_gets_a_new_one(server):
    network_around(TRIP, services=server.services())
    network_around(["Dorf", "47.14,9.5"], services=server.services())
    assert len(server.asked("overpass")) == 2


def test_a_damaged_kept_network_is_built_again(server):
    first, _ = network_around(TRIP, services=server.services())
    (path,) = server.cache.rglob("*.hrn")
    path.write_bytes(b"junk")
    assert network_around(TRIP, services=server.services())[0].report == first.report


@pytest.mark.parametrize("places", [TRIP, [(47.1, 9.5), (47.1, 9.504)]])
def test_nothing_is_sent_without_permission(server, places):
    with pytest.raises(InputError, match="no"):
        network_around(
            places, services=server.services(), permit=Mock(side_effect=InputError("no"))
        )
    assert not server.requests


def test_a_trip_across_a_continent_is_refused_at_once_with_what_was_found(server):
    server.places["Vienna"] = [hit("Vienna, Virginia", 38.9, -77.3)]
    with pytest.raises(InputError, match=r"Vienna, Virginia.*at most 1,500 km"):
        network_around(["Dorf", "Vienna"], services=server.services())
    assert {request.service for request in server.requests} == {"nominatim"}


def test_a_network_that_an_earlier_version_kept_still_serves(server):
    network_around(TRIP, services=server.services())
    (outline,) = server.cache.glob("networks/*/*.json.gz")
    cache.store(outline, [(9.4, 47.0), (9.6, 47.0), (9.6, 47.2), (9.4, 47.2)])
    network_around(TRIP, services=server.services(), permit=Mock(side_effect=AssertionError))


@pytest.mark.parametrize(
    ("name", "lat", "is_moved"),
    [
        ("7, Mill Lane, Dorf", 47.104, True),
        ("7, Mill Lane, Oberdorf", 47.135, False),
        ("7, Mill Road, Dorf", 47.104, False),
    ],
)
def test_a_stop_lies_where_the_network_has_that_same_place(server, name, lat, is_moved):
    server.places["Mill Lane 7"] = [hit(name, lat, 9.5)]
    network, (stop, _) = network_around(["Mill Lane 7", "Dorf"], services=server.services())
    assert stop.label == name
    assert stop.lat == (find(network.addresses, "Mill Lane 7").lat if is_moved else lat)


def test_links_and_plus_codes_are_read_here_and_only_their_words_are_sent(server):
    places = ["geo:47.1,9.497", "geo:0,0?q=Dorf", "4G22+2X Dorf"]
    _, stops = network_around(places, services=server.services())
    assert [(round(stop.lat, 3), round(stop.lon, 3)) for stop in stops] == [
        (47.1, 9.497),
        (47.1, 9.5),
        (47.1, 9.502),
    ]
    assert [request.fields["q"] for request in server.asked("nominatim")] == ["Dorf"]


@pytest.mark.parametrize(
    ("places", "cause"),
    [
        (["Dorf", (math.nan, 9)], "not a position"),
        (["Dorf", "95,9"], "not a position"),
        (["Dorf", (1, 2, 3)], "is a text"),
        (["Dorf", "4G22+2X"], "Add its town"),
        (["-16.8,179.9", "-16.8,-179.9"], "longitude 180"),
        (["-16.8,179.99", "-16.8,179.98"], "longitude 180"),
        (["89.99,0", "89.98,0"], "pole"),
    ],
)
def test_an_impossible_trip_sends_nothing(server, places, cause):
    with pytest.raises(InputError, match=cause):
        network_around(places, services=server.services())
    assert not server.requests
