import pytest

from hybridroute.network.places.locate import locate
from tests.network.addresses.streets import Street, off_m, refusal


@pytest.fixture(scope="module")
def network():
    street = Street()
    street.nodes |= {"D": (1000, -500), "E": (1000, 500), "F": (0, 500), "G": (2000, 500)}
    street.nodes |= {"H": (9000, 0), "I": (9500, 0), "J": (9500, 400), "K": (2030, 0)}
    street.way("DBE", name="Birch Street").way("AF", name="5th Avenue").way("FE", name="Elm Way")
    street.way("CK").way("KH", name="Cedar Lane").way("EG", name="Via Alder e Birch")
    street.way("HI", name="Alder Road").way("IJ", name="Pine Street").way("CG", name="Pine Street")
    street.put((9400, 100), place="village", name="Farby")
    return street.build()


@pytest.mark.parametrize(
    ("text", "east"),
    [
        ("Alder Road & Birch Street", 1000),
        ("Birch St and Alder Rd, Wexcombe", 1000),
        ("corner of Alder and Birch", 1000),
        ("Alder Rd/Birch St", 1000),
        ("Alder Road at Brich Street", 1000),
        ("5th & Alder", 0),
        ("Alder Road & Pine Street, Farby", 9500),
        ("Alder Road & Cedar Lane, Wexcombe", 2000),
    ],
)
def test_two_streets_name_their_junction(network, text, east):
    assert off_m(locate(network, text), east) < 2


def test_streets_that_meet_in_two_towns_are_listed(network):
    listed = refusal(network, "Alder Road & Pine Street").splitlines()[1:]
    assert sorted(line.rpartition(" ")[2] for line in listed) == ["Farby", "Wexcombe"]
    assert [locate(network, line).label for line in listed] == [line.strip() for line in listed]


def test_streets_that_do_not_meet_are_refused(network):
    assert "do not meet" in refusal(network, "Alder Road & Elm Way")


def test_a_name_with_and_in_it_is_no_junction(network):
    assert off_m(locate(network, "Via Alder e Birch"), 1500, 500) < 300
