import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybridroute import InputError
from hybridroute.solver import condition_i, condition_ii, conservative, pareto_front, solve
from tests.solver import cases, naive
from tests.solver.cases import FIGURE_1A, FIGURE_1B, instance


def lap(case, cycle):
    """The fuel and battery of a cycle from its edges and α, after asserting that it closes."""
    edges = [case["edges"][edge] for edge in cycle.edges]
    assert [edge["to"] for edge in edges] == [edge["from"] for edge in edges[1:] + edges[:1]]
    return [
        float(sum(map(naive.value_at, [edge[key] for edge in edges], cycle.alphas)))
        for key in ("fuel", "battery")
    ]


@pytest.mark.parametrize("kind", cases.CURVES)
@settings(max_examples=50)
@given(data=st.data(), units=cases.UNITS)
def test_the_checks_equal_enumeration_and_show_a_real_cycle(kind, data, units):
    case = data.draw(cases.any_instances(kind))
    rescaled = cases.scaled(case, **units)
    holds_charge = all(min(e["battery"]) <= 0 <= max(e["battery"]) for e in case["edges"])
    assert condition_i(rescaled).holds == holds_charge

    check = conservative(rescaled)
    assert check.holds == naive.is_conservative(case)
    if not check:
        assert max(lap(case, check.cycle)) <= 1e-9

    check = condition_ii(rescaled)
    assert check.holds == naive.meets_condition_ii(case)
    if not check:
        fuel, battery = lap(case, check.cycle)
        assert battery < 0
        assert fuel / -battery <= naive.steepest_rate(case) + 1e-9


def test_the_papers_figures_fail_the_conditions_that_it_says_they_fail():
    assert condition_i(FIGURE_1A).edge == 1
    assert condition_i(FIGURE_1B)
    cycle = condition_ii(FIGURE_1B).cycle
    assert (cycle.edges, cycle.alphas, cycle.fuel, cycle.battery) == ((2,), (1,), 3, -1.2)


@pytest.mark.parametrize(("loop_fuel", "holds"), [(0.3, False), (0.3 + 1e-6, True)])
def test_a_cycle_that_only_breaks_even_fails_condition_ii(loop_fuel, holds):
    case = instance(("s", "t", [0, 3], [1, 0]), ("s", "s", [loop_fuel], [-0.1]))
    assert condition_ii(case).holds == holds


def test_an_all_electric_cycle_meets_condition_ii():
    assert condition_ii(instance(("s", "t", [0, 3], [1, 0]), ("t", "s", [0, 3], [1, 0])))


@pytest.mark.parametrize("method", ["exact", "expanded", "fptas", "front"])
def test_free_energy_is_refused_with_its_cycle(method):
    case = instance(("s", "t", [0, 1], [1, 0]), ("t", "s", [0], [-1.5]))
    with pytest.raises(InputError, match=r"edges 0 \(α = 0\), 1 .* 0\.5 charge.*'s' -> 't' -> 's'"):
        pareto_front(case) if method == "front" else solve(case, method)


def test_a_cycle_that_costs_nothing_but_for_rounding_is_reported_and_solved():
    case = instance(("s", "v", [0], [-0.1]), ("v", "t", [0], [-0.2]), ("t", "s", [0], [0.3]))
    solution = solve(case)
    assert solution.conditions.conservative.cycle.edges == (0, 1, 2)
    assert solution.fuel == 0
