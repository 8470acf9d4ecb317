import itertools
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybridroute import InputError, NoRouteError
from hybridroute.solver import pareto_front
from tests.solver import cases, naive
from tests.solver.cases import FIGURE_1B, instance


def corners(front):
    return [pytest.approx((*each.fuel, *each.charge), abs=1e-9) for each in front.segments]


def test_figure_2a_has_a_point_and_a_segment_for_each_number_of_loops():
    front = pareto_front(FIGURE_1B, "v", budget=13)
    assert corners(front) == [
        (1, 1, 0, 0),
        (2.2, 4, 0, 1.2),
        (5.2, 7, 1.2, 2.4),
        (8.2, 10, 2.4, 3.6),
        (11.2, 13, 3.6, 4.8),
    ]
    assert [each.edges.count(2) for each in front.segments] == [0, 1, 2, 3, 4]


def test_figure_2b_reaches_more_charge_than_the_paper_draws():
    front = pareto_front(FIGURE_1B, budget=15)
    assert [front.fuel_for(charge) for charge in (0, 0.2, 0.6)] == pytest.approx([8.8, 9.4, 10])
    top = front.segments[-1]
    assert (top.fuel[1], top.charge[1], top.edges.count(2)) == pytest.approx((15, 37 / 15, 4))
    assert front.fuel_for(2.5) == math.inf


def test_two_paths_that_cross_each_keep_their_better_part():
    front = pareto_front(instance(("s", "t", [0, 4], [0, -2]), ("s", "t", [1, 3], [0, -2])))
    assert corners(front) == [(0, 2, 0, 1), (2, 3, 1, 2)]
    assert [each.edges for each in front.segments] == [(0,), (1,)]


@pytest.mark.parametrize("kind", ["constant", "nonconvex", "wild", "idle"])
@settings(max_examples=40)
@given(data=st.data(), units=cases.UNITS, budget=st.sampled_from([math.inf, 0, 6]))
def test_it_equals_exhaustive_search_at_any_node(kind, data, units, budget):
    case = data.draw(cases.instances(kind))
    node = data.draw(st.sampled_from([edge["to"] for edge in case["edges"]]))
    reached = {b: f for (v, b), f in naive.least_fuel(case).items() if v == node and f <= budget}
    arguments = cases.scaled(case, **units), node
    if not reached:
        with pytest.raises(NoRouteError):
            pareto_front(*arguments, budget=budget * units["fuel"])
        return
    front = pareto_front(*arguments, budget=budget * units["fuel"])
    for charge in range(case["capacity"] + 1):
        least = min((float(f) for b, f in reached.items() if b >= charge), default=math.inf)
        found = front.fuel_for(charge * units["battery"]) / units["fuel"]
        assert found == pytest.approx(least, abs=1e-6)
    for lower, upper in itertools.pairwise(front.segments):
        assert lower.fuel[1] <= upper.fuel[0] + 1e-7 * units["fuel"]
        assert lower.charge[1] <= upper.charge[0] + 1e-7 * units["battery"]


@pytest.mark.parametrize(
    ("node", "budget", "message"), [("x", None, "'x'"), ("v", -1, "budget"), ("v", math.nan, "nan")]
)
def test_an_unknown_node_or_a_senseless_budget_is_bad_input(node, budget, message):
    with pytest.raises(InputError, match=message):
        pareto_front(FIGURE_1B, node, budget=budget)
