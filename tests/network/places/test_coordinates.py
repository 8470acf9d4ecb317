import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybridroute.network.places.coordinates import parse_coordinates


@pytest.mark.parametrize(
    "text",
    [
        "-33.9,18.5",
        " -33.9 , +18.5 ",
        "-33.9 18.5",
        "-33.9;18.5",
        "-33.9/18.5",
        "(-33.9, 18.5)",
        "[-33.9,\u00a018.5]",
        "−33.9,18.5",
        "-33,9; 18,5",
        "-33,9 18,5",
        "-33,9, 18,5",
        "-33.9°, 18.5°",
        "33.9S 18.5E",
        "33.9s18.5e",
        "S 33.9, E 18.5",
        "18.5 E, 33.9 S",
        "33°54'S 18°30'E",
        "33° 54′ 00″ S, 18° 29.999999′ E",
        "33°54'00.0\"S 18°30'00.0\"E",
    ],
)
def test_the_usual_spellings_give_one_position(text):
    assert parse_coordinates(text) == pytest.approx((-33.9, 18.5))


@pytest.mark.parametrize(
    "text",
    ["", "9490", "40 9490", "N 7, 12", "Q7", "47.1", "47.1,9.5,400", "-33.9S 18.5E", "1°75'N 2°E"],
)
def test_other_texts_are_no_position(text):
    assert parse_coordinates(text) is None


@given(st.floats(-90, 90), st.floats(-180, 180))
def test_any_position_survives_being_printed(lat, lon):
    assert parse_coordinates(f"{lat},{lon}") == (lat, lon)


@given(st.text("0123456789.,;+-°'\" NSEWnainf()٣") | st.text())
def test_any_text_gives_two_numbers_or_none(text):
    position = parse_coordinates(text)
    assert position is None or [type(part) for part in position] == [float, float]
