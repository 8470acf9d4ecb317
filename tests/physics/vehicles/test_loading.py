import random

import numpy as np
import pytest

from hybridroute.errors import InputError
from hybridroute.physics.powertrain import Powertrain
from hybridroute.physics.vehicles.catalogue import fetched_listings
from hybridroute.physics.vehicles.labels import modelled
from hybridroute.physics.vehicles.listed import listed_vehicle, readings_of
from hybridroute.physics.vehicles.loading import load_vehicle, preset_names, vehicle_named
from hybridroute.physics.vehicles.names import full_names
from hybridroute.physics.vehicles.search import search_vehicles


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("2022 Kia Niro PHEV", "2022 Kia Niro Plug-in Hybrid"),
        ("  PLUG IN niro   2022", "2022 Kia Niro Plug-in Hybrid"),
        ("2022 Kia Niro", "2022 Kia Niro"),
        ("2022 niro hybrid", "2022 Kia Niro"),
        ("2022 niro ev", "2022 Kia Niro Electric"),
        ("2021 rav 4 hybrid", "2021 Toyota RAV4 Hybrid AWD"),
        ("2021 honda crv hybrid", "2021 Honda CR-V Hybrid AWD"),
        ("2022 VW ID.4 Pro", "2022 Volkswagen ID.4 Pro"),
        ("2023 Prius XLE/LTD", "2023 Toyota Prius XLE/LTD"),
        ("2023 corolla hybrid", "2023 Toyota Corolla Hybrid"),
        ("2021 prius plug-in", "2021 Toyota Prius Prime"),
        ("2022 pacifica hybrid", "2022 Chrysler Pacifica Hybrid"),
        ("2014 jetta diesel", "2014 Volkswagen Jetta 2.0 turbo diesel"),
        ("Prius Prime", "prius-prime"),
        ("volt 2016 Chevy", "volt"),
        ("VW Golf GTE", "golf-gte"),
    ],
)
def test_a_name_is_typed_loosely(fetched, typed, name):
    assert load_vehicle(typed).name == name


def test_a_presets_name_and_description_mean_that_preset(fetched):
    for name in preset_names():
        car = load_vehicle(name)
        assert (car.name, load_vehicle(car.description)) == (name, car)


def test_what_was_assumed_is_said(fetched):
    assert load_vehicle("2022 Kia Niro PHEV").assumed == ()
    [year] = load_vehicle("Chevrolet Volt").assumed
    assert "2019 Chevrolet Volt: the newest year that" in year
    [trim] = load_vehicle("2023 EV6").assumed
    assert "2023 Kia EV6 Standard Range RWD: the plainest trim" in trim


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("niro", "fits .*Niro Electric.*Niro Plug-in Hybrid"),
        ("2024 Honda CR-V", "fits .*(hybrid.*petrol|petrol.*hybrid)"),
        ("2022 Kia", "does not say which car"),
        ("2024 Jeep Cherokee", "no preset or listed car"),
        ("2010 Kia Niro", "Did you mean .*Kia Niro"),
        ("2019 hyundia ionic", "Did you mean .*2019 Hyundai Ioniq"),
        ("2022 Toyota Mirai", "runs on hydrogen"),
        ("2019 Skoda Octavia iV", "Octavia iV'. For the newest"),
        ("", "no preset"),
    ],
)
def test_a_car_is_never_guessed(fetched, typed, message):
    with pytest.raises(InputError, match=message):
        load_vehicle(typed)


def test_without_the_table_an_unknown_name_shows_every_way_on():
    with pytest.raises(InputError, match=r"niro-phev-eu.*vehicles --fetch.*vehicle file"):
        load_vehicle("2022 Kia Niro PHEV")


@pytest.mark.parametrize("typed", ["VW Golf", "Toyota RAV4"])
def test_the_only_preset_of_a_model_is_not_taken_for_its_other_kinds(typed):
    with pytest.raises(InputError, match=r"does not say which car.*--fetch"):
        load_vehicle(typed)


def test_a_name_alone_never_opens_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("mine", "mine.toml"):
        (tmp_path / name).write_text('base = "leaf"')
        assert load_vehicle(name).name == "mine"
        with pytest.raises(InputError, match="no preset"):
            vehicle_named(name)


@pytest.mark.parametrize("path", ["prius.toml", "prius.txt", "cars/prius", "../prius"])
def test_a_missing_file_is_not_taken_for_a_name(path):
    with pytest.raises(InputError, match="Cannot read the vehicle file"):
        load_vehicle(path)


def test_every_name_that_a_search_gives_loads_a_car_of_that_kind(fetched):
    matches = search_vehicles("niro")
    assert {match.kind for match in matches if not match.is_preset} == {"hev", "phev", "bev"}
    assert [vehicle_named(match.name).kind for match in matches] == [m.kind for m in matches]


def test_any_listed_car_loads_by_its_full_name_and_gives_its_own_results(fetched):
    table, chance = fetched_listings(), random.Random(1)
    for kind in ("hev", "phev", "bev", "ice"):
        cars = [car for car in table if car.kind == kind and car.fuel in ("petrol", "diesel")]
        sample = chance.sample(cars, 8)
        for listing, name in zip(sample, full_names(sample, table), strict=True):
            found = load_vehicle(name)
            assert (found.kind, name in (found.name, found.description)) == (kind, True)
            car, readings = listed_vehicle(listing, name), readings_of(listing)
            wanted = [reading.value for reading in readings]
            assert np.abs(modelled(car, readings) / wanted - 1).mean() < 0.16


def test_a_listed_car_can_be_a_files_base(fetched, tmp_path):
    (tmp_path / "car.toml").write_text('base = "Kia Niro PHEV"\nmass_kg = 1600')
    mine, base = load_vehicle(tmp_path / "car.toml"), load_vehicle("Kia Niro PHEV")
    assert (mine.mass_kg, mine.road_load, mine.assumed) == (1600, base.road_load, base.assumed)
    assert set(base.estimated) - set(mine.estimated) == {"mass_kg"}


def test_a_volt_is_not_given_a_toyotas_engine(fetched):
    volt, prius = load_vehicle("2013 Volt"), load_vehicle("2021 Prius Prime")
    assert volt.engine_factor < 0.92 * prius.engine_factor


def test_a_mild_hybrid_cannot_drive_on_its_battery(fetched):
    car = load_vehicle("2024 Volvo XC60 B5")
    assert (car.kind, car.description) == ("ice", "Mild hybrid")
    assert 7 < Powertrain(car).everyday.fuel_l < 13
