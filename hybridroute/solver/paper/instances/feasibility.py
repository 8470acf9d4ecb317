"""The paper's Definitions 1 and 2: a path of edges and α, and when it is feasible."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.errors import InputError, NoRouteError
from hybridroute.solver.paper.instances.instance import Instance
from hybridroute.solver.paper.instances.parsing import InstanceLike, load_instance

# The share of the charges' size by which rounding may carry a charge past a bound.
BOUND_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Step:
    """One use of an edge: its index, the strategy, the fuel burnt on it and the charge after it."""

    edge: int
    alpha: float
    fuel: float
    charge: float


@dataclass(frozen=True)
class FeasiblePath:
    """A path from source to target that keeps the charge within bounds, and its total fuel."""

    fuel: float
    path: tuple[Step, ...]


def replay(
    instance: InstanceLike, edges: Sequence[int] | Ints, alphas: Sequence[float] | Floats
) -> FeasiblePath:
    """Drive the edges with these α. Raises NoRouteError where the charge leaves its bounds."""
    instance = load_instance(instance)
    edges = check_path(instance, edges)
    if len(alphas) != len(edges) or not all(0 <= alpha <= 1 for alpha in alphas):
        raise InputError(f"Give one α from 0 to 1 for each of the {len(edges)} edges.")
    curves, capacity = instance.curves, instance.capacity
    slack = BOUND_TOLERANCE * instance.charge_scale
    charge = instance.initial
    steps: list[Step] = []
    for edge, alpha in zip(edges.tolist(), map(float, alphas), strict=True):
        corners = slice(curves.first[edge], curves.first[edge + 1])
        fuel = float(np.interp(alpha, curves.alpha[corners], curves.fuel[corners]))
        charge -= float(np.interp(alpha, curves.alpha[corners], curves.battery[corners]))
        if instance.spill:
            charge = min(charge, capacity)
        if not -slack <= charge <= capacity + slack:
            raise NoRouteError(
                f"Step {len(steps)} (edge {edge}) leaves a charge of {charge:.10g}, "
                f"outside 0 to {capacity:.10g}."
            )
        steps.append(Step(edge, alpha, max(0.0, fuel), min(max(0.0, charge), capacity)))
    if charge < instance.final - slack:
        raise NoRouteError(
            f"The path ends with a charge of {charge:.10g}, below the final {instance.final:.10g}."
        )
    return FeasiblePath(math.fsum(step.fuel for step in steps), tuple(steps))


def check_path(instance: Instance, edges: Sequence[int] | Ints) -> Ints:
    """The edges as an array, if they fit head to tail from source to target."""
    node = instance.source
    for position, edge in enumerate(edges):
        if not isinstance(edge, int | np.integer) or not 0 <= edge < len(instance.tail):
            raise InputError(f"Step {position} of the path is {edge!r}, not the index of an edge.")
        if instance.tail[edge] != node:
            raise InputError(
                f"Step {position} of the path (edge {edge}) does not start at "
                f"{instance.nodes[node]!r}."
            )
        node = instance.head[edge]
    if node != instance.target:
        raise InputError(f"The path ends at {instance.nodes[node]!r}, not at the target.")
    return np.array(edges, dtype=np.int64)


def infeasible(instance: Instance) -> NoRouteError:
    """The error for an instance that is proved to have no feasible path."""
    source, target = instance.nodes[instance.source], instance.nodes[instance.target]
    return NoRouteError(
        f"The instance is infeasible: no path from {source!r} to {target!r} keeps the charge "
        f"within 0 to {instance.capacity:g} and arrives with at least {instance.final:g}. "
        "Check the edges' directions, `capacity`, `initial`, `final` and `spill`."
    )
