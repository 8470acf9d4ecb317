import contextlib
import json
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybridroute.errors import InputError
from hybridroute.physics.powertrain import Powertrain
from hybridroute.physics.vehicle import KINDS
from hybridroute.physics.vehicles.file import KEYS
from hybridroute.physics.vehicles.loading import load_vehicle, preset_names

ROOT = Path(__file__).parents[3]
REQUIRED = {
    "name": "My car",
    "kind": "phev",
    "mass_kg": 1644,
    "road_load": [83.7, 3.85, 0.278],
    "engine_kw": 71,
    "motor_kw": 68,
    "battery_kwh": 5.7,
}
BROCHURE = {"kind": "phev", "body": "suv", "electric_range_km": 60, "label_standard": "wltp"}
SHAPE = {"drag_coefficient": 0.3, "frontal_area_m2": 2.0, "rolling_resistance": 0.01}


def load(folder, keys):
    lines = [f"{key} = {json.dumps(value)}" for key, value in keys.items() if value is not None]
    path = folder / "car.toml"
    path.write_text("\n".join(lines).replace("NaN", "nan").replace("Infinity", "inf"))
    return load_vehicle(path)


def test_presets_cover_every_kind_and_state_their_source():
    cars = [load_vehicle(name) for name in preset_names()]
    assert len(cars) >= 12
    assert {car.kind for car in cars} == set(KINDS)
    assert [car.name for car in cars if "from memory" not in car.source.lower()] == []
    assert [car.name for car in cars if car.assumed or not car.width_m] == []


def test_a_preset_is_found_in_any_letter_case_and_spacing():
    assert load_vehicle("Prius Prime") == load_vehicle("prius-prime")


def test_an_unknown_preset_suggests_a_near_one():
    with pytest.raises(InputError, match="Did you mean 'prius-prime'"):
        load_vehicle("prius-prim")


def test_the_required_keys_are_enough(tmp_path):
    car = load(tmp_path, REQUIRED)
    assert (car.name, car.engine_type, car.modes) == ("My car", "atkinson", ("electric", "hold"))


def test_the_example_file_loads():
    assert load_vehicle(ROOT / "config" / "vehicle.toml").kind == "phev"


def test_the_body_shape_gives_the_road_load(tmp_path):
    car = load(tmp_path, REQUIRED | SHAPE | {"road_load": None})
    assert car.road_load == pytest.approx((0.01 * 1644 * 9.81, 0, 0.36))


def test_a_base_gives_its_figures_but_not_its_name_or_label(tmp_path):
    car, base = load(tmp_path, {"base": "volt", "mass_kg": 1900}), load_vehicle("volt")
    assert (car.mass_kg, car.road_load, car.modes) == (1900, base.road_load, base.modes)
    assert (car.name, car.source, car.label_l_per_100km) == ("car", "", None)


def test_a_body_shape_overrides_the_road_load_of_a_base(tmp_path):
    assert load(tmp_path, {"base": "volt"} | SHAPE).road_load[2] == pytest.approx(0.36)


def test_parts_that_a_car_lacks_may_be_given_as_zero(tmp_path):
    assert load(tmp_path, REQUIRED | {"kind": "BEV", "engine_kw": 0}).kind == "bev"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"batery_kwh": 5}, "'batery_kwh' is not a known key. Did you mean 'battery_kwh'"),
        ({"mass_kg": 1.6}, "mass_kg = 1.6 is outside 300 to 7500 (kilograms). Did you mean 1600"),
        ({"battery_kwh": 8800}, "Did you mean 8.8"),
        ({"charger_efficiency": 90}, "Did you mean 0.9"),
        ({"engine_kw": float("nan")}, "engine_kw = nan"),
        ({"motor_kw": -5}, "motor_kw = -5"),
        ({"mass_kg": "1644 kg"}, "mass_kg"),
        ({"mass_kg": True}, "mass_kg"),
        ({"mass_kg": None}, "mass_kg is missing"),
        ({"engine_kw": None}, "needs engine_kw"),
        ({"road_load": None}, "road_load is missing"),
        ({"road_load": [83.7, 3.85]}, "road_load"),
        ({"road_load": [28.0, 0.2, 0.018]}, "lbf and mph"),
        ({"road_load": [83.7, -12, 0.278]}, "roll by itself"),
        (SHAPE, "not both"),
        ({"road_load": None, "drag_coefficient": 0.3}, "frontal_area_m2 is missing"),
        ({"kind": "bev"}, "a battery car has no engine_kw"),
        ({"kind": "steam"}, "hev, phev, bev, ice"),
        ({"engine": "wankel"}, "atkinson, otto, turbo, diesel"),
        ({"modes": ["hold"]}, 'must include "electric"'),
        ({"kind": "hev", "modes": ["electric"]}, "only a plug-in"),
        ({"road_load": [83, 7, 3, 85, 0, 278]}, "Write decimals with a point"),
        ({"body": "coupe"}, "small, compact, saloon"),
        ({"label_standard": "nedc"}, "wltp, epa"),
        ({"kind": "hev", "electric_range_km": 50}, "a hybrid has no electric_range_km"),
        ({"assumed": ["x"]}, "not a known key"),
        ({"base": "../prius"}, "no preset"),
        ({"name": "\x1b[2J"}, "plain text"),
    ],
)
def test_a_fault_is_named_with_its_file(tmp_path, change, message):
    with pytest.raises(InputError, match=f"car.toml.*{re.escape(message)}"):
        load(tmp_path, REQUIRED | change)


VALUES = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(-(10**30), 10**30),
    st.floats(),
    st.floats(0, 300),
    st.sampled_from([*KINDS, "diesel", "leaf", "van", "epa", ""]),
    st.lists(st.floats(0, 100) | st.sampled_from(["electric", "charge"]), max_size=4),
)


@given(
    keys=st.sampled_from([REQUIRED, {"base": "golf-gte"}, BROCHURE]),
    change=st.dictionaries(st.sampled_from(KEYS), VALUES, max_size=3),
)
def test_any_file_gives_a_working_car_or_an_input_error(tmp_path, keys, change):
    with contextlib.suppress(InputError):
        assert np.isfinite(Powertrain(load(tmp_path, keys | change)).per_wait.cost_kwh).all()


def test_the_manual_lists_every_key_and_preset():
    manual = (ROOT / "docs" / "vehicles.md").read_text(encoding="utf-8")
    names = [*KEYS, *preset_names()]
    assert [name for name in names if f"`{name}`" not in manual] == []
