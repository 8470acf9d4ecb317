"""Bellman-Ford on labels of rounded fuel and exact charge: the inner loop of the paper's FPTAS."""

import math
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.jit import kernel
from hybridroute.errors import InputError
from hybridroute.solver.paper.instances.feasibility import FeasiblePath, replay
from hybridroute.solver.paper.instances.instance import Instance, Outgoing
from hybridroute.solver.paper.instances.limits import MAX_BYTES

_LABEL_BYTES = 32
_NONE, _OUT_OF_MEMORY = -1, -2


class _Labels(NamedTuple):
    """Each label's charge, and the label, piece and share of that piece by which it came."""

    charge: Floats
    parent: Ints
    piece: Ints
    share: Floats


def _labels(count: int) -> _Labels:
    return _Labels(
        np.empty(count), np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count)
    )


def propagation_size(instance: Instance, unit: float, top: float) -> tuple[float, float]:
    """The bytes and the steps that `propagate` needs if every label is Pareto-optimal."""
    spans = np.minimum(np.abs(instance.pieces.saving) / unit, top)
    nodes = len(instance.nodes)
    return 2 * _LABEL_BYTES * nodes * (top + 1), (top + 1) * (nodes + float((spans + 2).sum()))


def propagate(instance: Instance, unit: float, top: int) -> tuple[FeasiblePath, int] | None:
    """The path of fewest units, and their number, with each edge's fuel rounded up to `unit`.

    None if it takes more than `top` units. A node keeps only its highest charge for each number of
    units, which loses nothing if more charge never hurts.
    """
    graph = instance.outgoing
    # No edge skips more than this many units, so only as many rows are open at a time.
    rows = 1 + math.ceil(min(top, graph.pieces.fuel.max(initial=0) / unit))
    pending = _labels(rows * len(instance.nodes))
    pending.charge[:] = -np.inf
    room = len(instance.nodes) * (top + 16)
    while True:
        kept = _labels(room)
        label, units = _propagate(graph, unit, top, pending, kept)
        if label != _OUT_OF_MEMORY:
            break
        room *= 8
        pending.charge[:] = -np.inf
        if room * _LABEL_BYTES > MAX_BYTES:
            raise InputError(
                f"Propagating labels needs over {MAX_BYTES / 1e9:g} GB, because a cycle gains very "
                "little charge on each lap. Try the expanded method."
            )
    if label == _NONE:
        return None
    trail = []
    while label > 0:
        trail.append(label)
        label = kept.parent[label]
    pieces, shares = kept.piece[trail[::-1]], kept.share[trail[::-1]]
    return replay(instance, graph.pieces.edge[pieces], graph.pieces.alpha_at(pieces, shares)), units


@kernel
def _propagate(
    graph: Outgoing, unit: float, top: int, pending: _Labels, kept: _Labels
) -> tuple[int, int]:
    """The first label to arrive and its units, taking labels in order of units.

    Moves that round to no fuel stay within one number of units, and may gain charge, so a node can
    be taken again there: that is the Bellman-Ford queue.
    """
    nodes, cells = len(graph.first) - 1, len(pending.charge)
    highest = np.full(nodes, -np.inf)
    queue, queued = np.empty(nodes, np.int64), np.zeros(nodes, np.bool_)
    pending.charge[graph.source] = graph.initial
    count = 0
    for units in range(top + 1):
        row = units * nodes % cells
        for node in range(nodes):
            queue[node], queued[node] = node, True
        taken, added = 0, nodes
        while taken < added:
            node = queue[taken % nodes]
            taken, queued[node], cell = taken + 1, False, row + node
            charge, pending.charge[cell] = pending.charge[cell], -np.inf
            if charge <= highest[node] + graph.slack:
                continue
            if count == len(kept.charge):
                return _OUT_OF_MEMORY, 0
            highest[node] = kept.charge[count] = charge
            kept.parent[count], kept.piece[count] = pending.parent[cell], pending.piece[cell]
            kept.share[count] = pending.share[cell]
            if node == graph.target and charge >= graph.final - graph.slack:
                return count, units
            for piece in range(graph.first[node], graph.first[node + 1]):
                head = graph.head[piece]
                _cross(graph, piece, charge, count, unit, top - units, pending, row + head)
                if pending.charge[row + head] > highest[head] and not queued[head]:
                    queue[added % nodes], queued[head] = head, True
                    added += 1
            count += 1
    return _NONE, 0


@kernel
def _cross(
    graph: Outgoing,
    piece: int,
    charge: float,
    label: int,
    unit: float,
    spare: int,
    pending: _Labels,
    cell: int,
) -> None:
    """Offer the piece's head the highest charge that each number of units up to `spare` buys."""
    fuel0, fuel1 = graph.pieces.fuel[piece, 0], graph.pieces.fuel[piece, 1]
    left0 = charge - graph.pieces.battery[piece, 0]
    left1 = charge - graph.pieces.battery[piece, 1]
    if left0 < -graph.slack or (left1 > graph.capacity + graph.slack and not graph.spill):
        return
    # The shares of the piece at which the battery ends fullest and emptiest.
    full, empty = 0.0, 1.0
    if left1 < -graph.slack:
        empty = max(0.0, left0 / (left0 - left1))
    if left0 > graph.capacity + graph.slack and not (graph.spill and fuel0 <= fuel1):
        full = min(empty, (left0 - graph.capacity) / (left0 - left1))
    if left0 == left1 and fuel1 < fuel0:
        full = empty
    most = np.ceil(((1 - full) * fuel0 + full * fuel1) / unit)
    fewest = np.ceil(((1 - empty) * fuel0 + empty * fuel1) / unit)
    if fuel0 < fuel1:
        fewest = most
    nodes, cells = len(graph.first) - 1, len(pending.charge)
    for units in range(int(min(fewest, spare + 1)), int(min(most, spare)) + 1):
        share = full if units == most else (fuel0 - units * unit) / (fuel0 - fuel1)
        left = min(left0 + share * (left1 - left0), graph.capacity)
        there = cell + units * nodes
        there -= cells * (there >= cells)
        if left > pending.charge[there]:
            pending.charge[there], pending.parent[there] = left, label
            pending.piece[there], pending.share[there] = piece, min(max(share, 0.0), 1.0)
