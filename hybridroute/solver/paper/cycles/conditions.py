"""Conservative consumption functions, and the cycle prevention conditions I and II."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute.errors import InputError
from hybridroute.solver.paper.cycles.bellman_ford import bellman_ford
from hybridroute.solver.paper.instances.instance import ROUNDING, Instance
from hybridroute.solver.paper.instances.parsing import InstanceLike, load_instance

_TIGHT = 1e-10
_EDGES_SHOWN = 20


@dataclass(frozen=True)
class Cycle:
    """Edges that lead back to their start, an α for each, and the totals of one lap."""

    edges: tuple[int, ...]
    alphas: tuple[float, ...]
    fuel: float
    battery: float

    def __str__(self) -> str:
        steps = [f"{e} (α = {a:.4g})" for e, a in zip(self.edges, self.alphas, strict=True)]
        more = f" and {len(steps) - _EDGES_SHOWN} more" if len(steps) > _EDGES_SHOWN else ""
        return (
            f"the cycle of edge{'s' * (len(steps) > 1)} {', '.join(steps[:_EDGES_SHOWN])}{more} "
            f"burns {self.fuel:.6g} fuel and gains {0 - self.battery:.6g} charge"
        )


@dataclass(frozen=True)
class Check:
    """Whether a condition holds, and if not, the edge or the cycle that breaks it."""

    holds: bool
    edge: int | None = None
    cycle: Cycle | None = None

    def __bool__(self) -> bool:
        return self.holds


@dataclass(frozen=True)
class Conditions:
    """The paper's three conditions on one instance."""

    conservative: Check
    condition_i: Check
    condition_ii: Check

    def to_dict(self) -> dict[str, Any]:
        """The checks as plain JSON values."""
        return asdict(
            self,
            dict_factory=lambda pairs: {k: list(v) if type(v) is tuple else v for k, v in pairs},
        )


def conservative(instance: InstanceLike) -> Check:
    """Whether every cycle, with any α, uses some fuel or some battery in total (Section 3)."""
    instance = load_instance(instance)
    corners, battery = _fuel_free_corners(instance)
    cycle = _find_cycle(instance, corners, battery, np.abs(battery), zero=np.isfinite(battery))
    return Check(cycle is None, cycle=cycle)


def condition_i(instance: InstanceLike) -> Check:
    """Whether every edge has an α that leaves the charge as it is (Remark 3)."""
    curves = load_instance(instance).curves
    slack = ROUNDING * curves.most(np.abs(curves.battery))
    fails = (curves.least(curves.battery) > slack) | (curves.most(curves.battery) < -slack)
    return Check(False, edge=int(fails.argmax())) if fails.any() else Check(True)


def condition_ii(instance: InstanceLike) -> Check:
    """Whether every cycle that gains charge pays more for it than any edge saves (Theorem 5).

    With λ the steepest exchange rate, a charging cycle breaks the inequality exactly when its sum
    of fuel + λ·battery is not positive. Each edge can make its own term least, so one search for
    such a cycle decides it. The theorem also assumes condition I, which is not checked here.
    """
    instance = load_instance(instance)
    curves, rate = instance.curves, steepest_rate(instance)
    if rate == 0:
        cycle = free_energy_cycle(instance)
    elif rate == math.inf:
        corners = curves.cheapest(curves.battery)
        battery = curves.battery[corners]
        cycle = _find_cycle(instance, corners, battery, np.abs(battery))
    else:
        weight = curves.fuel + rate * curves.battery
        size = curves.fuel + rate * np.abs(curves.battery)
        # A sum of zero gains charge only if it burns fuel, so of equal corners take the dearest.
        tied = weight - ROUNDING * size <= curves.each_corner(
            curves.least(weight + ROUNDING * size)
        )
        corners = curves.cheapest(np.where(tied, -curves.fuel, np.inf))
        burns = curves.fuel[corners] > 0
        cycle = _find_cycle(instance, corners, weight[corners], size[corners], zero=burns)
    return Check(cycle is None, cycle=cycle)


def check_conditions(instance: Instance) -> Conditions:
    """All three checks, after refusing an instance in which a cycle makes free energy."""
    refuse_free_energy(instance)
    return Conditions(conservative(instance), condition_i(instance), condition_ii(instance))


def refuse_free_energy(instance: Instance) -> None:
    """Raise InputError, with the cycle, if one gains charge without burning fuel."""
    if cycle := free_energy_cycle(instance):
        names = [repr(instance.nodes[instance.tail[edge]]) for edge in cycle.edges]
        shown = names if len(names) <= _EDGES_SHOWN else [*names[:_EDGES_SHOWN], "..."]
        raise InputError(
            f"The instance is not conservative: {cycle}, which is free energy "
            f"({' -> '.join([*shown, names[0]])}). Raise the fuel or the battery use of an edge."
        )


