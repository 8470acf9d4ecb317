"""The car model against a seeded sample of measured trips, through `plan`."""

import pytest
from on_road import band_errors, read_trips, total_errors
from validate_on_road import planned


@pytest.fixture(scope="module")
def trips(data):
    return read_trips(data / "on-road")


def test_totals_and_bands_are_near_what_was_measured(trips, data):
    sample = planned(trips.sample(500, random_state=1), data / "on-road")
    assert total_errors(sample).abs().max() < 8
    # A band of a sample has few trips, so only the largest group is held to 6 %.
    errors = band_errors(sample).abs()
    assert errors["hybrids' fuel"].max() < 6
    assert errors.max().max() < 12


@pytest.mark.parametrize(
    ("car", "use", "key", "size"),
    [
        ("ved-351", "hybrid", "observed_l_per_100km", 8.903),
        ("ved-457", "electric", "observed_kwh_per_100km", 0.88),
    ],
)
def test_an_owners_own_average_gives_back_that_average(trips, data, car, use, key, size):
    own = trips[(trips.car == car) & (trips.use == use)]
    average = 100 * own.measured.sum() / size / own.km.sum()
    assert total_errors(planned(own, data / "on-road", **{key: average})).abs().max() < 8
