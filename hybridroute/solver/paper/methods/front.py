"""The Pareto front of fuel against charge at a node, as in the paper's Figure 2."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.errors import InputError, NoRouteError
from hybridroute.solver.paper.cycles.conditions import more_charge_never_hurts, refuse_free_energy
from hybridroute.solver.paper.instances.parsing import InstanceLike, load_instance
from hybridroute.solver.paper.methods.translation import translate
from hybridroute.solver.search import Front

_ROUNDING = 1e-9
_MAX_LABELS = 1_000_000
_MAX_LINES = 50_000


@dataclass(frozen=True)
class FrontSegment:
    """A straight part of the front, or a single point, all reached by the same edges."""

    fuel: tuple[float, float]
    charge: tuple[float, float]
    edges: tuple[int, ...]


@dataclass(frozen=True)
class ParetoFront:
    """Segments in order of rising charge and fuel.

    Where the front jumps, the end of one segment is beaten by that of its neighbour. The paper
    draws such an end as an open circle.
    """

    node: str
    segments: tuple[FrontSegment, ...]

    def fuel_for(self, charge: float) -> float:
        """The least fuel that arrives with at least this charge; infinite if none does."""
        for segment in self.segments:
            if charge <= segment.charge[1] * (1 + _ROUNDING):
                return float(np.interp(charge, segment.charge, segment.fuel))
        return math.inf

    def to_dict(self) -> dict[str, Any]:
        """The document that `hybridroute solve --front NODE --json` prints."""
        segments = [
            {"fuel": list(each.fuel), "charge": list(each.charge), "edges": list(each.edges)}
            for each in self.segments
        ]
        return {"node": self.node, "segments": segments}


class _Lines(NamedTuple):
    """Arriving with a charge b from `low` to `high` burns cost + rate·b, by the path of a label."""

    low: Floats
    high: Floats
    cost: Floats
    rate: Floats
    label: Ints


def pareto_front(
    instance: InstanceLike, node: str | int | None = None, *, budget: float | None = None
) -> ParetoFront:
    """Every unbeaten pair of fuel and charge at a node (the target unless told), up to a budget.

    The instance's `final` plays no part. Raises NoRouteError if the node cannot be reached.
    """
    instance = load_instance(instance)
    name = instance.nodes[instance.target] if node is None else str(node)
    if name not in instance.nodes:
        raise InputError(f"No edge of the instance starts or ends at {name!r}. Check the spelling.")
    if budget is not None and not budget >= 0:
        raise InputError(f"The fuel budget must be 0 or more, not {budget}.")
    refuse_free_energy(instance)
    spill = more_charge_never_hurts(instance)  # the same front, from far fewer labels
    translation = translate(
        replace(instance, target=instance.nodes.index(name), final=0.0, spill=spill)
    )
    problem, most_fuel = translation.problem, math.inf if budget is None else budget
    allowed = most_fuel * (1 + _ROUNDING) + 100 * problem.rounding
    labels = translation.search().front(
        max_fuel=allowed, max_labels=min(translation.max_labels, _MAX_LABELS)
    )
    slack = _ROUNDING * instance.charge_scale
    lines = _lines(labels, problem.curves.rates, most_fuel, allowed, slack)
    if not labels.finished or len(lines.low) > _MAX_LINES:
        raise InputError(
            f"The front at {name!r} is past the limit of {_MAX_LABELS:,} labels or {_MAX_LINES:,} "
            "straight pieces. Give a smaller fuel budget."
        )
    if not len(lines.low):
        within = "" if budget is None else f" on {budget:g} fuel. Try a larger budget"
        raise NoRouteError(f"No feasible path reaches {name!r}{within}.")
    segments = []
    for line, low, high in _joined(_unbeaten(lines, slack, 100 * problem.rounding)):
        fuel = np.clip(lines.cost[line] + lines.rate[line] * np.array([low, high]), 0, most_fuel)
        edges = translation.edges(labels.paths[lines.label[line]])
        segments.append(
            FrontSegment(
                tuple(fuel.tolist()), (abs(float(low)), abs(float(high))), tuple(edges.tolist())
            )
        )
    return ParetoFront(name, tuple(segments[::-1]))


def _lines(labels: Front, rates: Floats, budget: float, allowed: float, slack: float) -> _Lines:
    """Each label's point of least fuel, and the rising pieces after it, within the budget."""
    rising = rates > 0
    corners = -np.diff(labels.cost, axis=1) / np.diff(rates)
    corners = np.column_stack([labels.lowest, corners, labels.highest])
    corners = np.maximum.accumulate(corners, axis=1).clip(
        *np.array([labels.lowest, labels.highest])[..., None]
    )
    low, high = corners[:, :-1].copy(), corners[:, 1:].copy()
    high[:, rising] = np.minimum(high[:, rising], (budget - labels.cost[:, rising]) / rates[rising])
    low[:, ~rising] = high[:, ~rising]
    keep = np.where(rising, high - low > slack, (rates == 0) & (labels.cost <= allowed))
    label, rate = np.nonzero(keep)
    return _Lines(low[keep], high[keep], labels.cost[keep], rates[rate], label)


def _unbeaten(lines: _Lines, slack: float, rounding: float) -> Iterator[tuple[int, float, float]]:
    """(line, low, high) for each unbeaten part, from the highest charge down.

    `ceiling` is the least fuel of any higher charge, which a part must undercut.
    """
    ceiling, charge = math.inf, float(lines.high.max())
    while charge > -math.inf:
        fuel = lines.cost + lines.rate * charge
        here = (lines.low <= charge + slack) & (lines.high >= charge - slack)
        onward = here & (lines.low < charge - slack)
        ends = np.concatenate([lines.low, lines.high])
        stop = float(ends[ends < charge - slack].max(initial=-math.inf))
        least, least_onward = fuel[here].min(initial=math.inf), fuel[onward].min(initial=math.inf)
        if least < min(ceiling, least_onward) - rounding:
            yield int(np.where(here, fuel, np.inf).argmin()), charge, charge
        ceiling = min(ceiling, least)
        if onward.any():
            line = int(np.where(onward & (fuel <= least_onward + rounding), lines.rate, 0).argmax())
            rate = lines.rate[line]
            steeper = onward & (lines.rate > rate)
            crossings = charge - (fuel[steeper] - fuel[line]) / (lines.rate[steeper] - rate)
            stop = max(stop, min(crossings.max(initial=-math.inf), charge - slack))
            top = charge - (fuel[line] - ceiling) / rate
            if top > stop + slack:
                yield line, stop, top
                ceiling = lines.cost[line] + rate * stop
        charge = stop


def _joined(parts: Iterator[tuple[int, float, float]]) -> list[tuple[int, float, float]]:
    """The parts, with those that continue one line made one."""
    joined: list[tuple[int, float, float]] = []
    for line, low, high in parts:
        if joined and joined[-1][0] == line and math.isclose(joined[-1][1], high):
            high = joined.pop()[2]
        joined.append((line, low, high))
    return joined
