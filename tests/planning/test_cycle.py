import dataclasses

import numpy as np
import pytest

from hybridroute.physics.trace import Trace
from hybridroute.physics.vehicles.loading import load_vehicle
from hybridroute.planning.cycle import run_cycle


def steady(speed_mps, grade=0.0):
    return Trace(np.arange(601.0), np.full(601, speed_mps), np.zeros(601) + grade)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("prius", [1, 0]), ("prius-prime", [1, 1]), ("leaf", [0, 1]), ("camry", [1, 0])],
)
def test_a_figure_that_does_not_apply_is_none(name, expected):
    result = run_cycle(steady(20.0), load_vehicle(name))
    figures = (result.fuel_l_per_100km, result.wall_kwh_per_100km)
    assert [figure is not None for figure in figures] == expected


def test_a_battery_car_uses_its_road_load_over_a_believable_efficiency():
    car = load_vehicle("leaf")
    wheel_kwh = np.polyval(car.road_load[::-1], 25) * 1e5 / 3.6e6
    assert 0.72 < wheel_kwh / run_cycle(steady(25.0), car).wall_kwh_per_100km < 0.85


def test_allowance_and_observed_consumption_stay_out_of_the_lab():
    car = load_vehicle("prius")
    thirsty = dataclasses.replace(car, real_world_allowance=0.6, observed_l_per_100km=6.0)
    assert run_cycle(steady(20.0), thirsty) == run_cycle(steady(20.0), car)


def test_a_small_battery_cannot_store_a_long_descent():
    over_a_pass = steady(20.0, np.where(np.arange(601) < 300, 0.07, -0.07))
    small = load_vehicle("prius")
    large = dataclasses.replace(small, battery_kwh=20.0)
    fuel_l = [run_cycle(over_a_pass, car).fuel_l_per_100km for car in (small, large)]
    assert fuel_l[0] > 1.3 * fuel_l[1]


def test_a_trace_that_asks_too_much_is_warned_of():
    assert not run_cycle(steady(20.0), load_vehicle("leaf")).warnings
    assert "For 600 s" in run_cycle(steady(40.0, 0.1), load_vehicle("leaf")).warnings[0]
