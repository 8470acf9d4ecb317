import re

import numba
import pytest

import hybridroute as hr
from hybridroute.demo.region import DESTINATION, ORIGIN
from hybridroute.planning import legs, moves
from hybridroute.solver import bounds, labels


@pytest.mark.parametrize(
    ("kernel", "operation"),
    [
        (bounds._relax, "fadd"),
        (labels.run_labels, "fadd"),
        (moves._gather, "fmul"),
        (legs.search_forward, "fsub"),
    ],
    ids=["sweep", "labels", "curves", "landmarks"],
)
def test_the_inner_loops_vectorise(demo_network, kernel, operation):
    hr.Router(demo_network).route(ORIGIN, DESTINATION)
    # Code that came from the cache cannot be inspected.
    options = {key: value for key, value in kernel.targetoptions.items() if key != "nopython"}
    fresh = numba.njit(kernel.py_func, **options)
    fresh.compile(kernel.signatures[0])
    assert re.search(
        rf"{operation} <\d+ x (double|float)>", fresh.inspect_llvm(fresh.signatures[0])
    )
