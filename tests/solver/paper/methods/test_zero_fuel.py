from dataclasses import asdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybridroute.solver import zero_fuel_path
from tests.solver import cases, naive
from tests.solver.cases import FIGURE_1B, instance


@pytest.mark.parametrize("kind", ["idle", "holding"])
@settings(max_examples=60)
@given(data=st.data(), units=cases.UNITS)
def test_it_finds_a_path_exactly_when_the_optimum_is_zero(kind, data, units):
    case = data.draw(cases.instances(kind))
    rescaled = cases.scaled(case, **units)
    found = zero_fuel_path(rescaled)
    assert (found is not None) == (naive.optimum(case) == 0)
    if found:
        assert naive.replay(rescaled, map(asdict, found.path)) <= 1e-9 * units["fuel"]


def test_just_enough_charge_is_enough():
    assert zero_fuel_path(FIGURE_1B | {"initial": 3.3}).fuel == 0
    assert zero_fuel_path(FIGURE_1B | {"initial": 3.299}) is None


def test_it_takes_the_lower_charge_where_the_higher_would_overflow():
    case = instance(("s", "v", [0], [1]), ("s", "v", [0], [3]), ("v", "t", [0], [-2]), initial=5)
    assert [step.edge for step in zero_fuel_path(case).path] == [1, 2]
