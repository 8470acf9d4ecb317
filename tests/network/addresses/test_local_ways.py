"""Addresses as each country writes them find their house, with no warning."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from hybridroute.ingest.osm.osm_file import read_osm_file
from hybridroute.network.addresses import spelling
from hybridroute.network.places.locate import locate
from scripts.measure_addresses import as_typed, outcome, sample_addresses
from scripts.regions import files_of
from tests.network.addresses.streets import Street, off_m, refusal


def assert_found(network, text, east):
    found = locate(network, text)
    assert off_m(found, east) < 2
    assert found.warnings == ()


@pytest.fixture(scope="module")
def american():
    street = Street()
    street.put((100, 1500), place="city", name="Great Harbour")
    street.house(2, 20, city="Great Harbour", postcode=99901, state="MD")
    street.house(4002, 1500, postcode=99908, state="MD")
    street.house(4800, 1900, postcode=99908, state="MD")
    return street.build()


@pytest.mark.parametrize(
    "text",
    [
        "4800 Alder Rd #2, Wexcombe",
        "4800 Alder Rd Apt 2",
        "4800 Alder Rd, Apt. #2B, Wexcombe",
        "4800 Alder Rd Ste 4002",
        "4800 Alder Rd, 2nd floor",
        "Flat 2, 4800 Alder Road",
        "2/4800 Alder Rd",
        "Unit 2/4800 Alder Rd",
        "2-4800 Alder Rd",
        "Alder Rd #4800",
        "Alder Road 4800/2",
        "Alder Road 4800, 2º B",
        "Acme Ltd, 4800 Alder Rd",
        "Acme 4800 Alder Rd Wexcombe",
        "Smith & Sons, Suite 2, 4800 Alder Rd, Wexcombe",
        "Great Harbour Taxis, 4800 Alder Rd, Wexcombe",
        "Studio 2, 4800 Alder Rd, 99908",
        "4800 Alder Rd, Great Harbour, MD 99908",
        "4800 Alder Rd, Great Harbour, Maryland 99908-1234, USA",
        "4800 Alder Rd Wexcombe MD",
    ],
)
def test_units_firms_states_and_postal_cities_do_not_move_a_house(american, text):
    assert_found(american, text, 1900)


@pytest.mark.parametrize("text", ["Wexcombe, MD", "Wexcombe Maryland", "Wexcombe, United States"])
def test_a_state_after_a_town_is_understood(american, text):
    assert_found(american, text, 1000)
    assert locate(american, text).label == "Wexcombe"


@pytest.mark.parametrize("text", ["Wexcombe, Texas", "4800 Alder Rd, Wexcombe, TX"])
def test_another_state_is_refused(american, text):
    assert "Did you mean" in refusal(american, text)


def test_a_state_tells_two_towns_of_one_name_apart():
    street = Street(town=None)
    for east, state in ((0, "KS"), (2000, "MO")):
        street.put((east, 50), place="hamlet", name="Twin", addr__state=state)
    network = street.build()
    assert_found(network, "Twin, Kansas", 0)
    assert_found(network, "Twin, MO", 2000)


def test_a_unit_is_never_taken_for_a_house_that_is_missing(american):
    found = locate(american, "4700 Alder Rd #2, Wexcombe")
    assert off_m(found, 1850) < 2
    assert "number 4700 is not on the map" in found.warnings[0]


@pytest.mark.parametrize("code", ["IM9 1HE", "im91he"])
def test_a_british_postcode_picks_the_house(code):
    street = Street()
    street.house(8, 1900, postcode="IM9 1HE")
    street.house(8, 20, postcode="IM9 1HA")
    assert_found(street.build(), f"8 Alder Rd {code}", 1900)


def russian():
    street = Street("улица Ольховая", "Вексово")
    for number, east in ((5, 20), ("7А", 400), ("28 к1", 1000), ("28 к2", 1900), ("30с3", 1500)):
        street.house(number, east)
    return street.build()


@pytest.fixture(scope="module", params=["format 2", "format 1"])
def cyrillic(request):
    if request.param == "format 2":
        return russian()
    with pytest.MonkeyPatch.context() as patch:
        for word in spelling._CYRILLIC_TYPES:
            patch.delitem(spelling._STREET_TYPES, word)
        network = russian()
    book = network.addresses
    return replace(network, addresses=book._replace(entries=book.entries._replace(state=None)))


@pytest.mark.parametrize(
    ("text", "east"),
    [
        ("ул. Ольховая 5", 20),
        ("Ольховая ул., д. 5, кв. 28", 20),
        ("Ольховая 7a", 400),
        ("улица Ольховая 28 к2", 1900),
        ("Ольховая улица 28к1", 1000),
        ("ул. Ольховая, 30 стр. 3", 1500),
        ("Россия, 123456, г. Вексово, ул. Ольховая, дом 28, корпус 2", 1900),
    ],
)
def test_cyrillic_abbreviations_and_buildings(cyrillic, text, east):
    assert_found(cyrillic, text, east)


@pytest.mark.parametrize("text", ["Москва, ул. Ольховая 5", "пер. Ольховая 5"])
def test_another_town_or_street_type_in_cyrillic_is_refused(cyrillic, text):
    assert '"улица Ольховая 5, Вексово"' in refusal(cyrillic, text)


@pytest.mark.parametrize("number", ["731/12", "731", "12", "č.p. 731"])
def test_a_czech_number_is_found_by_either_part(number):
    street = Street("Olšová", "Vexov")
    street.house("731/12", 1900)
    street.house("15/14", 20)
    assert_found(street.build(), f"Olšová {number}, Vexov", 1900)


@pytest.fixture(scope="module")
def chinese():
    street = Street("榛木路", "威康市")
    street.house(3, 20)
    street.house("88号", 1900)
    return street.build()


@pytest.mark.parametrize(
    "text",
    [
        "威康市榛木路88号",
        "榛木路８８號",
        "威康榛木路88",
        "中国某某省威康市东城区榛木路88号3楼301室",
    ],
)
def test_an_address_without_spaces(chinese, text):
    assert_found(chinese, text, 1900)


def test_another_town_without_spaces_is_refused(chinese):
    assert "Did you mean" in refusal(chinese, "北京市榛木路88号")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Viale Monza", "V.le Monza 8"),
        ("Corso Como", "C.so Como 8 int. 2"),
        ("Via della Scala", "Via della Scala 8"),
        ("Ringstraße", "Ringstr. 8, 2. OG"),
        ("Oak Gardens", "8 Oak Gdns"),
        ("проспект Мира", "пр-т Мира 8"),
        ("North Main Street", "8 N Main St"),
    ],
)
def test_more_abbreviations(name, text):
    street = Street(name)
    street.house(8, 1900)
    street.house(2, 20)
    assert_found(street.build(), text, 1900)


def test_real_addresses_are_found_and_never_silently_far_off(region):
    extract, rng = read_osm_file(files_of("liechtenstein")[0]), random.Random(2)
    network = region("liechtenstein")
    results = Counter(
        outcome(network, as_typed(address, rng), address)[0]
        for address in sample_addresses(extract, 60, rng)
    )
    assert results["found"] + results["found, warned"] >= 57
    assert not results["silently far"]
