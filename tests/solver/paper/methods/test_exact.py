import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybridroute import InputError, NoRouteError, Router
from hybridroute.solver import exact, load_instance
from hybridroute.solver.paper.methods import translation
from tests.solver import cases, naive
from tests.solver.cases import FIGURE_1A, FIGURE_1B, instance


def test_every_known_optimum_is_met(samples):
    for case, optimum in samples.values():
        if optimum is None:
            with pytest.raises(NoRouteError, match="infeasible"):
                exact(case)
        else:
            solution = exact(case)
            assert naive.checked_fuel(case, solution) == pytest.approx(optimum, abs=1e-6)
            assert solution.lower_bound == pytest.approx(optimum, abs=1e-6)


@pytest.mark.parametrize("kind", cases.CURVES)
@settings(max_examples=50)
@given(data=st.data(), units=cases.UNITS)
def test_it_equals_exhaustive_search_in_any_units(kind, data, units):
    case = data.draw(cases.instances(kind))
    optimum, case = naive.optimum(case), cases.scaled(case, **units)
    if optimum is None:
        with pytest.raises(NoRouteError):
            exact(case)
    else:
        solution = exact(case)
        assert naive.checked_fuel(case, solution) / units["fuel"] == pytest.approx(
            optimum, abs=1e-7
        )
        assert not solution.warnings


def test_a_city_of_hills_is_solved_without_knowing_its_heights(region):
    router = Router(region("mannheim"), "prius-prime")
    route = router.route(
        (49.364679, 8.254539), (49.545789, 8.356746), charge=0.1, max_delay=None, min_gain_ml=0
    )
    solution = exact(route.to_instance())
    assert solution.fuel == pytest.approx(route.fuel_l, abs=0.001)
    assert not solution.warnings


def test_figure_1a_takes_its_loop_once():
    solution = exact(FIGURE_1A)
    assert solution.fuel == pytest.approx(2)
    assert [step.edge for step in solution.path] == [0, 2, 1]


def test_figure_1b_takes_its_loop_twice():
    path = exact(FIGURE_1B).path
    assert [step.edge for step in path] == [0, 2, 2, 1]
    assert [step.alpha for step in path] == pytest.approx([1, 1, 1, 0.2])


def test_a_cycle_is_run_a_thousand_times_if_that_is_needed():
    case = instance(("s", "s", [1], [-0.001]), ("s", "t", [0], [1]))
    assert naive.checked_fuel(case, exact(case)) == pytest.approx(1000)


def test_the_strict_bound_forces_a_loop_that_makes_room_before_a_descent():
    case = instance(("s", "s", [1], [2]), ("s", "t", [0], [-3]), initial=5)
    assert exact(case).fuel == 2
    assert exact(case | {"spill": True}).fuel == 0


@pytest.mark.parametrize("spill", [False, True])
def test_a_capacity_that_stands_for_infinity_lends_no_charge(spill):
    assert exact(FIGURE_1A | {"capacity": 1e18, "spill": spill}).fuel == pytest.approx(2)


def test_prohibitive_edges_do_not_blur_the_others():
    extra = instance(("s", "t", [1e18], [0]), ("s", "t", [0], [1e18]))["edges"]
    case = FIGURE_1B | {"edges": FIGURE_1B["edges"] + extra}
    assert exact(case).fuel == pytest.approx(8.8)


def test_a_trip_to_the_source_with_no_edges_is_empty():
    solution = exact(instance(target="s"))
    assert (solution.fuel, solution.path) == (0, ())


def test_curves_may_be_functions():
    edge = (lambda alpha: alpha**2, lambda alpha: 1 - alpha)
    case = instance(("s", "v", *edge), ("v", "t", *edge), initial=0.6)
    solution = exact(load_instance(case, tolerance=1e-5))
    assert solution.fuel == pytest.approx(2 * 0.7**2, abs=2e-5)


def test_slopes_that_differ_by_rounding_share_a_rate():
    sizes = [math.pi * step for step in range(1, 200)]
    case = instance(*[("s", "t", [0.1, 0.1 + size / 3], [size / 7, 0]) for size in sizes])
    rates = translation.translate(load_instance(case)).problem.curves.rates
    assert rates == pytest.approx([0, 7 / 3])


@pytest.mark.parametrize("apart", [1e-10, -1e-10])
def test_a_free_cycle_gains_nothing_from_slopes_that_were_merged(apart):
    case = instance(
        ("s", "s", [0, 3 + apart, 30], [0, 3, 3]), ("t", "t", [0, 8], [0, 8]), capacity=9
    )
    curves = translation.translate(load_instance(case)).problem.curves
    assert curves.rates[:2] == pytest.approx([-1, 0])
    assert not curves.cost.any()


def test_too_many_slopes_are_refused_with_an_estimate():
    draw = random.Random(0).random
    case = instance(*[("s", "t", [0, 1 + draw()], [1, 0]) for _ in range(10_000)])
    with pytest.raises(InputError, match=r"exchange rates would need an estimated 3\.\d+ GB"):
        exact(case)


def test_a_search_cut_short_says_so_and_keeps_a_true_bound(monkeypatch):
    weights = [3 + (step * 7) % 11 for step in range(12)]
    edges = [
        (step, step + 1, *choice)
        for step, weight in enumerate(weights)
        for choice in (([weight], [0]), ([0], [weight]))
    ]
    case = instance(*edges, capacity=40, initial=40, source=0, target=12)
    monkeypatch.setattr(translation, "MAX_BYTES", 1000)
    solution = exact(case)
    assert solution.lower_bound <= naive.optimum(case) <= naive.checked_fuel(case, solution)
    assert "reached its limit" in solution.warnings[0]