def free_energy_cycle(instance: Instance) -> Cycle | None:
    """A cycle that gains charge and burns no fuel, if there is one."""
    corners, battery = _fuel_free_corners(instance)
    return _find_cycle(instance, corners, battery, np.abs(battery))


def steepest_rate(instance: Instance) -> float:
    """The most fuel that a unit of battery saves on any edge: the right side of condition II.

    It is infinite if a curve has a step, where fuel changes and battery use for a while does not.
    """
    curves, pieces = instance.curves, instance.pieces
    varies = curves.least(curves.battery) < curves.most(curves.battery)
    jumps = np.abs(pieces.saving) > _TIGHT * curves.most(curves.fuel)[pieces.edge]
    if (pieces.upright & jumps & varies[pieces.edge]).any():
        return math.inf
    return float(pieces.rate.max(initial=0))


def more_charge_never_hurts(instance: Instance) -> bool:
    """Whether whatever can be done from one charge can be done as cheaply from a higher one.

    The paper takes this for granted. Under its strict bound it needs that every edge that can
    charge the battery can also charge it less, down to not at all, for no more fuel.
    """
    if instance.spill:
        return True
    curves, pieces = instance.curves, instance.pieces
    wasteful = np.where(pieces.upright, pieces.saving != 0, pieces.saving < 0)
    awkward = _any_piece(instance, wasteful) | _turns_back(instance)
    awkward |= curves.most(curves.battery) < 0
    return not (awkward & (curves.least(curves.battery) < 0)).any()


def why_unguaranteed(instance: Instance, conditions: Conditions) -> tuple[str, ...]:
    """A warning, if the approximations cannot promise a factor of 1 + ε on this instance."""
    reasons = []
    if not conditions.condition_i:
        reasons.append("cycle prevention condition I fails")
    elif not more_charge_never_hurts(instance):
        reasons.append("some edge burns more fuel if it charges less, so a full battery can hurt")
    if not conditions.condition_ii:
        reasons.append("cycle prevention condition II fails")
    if _turns_back(instance).any():
        reasons.append("some edge's battery use both rises and falls with α, so its fuel can jump")
    if instance.final > instance.initial:
        reasons.append("the final charge is above the initial one, which can take a cycle")
    return (f"The 1 + ε guarantee is lost: {'; '.join(reasons)}.",) if reasons else ()


def _turns_back(instance: Instance) -> Bools:
    """For each edge, whether its battery use both rises and falls with α."""
    pieces = instance.pieces
    moves, falls = ~pieces.upright, pieces.alpha[:, 0] > pieces.alpha[:, 1]
    return _any_piece(instance, moves & falls) & _any_piece(instance, moves & ~falls)


def _any_piece(instance: Instance, flags: Bools) -> Bools:
    return np.bincount(instance.pieces.edge[flags], minlength=len(instance.tail)) > 0


def _fuel_free_corners(instance: Instance) -> tuple[Ints, Floats]:
    """Each edge's corner of least battery use without fuel, and that use; infinite if none."""
    curves = instance.curves
    battery = np.where(curves.fuel == 0, curves.battery, np.inf)
    corners = curves.cheapest(battery)
    return corners, battery[corners]


def _find_cycle(
    instance: Instance, corners: Ints, weight: Floats, size: Floats, *, zero: Bools | None = None
) -> Cycle | None:
    """A cycle of negative weight, or else one of weight zero through an edge marked in `zero`.

    `size` is that of the terms behind each weight, and tells a small sum from rounding.
    """
    tail, head, count = instance.tail, instance.head, len(instance.nodes)
    distance, _, edges = bellman_ford(tail, head, weight + ROUNDING * size, count)
    if not len(edges) and zero is not None:
        # The cycles of weight zero are those along which every edge is on a shortest path.
        excess = distance[tail] + weight - distance[head]
        tight = np.isfinite(weight) & (excess <= _TIGHT * (size - distance[tail] - distance[head]))
        edges = bellman_ford(tail, head, np.where(tight, -1.0 * zero, np.inf), count).cycle
    if not len(edges):
        return None
    edges = np.roll(edges, -edges.argmin())
    _, alpha, fuel, battery = instance.curves
    chosen = corners[edges]
    return Cycle(
        edges=tuple(edges.tolist()),
        alphas=tuple(alpha[chosen].tolist()),
        fuel=math.fsum(fuel[chosen]),
        battery=math.fsum(battery[chosen]),
    )
