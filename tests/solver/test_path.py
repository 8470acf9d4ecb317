import numpy as np
import pytest

from hybridroute.solver.path import arrival_label, best_battery_use
from tests.solver.convex import fuel_at, least_value, random_battery, random_curves


@pytest.mark.parametrize("spill", [True, False])
def test_the_plan_equals_a_linear_program_and_replays(spill):
    random, feasible = np.random.default_rng(1), 0
    for _ in range(150):
        curves = random_curves(random, random.integers(1, 12))
        battery = random_battery(random, spill=spill)
        plan = best_battery_use(curves, battery)
        assert plan.value == pytest.approx(least_value(curves, battery), abs=1e-7)
        if plan.value == np.inf:
            continue
        feasible += 1
        assert plan.fuel == pytest.approx(fuel_at(curves, plan.use))
        assert np.all((curves.least - 1e-12 <= plan.use) & (plan.use <= curves.most))
        after = plan.charge[:-1] - plan.use
        assert plan.charge[1:] == pytest.approx(
            after.clip(max=battery.capacity) if spill else after
        )
        assert plan.charge.min() >= 0
        assert plan.charge[-1] >= battery.final
    assert 50 < feasible < 150


def test_the_arrival_label_gives_the_fuel_for_every_final_charge():
    random = np.random.default_rng(2)
    for _ in range(40):
        curves, battery = random_curves(random, 6), random_battery(random, spill=True)
        label, highest = arrival_label(curves, battery)
        for final in np.linspace(0, battery.capacity, 4):
            fuel = (label + curves.rates * final).max() if final <= highest else np.inf
            expected = least_value(curves, battery._replace(final=final, rate=0.0))
            assert fuel == pytest.approx(expected, abs=1e-7)


def test_more_rates_leave_the_curves_as_they_are():
    curves = random_curves(np.random.default_rng(3), 20)
    finer = curves.with_rates([0.7, 2.5, 9.0])
    assert len(finer.rates) == len(curves.rates) + 2
    for share in np.linspace(0, 1, 9):
        use = curves.least + share * (curves.most - curves.least)
        assert fuel_at(finer, use) == pytest.approx(fuel_at(curves, use))
