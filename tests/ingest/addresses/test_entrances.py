from dataclasses import replace

import pytest

from hybridroute.network.earth import apart_m
from hybridroute.network.places.locate import locate
from tests.network.addresses.streets import Street, off_m


def block():
    """Alder Road lies just south of the sites, and Top Road well to the north of their middle."""
    street = Street()
    street.nodes |= {"D": (2000, 900), "E": (1500, 900), "F": (0, 900)}
    return street.way("CDEF", name="Top Road")


def airport(**tags):
    street = block().box(100, 20, 1900, 850, aeroway="aerodrome", **tags)
    street.box(1600, 30, 1800, 200, aeroway="terminal", name="Cargo Centre")
    return street.box(450, 780, 550, 840, aeroway="terminal").build()


@pytest.mark.parametrize(
    "text", ["Wexcombe International Airport", "Wexcombe airport", "Flughafen Wexcombe", "WXC"]
)
def test_an_airport_is_its_passenger_terminal(text):
    found = locate(airport(name="Wexcombe International Airport", iata="WXC"), text)
    assert off_m(found, 500, 900) < 10
    assert found.warnings == ()


def test_an_airport_of_another_name_serves_the_town_with_a_warning():
    found = locate(airport(name="Lindbergh Field", iata="WXC"), "Wexcombe airport")
    assert off_m(found, 500, 900) < 10
    assert "no airport on this map has that name" in found.warnings[0]


def test_an_airport_that_is_a_point_finds_its_terminal():
    street = block()
    street.put((1000, 200), aeroway="aerodrome", name="Wexcombe Airport")
    street.put((500, 850), aeroway="terminal")
    assert off_m(locate(street.build(), "Wexcombe Airport"), 500, 900) < 2


def test_an_airport_in_a_file_of_format_1_says_to_build_again():
    network = airport(name="Wexcombe Airport")
    book = network.addresses
    old = replace(network, addresses=book._replace(entries=book.entries._replace(state=None)))
    assert "build it again" in locate(old, "Wexcombe Airport").warnings[0]


@pytest.mark.parametrize("text", ["Wexcombe station", "Bahnhof Wexcombe"])
def test_a_station_is_its_entrance(text):
    street = block()
    street.line((0, 260), (2000, 260), highway="residential")
    street.put((500, 100), railway="station", name="Wexcombe")
    street.put((520, 60), entrance="main")  # of a house next door
    street.put((500, 230), railway="train_station_entrance")
    street.way("A" + street.ways[-1][0][0])
    assert off_m(locate(street.build(), text), 500, 260) < 2


def zoo():
    return block().box(100, 20, 1900, 850, tourism="zoo", name="Zoo")


def test_a_large_site_is_its_main_entrance():
    street = zoo()
    street.put((300, 850), entrance="main")
    street.put((1000, 20), entrance="yes")
    assert off_m(locate(street.build(), "Zoo"), 300, 900) < 2


def test_without_an_entrance_it_is_where_a_road_leads_in():
    street = zoo()
    street.put((1000, 20), entrance="emergency")
    street.nodes["G"] = (1500, 700)
    street.way("EG", highway="service", access="private")
    assert off_m(locate(street.build(), "Zoo"), 1500, 875) < 30


def test_with_neither_it_is_on_the_street_of_its_address():
    street = block().box(100, 20, 1900, 850, tourism="zoo", name="Zoo", addr__street="Top Road")
    assert off_m(locate(street.build(), "Zoo"), 1000, 900) < 30


def test_the_isle_of_man_airport_is_its_terminal(region):
    found = locate(region("isle-of-man"), "Isle of Man Airport").snap
    assert apart_m((found.lat, found.lon), (54.0866, -4.6344)) < 100
