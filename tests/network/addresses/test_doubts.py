"""A place that may be the wrong one gets a warning, or is refused."""

from dataclasses import replace

import pytest

from hybridroute import Router
from hybridroute.network.addresses.book import without_ferry_lines
from hybridroute.network.graph import RoadClass
from hybridroute.network.places.locate import locate
from tests.network.addresses.streets import Street, off_m, refusal


@pytest.fixture(scope="module")
def network():
    street = Street()
    for number, east in ((2, 20), (6, 60), (40, 400), (200, 2000)):
        street.house(number, east, postcode="1111")
    street.nodes |= {"D": (1000, 150), "E": (9000, 0), "F": (9900, 0)}
    street.way("BD", name="Short Lane").way("CE", name="Long Lane").way("EF", name="Alder Road")
    street.put((9400, 100), place="village", name="Farby")
    street.house(2, 9020, city="Farby", postcode="2222")
    street.put((100, 30), amenity="cafe", name="Bean")
    street.put((1020, 100), amenity="cafe", name="Bean")
    street.line((0, 0), (0, -300), highway="residential", name="Harbour Road")
    street.put((150, 30), amenity="library", name="Old Library")
    return street.build()


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("100 Alder Road, Wexcombe", "number 100 is not on the map"),
        ("7 Long Lane, Wexcombe", "number 7 is not on the map"),
        ("Flat 6, Alder Road, Wexcombe", "no house number"),
        ("Acme Ltd, Alder Road, Wexcombe", '"Acme Ltd" was ignored'),
        ("40 Alder Road North, Wexcombe", '"North" was ignored'),
        ("Old Alder Road 40, Wexcombe", '"Old" was ignored'),
        ("40 Alder Road, Little Wexcombe", '"Little" was ignored'),
        ("40 Alder Road, 1111 Berlin", '"Berlin" was ignored'),
        ("Short Lane, 77777", "postcode 77777 is not on the map"),
        ("40 Alder Road", "it may also be Alder Road, Farby"),
        ("2 Alder Road, 1111 Farby", "it may also be 2 Alder Road, Farby"),
        ("Wexcombe, Maine", "does not say whether it lies in Maine"),
        ("Wexcome", "spells the name differently"),
    ],
)
def test_what_may_move_a_place_far_is_warned_of(network, text, doubt):
    (warning,) = locate(network, text).warnings
    assert text in warning
    assert doubt in warning


@pytest.mark.parametrize(
    ("text", "east"),
    [
        ("4 Alder Road, Wexcombe", 40),
        ("40b Alder Road, Wexcombe", 400),
        ("Acme Ltd, 40 Alder Road, Wexcombe", 400),
        ("40 Alder Road, Eastside, Wexcombe", 400),
        ("Müller AG, Short Lane 20, Wexcombe", 1000),
        ("Bean, Short Lane, Wexcombe", 1000),
    ],
)
def test_what_cannot_move_it_far_is_not(network, text, east):
    found = locate(network, text)
    assert off_m(found, east) < 110
    assert found.warnings == ()


def test_a_missing_number_lies_between_its_neighbours(network):
    found = locate(network, "100 Alder Road, Wexcombe")
    assert off_m(found, 1000) < 2
    assert found.label.endswith("placed between 40 and 200)")


@pytest.mark.parametrize(
    "text",
    [
        "Wexcombe airport",
        "Wexcombe, hospital",
        "Wexcombe Harbour",
        "40 Alder Road, Wexcombe, airport",
        "40 Alder Road, Springfield, IL 62701",
        "Berlin, 40 Alder Road",
        "40 Alder Street, Wexcombe",
        "Short Lane, Farby",
        "Studio 40, Alder Road, Wexcombe",
    ],
)
def test_words_that_contradict_the_match_refuse_it(network, text):
    assert "Did you mean" in refusal(network, text)


def test_namesakes_are_told_apart_by_what_is_near(network):
    listed = [line.strip() for line in refusal(network, "Bean").splitlines()[1:]]
    assert listed == ["Bean, near Old Library, Wexcombe", "Bean, near Short Lane, Wexcombe"]
    assert off_m(locate(network, listed[0]), 100) < 2
    assert off_m(locate(network, listed[1]), 1000, 100) < 2


def test_with_nothing_near_namesakes_are_told_apart_by_their_bearing():
    street = Street()
    for east in (200, 1800):
        street.put((east, 100), amenity="cafe", name="Bean")
    network = street.build()
    west, east = refusal(network, "Bean").splitlines()[1:]
    assert "0.8 km west of Wexcombe" in west
    assert off_m(locate(network, east), 1800) < 2


def test_a_pinned_address_keeps_its_street(network):
    lat, lon = Street().position((1010, 40))
    assert off_m(locate(network, f"9, Alder Road, Wexcombe ({lat},{lon})"), 1010) < 2
    assert off_m(locate(network, f"Somewhere ({lat},{lon})"), 1000, 40) < 2


def test_a_warning_reaches_the_route(network):
    route = Router(network).route("2 Alder Road, Wexcombe", "100 Alder Road, Wexcombe")
    assert any("number 100 is not on the map" in warning for warning in route.warnings)


def harbour(**tags):
    street = Street()
    street.nodes |= {"D": (2000, 9000)}
    street.put((2010, 900), place="islet", name="Gull Rock")
    return street.way("CD", name="Wexcombe - Farport", **tags).build()


def test_a_place_is_never_on_a_ferry_line():
    network = harbour(highway=None, route="ferry", motorcar="yes")
    assert "Found no place" in refusal(network, "Farport")
    assert off_m(locate(network, "Gull Rock"), 2000) < 2


def test_a_book_of_format_1_loses_its_ferry_lines():
    network = harbour()
    assert locate(network, "Farport, Wexcombe").label.startswith("Wexcombe - Farport")
    road_class = network.ways.road_class.copy()
    road_class[1] = RoadClass.FERRY
    book = without_ferry_lines(network.addresses, network.ways._replace(road_class=road_class))
    network = replace(network, addresses=book)
    assert "Found no place" in refusal(network, "Farport, Wexcombe")
    assert locate(network, "Alder Road").label == "Alder Road, Wexcombe"
