"""The optimum of an instance, by the same search that routes cars."""

import contextlib
import math
from dataclasses import replace
from typing import NamedTuple

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.errors import InputError, NoRouteError
from hybridroute.solver.paper.cycles.conditions import check_conditions
from hybridroute.solver.paper.instances.feasibility import FeasiblePath, infeasible, replay
from hybridroute.solver.paper.instances.instance import Instance
from hybridroute.solver.paper.instances.parsing import InstanceLike, load_instance
from hybridroute.solver.paper.methods.solution import Solution
from hybridroute.solver.paper.methods.translation import translate
from hybridroute.solver.path import best_battery_use
from hybridroute.solver.search import Effort, Round

_FEW_LABELS = 100_000
_PROVED = 1e-7


class _Found(NamedTuple):
    edges: Ints
    alphas: Floats
    lower_bound: float


def exact(instance: InstanceLike) -> Solution:
    """A path of least fuel, with as many cycles as that takes. Raises NoRouteError if none exists.

    The problem is NP-hard. If the search reaches its limit on memory or time, the answer is the
    best path so far, with a warning and a `lower_bound` below its fuel.
    """
    instance = load_instance(instance)
    conditions = check_conditions(instance)
    best, lower_bound = _optimum(instance)
    warnings = []
    if best.fuel - lower_bound > _PROVED * best.fuel + 1e-12 * instance.curves.fuel.max(initial=0):
        warnings.append(
            "The search reached its limit before it proved this path the best. "
            f"The optimum lies between {max(0.0, lower_bound):.9g} and {best.fuel:.9g}."
        )
    lower_bound = min(max(0.0, lower_bound), best.fuel)
    return Solution(best.fuel, best.path, lower_bound, "exact", conditions, tuple(warnings))


def _optimum(instance: Instance) -> tuple[FeasiblePath, float]:
    # Spill only adds paths, and lets labels beat each other far sooner. So that search comes first,
    # and settles the strict instance too unless its answer overflows the battery.
    found = _search(_with_spill(instance), instance)
    with contextlib.suppress(NoRouteError):
        return replay(instance, found.edges, found.alphas), found.lower_bound
    found = _search(instance, instance)
    try:
        return replay(instance, found.edges, found.alphas), found.lower_bound
    except NoRouteError as error:
        raise InputError(
            "The instance's numbers differ too much in size for double precision: the best path "
            f"fails its replay. {error} Bring the largest battery values nearer the others."
        ) from error


def _with_spill(instance: Instance) -> Instance:
    """The instance with spill, and with no more battery than a path could ever draw on.

    The search's tolerance is a share of the capacity, so a stand-in for infinity would blunt it.
    """
    curves = instance.curves
    enough = instance.final + float(curves.most(curves.battery).clip(min=0).sum())
    capacity, initial = min(instance.capacity, enough), min(instance.initial, enough)
    return replace(instance, capacity=capacity, initial=initial, spill=True)


def _search(instance: Instance, original: Instance) -> _Found:
    translation = translate(instance)
    problem, most = translation.problem, translation.max_labels
    effort = Effort((Round(0.0, min(_FEW_LABELS, most)), Round(0.0, most)))
    best, lower_bound, _ = translation.search().best_path(effort)
    if lower_bound == math.inf:
        raise infeasible(original)
    if best is None:
        raise InputError(
            f"The exact search reached its limit of {most:,} labels before it found a feasible "
            "path or proved that there is none. Try the expanded method."
        )
    plan = best_battery_use(problem.curves.take(best.arcs), problem.battery)
    alphas = translation.arcs.alphas(translation.usable[best.arcs], plan.use)
    return _Found(translation.edges(best.arcs), alphas, lower_bound)
