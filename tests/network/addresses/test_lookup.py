import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from hybridroute import InputError
from hybridroute.network.addresses.book import Kind, towns
from hybridroute.network.addresses.lookup import find, suggest
from hybridroute.network.earth import apart_m
from hybridroute.network.places.locate import locate
from tests.maps import Map


def house(street, number, town=None, **tags):
    return {"addr__street": street, "addr__housenumber": number, "addr__city": town, **tags}


@pytest.fixture(scope="module")
def valley():
    """Two villages 9 km apart, each with a Hauptstraße."""
    valley = Map(A=(0, 0), B=(400, 0), C=(9000, 0), D=(9400, 0), E=(0, 60), F=(400, 60))
    valley.way("AB", "CD", name="Hauptstraße").way("BC", name="Talweg")
    valley.way("EF", name="Mühlebachstrasse").way("AE", name="Sankt Luzi-Strasse")
    valley.way("BF", name="Oberdorf")
    for letter, position, tags in [
        ("a", (200, 20), {"place": "village", "name": "Rüggen"}),
        ("b", (9200, 20), {"place": "village", "name": "Oberdorf", "alt_name": "Sur Vischnanca"}),
        ("c", (100, 20), house("Mühlebachstrasse", "40", "Rüggen", addr__postcode="FL-9491")),
        ("d", (300, 70), house("Mühlebachstr.", "7 A", "Rueggen")),
        ("e", (50, -10), house("Hauptstraße", "2-6", "Rüggen", addr__postcode="9491")),
        ("f", (9050, -10), house("Hauptstraße", "2;9", "Oberdorf", addr__postcode="9497")),
        ("n", (390, -10), house("Hauptstraße", "80", "Rüggen", addr__postcode="9492")),
        ("g", (4000, 10), {"highway": "bus_stop", "name": "Oberdorf"}),
        ("h", (9300, 30), {"addr__place": "Oberdorf", "addr__housenumber": "12"}),
        ("i", (350, 10), {"tourism": "hotel", "name": "Hotel Löwen"}),
        ("j", (2000, 10), {"amenity": "fuel", "name": "Tankstelle"}),
        ("k", (3000, 10), {"amenity": "fuel", "name": "Tankstelle"}),
        ("l", (5000, 900), {"place": "country", "name": "Talland"}),
        ("m", (5000, 2600), {"natural": "peak", "name": "Hoher Grauspitz"}),
    ]:
        valley.nodes[letter] = position
        valley.tag(letter, **tags)
    valley.nodes |= {"p": (9350, 10), "q": (9370, 10), "r": (9370, 30), "s": (9350, 30)}
    valley.way("pqrsp", highway=None, building="yes", **house("Hauptstraße", "31"))
    return valley


@pytest.fixture(scope="module")
def network(valley):
    return valley.build()


def refusal(network, text):
    with pytest.raises(InputError) as caught:
        locate(network, text)
    return str(caught.value)


@pytest.mark.parametrize(
    "text",
    [
        "Mühlebachstrasse 40, Rüggen",
        "MÜHLEBACHSTRASSE 40 RÜGGEN",
        "muehlebachstraße 40,rueggen",
        "Muhlebachstr. 40, Ruggen",
        "Mu\u0308hlebach-Str.40",
        "40 Mühlebach Strasse",
        "Mühlebachstrasse, 40, Rüggen",
        "Mühlebachstrasse Nr. 40",
        "Rüggen, Mühlebachstrasse 40",
        "Mühlebachstrasse 40\n9491 Rüggen",
        "Mühlebachstrasse 40, FL-9491 Rüggen, Talland",
        "Mühlebachstrasse 40, 1234 Rüggen",
        "Mühelbachstrasse 40, Rügen",
        "Mülebachstrase 40",
    ],
)
def test_the_usual_spellings_find_one_house(valley, network, text):
    found = find(network.addresses, text)
    assert found.label == "Mühlebachstrasse 40, Rüggen"
    assert (found.lat, found.lon) == valley.position("c")


