import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybridroute import NoRouteError
from hybridroute.solver import best_alphas
from tests.solver import cases, naive
from tests.solver.cases import FIGURE_1B


@pytest.mark.parametrize(
    ("edges", "fuel", "last_alpha"),
    [([0, 1], 10, 1), ([0, 2, 1], 9.4, 0.6), ([0, 2, 2, 1], 8.8, 0.2)],
)
def test_the_paths_of_figure_1b_cost_what_the_paper_says(edges, fuel, last_alpha):
    best = best_alphas(FIGURE_1B, edges)
    assert (best.fuel, best.path[-1].alpha) == pytest.approx((fuel, last_alpha))


@pytest.mark.parametrize("kind", ["convex", "nonconvex", "wild"])
@settings(max_examples=30)
@given(data=st.data(), units=cases.UNITS)
def test_it_equals_exhaustive_search_on_a_chain(kind, data, units):
    case = data.draw(cases.any_instances(kind).filter(lambda case: case["target"] != "n0"))
    chain = case | {"edges": case["edges"][: int(case["target"][1:])]}
    optimum, edges = naive.optimum(chain), range(len(chain["edges"]))
    if optimum is None:
        with pytest.raises(NoRouteError):
            best_alphas(cases.scaled(case, **units), edges)
    else:
        fuel = best_alphas(cases.scaled(case, **units), edges).fuel
        assert fuel / units["fuel"] == pytest.approx(optimum, abs=1e-7)
