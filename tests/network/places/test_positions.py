import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from hybridroute import InputError, build_network
from hybridroute.network.earth import apart_m
from hybridroute.network.places.locate import locate
from hybridroute.network.places.positions import read_position
from tests.maps import Map

HERE = (47.0, -29.98022)


@pytest.fixture(scope="module")
def network():
    town = Map((47, -30), A=(0, 0), B=(2000, 0), t=(1000, 100))
    return town.way("AB", name="Alder Road").tag("t", place="town", name="Wexcombe").build()


@pytest.mark.parametrize(
    "place",
    [
        "geo:47.0,-29.98022",
        "geo: 47.0, -29.98022",
        "geo:47.0,-29.98022?z=17",
        "GEO:47.0,-29.98022,450;u=35",
        "geo:0,0?q=47.0,-29.98022(Home)",
        "https://www.google.com/maps/@47.0,-29.98022,17z",
        "www.google.co.uk/maps?q=47.0,-29.98022",
        "https://maps.google.com/?q=loc:47.0+-29.98022&ll=47,-30",
        "https://www.google.com/maps/search/?api=1&query=47.0%2C-29.98022",
        "https://www.google.com/maps/search/47.0,+-29.98022?entry=tts",
        "https://www.google.com/maps/dir/?api=1&destination=47.0,-29.98022",
        "https://www.google.com/maps/place/47%C2%B000'00.0%22N+29%C2%B058'48.8%22W/@47,-30,9z",
        "https://www.google.com/maps/place/Inn/@47,-30,15z/data=!8m2!3d47.0!4d-29.98022?"
        + "x" * 400,
        "https://www.google.com/maps/place/Unmapped+Inn/@47.0,-29.98022,17z",
        "Look: https://www.openstreetmap.org/#map=17/47.0/-29.98022",
        "https://www.openstreetmap.org/?mlat=47.0&mlon=-29.98022#map=12/47.01/-30.0",
        "https://maps.apple.com/?ll=47.0,-29.98022&q=Dropped%20Pin",
        "https://www.bing.com/maps?cp=47.0~-29.98022&lvl=16",
        "https://waze.com/ul?ll=47.0%2C-29.98022&navigate=yes",
        "https://yandex.ru/maps/?ll=-30%2C47&pt=-29.98022%2C47.0",
        "https://plus.codes/89VG2229+2W",
        "89VG2229+2W",
        "89vg2229+2w",
        "2229+2W Wexcombe",
        "Wexcombe, 2229+2W",
        "2229+2W",
        shapely.Point(-29.98022, 47.0),
        shapely.Point(-29.98022, 47.0, 450),
    ],
    ids=lambda place: str(place)[:70],
)
def test_what_people_paste_is_a_position(network, place):
    found = locate(network, place).snap
    assert apart_m((found.lat, found.lon), HERE) < 5


@pytest.mark.parametrize(
    "link",
    ["geo:0,0?q=Alder+Road", "https://www.google.com/maps/search/Alder+Road/@47,-30,9z"],
)
def test_a_link_that_searches_for_words_is_looked_up(network, link):
    assert locate(network, link).label == "Alder Road, Wexcombe"


def test_a_short_link_of_openstreetmap_holds_its_position():
    assert read_position("https://osm.org/go/0EEQjE--") == pytest.approx((51.511, 0.055), abs=2e-3)


@pytest.mark.parametrize(
    ("place", "cause"),
    [
        ("https://maps.app.goo.gl/AbCdEf123", "shortened"),
        ("goo.gl/maps/AbCdEf123", "shortened"),
        ("https://www.openstreetmap.org/node/12345", "no single position"),
        ("https://www.google.com/maps/dir/A/B/@47.0,-29.98,12z", "no single position"),
        ("https://[broken/", "damaged"),
        ("geo:north", "no position"),
        ("XXVG2229+2W", "outside the Earth"),
        ("2229+2W Nowhere", "Found no place"),
        (shapely.Point(), "shapely Point"),
        (shapely.box(0, 0, 1, 1), "shapely Point"),
        (shapely.Point(47.0, -29.98022), "swapped"),
    ],
)
def test_what_holds_no_position_is_refused_with_the_reason(network, place, cause):
    with pytest.raises(InputError, match=cause):
        locate(network, place)


PIECES = ["https://", "geo:", "osm.org/go/", "?q=", "&ll=", "#map=1/", "/@", "4.5", ",", "+", "2W"]


@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=8).map("".join))
def test_any_link_is_read_or_refused(text):
    try:
        position = read_position(text)
    except InputError:
        return
    assert position is None or [type(part) for part in position] == [float, float]


def test_a_node_of_an_osmnx_graph_is_a_place(network):
    graph = network.to_osmnx()
    node, at = max(graph.nodes(data=True), key=lambda item: item[1]["x"])
    found = locate(build_network(graph, flat=True), node)
    assert found.label == f"node {node}"
    assert apart_m((found.snap.lat, found.snap.lon), (at["y"], at["x"])) < 1