@pytest.mark.parametrize(
    ("text", "label", "position"),
    [
        ("Mühlebachstrasse 7a", "Mühlebachstrasse 7 A, Rüggen", "d"),
        ("Hauptstrasse 4", "Hauptstraße 4, Rüggen", "e"),
        ("Hauptstrasse 2-6", "Hauptstraße 2-6, Rüggen", "e"),
        ("Hauptstrasse 9", "Hauptstraße 9, Oberdorf", "f"),
        ("Hauptstrasse 2, 9497", "Hauptstraße 2, Oberdorf", "f"),
        ("Hauptstrasse 31", "Hauptstraße 31, Oberdorf", (9360, 20)),
        ("Hauptstrasse 80, 9492", "Hauptstraße 80, Rüggen", "n"),
        ("Hauptstrasse 6, 9491", "Hauptstraße 6, Rüggen", "e"),
        ("Oberdorf 12", "Oberdorf 12", "h"),
        ("loewen", "Hotel Löwen, Rüggen", "i"),
        ("St. Luzistr.", "Sankt Luzi-Strasse, Rüggen", (0, 30)),
        ("Sur Vischnanca", "Oberdorf", "b"),
        ("9497", "9497 Oberdorf", "f"),
    ],
)
def test_each_kind_of_place_is_found(valley, network, text, label, position):
    found = find(network.addresses, text)
    assert found.label == label
    assert apart_m((found.lat, found.lon), valley.position(position)) < 1


def test_a_town_beats_a_street_and_a_bus_stop_of_its_name(valley, network):
    found = find(network.addresses, "Oberdorf")
    assert (found.lat, found.lon) == valley.position("b")


def test_a_house_snaps_to_its_own_street_although_another_is_nearer(network):
    found = locate(network, "Mühlebachstrasse 40").snap
    assert network.ways.name.get(network.links.way[found.link]) == "Mühlebachstrasse"
    assert found.distance_m == pytest.approx(40, abs=0.1)


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("Mühlebachstrasse 40b", "(number 40b is not on the map; placed at 40)"),
        ("Hauptstrasse 9, Rüggen", "Rüggen (number 9 is not on the map; placed at 6)"),
        ("St. Luzistrasse 1234", "(number 1234 is not on the map)"),
        ("Mühlebachstrasse 40, 9497", "(not in 9497)"),
        ("Acme, Mühlebachstrasse 40, Rüggen", '(ignoring "Acme")'),
        ("Rüggen, Europe", 'Rüggen (ignoring "Europe")'),
    ],
)
def test_the_label_says_what_did_not_match(network, text, label):
    assert locate(network, text).label.endswith(label)


@pytest.mark.parametrize("text", ["Hauptstrasse", "Hauptstrasse 2", "Tankstelle"])
def test_distant_namesakes_are_listed_and_each_line_finds_its_own(network, text):
    first, *listed = refusal(network, text).splitlines()
    assert "several places" in first
    one, other = (locate(network, line).snap for line in listed)
    assert apart_m((one.lat, one.lon), (other.lat, other.lon)) > 900


@pytest.mark.parametrize(
    ("text", "suggestion"),
    [
        ("Mühlebachstrasse 40, Oberdorf", "Mühlebachstrasse 40, Rüggen"),
        ("Mühlebachstrasse 40, Berlin", "Mühlebachstrasse 40, Rüggen"),
        ("Mühlbakstrasse", "Mühlebachstrasse, Rüggen"),
        ("Nirgendstrasse 5, Rüggen", "Rüggen"),
        ("Rüggen, Nirgendstrasse", "Rüggen"),
        ("Grauspitz", "Hoher Grauspitz, Oberdorf"),
    ],
)
def test_a_poor_fit_is_suggested_and_not_taken(network, text, suggestion):
    assert f'"{suggestion}"' in refusal(network, text).partition("Did you mean")[2]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Xyzzy", "Found no place"),
        ("Talland", "Found no place"),
        (" ,, ", "not a place"),
        ("a " * 33, "up to 32 words"),
        ("Hoher Grauspitz", "No road is within 2 km of Hoher Grauspitz"),
    ],
)
def test_other_refusals_name_their_cause(network, text, cause):
    assert cause in refusal(network, text)


def test_control_characters_never_reach_a_message(network):
    assert refusal(network, "Xy\x1b[2Jzzy\udc80").isprintable()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Southwest Main Street", "Main St SW"),
        ("Southwest Main Street", "main"),
        ("Northwest 5th Avenue", "NW Fifth Ave"),
        ("Avinguda d'Enclar", "Av. Enclar"),
        ("Carrer del Prat de la Creu", "C/ Prat de la Creu"),
        ("Via Giuseppe Garibaldi", "via garibaldi"),
        ("Boulevard Saint-Michel", "Bd St Michel"),
        ("Praça da Liberdade", "praca liberdade"),
        ("Ulica Łąkowa", "ul. Lakowa"),
        ("Straße des 17. Juni", "Str. des 17. Juni"),
        ("Carretera d'Erts", "Ctra. d'Erts s/n"),
        ("Q 7", "q7"),
        ("Тверская улица", "ТВЕРСКАЯ УЛИЦА"),
        ("Rue Haute - Hoogstraat", "Hoogstr."),
    ],
)
def test_short_forms_work_in_many_languages(name, text):
    network = Map(A=(0, 0), B=(200, 0)).way("AB", name=name).build()
    assert locate(network, text).label == name


