import math
from dataclasses import asdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybridroute import InputError
from hybridroute.solver import load_instance
from hybridroute.solver.paper.methods import propagation
from tests.solver import cases, naive


@settings(max_examples=60)
@given(case=cases.instances("holding"), unit=st.sampled_from([0.07, 0.9, 4.0]))
def test_rounding_costs_under_one_unit_on_each_edge(case, unit):
    optimum = naive.optimum(case)
    found = propagation.propagate(load_instance(case), unit, top=2000)
    assert (found is None) == (optimum is None)
    if found:
        path, units = found
        assert optimum - 1e-9 <= naive.replay(case, map(asdict, path.path)) <= units * unit + 1e-9
        if naive.meets_condition_ii(case) and case["final"] <= case["initial"]:
            assert units <= optimum / unit + int(case["target"][1:]) + 1e-9


def test_endless_laps_end_at_the_limit_on_memory(monkeypatch):
    monkeypatch.setattr(propagation, "MAX_BYTES", 1e6)
    case = cases.instance(("s", "s", [1], [-1e-9]), ("s", "t", [0], [1]))
    with pytest.raises(InputError, match="gains very little charge on each lap"):
        propagation.propagate(load_instance(case), math.inf, top=0)
