import pytest

from hybridroute.errors import InputError
from hybridroute.ingest.tracks.choosing import choose_tracks
from hybridroute.ingest.tracks.cleaning import clean_track
from hybridroute.ingest.tracks.fixes import Track
from hybridroute.ingest.tracks.track_file import read_tracks
from tests.tracks import drive


def cut(fixes, *spans):
    return [Track("", fixes.take(slice(*span))) for span in spans]


def km(tracks, *numbers):
    return clean_track(choose_tracks(tracks, numbers, "log").fixes).length_m.sum() / 1000


def test_tracks_that_a_lost_signal_parted_are_one_drive_and_are_listed():
    tracks = cut(drive(), (0, 101), (0, 0), (300, 501))
    assert km(tracks) == pytest.approx(10, rel=0.01)
    [warning] = choose_tracks(tracks, (), "log").warnings
    assert "1: 2.0 km in 2 min from 2023-11-14 22:13; 3: 4.0 km" in warning


def test_tracks_are_numbered_as_in_the_file_and_can_be_joined():
    tracks = cut(drive(), (0, 101), (0, 0), (100, 301), (300, 501))
    assert [km(tracks, 3), km(tracks, 1, 3)] == pytest.approx([4, 6], rel=0.01)


@pytest.mark.parametrize(
    ("number", "fault"), [(0, "no track 0"), (2, "is empty"), (4, "no track 4")]
)
def test_a_wrong_number_gets_the_list(number, fault):
    with pytest.raises(InputError, match=rf"{fault}.*\n +1  2.0 km.*\n +3  8.0 km"):
        km(cut(drive(), (0, 101), (0, 0), (100, 501)), number)


def test_one_long_track_is_cut_where_the_logger_was_off_for_hours():
    fixes = drive()
    fixes.time_s[101:] += 86_400
    tracks = [Track("", fixes)]
    assert [km(tracks), km(tracks, 1), km(tracks, 2)] == pytest.approx([10, 2, 8], rel=0.01)
    fixes.lon[101:] += 0.5
    with pytest.raises(InputError, match="2 tracks, which are not one drive"):
        km(tracks)


def test_a_sat_navs_log_is_listed_and_each_drive_can_be_planned(data):
    tracks = read_tracks(data / "tracks" / "topo-15-tracks.gpx.gz")
    with pytest.raises(InputError, match=r"(?s)15 tracks.* 4  0.7 km[^\n]*on foot.*13  54.4 km"):
        km(tracks)
    assert [km(tracks, 2), km(tracks, 13)] == pytest.approx([2.8, 54.4], abs=0.1)
