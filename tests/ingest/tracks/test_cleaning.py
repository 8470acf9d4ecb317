import numpy as np
import pandas as pd
import pytest

from hybridroute.errors import InputError
from hybridroute.ingest.tracks.cleaning import clean_track
from hybridroute.ingest.tracks.fixes import Fixes
from hybridroute.ingest.tracks.track_file import read_tracks
from tests.tracks import drive, moves

DRIVE = [(200, 54, 0)]  # 3 km
WALK = [(360, 0, 5)]  # 500 m
WALK_BACK = [(360, 0, -5)]
QUEUE = [(8, 9, 0), (40, 0, 0)] * 25  # 500 m


@pytest.mark.parametrize(
    "steps",
    [WALK + DRIVE * 2 + WALK, DRIVE + WALK + WALK_BACK + DRIVE],
    ids=["to and from the car", "back to the car"],
)
def test_a_walk_is_left_out(steps):
    line = clean_track(moves(*steps))
    assert line.length_m.sum() == pytest.approx(6000, rel=0.01)
    assert line.warnings == ("1.0 km were on foot, and are left out.",)


@pytest.mark.parametrize(
    "steps",
    [DRIVE + QUEUE + DRIVE, DRIVE * 2 + QUEUE, QUEUE + DRIVE * 2, [*DRIVE, (360, 5, 0), *DRIVE]],
    ids=["between", "at the end", "at the start", "a steady crawl"],
)
def test_a_queue_is_driving(steps):
    fixes = moves(*steps)
    line = clean_track(fixes)
    assert line.length_m.sum() == pytest.approx(6500, rel=0.01)
    assert line.elapsed_s.sum() == pytest.approx(np.ptp(fixes.time_s))
    assert line.warnings == ()


def test_a_queue_that_barely_creeps_is_not_one_long_pause():
    line = clean_track(moves(*DRIVE, *[(120, 0, 0), (8, 8, 0)] * 4, *DRIVE))
    assert line.elapsed_s.max() < 300


def test_a_walk_alone_is_refused():
    with pytest.raises(InputError, match="a walk, not a drive"):
        clean_track(moves(*WALK))


def test_heights_of_0_beside_a_shore_are_heights():
    height_m = np.interp(np.arange(501), [0, 200, 300, 400], [0, 0, 40, 0]).round()
    line = clean_track(drive()._replace(height_m=height_m))
    assert line.height_m[[0, -1]] == pytest.approx(0, abs=0.5)
    assert line.height_m.max() == pytest.approx(40, abs=3)


def test_heights_of_0_in_the_hills_are_missing():
    fixes = drive()
    fixes.height_m[:200] = 0
    with pytest.raises(InputError, match=r"no heights on 40\.\d %"):
        clean_track(fixes)


@pytest.mark.parametrize("timed", [True, False])
def test_the_place_where_the_receiver_was_last_on_is_left_out(timed):
    fixes = drive() if timed else drive()._replace(time_s=np.full(501, np.nan))
    fixes.lat[:3] -= 12
    assert clean_track(fixes).length_m.sum() == pytest.approx(10_000, rel=0.01)


@pytest.mark.parametrize(
    ("name", "km", "walked"), [("holux-m241", 8.9, True), ("maemo-mapper", 11.3, False)]
)
def test_a_real_walk_goes_and_a_real_jam_stays(data, name, km, walked):
    [track] = read_tracks(data / "tracks" / f"{name}.gpx.gz")
    line = clean_track(track.fixes)
    assert line.length_m.sum() / 1000 == pytest.approx(km, abs=0.2)
    assert any("on foot" in warning for warning in line.warnings) == walked


def test_slow_real_trips_keep_the_distance_that_their_cars_measured_and_their_time(data):
    trips = pd.read_csv(data / "on-road" / "trips.csv.gz", index_col="trip")
    rows = pd.read_csv(data / "on-road" / "traces.csv.gz", nrows=100_000).dropna(subset="lat")
    trips = trips.loc[rows.trip.unique()[:-1]]
    ratios = []
    for trip in (trips.km / trips.minutes).nsmallest(30).index:
        fixes = Fixes(*rows.loc[rows.trip == trip, list(Fixes._fields)].to_numpy(float).T)
        line = clean_track(fixes)
        assert np.nansum(line.elapsed_s) == pytest.approx(np.ptp(fixes.time_s), rel=0.01)
        ratios.append(line.length_m.sum() / 1000 / trips.km[trip])
    assert ratios == pytest.approx([1] * 30, abs=0.08)
    assert np.mean(ratios) == pytest.approx(1, abs=0.02)
