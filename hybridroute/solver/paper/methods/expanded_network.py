"""The paper's Section 7: the battery-expanded network, written out as a sparse graph."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.ragged import ranges
from hybridroute.solver.paper.cycles.conditions import more_charge_never_hurts
from hybridroute.solver.paper.instances.instance import Instance
from hybridroute.solver.paper.instances.limits import check_levels, check_size
from hybridroute.solver.paper.instances.parsing import InstanceLike, load_instance

_ARC_BYTES = 120  # at the peak, while parallel arcs are sorted out


@dataclass(frozen=True, eq=False)
class ExpandedNetwork:
    """A graph without resource constraints, in which every path stands for a feasible one.

    The copy of `nodes[v]` with the charge `charges[i]` has the index v * len(charges) + i. `graph`
    is a scipy CSR array of fuel, whose stored zeros are arcs. `edge` and `alpha` run parallel to
    `graph.data`. The arcs from the supersource and to the supertarget have the edge -1.
    """

    graph: Any
    nodes: tuple[str, ...]
    charges: Floats
    supersource: int
    supertarget: int
    edge: Ints
    alpha: Floats


def charge_levels(instance: Instance, levels: int) -> Floats:
    """The ends of `levels` equal steps from empty to full, and the initial and final charges."""
    even = np.linspace(0, instance.capacity, levels + 1)
    return np.unique(np.concatenate([even, [instance.initial, instance.final]]))


def arc_count(instance: Instance, levels: int) -> float:
    """About how many arcs the expanded network has, at most."""
    spans = np.minimum(instance.pieces.width / (instance.capacity or np.inf), 1) * float(levels)
    return (levels + 3) * float((spans + 2).sum())


def expanded_network(instance: InstanceLike, *, levels: int = 100) -> ExpandedNetwork:
    """The battery-expanded network with its supersource and supertarget.

    An arc joins two copies if some α leads from one charge to the other. Where more charge never
    hurts, an arc may also round the charge down to the next level. It is never rounded up.
    """
    from scipy.sparse import csr_array

    instance, levels = load_instance(instance), check_levels(levels)
    check_size(
        f"The explicit network with {levels:,} levels",
        "Try fewer levels, or `expanded`, which does not store the arcs.",
        memory_bytes=_ARC_BYTES * arc_count(instance, levels) + 8 * len(instance.nodes) * levels,
    )
    charges, pieces = charge_levels(instance, levels), instance.pieces
    piece, start, end, share = _moves(instance, charges)
    edge, count = pieces.edge[piece], len(charges)
    supersource = len(instance.nodes) * count
    departure = instance.source * count + np.searchsorted(charges, [instance.initial])
    arrivals = instance.target * count + np.flatnonzero(charges >= instance.final)
    free = np.zeros(1 + len(arrivals))

    rows = np.concatenate([instance.tail[edge] * count + start, [supersource], arrivals])
    columns = np.concatenate(
        [instance.head[edge] * count + end, departure, np.full(len(arrivals), supersource + 1)]
    )
    fuel = np.append((1 - share) * pieces.fuel[piece, 0] + share * pieces.fuel[piece, 1], free)
    # scipy would add up parallel arcs, so only the cheapest of each is kept.
    order = np.lexsort((fuel, columns, rows))
    kept = order[
        (np.diff(rows[order], prepend=-1) != 0) | (np.diff(columns[order], prepend=-1) != 0)
    ]
    first = np.searchsorted(rows[kept], np.arange(supersource + 3))
    return ExpandedNetwork(
        graph=csr_array(
            (fuel[kept], columns[kept].astype(np.int32), first.astype(np.int32)),
            shape=(supersource + 2, supersource + 2),
        ),
        nodes=instance.nodes,
        charges=charges,
        supersource=supersource,
        supertarget=supersource + 1,
        edge=np.append(edge, np.full(len(free), -1))[kept],
        alpha=np.append(pieces.alpha_at(piece, share), free)[kept],
    )


def _moves(instance: Instance, charges: Floats) -> tuple[Ints, Ints, Ints, Floats]:
    """Every (piece, level before, level after, share of the piece) that is an arc."""
    pieces, slack = instance.pieces, instance.outgoing.slack
    fullest = (charges - pieces.battery[:, :1]).ravel()  # for each piece and level before
    emptiest = (charges - pieces.battery[:, 1:]).ravel()
    stop = np.searchsorted(charges, fullest + slack, side="right")
    if more_charge_never_hurts(instance):
        start = np.maximum(np.searchsorted(charges, emptiest + slack, side="right") - 1, 0)
        if not instance.spill:
            start[emptiest > instance.capacity + slack] = len(charges)
    else:
        start = np.searchsorted(charges, emptiest - slack)
    counts = np.maximum(stop - start, 0)
    pair = np.repeat(np.arange(len(counts)), counts)
    after = ranges(start, counts)
    piece, before = np.divmod(pair, len(charges))
    share = (fullest[pair] - charges[after]) / np.where(pieces.upright, np.inf, pieces.width)[piece]
    # An upright piece is best at its cheaper end.
    share[pieces.upright[piece] & (pieces.saving > 0)[piece]] = 1
    return piece, before, after, share.clip(0, 1)
