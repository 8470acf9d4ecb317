"""The paper's problem (P) with convex curves, in the form that the search reads."""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.solver.curves import Battery, Curves


class Problem(NamedTuple):
    """A directed graph with one curve for each arc, in any order. Integers are int32."""

    tail: Ints
    head: Ints
    curves: Curves
    battery: Battery
    node_count: int
    source: int
    target: int
    # Fuel values this close count as equal. Only cycles that cost nothing need it above zero.
    rounding: float = 0.0


class Roadmap(NamedTuple):
    """What a problem on real roads knows besides."""

    duration: Floats  # of each arc
    time_to_go: Floats  # from each node, on the fastest way to the target
    site: Ints  # of each node; a path that comes to a site twice has a loop
    # These two only order the work. At the rate with the index `guide`, no arc should cost less
    # than the rise in `potential` along it.
    potential: Floats
    guide: int


def blank_roadmap(problem: Problem) -> Roadmap:
    """For a problem in which nothing takes time."""
    return Roadmap(
        duration=np.zeros(len(problem.tail)),
        time_to_go=np.zeros(problem.node_count),
        site=np.arange(problem.node_count, dtype=np.int32),
        potential=np.zeros(problem.node_count),
        guide=int(np.searchsorted(problem.curves.rates, 0.0)),
    )
