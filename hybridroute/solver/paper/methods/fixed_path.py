"""The paper's Corollary 8: the best α on a fixed path, as a linear program."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.errors import InputError, NoRouteError
from hybridroute.solver.paper.instances.arcs import Arcs, convex_arcs
from hybridroute.solver.paper.instances.feasibility import FeasiblePath, check_path, replay
from hybridroute.solver.paper.instances.instance import Instance
from hybridroute.solver.paper.instances.limits import MAX_STEPS, STEPS_PER_SECOND
from hybridroute.solver.paper.instances.parsing import InstanceLike, load_instance

_OPTIONS = {
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "mip_rel_gap": 0,
    "time_limit": MAX_STEPS / STEPS_PER_SECOND,
}
_INFEASIBLE = 2


def best_alphas(instance: InstanceLike, edges: Sequence[int] | Ints) -> FeasiblePath:
    """The α of least fuel on the given edges, by HiGHS. Raises NoRouteError if none is feasible.

    With convex curves this is one linear program. Other curves need a whole-number choice of one
    convex arc for each step first, which may take exponential time.
    """
    instance = load_instance(instance)
    edges = check_path(instance, edges)
    if not len(edges):
        return replay(instance, [], [])
    steps = instance.subgraph(edges)
    arcs = convex_arcs(steps)
    chosen: Ints = np.arange(len(edges))
    if len(arcs.edge) > len(edges):
        chosen, _ = _optimise(steps, arcs, None)
    _, battery = _optimise(steps, arcs, chosen)
    return replay(instance, edges, arcs.alphas(chosen, battery))


def _optimise(steps: Instance, arcs: Arcs, chosen: Ints | None) -> tuple[Ints, Floats]:
    """The arc and battery use of each step. The arcs are free to choose if `chosen` is None.

    The variables are whether each arc is used, the share of each piece that is used, and the
    charge after each step. A convex arc's pieces fill in order, because the earlier save more.
    """
    from scipy import sparse
    from scipy.optimize import linprog

    pieces, unit = arcs.pieces, steps.charge_scale
    count, arc_count, piece_count = len(steps.tail), len(arcs.edge), len(pieces.edge)

    def by_row(values: Floats, rows: Ints) -> Any:
        return sparse.csr_array((values, (rows, np.arange(len(rows)))))

    starts, widths = by_row(arcs.least / unit, arcs.edge), by_row(pieces.width / unit, pieces.edge)
    rise = sparse.eye_array(count) - sparse.eye_array(count, k=-1)
    within_arc = by_row(-np.ones(piece_count), arcs.of_piece).T
    matrix = sparse.block_array(
        [
            [by_row(np.ones(arc_count), arcs.edge), None, None],  # = 1: one arc for each step
            [starts, widths, rise],  # = 0, or <= 0 with spill: the charge falls by what is used
            [within_arc, sparse.eye_array(piece_count), None],  # <= 0
        ],
        format="csr",
    )
    limit = np.zeros(matrix.shape[0])
    limit[:count], limit[count] = 1, steps.initial / unit
    equalities = count if steps.spill else 2 * count

    cost = np.concatenate([pieces.fuel[arcs.first[:-1], 0], -pieces.saving, np.zeros(count)])
    bounds = np.tile([0.0, 1.0], (len(cost), 1))
    bounds[-count:, 1], bounds[-1, 0] = steps.capacity / unit, steps.final / unit
    if chosen is not None:
        bounds[chosen, 0] = 1
    result = linprog(
        cost / (np.abs(cost).max() or 1),
        A_eq=matrix[:equalities],
        b_eq=limit[:equalities],
        A_ub=matrix[equalities:],
        b_ub=limit[equalities:],
        bounds=bounds,
        integrality=(np.arange(len(cost)) < arc_count) & (chosen is None),
        options=_OPTIONS,
    )
    if result.status == _INFEASIBLE:
        raise NoRouteError("No choice of α keeps the charge within its bounds on this path.")
    if not result.success:
        raise InputError(f"HiGHS gave up on this path ({result.message}). Try the exact method.")
    used, shares = result.x[:arc_count], result.x[arc_count:-count]
    return np.flatnonzero(used > 0.5), (starts @ used + widths @ shares) * unit