@pytest.mark.parametrize("text", ["SE 15th Ave", "SW 16th Ave", "SW 15th St"])
def test_another_direction_number_or_street_type_is_no_typo(text):
    network = Map(A=(0, 0), B=(200, 0)).way("AB", name="Southwest 15th Avenue").build()
    assert "Found no place" in refusal(network, text)


def test_a_town_picks_its_own_street_among_very_many_namesakes(demo_network, monkeypatch):
    monkeypatch.setattr("hybridroute.network.addresses.scoring._MANY_NAMESAKES", 2)
    for town in towns(demo_network.addresses)[:8]:
        assert locate(demo_network, f"Kirchgasse {town.name}").label == f"Kirchgasse, {town.name}"


def test_a_map_with_no_names_has_an_empty_book():
    network = Map(A=(0, 0), B=(200, 0)).way("AB").build()
    assert "Found no place" in refusal(network, "Main Street")
    assert suggest(network.addresses, "Main", 5) == towns(network.addresses) == []


def test_towns_are_listed_for_map_labels(valley, network):
    assert towns(network.addresses) == [
        ("Oberdorf", *valley.position("b"), Kind.VILLAGE),
        ("Rüggen", *valley.position("a"), Kind.VILLAGE),
    ]


@pytest.mark.parametrize(
    ("text", "first"),
    [("rü", "Rüggen"), ("muehleb", "Mühlebachstrasse, Rüggen"), ("löw", "Hotel Löwen, Rüggen")],
)
def test_a_beginning_is_completed(network, text, first):
    assert suggest(network.addresses, text, 3)[0].label == first


def test_keys_with_typos_are_those_that_a_full_scan_finds(demo_network):
    keys = demo_network.addresses.keys
    every = [keys.text.get(position) for position in range(len(keys.letters))]
    rng = np.random.default_rng(3)
    for key in rng.choice(every, 100):
        at = rng.integers(len(key))
        typed = key[:at] + rng.choice(["", "x", "qz"]) + key[at + 1 :]
        distances = [(position, OSA.distance(typed, other)) for position, other in enumerate(every)]
        assert keys.near(typed, 2) == [pair for pair in distances if pair[1] <= 2]


WORDS = ["Hauptstr.", "Rüggen", "Oberdorf", "40", "2", "a", "9491", "Nr", "d'", ",", "(", "ß", "²"]
WORDS += ["&", "#", "near", "Apt", "/", "-", "ул.", "к", "路", "号", "airport", "MD", "Talweg"]


@given(st.lists(st.sampled_from(WORDS) | st.text(max_size=6), max_size=8).map(" ".join))
def test_any_text_is_located_or_refused_and_suggestions_find_their_place(network, text):
    try:
        label = locate(network, text).label
    except InputError as error:
        label = str(error)
    assert label
    for match in suggest(network.addresses, text, 3):
        if "Grauspitz" not in match.label:
            found = locate(network, match.label).snap
            assert apart_m((found.lat, found.lon), (match.lat, match.lon)) < 1100


@pytest.mark.parametrize(
    ("name", "text", "label"),
    [
        ("liechtenstein", "Lettenstrasse 40, Ruggell", "Lettenstrasse 40, Ruggell"),
        ("liechtenstein", "aeulestr 30 9490 vaduz", "Äulestrasse 30, Vaduz"),
        ("liechtenstein", "Malbun", "Malbun"),
        ("liechtenstein", "Vaduz, Liechtenstein", "Vaduz"),
        ("andorra", "Ordino", "Ordino"),
        ("andorra", "St Julia", "Sant Julià de Lòria"),
        ("andorra", "Av. Meritxell 80", "Avinguda Meritxell 80, Andorra la Vella"),
        ("andorra", "port envalira", "Port d'Envalira, Pas de la Casa"),
    ],
)
def test_real_places_are_found(region, name, text, label):
    assert locate(region(name), text).label == label
