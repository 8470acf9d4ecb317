"""Small instances, written out or drawn by hypothesis, that the oracles in naive.py can solve."""

import itertools

from hypothesis import strategies as st

from tests.solver import naive


def instance(*edges, capacity=5, initial=0, **others):
    """An instance from s to t, whose edges are given as (from, to, fuel, battery)."""
    rows = [dict(zip(("from", "to", "fuel", "battery"), edge, strict=True)) for edge in edges]
    ends = {"source": "s", "target": "t"}
    return {"capacity": capacity, "initial": initial, **ends, "edges": rows, **others}


FIGURE_1A = instance(
    ("s", "v", [0, 1], [1, 0]), ("v", "t", [0, 1], [1, 0.5]), ("v", "v", [0, 1], [1, -1])
)
FIGURE_1B = instance(
    ("s", "v", [0, 1], [0.3, 0]), ("v", "t", [0, 9], [3, 0]), ("v", "v", [0, 3], [0.8, -1.2])
)


def scaled(case, *, fuel, battery):
    """The same instance in other units."""
    edges = [
        edge
        | {"fuel": [value * fuel for value in edge["fuel"]]}
        | {"battery": [value * battery for value in edge["battery"]]}
        for edge in case["edges"]
    ]
    charges = {key: case.get(key, 0) * battery for key in ("capacity", "initial", "final")}
    return case | charges | {"edges": edges}


@st.composite
def _falling(draw, *, convex, through_zero=False):
    """Battery use falls and fuel rises with α, as in the paper."""
    widths = draw(st.lists(st.integers(1, 3), min_size=1, max_size=3))
    rates = [draw(st.integers(0, 6)) for _ in widths]
    costs = [w * r for w, r in zip(widths, sorted(rates) if convex else rates, strict=True)]
    most = draw(st.integers(0, sum(widths)) if through_zero else st.integers(-2, 6))
    fuel = itertools.accumulate(costs, initial=draw(st.integers(0, 3)))
    return list(fuel), [most - used for used in itertools.accumulate(widths, initial=0)]


def _values(low, high, most):
    return st.lists(st.integers(low, high), min_size=1, max_size=most)


CURVES = {
    "constant": st.tuples(_values(0, 9, 1), _values(-3, 4, 1)),
    "convex": _falling(convex=True),
    "nonconvex": _falling(convex=False),
    "holding": _falling(convex=False, through_zero=True),  # meets condition I
    "wild": st.tuples(_values(0, 9, 3), _values(-4, 4, 4)),  # zigzags, steps, unequal lengths
    "idle": st.tuples(_values(0, 1, 2), _values(-1, 1, 2)),  # ties, and cycles that cost nothing
}


@st.composite
def any_instances(draw, kind, *, spill=None):
    """A chain from source to target plus any other edges, with curves of one kind in CURVES."""
    nodes = draw(st.integers(1, 5))
    node = st.integers(0, nodes - 1)
    pairs = list(itertools.pairwise(range(nodes)))
    pairs += draw(st.lists(st.tuples(node, node), min_size=nodes == 1, max_size=6))
    capacity = draw(st.integers(0, 8))
    return instance(
        *[(f"n{tail}", f"n{head}", *draw(CURVES[kind])) for tail, head in pairs],
        capacity=capacity,
        initial=draw(st.integers(0, capacity)),
        final=draw(st.just(0) | st.integers(0, capacity)),
        source="n0",
        target=f"n{nodes - 1}",
        spill=draw(st.booleans()) if spill is None else spill,
    )


def instances(kind, *, spill=None):
    """The same, without those that a solver refuses because a cycle makes free energy."""
    return any_instances(kind, spill=spill).filter(lambda case: not naive.makes_free_energy(case))


# Keyword arguments for `scaled`. None is a power of two, so all but the first bring rounding.
UNITS = st.sampled_from(
    [
        {"fuel": 1, "battery": 1},
        {"fuel": 0.1, "battery": 0.7},
        {"fuel": 1e-9 / 3, "battery": 1e11 / 7},
        {"fuel": 1e13 / 3, "battery": 1e-9 / 7},
    ]
)
