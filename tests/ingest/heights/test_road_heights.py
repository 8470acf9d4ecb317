import numpy as np
import pytest

from hybridroute.errors import InputError
from hybridroute.ingest.heights import smoothing
from hybridroute.ingest.heights.rasters import Samples, sample_rasters
from hybridroute.ingest.heights.road_heights import BRIDGE, FERRY, GROUND, TUNNEL, road_heights
from hybridroute.network.graph import RoadClass

M_PER_DEGREE = 111_195


def fit(east_m, north_m, pieces, ground_m, structure=GROUND, covered=True, cell_m=90.0, **known):
    """Heights for points near the equator, over a terrain with the given value at each."""
    east_m, north_m, ground_m, covered = np.broadcast_arrays(east_m, north_m, ground_m, covered)
    lon, lat = east_m / M_PER_DEGREE, north_m / M_PER_DEGREE
    tail, head = np.transpose(pieces)
    length_m = np.hypot(east_m[head] - east_m[tail], north_m[head] - north_m[tail])
    point_at = {place: point for point, place in enumerate(zip(lon, lat, strict=True))}

    def terrain(*asked):
        points = [point_at[place] for place in zip(*asked, strict=True)]
        return Samples(np.where(covered, ground_m, np.nan)[points], covered[points], cell_m)

    structure = np.broadcast_to(np.uint8(structure), len(tail))
    return road_heights(lon, lat, tail, head, length_m, structure, terrain, **known)


def road(ground_m, structure=GROUND, *, step_m=30.0, **options):
    pieces = [(point, point + 1) for point in range(len(ground_m) - 1)]
    return fit(np.arange(len(ground_m)) * step_m, 0, pieces, ground_m, structure, **options)


def ascent_m(height_m):
    return np.diff(height_m).clip(0).sum()


def town(side, rng):
    """A grid of streets with a point every 40 m, on rough hills."""
    east, north = (axis.ravel() for axis in np.mgrid[:side, :side])
    east, north = (axis[(east % 4 == 0) | (north % 4 == 0)] for axis in (east, north))
    point = {place: number for number, place in enumerate(zip(east, north, strict=True))}
    pieces = [
        (number, point[neighbour])
        for (x, y), number in point.items()
        for neighbour in ((x + 1, y), (x, y + 1))
        if neighbour in point
    ]
    hills_m = 300 + 40 * np.sin(east / 20) * np.cos(north / 25)
    return east * 40.0, north * 40.0, pieces, hills_m, hills_m + rng.normal(0, 4, len(east))


@pytest.mark.parametrize("structure", [TUNNEL, BRIDGE])
@pytest.mark.parametrize("approach", [0, 10])
def test_a_structure_runs_evenly_between_its_portals(structure, approach):
    terrain_m = np.interp(range(-approach, 61 + approach), [0, 20, 40, 60], [500, 1500, 1400, 520])
    kinds = [GROUND] * approach + [structure] * 60 + [GROUND] * approach
    height_m = road(terrain_m, kinds, step_m=50).height_m
    assert ascent_m(height_m) == pytest.approx(20, abs=1.5)
    inside = height_m[approach : approach + 61]
    assert inside == pytest.approx(np.linspace(inside[0], inside[-1], 61))


def test_a_tunnel_that_is_cut_off_under_a_mountain_stays_level():
    terrain_m = [500] * 10 + list(range(500, 1500, 25))
    assert road(terrain_m, [GROUND] * 10 + [TUNNEL] * 39).height_m == pytest.approx(500)


def test_a_bridge_whose_ends_already_sit_in_the_valley_is_level():
    kinds = [GROUND, GROUND, BRIDGE, BRIDGE, GROUND, GROUND]
    assert road([100, 100, 88, 60, 88, 100, 100], kinds).height_m == pytest.approx(100, abs=1.5)


def test_a_bridge_on_a_hillside_keeps_the_hills_grade():
    kinds = [GROUND, GROUND, BRIDGE, BRIDGE, GROUND, GROUND]
    height_m = road(100 + 1.8 * np.arange(7), kinds).height_m
    assert np.diff(height_m) / 30 == pytest.approx(0.06, abs=0.003)


