import pytest

from hybridroute.planning.request.checks import parse_percent


@pytest.mark.parametrize(
    ("text", "fraction"),
    [("60", 0.6), (" 60 % ", 0.6), ("0", 0), ("1", 0.01), ("0.5%", 0.005), ("12,5", 0.125)],
)
def test_percentages_are_read_as_people_type_them(text, fraction):
    assert parse_percent(text, "--charge") == pytest.approx(fraction)
