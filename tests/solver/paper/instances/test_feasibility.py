import math

import pytest

from hybridroute import InputError, NoRouteError
from hybridroute.solver import replay
from tests.solver.cases import FIGURE_1A, FIGURE_1B, instance


def test_the_loop_of_figure_1a_gives_a_charge_of_one():
    driven = replay(FIGURE_1A, [0, 2, 1], [1, 1, 0])
    assert [step.charge for step in driven.path] == [0, 1, 0]
    assert driven.fuel == 2


def test_lists_of_different_lengths_are_each_evenly_spaced():
    case = instance(("s", "t", [0, 1, 5], [3, 2, 1, -3]), initial=2)
    [step] = replay(case, [0], [0.75]).path
    assert (step.fuel, step.charge) == pytest.approx((3, 2))


def test_only_spill_lets_a_full_battery_shed_charge():
    case = instance(("s", "t", [0], [-2]), initial=4)
    assert replay(case | {"spill": True}, [0], [0]).path[0].charge == 5
    with pytest.raises(NoRouteError, match="charge of 6, outside 0 to 5"):
        replay(case, [0], [0])


def test_an_empty_battery_and_a_short_arrival_are_infeasible():
    with pytest.raises(NoRouteError, match=r"Step 1 \(edge 1\)"):
        replay(FIGURE_1B, [0, 1], [1, 0.999999])
    with pytest.raises(NoRouteError, match="below the final 1"):
        replay(FIGURE_1B | {"final": 1}, [0, 1], [1, 1])


@pytest.mark.parametrize(
    ("edges", "alphas", "message"),
    [
        ([1], [1], "does not start at 's'"),
        ([0], [1], "ends at 'v'"),
        ([0, -2], [1, 1], "not the index of an edge"),
        ([0, 1], [1], "one α"),
        ([0, 1], [1, math.nan], "one α"),
    ],
)
def test_what_is_not_a_path_is_bad_input(edges, alphas, message):
    with pytest.raises(InputError, match=message):
        replay(FIGURE_1B, edges, alphas)
