"""The paper's Section 6: a fully polynomial-time approximation scheme by rounding and scaling."""

import contextlib
import math
from dataclasses import replace

import numpy as np

from hybridroute.errors import NoRouteError
from hybridroute.solver.paper.cycles.bellman_ford import bellman_ford
from hybridroute.solver.paper.cycles.conditions import (
    check_conditions,
    more_charge_never_hurts,
    why_unguaranteed,
)
from hybridroute.solver.paper.instances.feasibility import FeasiblePath, infeasible
from hybridroute.solver.paper.instances.instance import Instance
from hybridroute.solver.paper.instances.limits import check_epsilon, check_size
from hybridroute.solver.paper.instances.parsing import InstanceLike, load_instance
from hybridroute.solver.paper.methods.expanded import expanded
from hybridroute.solver.paper.methods.fixed_path import best_alphas
from hybridroute.solver.paper.methods.propagation import propagate, propagation_size
from hybridroute.solver.paper.methods.relaxation import corridor, relax
from hybridroute.solver.paper.methods.solution import Solution

# The search for the optimum's size rounds this coarsely, and stops at a ratio of 2 between its
# bounds. Each geometric step takes that ratio from r to at most (1 + _COARSE)·√r.
_COARSE = 0.25
_CLOSE_ENOUGH = 2
_BOUND_ROUNDING = 2e-6  # the most by which rounding is taken to raise the first lower bound


def fptas(instance: InstanceLike, *, epsilon: float = 0.1) -> Solution:
    """A path of at most 1 + ε times the least fuel, in time polynomial in the input and 1/ε.

    Where the cycle prevention conditions fail, the path is still feasible, and `warnings` says
    that the guarantee is lost.
    """
    instance, epsilon = load_instance(instance), check_epsilon(epsilon)
    conditions = check_conditions(instance)
    warnings = why_unguaranteed(instance, conditions)
    relaxation = relax(instance)
    best, lower = _first_path(instance), relaxation.lower_bound
    if best.fuel * (1 + _BOUND_ROUNDING) > (1 + epsilon) * lower:
        edges = corridor(instance, relaxation, best.fuel)
        found, searched_lower = _round_and_scale(
            instance.subgraph(edges), lower, best.fuel, epsilon
        )
        if found and found.fuel < best.fuel:
            steps = tuple(replace(step, edge=int(edges[step.edge])) for step in found.path)
            best = FeasiblePath(found.fuel, steps)
        lower = lower if warnings else searched_lower
    return Solution(best.fuel, best.path, min(lower, best.fuel), "fptas", conditions, warnings)


def _round_and_scale(
    instance: Instance, lower: float, upper: float, epsilon: float
) -> tuple[FeasiblePath | None, float]:
    """The best path found between the paper's bounds μ and M on the optimum, and a better μ."""
    hops = max(len(instance.nodes) - 1, 1)

    def check(unit: float, top: float) -> None:
        memory_bytes, steps = propagation_size(instance, unit, top)
        check_size(
            f"The FPTAS with ε = {epsilon:g} on {len(instance.nodes):,} nodes",
            "Try a larger epsilon, or the exact method.",
            memory_bytes=memory_bytes,
            steps=steps,
        )

    def attempt(unit: float, most_fuel: float) -> tuple[FeasiblePath, int] | None:
        top = most_fuel / unit + hops
        check(unit, top)
        return propagate(instance, unit, math.ceil(top))

    # The last run is at least this large, so a hopeless request need not wait for the search.
    check(min(epsilon, 1) * upper / hops, hops / epsilon)
    best = None
    while upper > _CLOSE_ENOUGH * lower:
        guess = math.sqrt(lower * upper) if lower > 0 else upper / 2
        if found := attempt(_COARSE * guess / hops, guess):
            best, upper = found[0], found[0].fuel
        else:
            lower = guess
    if upper == 0:
        return best, 0.0
    unit = min(epsilon, 1) * lower / hops
    if found := attempt(unit, upper):
        path, units = found
        best = path if path.fuel < upper else best
        lower = max(lower, (units - hops) * unit)
    return best, lower


def _first_path(instance: Instance) -> FeasiblePath:
    """The path behind the first upper bound M."""
    if free := propagate(instance, unit=1.0, top=0):
        return free[0]
    edges = _shortest_path_holding_charge(instance)
    if edges is not None:
        with contextlib.suppress(NoRouteError):
            return best_alphas(instance, edges)
    # Without condition I that path need not exist, so take any, whatever its fuel.
    if found := propagate(instance, unit=math.inf, top=0):
        return found[0]
    if more_charge_never_hurts(instance):
        raise infeasible(instance)
    return expanded(instance)  # it keeps the lower charges too, which may pass where these overflow


def _shortest_path_holding_charge(instance: Instance) -> list[int] | None:
    """The edges of the path of least fuel at α⁰, where no edge draws on the battery."""
    pieces = instance.pieces
    least, most = pieces.battery.T
    share = np.where(
        pieces.upright, pieces.saving > 0, -least / np.where(pieces.upright, 1, pieces.width)
    )
    fuel = pieces.fuel[:, 0] - share.clip(0, 1) * pieces.saving
    holds = (least <= 0) & ((most >= 0) | instance.spill)
    weight = np.full(len(instance.tail), np.inf)
    np.minimum.at(weight, pieces.edge[holds], fuel[holds].clip(min=0))
    tree = bellman_ford(instance.head, instance.tail, weight, len(instance.nodes), instance.target)
    if tree.distance[instance.source] == np.inf:
        return None
    edges, node = [], instance.source
    while node != instance.target:
        edges.append(int(tree.entered_by[node]))
        node = instance.head[edges[-1]]
    return edges