@pytest.mark.parametrize("spike_m", [450, 0])
@pytest.mark.parametrize(("width", "level"), [(2, 3), (2, 20), (6, 20)])
@pytest.mark.parametrize("cell_m", [30, 90])
def test_spikes_beside_a_cliff_leave_the_road_level(spike_m, width, level, cell_m):
    height_m = road([200] * level + [spike_m] * width + [200] * level, cell_m=cell_m).height_m
    assert height_m == pytest.approx(200, abs=3)


@pytest.mark.parametrize("grade", [0.03, 0.13, 0.18, 0.30])
def test_a_sustained_climb_survives_to_its_dead_end(grade):
    terrain_m = 200 + grade * 30 * np.arange(35)
    assert road(terrain_m).height_m == pytest.approx(terrain_m, abs=1)


def street_grade(length_m, *, grade=0.18, noise_m=0.0, spike_m=0.0, **options):
    """The fitted grade of a steep street between two level roads."""
    terrain_m = 200 + grade * np.arange(-1000, length_m + 1001, 25).clip(0, length_m)
    terrain_m += np.random.default_rng(4).normal(0, noise_m, len(terrain_m))
    terrain_m[len(terrain_m) // 2] += spike_m
    height_m = road(terrain_m, step_m=25, **options).height_m
    assert np.diff(height_m).max() / 25 < 1.4 * grade
    return (height_m[-41] - height_m[40]) / length_m


@pytest.mark.parametrize(("cell_m", "length_m"), [(10, 150), (30, 300), (90, 500), (90, 2000)])
@pytest.mark.parametrize("road_class", [RoadClass.PRIMARY, RoadClass.RESIDENTIAL])
def test_an_untagged_steep_street_keeps_its_grade(cell_m, length_m, road_class):
    grade = street_grade(length_m, noise_m=cell_m / 40, cell_m=cell_m, road_class=road_class)
    assert 0.165 < grade < 0.19


def test_a_spike_on_a_steep_street_goes_and_the_climb_stays():
    assert 0.165 < street_grade(1000, spike_m=80) < 0.19


def test_a_tag_proves_a_street_that_is_too_short_for_the_raster_to():
    assert street_grade(200) < 0.135
    assert street_grade(200, incline=0.18) > 0.15


def test_a_wrong_tag_invents_no_hill():
    assert road([200] * 30, incline=0.25).height_m == pytest.approx(200)


def test_the_terrain_cannot_make_a_motorway_steep():
    assert street_grade(1000, road_class=RoadClass.MOTORWAY) < 0.14


def test_a_fine_raster_keeps_a_dip_that_in_a_coarse_one_is_noise():
    terrain_m = 200 + 3 * np.cos(np.arange(100) * 20 * 2 * np.pi / 400)
    fine, coarse = (road(terrain_m, step_m=20, cell_m=size).height_m for size in (10, 90))
    assert np.ptp(fine[20:80]) > 5.4
    assert np.ptp(coarse[20:80]) < 1


def test_a_crest_keeps_its_height():
    terrain_m = 1000 - 0.08 * 30 * np.abs(np.arange(-100, 101))
    assert road(terrain_m).height_m.max() == pytest.approx(1000, abs=8)


def test_points_at_one_position_and_a_step_in_the_raster_give_plausible_grades():
    east_m = np.array([0, 30, 30, 60, 62, 90, 120])
    pieces = [(point, point + 1) for point in range(6)]
    rise_m = np.diff(fit(east_m, 0, pieces, [10, 10, 10, 10, 11, 11, 11]).height_m)
    assert abs(rise_m[1]) < 0.002
    assert 0 < rise_m[3] / 2 < 0.02


@pytest.mark.parametrize("terrain_m", [(400, np.nan, 410), (400, -32768, 410), (3, 21845, 4)])
def test_a_void_is_filled_from_its_neighbours_and_reported(terrain_m):
    height_m, filled_share = road(terrain_m, step_m=50)
    assert height_m == pytest.approx(np.linspace(terrain_m[0], terrain_m[2], 3), abs=1)
    assert filled_share == 0.5


def test_a_road_below_sea_level_stays_there():
    height_m, filled_share = road([-400] * 5)
    assert height_m == pytest.approx(-400)
    assert filled_share == 0


def test_two_roads_over_noise_agree_on_the_net_climb_and_invent_little_ascent():
    turn = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    noisy_m = np.random.default_rng(1).normal(100, 3, 200)
    pieces = [(point, (point + 1) % 200) for point in range(200)]
    height_m = fit(1000 * np.cos(turn), 1000 * np.sin(turn), pieces, noisy_m).height_m
    one_way, other_way = height_m[:101], height_m[[0, *range(199, 99, -1)]]
    for along in (one_way, other_way):
        assert ascent_m(along) - ascent_m(along[::-1]) == pytest.approx(height_m[100] - height_m[0])
        assert ascent_m(along) < ascent_m(noisy_m[:101]) / 20


def test_a_ferry_and_its_piers_ignore_the_seabed():
    shore_m = [3] * 20 + [-40, -80, -80]
    kinds = [GROUND] * 22 + [FERRY] * 41 + [GROUND] * 22
    assert road(shore_m + [-80] * 40 + shore_m[::-1], kinds).height_m == pytest.approx(3)


def test_a_ferry_needs_no_elevation_data():
    ashore = np.array([True] * 3 + [False] * 50 + [True] * 3)
    height_m, filled_share = road(
        [5] * 56, [GROUND] * 2 + [FERRY] * 51 + [GROUND] * 2, covered=ashore
    )
    assert height_m == pytest.approx(5)
    assert filled_share == 0


def test_up_to_a_twentieth_outside_the_rasters_is_filled_in():
    height_m, filled_share = road([800] * 101, covered=np.arange(101) < 96)
    assert height_m == pytest.approx(800)
    assert filled_share == pytest.approx(0.045)


def test_more_than_a_twentieth_outside_the_rasters_is_refused_with_the_missing_tile():
    with pytest.raises(InputError, match=r"5\.5 % .* N00E000"):
        road([800] * 101, covered=np.arange(101) < 95)


def test_an_unconnected_road_without_data_takes_the_nearest_height_and_not_zero():
    east_m = [0, 40, 100, 140, 5000, 5040]
    terrain_m = [700, 700, np.nan, np.nan, 900, 900]
    height_m = fit(east_m, 0, [(0, 1), (2, 3), (4, 5)], terrain_m).height_m
    assert height_m == pytest.approx([700] * 4 + [900] * 2)


def test_rasters_that_are_void_under_every_road_are_refused():
    with pytest.raises(InputError, match="no height under any road"):
        road([np.nan] * 4)


def test_the_fit_is_far_closer_to_the_hills_than_the_samples_are():
    east_m, north_m, pieces, hills_m, noisy_m = town(61, np.random.default_rng(2))
    assert np.std(fit(east_m, north_m, pieces, noisy_m).height_m - hills_m) < 1.2


def test_solving_in_blocks_leaves_no_seams(monkeypatch):
    rng = np.random.default_rng(3)
    east_m, north_m, pieces, _, noisy_m = town(161, rng)
    noisy_m[(abs(east_m - 3200) < 2200) & (abs(north_m - 3200) < 500)] = np.nan
    kinds = rng.choice([GROUND, TUNNEL], len(pieces), p=[0.95, 0.05])
    whole_m = fit(east_m, north_m, pieces, noisy_m, kinds).height_m
    monkeypatch.setattr(smoothing, "_BLOCK_POINTS", len(east_m) // 3)
    assert fit(east_m, north_m, pieces, noisy_m, kinds).height_m == pytest.approx(whole_m, abs=0.3)


def test_grades_from_srtm_are_within_three_points_of_lidar(data):
    lon, lat, lidar_m = np.loadtxt(data / "heights" / "beggingen-lidar.csv", delimiter=",").T
    srtm_m = sample_rasters([data / "heights" / "N47E008.hgt.gz"], lon, lat).height_m
    error_m = road(srtm_m, step_m=20).height_m - lidar_m
    assert np.sqrt(np.mean((error_m[5:] - error_m[:-5]) ** 2)) / 100 < 0.0275
