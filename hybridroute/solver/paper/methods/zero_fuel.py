"""The paper's Corollary 9: whether the target can be reached on the battery alone."""

from dataclasses import replace

import numpy as np

from hybridroute.errors import NoRouteError
from hybridroute.solver.paper.cycles.conditions import refuse_free_energy
from hybridroute.solver.paper.instances.feasibility import FeasiblePath
from hybridroute.solver.paper.instances.instance import ROUNDING
from hybridroute.solver.paper.instances.parsing import InstanceLike, load_instance
from hybridroute.solver.paper.methods.exact import exact
from hybridroute.solver.paper.methods.propagation import propagate


def zero_fuel_path(instance: InstanceLike) -> FeasiblePath | None:
    """A feasible path that burns no fuel, or None if there is none.

    Bellman-Ford on the highest charge at each node decides this in polynomial time, unless the
    strict bound bars every path that it finds. Then a lower charge may pass where a higher one
    overflows, the question is as hard as subset sum, and the exact search answers it.
    """
    instance = load_instance(instance)
    refuse_free_energy(instance)
    if found := propagate(instance, unit=1.0, top=0):
        return found[0]
    if instance.spill or not propagate(replace(instance, spill=True), unit=1.0, top=0):
        return None
    try:
        best = exact(instance)
    except NoRouteError:
        return None
    curves = instance.curves
    sizes = curves.most(curves.fuel)[[step.edge for step in best.path]]
    burnt = np.array([step.fuel for step in best.path]) > ROUNDING * sizes
    return None if burnt.any() else FeasiblePath(best.fuel, best.path)
