"""One entry to the three methods."""

from hybridroute.errors import InputError
from hybridroute.solver.paper.instances.parsing import InstanceLike
from hybridroute.solver.paper.methods.exact import exact
from hybridroute.solver.paper.methods.expanded import expanded
from hybridroute.solver.paper.methods.fptas import fptas
from hybridroute.solver.paper.methods.solution import Solution


def solve(
    instance: InstanceLike,
    method: str = "exact",
    *,
    levels: int | None = None,
    epsilon: float | None = None,
) -> Solution:
    """Solve an instance, given as a dict or the path of a JSON file.

    `method` is "exact", "expanded" (which takes `levels` or `epsilon`) or "fptas" (which takes
    `epsilon`). Raises NoRouteError if the method finds no feasible path.
    """
    if method not in ("exact", "expanded", "fptas"):
        raise InputError(f"There is no method {method!r}. Choose exact, expanded or fptas.")
    if method == "expanded":
        return expanded(instance, levels=levels, epsilon=epsilon)
    if levels is not None:
        raise InputError(
            f"The {method} method takes no levels. Leave them out, or choose expanded."
        )
    if method == "fptas":
        return fptas(instance) if epsilon is None else fptas(instance, epsilon=epsilon)
    if epsilon is not None:
        raise InputError(
            "The exact method takes no epsilon. Leave it out, or choose fptas or expanded."
        )
    return exact(instance)
