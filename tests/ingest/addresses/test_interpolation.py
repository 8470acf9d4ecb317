import pytest

from hybridroute.network.places.locate import locate
from tests.network.addresses.streets import Street, off_m


def row(method, first, last):
    street = Street()
    ends = street.house(first, 0) + street.house(last, 2000)
    return street.way(ends, highway=None, addr__interpolation=method)


@pytest.mark.parametrize(
    ("method", "first", "last", "number", "east", "count"),
    [
        ("even", 2, 200, 100, 990, 100),
        ("odd", 21, 1, 5, 1600, 11),
        ("all", 1, 5, 2, 500, 5),
        ("4", 2, 18, 14, 1500, 5),
        ("alphabetic", "7", "7d", "7a", 500, 5),
    ],
)
def test_numbers_lie_evenly_along_their_line(method, first, last, number, east, count):
    network = row(method, first, last).build()
    found = locate(network, f"{number} Alder Road, Wexcombe")
    assert off_m(found, east) < 2
    assert found.warnings == ()
    assert network.report.addresses == count


@pytest.mark.parametrize(
    ("method", "last"), [("none", 10), ("0", 10), ("all", 99999), ("all", "x1")]
)
def test_a_line_that_makes_no_sense_adds_no_house(method, last):
    assert row(method, 2, last).build().report.addresses == 2


def test_a_mapped_house_counts_before_its_place_on_the_line():
    street = row("even", 2, 200)
    street.house(100, 1500, north=40)
    assert off_m(locate(street.build(), "100 Alder Road"), 1500) < 2


def test_a_house_takes_its_street_from_a_relation():
    street = Street()
    house = street.house(12, 1900, street=None)
    members = [("street", "ABC"), ("house", house)]
    street.relations.append((members, {"type": "associatedStreet", "name": "Alder Road"}))
    assert off_m(locate(street.build(), "12 Alder Road"), 1900) < 2
