import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybridroute import InputError, NoRouteError
from hybridroute.solver import fptas
from tests.solver import cases, naive
from tests.solver.cases import FIGURE_1A, FIGURE_1B, instance


@pytest.mark.parametrize("epsilon", [0.5, 0.1, 0.02])
def test_the_acyclic_samples_are_within_the_factor(samples, epsilon):
    acyclic = [sample for name, sample in samples.items() if name.startswith("acyclic")]
    assert acyclic
    for case, optimum in acyclic:
        solution = fptas(case, epsilon=epsilon)
        assert solution.lower_bound - 1e-9 <= optimum <= naive.checked_fuel(case, solution) + 1e-9
        assert solution.fuel <= (1 + epsilon) * solution.lower_bound
        assert not solution.warnings


def test_every_feasible_sample_gets_a_feasible_path(samples):
    for case, optimum in samples.values():
        if optimum is None:
            with pytest.raises(NoRouteError):
                fptas(case)
        else:
            assert naive.checked_fuel(case, fptas(case)) >= optimum - 1e-9


@pytest.mark.parametrize("kind", ["holding", "wild", "idle"])
@settings(max_examples=40)
@given(data=st.data(), units=cases.UNITS)
def test_the_factor_holds_unless_a_warning_says_otherwise(kind, data, units):
    case = data.draw(cases.instances(kind))
    optimum, case = naive.optimum(case), cases.scaled(case, **units)
    try:
        solution = fptas(case, epsilon=0.05)
    except NoRouteError:
        assert optimum is None
        return
    fuel = naive.checked_fuel(case, solution) / units["fuel"]
    assert solution.lower_bound / units["fuel"] - 1e-7 <= optimum <= fuel + 1e-7
    assert solution.warnings or fuel <= 1.05 * optimum + 1e-7


def test_the_binary_search_finds_an_optimum_far_below_the_first_bound():
    # The descent would pay for the climb, were the battery not full, so the lower bound is 0.
    case = instance(
        ("s", "t", [1e6], [0]),
        ("s", "v", [0, 0], [0, -9]),
        ("v", "t", [0, 1, 1e9], [1.5, 1, 0]),
        capacity=1,
        initial=1,
    )
    solution = fptas(case, epsilon=0.01)
    assert 1 / 1.01 <= solution.lower_bound <= 1 <= solution.fuel <= 1.01


@pytest.mark.parametrize(
    ("case", "reason"),
    [
        (FIGURE_1A, "condition I fails"),
        (FIGURE_1B, "condition II fails"),
        (instance(("s", "t", [0, 1], [0, -1]), final=1), "final charge is above"),
        (instance(("s", "t", [1, 0], [0, -1])), "a full battery can hurt"),
        (instance(("s", "t", [0, 5, 6], [1, 2, 0]), spill=True), "both rises and falls"),
    ],
)
def test_it_says_why_the_guarantee_is_lost(case, reason):
    [warning] = fptas(case).warnings
    assert "guarantee is lost" in warning
    assert reason in warning


@pytest.mark.parametrize("epsilon", [1e-6, 1e-12, 5e-324])
def test_a_tiny_epsilon_is_refused_with_an_estimate(epsilon):
    with pytest.raises(InputError, match=r"would need an estimated .* steps.*larger epsilon"):
        fptas(FIGURE_1B, epsilon=epsilon)
