"""The paper's problem on plain arrays. It knows no roads and no cars.

The names here are the results of Schwan and Strehler, "Energy-efficient Routing of Hybrid
Vehicles"; docs/paper.md maps one to the other. They load on first use, because routing needs only
the search underneath them.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hybridroute.solver.paper.conditions import (
        Check,
        Conditions,
        Cycle,
        condition_i,
        condition_ii,
        conservative,
    )
    from hybridroute.solver.paper.exact import exact
    from hybridroute.solver.paper.expanded import expanded
    from hybridroute.solver.paper.expanded_network import ExpandedNetwork, expanded_network
    from hybridroute.solver.paper.feasibility import FeasiblePath, Step, replay
    from hybridroute.solver.paper.fixed_path import best_alphas
    from hybridroute.solver.paper.fptas import fptas
    from hybridroute.solver.paper.front import FrontSegment, ParetoFront, pareto_front
    from hybridroute.solver.paper.instance import Instance
    from hybridroute.solver.paper.methods import solve
    from hybridroute.solver.paper.parsing import load_instance
    from hybridroute.solver.paper.plot import plot_front
    from hybridroute.solver.paper.solution import Solution
    from hybridroute.solver.paper.zero_fuel import zero_fuel_path

__all__ = [
    "Check",
    "Conditions",
    "Cycle",
    "ExpandedNetwork",
    "FeasiblePath",
    "FrontSegment",
    "Instance",
    "ParetoFront",
    "Solution",
    "Step",
    "best_alphas",
    "condition_i",
    "condition_ii",
    "conservative",
    "exact",
    "expanded",
    "expanded_network",
    "fptas",
    "load_instance",
    "pareto_front",
    "plot_front",
    "replay",
    "solve",
    "zero_fuel_path",
]

_MODULES = {
    "conditions": ("Check", "Conditions", "Cycle", "condition_i", "condition_ii", "conservative"),
    "exact": ("exact",),
    "expanded": ("expanded",),
    "expanded_network": ("ExpandedNetwork", "expanded_network"),
    "feasibility": ("FeasiblePath", "Step", "replay"),
    "fixed_path": ("best_alphas",),
    "fptas": ("fptas",),
    "front": ("FrontSegment", "ParetoFront", "pareto_front"),
    "instance": ("Instance",),
    "methods": ("solve",),
    "parsing": ("load_instance",),
    "plot": ("plot_front",),
    "solution": ("Solution",),
    "zero_fuel": ("zero_fuel_path",),
}


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.paper.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
