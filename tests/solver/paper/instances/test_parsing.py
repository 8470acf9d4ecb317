import contextlib
import json
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybridroute import HybridRouteError, InputError
from hybridroute.solver import load_instance, solve
from hybridroute.solver.paper.instances import parsing
from tests.solver.cases import FIGURE_1B, instance


def with_edge(**changes):
    first, second, third = FIGURE_1B["edges"]
    return FIGURE_1B | {"edges": [first, second | changes, third]}


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ([], "expected `object`"),
        ({key: FIGURE_1B[key] for key in FIGURE_1B if key != "initial"}, "missing key `initial`"),
        (FIGURE_1B | {"capacity": -1}, "capacity: expected a finite number >= 0"),
        (FIGURE_1B | {"capacity": math.inf}, "capacity: "),
        (FIGURE_1B | {"capacity": "5"}, "capacity: "),
        (FIGURE_1B | {"initial": 6}, "initial: 6.0 is above the capacity"),
        (FIGURE_1B | {"final": 6}, "final: 6.0 is above the capacity"),
        (FIGURE_1B | {"spill": "no"}, "spill: "),
        (FIGURE_1B | {"Spil": True}, "unknown key 'Spil' (try 'spill')"),
        (FIGURE_1B | {"source": "S"}, "source: no edge starts or ends at 'S'"),
        (FIGURE_1B | {"target": None}, "target: "),
        (FIGURE_1B | {"edges": [3]}, "edges[0]: "),
        (with_edge(fuel=[0, -1]), "edges[1].fuel[1]: "),
        (with_edge(to="T "), "target: no edge starts or ends at 't'"),
        (with_edge(**{"from": "V "}), "edges[1].from: 'V ' occurs only here and looks like 'v'"),
        (with_edge(fuel=[]), "edges[1].fuel: "),
        (with_edge(fuel=[True]), "edges[1].fuel[0]: "),
        (with_edge(battery=[math.nan]), "edges[1].battery[0]: expected a finite number"),
        (with_edge(battery=[10**400]), "edges[1].battery[0]: "),
        (FIGURE_1B | {"edges": [{"batery": 1}]}, "edges[0]: unknown key 'batery' (try 'battery')"),
        (with_edge(fuel=lambda alpha: alpha - 1), "edges[1].fuel"),
        (with_edge(fuel=lambda alpha: 1 / alpha), "edges[1].fuel gives no number at α = 0"),
        (with_edge(fuel=lambda alpha: math.nan), "edges[1].fuel is nan"),
        (with_edge(fuel=lambda alpha: alpha > 0.3), "edges[1].fuel jumps"),
    ],
)
def test_the_field_at_fault_is_named(case, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load_instance(case)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ('{"capacity": 5,\n"edges": [', "line 2"),
        ('{"capacity": 5, "capacity": 6}', "'capacity' is given twice"),
        ("[" * 200_000, "nested too deeply"),
        ("1" * 5000, "not valid JSON"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_file_is_refused_with_the_cause(tmp_path, text, message):
    (tmp_path / "i.json").write_text(text)
    with pytest.raises(InputError, match=message):
        load_instance(tmp_path / "i.json")


def test_a_file_past_the_size_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(parsing, "MAX_BYTES", 100)
    (tmp_path / "i.json").write_text(json.dumps(FIGURE_1B))
    with pytest.raises(InputError, match="larger than the limit"):
        load_instance(tmp_path / "i.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    text = json.dumps(FIGURE_1B, indent=1).replace('"v"', '"Zürich"').replace("\n", "\r\n")
    (tmp_path / "i.json").write_bytes(text.encode(encoding))
    assert load_instance(tmp_path / "i.json").nodes == ("s", "Zürich", "t")


def test_numpy_values_tuples_bare_constants_and_numbered_nodes_are_understood():
    case = instance(
        (np.int64(1), 2, np.array([0, 4]), (np.float32(2), 0)),
        ("2", 3, 1.5, 0),
        initial=np.float64(1),
        source=1,
        target=3,
    )
    assert solve(case).fuel == pytest.approx(3.5)
    assert isinstance(case["edges"][0]["fuel"], np.ndarray)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4])
@pytest.mark.parametrize(
    "function", [math.sqrt, lambda a: abs(a - 0.3), lambda a: math.sin(8 * math.pi * a) ** 2]
)
def test_a_function_is_followed_within_the_tolerance(function, tolerance):
    curves = load_instance(instance(("s", "t", function, [1, 0])), tolerance=tolerance).curves
    alphas = np.linspace(0, 1, 5001)
    error = np.interp(alphas, curves.alpha, curves.fuel) - [function(a) for a in alphas]
    assert np.abs(error).max() <= 1.05 * tolerance


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters(), max_size=4),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner, max_size=2)
    ),
    max_leaves=4,
)


@settings(max_examples=200)
@given(
    key=st.sampled_from([*FIGURE_1B, "final", "spill", "from", "to", "fuel", "battery"])
    | st.text(),
    value=JSON | st.lists(st.floats(), max_size=3),
)
def test_any_value_in_any_field_is_read_or_refused(key, value):
    case = with_edge(**{key: value}) if key in FIGURE_1B["edges"][0] else FIGURE_1B | {key: value}
    with contextlib.suppress(HybridRouteError):
        loaded = load_instance(case)
        assert 0 <= loaded.initial <= loaded.capacity < math.inf
        assert (loaded.curves.fuel >= 0).all()
        assert np.isfinite(loaded.pieces.rate).all()


def test_comments_and_other_keys_are_ignored():
    extra = with_edge(name="Main Street") | {"comment": ["one", "two"], "nodes": {}, "author": "x"}
    assert solve(extra).fuel == solve(with_edge()).fuel
