import pytest

from hybridroute.errors import InputError, ServiceError
from hybridroute.ingest.online.geocoding import Found, find_region, find_stops
from tests.stand_in import Reply, as_json, hit

SCHOOL = hit("Richmond High School, Richmond, California", 37.95, -122.34, kind="amenity")
CANADA = hit("Richmond, British Columbia, Canada", 49.16, -123.14, importance=0.55)
TOWN = hit("Richmond, Contra Costa County, California", 37.94, -122.35)


def test_the_town_is_chosen_over_its_school_and_a_namesake_and_shown_in_full(server):
    server.places["Richmond, California"] = [SCHOOL | {"importance": 0.9}, CANADA, TOWN]
    found = find_region("Richmond, California", server.services()).found
    assert found == Found(TOWN["display_name"], 37.94, -122.35)
    assert TOWN["display_name"] in server.notices[0]


def test_namesakes_of_like_standing_are_listed_and_a_full_name_chooses_one(server):
    server.places["Richmond"] = server.places[TOWN["display_name"]] = [SCHOOL, CANADA, TOWN]
    with pytest.raises(InputError, match="several places") as error:
        find_region("Richmond", server.services())
    listed = [line.strip() for line in str(error.value).splitlines()[1:]]
    assert listed == [CANADA["display_name"], TOWN["display_name"]]
    assert find_region(listed[1], server.services()).lat == 37.94


def test_a_famous_city_wins_over_a_hamlet_that_is_spelt_as_typed(server):
    city = hit("Munich, Bavaria, Germany", 48.14, 11.58, importance=0.8)
    server.places["München"] = [hit("München, Thuringia", 50.87, 11.26, importance=0.3), city]
    assert find_region("München", server.services()).lat == 48.14


def test_of_namesakes_a_trip_takes_the_one_near_its_other_end(server):
    server.places["Richmond"] = [CANADA, TOWN]
    oakland = Found("Oakland", 37.8, -122.27)
    assert find_stops(["Richmond", oakland], server.services())[0].lat == 37.94
    assert find_stops([oakland, "Richmond"], server.services())[1].lat == 37.94


def test_searches_are_a_second_apart_and_made_only_once(server, pauses_s):
    server.places["Richmond"] = [TOWN]
    find_stops(["Dorf", "Richmond", " dorf"], server.services())
    assert len(server.requests) == 2
    assert pauses_s == [1, 1]


def test_an_unknown_place_is_bad_input_and_is_not_cached(server):
    with pytest.raises(InputError, match="no place called 'Atlantis & Co'"):
        find_region("Atlantis & Co", server.services())
    assert server.requests[0].fields["q"] == "Atlantis & Co"
    assert not server.cached()


@pytest.mark.parametrize("query", ["", " ,", "x" * 301])
def test_what_cannot_be_a_name_is_not_sent(server, query):
    with pytest.raises(InputError, match="not the name of a place"):
        find_region(query, server.services())
    assert not server.requests


def test_a_name_cannot_steer_the_terminal(server):
    server.places["Dorf"] = [hit("Dorf\x1b[2J\n", 47.1, 9.5)]
    assert find_region("Dorf", server.services()).found.label.isprintable()


@pytest.mark.parametrize("corners", [[[[9, 47]]], "junk", [[[9, 47], [9, 95], [10, 47], [9, 47]]]])
def test_an_outline_that_is_no_shape_is_the_services_fault(server, corners):
    broken = TOWN | {"geojson": {"type": "Polygon", "coordinates": corners}}
    server.faults["nominatim"] = [as_json([broken])]
    with pytest.raises(ServiceError):
        find_region("Richmond", server.services())


@pytest.mark.parametrize("name", ["Karlsruhe", "Midland", "Piedmont", "Sinalunga", "Empire State"])
def test_real_replies_are_understood(server, data, name):
    path = data / "services" / "nominatim" / f"search-{name.lower().replace(' ', '-')}.json"
    server.faults["nominatim"] = [Reply(path.read_bytes())]
    found = find_region(name, server.services())
    assert found.display_name.startswith(name)
    assert (found.outline().area > 0) == (name != "Empire State")
