import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybridroute.errors import InputError, NoRouteError
from hybridroute.ingest.tracks.cleaning import clean_track
from hybridroute.ingest.tracks.fixes import Fixes
from hybridroute.physics.powertrain import Powertrain
from hybridroute.physics.vehicles.loading import load_vehicle
from hybridroute.planning.request.intake import trip_for
from hybridroute.planning.request.prices import Prices
from hybridroute.planning.track import plan_track
from tests.tracks import drive


def plan(fixes, name="prius", *, dem=(), flat=False, **options):
    car = load_vehicle(name)
    line = clean_track(fixes, dem=dem, flat=flat)
    speeds = {key: options.pop(key) for key in ("speed_kmh", "max_speed_kmh") if key in options}
    return plan_track(line, Powertrain(car), trip_for(car, Prices(), **options), **speeds)


def without(fixes, column, where=slice(None)):
    getattr(fixes, column)[where] = np.nan
    return fixes


def with_spikes(fixes):
    fixes.lat[[0, 100, 101]] += 0.02
    fixes.lon[300] = fixes.lat[300] = 0
    fixes.height_m[[50, 200]] = 0, 3000
    return fixes


def test_a_clean_track_keeps_its_own_distance_time_and_heights():
    route = plan(drive())
    totals = (route.distance_m, route.duration_s, route.ascent_m)
    assert totals == pytest.approx((10_000, 500, 200), rel=0.005)
    assert sum(segment.fuel_l for segment in route.segments) == pytest.approx(route.fuel_l)
    assert route.warnings == ()


@pytest.mark.parametrize(
    "fixes",
    [
        pytest.param(drive(noise_m=4), id="jitter"),
        pytest.param(with_spikes(drive(noise_m=2)), id="spikes"),
        pytest.param(drive(noise_m=4, pause_s=3600), id="parked"),
        pytest.param(drive(noise_m=4).take(slice(0, None, 10)), id="sparse"),
        pytest.param(drive().take(np.r_[:200, 260:501]), id="gap"),
        pytest.param(without(drive(noise_m=2), "time_s", slice(1, None, 2)), id="some times"),
        pytest.param(without(drive(), "height_m", slice(100, 130)), id="some heights"),
        pytest.param(drive()._replace(time_s=drive().time_s // 2 * 2), id="coarse clock"),
        pytest.param(drive(lon=179.95), id="antimeridian"),
    ],
)
def test_flaws_in_a_recording_hardly_change_the_answer(fixes):
    clean, flawed = plan(drive()), plan(fixes)
    assert flawed.distance_m == pytest.approx(clean.distance_m, rel=0.015)
    assert flawed.duration_s == pytest.approx(clean.duration_s, rel=0.03)
    assert flawed.fuel_l == pytest.approx(clean.fuel_l, rel=0.04)


def test_a_short_pause_takes_time_and_a_combustion_car_idles_through_it():
    straight, paused = (plan(drive(pause_s=pause_s), "camry") for pause_s in (0, 200))
    assert paused.duration_s == pytest.approx(straight.duration_s + 200)
    assert 0.05 < paused.fuel_l - straight.fuel_l < 0.2


@pytest.mark.parametrize("time_s", [np.nan, 0.0, np.arange(501) / 100, -np.arange(501.0)])
def test_missing_or_impossible_times_give_way_to_a_stated_speed(time_s):
    route = plan(drive()._replace(time_s=np.zeros(501) + time_s), speed_kmh=36)
    assert route.duration_s == pytest.approx(1000, rel=0.01)
    assert "driven at 36 km/h" in route.warnings[0]


def test_a_top_speed_slows_the_track():
    assert plan(drive(), max_speed_kmh=36).duration_s == pytest.approx(1000, rel=0.01)


@pytest.mark.parametrize(
    "fixes",
    [
        without(drive(), "height_m"),
        without(drive(), "height_m", slice(100, 300)),
        drive()._replace(height_m=np.zeros(501)),
    ],
)
def test_a_track_without_heights_is_flat_only_on_request(fixes):
    with pytest.raises(InputError, match=r"no heights on .* --dem"):
        plan(fixes)
    assert "taken as flat" in plan(fixes, flat=True).warnings[0]


def test_a_raster_takes_the_place_of_the_tracks_heights(tmp_path):
    rising_northwards = np.repeat(np.arange(1201)[::-1, None], 1201, axis=1)
    rising_northwards.astype(">i2").tofile(tmp_path / "N47E009.hgt")
    fixes = drive()
    route = plan(fixes, dem=[tmp_path])
    assert route.ascent_m == pytest.approx(1200 * np.ptp(fixes.lat), rel=0.02)
    with pytest.raises(InputError, match="Add the tile N47E010"):
        plan(drive(lon=9.95), dem=[tmp_path])


def test_a_battery_car_is_told_the_least_charge_that_works():
    with pytest.raises(NoRouteError, match="start with a charge of") as caught:
        plan(drive(), "leaf", charge=0.12)
    percent = int(str(caught.value).split("charge of ")[1].split()[0])
    assert plan(drive(), "leaf", charge=percent / 100).charge_end == pytest.approx(0.105, abs=0.005)


def test_a_track_that_never_moves_is_refused():
    with pytest.raises(InputError, match=r"0\.00 km long"):
        plan(drive(pause_s=60).take(slice(250, 300)))


FIX = st.tuples(
    st.floats(9, 9.01) | st.just(9.0),
    st.floats(47, 47.01) | st.just(47.0),
    st.floats(400, 600) | st.sampled_from([np.nan, np.inf]),
    st.integers(0, 3) | st.integers(-50, 5000) | st.just(np.nan),
)


@given(st.lists(FIX, min_size=2, max_size=25), st.booleans())
def test_any_fixes_give_a_plan_or_an_input_error(points, flat):
    lon, lat, height_m, step_s = np.array(points).T
    with contextlib.suppress(InputError):
        route = plan(Fixes(lon, lat, height_m, np.nancumsum(step_s) + 0 * step_s), flat=flat)
        assert 0 <= route.fuel_l < np.inf
        assert 0 < route.duration_s < np.inf


def test_easing_off_on_a_track_saves_fuel_within_the_delay():
    fixes = drive()._replace(time_s=drive().time_s * 72 / 120)
    plain, eased = plan(fixes), plan(fixes, ease_off=True)
    assert (plain.cruise_kmh, eased.cruise_kmh) == (None, 110)
    assert "Set a top speed of 110 km/h." in [step.text for step in eased.directions]
    assert eased.duration_s <= 1.1 * plain.duration_s
    assert eased.saving.fuel_l == pytest.approx(plain.fuel_l - eased.fuel_l, rel=0.1)
