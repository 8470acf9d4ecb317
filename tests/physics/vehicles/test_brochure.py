import dataclasses

import pytest

from hybridroute.errors import InputError
from hybridroute.physics.powertrain import Powertrain
from hybridroute.physics.trace_file import read_trace
from hybridroute.physics.vehicles.bodies import BODIES
from hybridroute.physics.vehicles.cycles import lab_use
from hybridroute.physics.vehicles.file import from_keys
from hybridroute.physics.vehicles.labels import Reading, fit_to_labels, modelled
from hybridroute.physics.vehicles.loading import load_vehicle
from hybridroute.planning.cycle import run_cycle

PLUG_IN = {"kind": "phev", "body": "compact", "kerb_mass_kg": 1624, "battery_gross_kwh": 13}
WLTP = {"label_standard": "wltp"}


def car(keys, **more):
    return from_keys({"name": "Mine"} | keys | more)


def figures(vehicle):
    return dataclasses.replace(vehicle, assumed=(), label_l_per_100km=None)


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize("kind", ["hev", "ice"])
def test_a_kind_and_a_body_are_enough(kind, body):
    mine = car({"kind": kind, "body": body})
    assert 4 < Powertrain(mine).everyday.fuel_l < 15
    assert {"mass_kg", "road_load", "rolling_resistance", "engine_kw"} <= set(mine.estimated)
    assert "%" in mine.expected_error


def test_a_plug_in_needs_its_battery_or_its_range():
    bare = {"kind": "phev", "body": "suv"}
    with pytest.raises(InputError, match=r"battery_gross_kwh, or electric_range_km"):
        car(bare)
    wltp, epa = (car(bare, electric_range_km=60, label_standard=name) for name in ("wltp", "epa"))
    assert modelled(wltp, [Reading("wltp", "range_km", 60)]) == pytest.approx(60, rel=0.01)
    assert epa.battery_kwh > 1.1 * wltp.battery_kwh


def test_a_range_with_no_standard_is_used_only_for_want_of_a_battery_and_that_is_said():
    assert "WLTP" in car({"kind": "phev", "body": "suv"}, electric_range_km=60).assumed[0]
    both = car(PLUG_IN, electric_range_km=62, label_l_per_100km=7.5)
    assert figures(both) == figures(car(PLUG_IN))
    assert "not used without label_standard" in both.assumed[0]


@pytest.mark.parametrize("standard", ["wltp", "epa"])
@pytest.mark.parametrize("litres", [4.8, 7.0])
def test_a_label_sets_the_fuel(standard, litres):
    mine = car(PLUG_IN, label_standard=standard, label_l_per_100km=litres)
    assert modelled(mine, [Reading(standard, "fuel_l", 0)]) == pytest.approx(litres, rel=0.03)


@pytest.mark.parametrize("litres", [0.4, 1.1, 2.0, 3.1])
def test_weighted_litres_are_left_out_with_a_warning(litres):
    mine = car(PLUG_IN | WLTP, label_l_per_100km=litres)
    assert figures(mine) == car(PLUG_IN | WLTP)
    assert "weighted" in mine.assumed[0]


def test_the_released_keys_override_every_estimate():
    given = {"mass_kg": 1800, "road_load": (120, 2, 0.4), "battery_kwh": 9, "engine_kw": 100}
    given |= {"motor_kw": 60, "efficiency_factor": 0.97, "engine_factor": 1.0}
    mine = car(PLUG_IN | WLTP | given, electric_range_km=62, label_l_per_100km=6.5)
    assert {key: getattr(mine, key) for key in given} == given
    assert mine.estimated == ("width_m", "height_m")


def test_the_usable_battery_is_never_more_than_the_gross():
    assert car(PLUG_IN | WLTP, electric_range_km=100).battery_kwh <= 13


def test_rolling_resistance_has_a_default_without_a_body():
    keys = {"kind": "ice", "mass_kg": 1500, "engine_kw": 90}
    mine = car(keys, drag_coefficient=0.3, frontal_area_m2=2.0)
    assert mine.road_load == pytest.approx((119, 0, 0.36), rel=0.01)
    assert mine.estimated == ("rolling_resistance",)


def test_a_brochure_key_replaces_the_figure_of_a_base():
    base = load_vehicle("golf-gte")
    mine = from_keys({"name": "Mine", "kerb_mass_kg": 1700, "battery_gross_kwh": 25}, base)
    assert (mine.mass_kg, mine.battery_kwh) == (1800, 20)
    assert mine.road_load == base.road_load
    assert "road_load" in mine.estimated


def test_a_label_in_the_wrong_unit_is_refused():
    with pytest.raises(InputError, match=r"label_l_per_100km = 22 is too far.*litres per 100 km"):
        car({"kind": "hev", "body": "small"} | WLTP, label_l_per_100km=22)


def test_a_fit_finds_the_figures_that_were_changed():
    usual = load_vehicle("volt")
    true = dataclasses.replace(usual, efficiency_factor=0.88, engine_factor=0.8)
    asked = [Reading("city", "fuel_l", 0), Reading("highway", "wall_kwh", 0)]
    readings = [r._replace(value=v) for r, v in zip(asked, modelled(true, asked), strict=True)]
    found = fit_to_labels(usual, readings, {"efficiency_factor": 1, "engine_factor": 1})
    assert (found.efficiency_factor, found.engine_factor) == pytest.approx((0.88, 0.8), rel=0.01)


@pytest.mark.parametrize("name", ["prius", "bmw-330e", "leaf", "camry"])
def test_the_brief_cycles_agree_with_the_full_ones(data, name):
    vehicle = load_vehicle(name)
    for cycle, file in {"udds": "udds", "hwfet": "hwfet", "wltc": "wltc_3b"}.items():
        full = run_cycle(read_trace(data / "vehicles" / "cycles" / f"{file}.csv"), vehicle)
        wanted = full.fuel_l_per_100km or 0, full.wall_kwh_per_100km or 0
        assert lab_use(vehicle, cycle) == pytest.approx(wanted, rel=0.04)
