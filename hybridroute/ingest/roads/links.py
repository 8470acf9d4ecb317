"""Pieces joined into links: cut at junctions, barriers, crests and dips, and kept short."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.ragged import offsets, owners, ranges
from hybridroute.ingest.roads.pieces import MAX_PIECE_M, Pieces
from hybridroute.ingest.roads.tags.rules import Rules
from hybridroute.network.graph import Access, Points, RoadClass

MAX_LINK_M = 500.0
HIDDEN_CLIMB_M = 0.5  # the most that a link may climb only to descend again


class Chains(NamedTuple):
    """Links as runs of pieces, in the order of a space-filling curve."""

    first_piece: Ints
    last_piece: Ints

    def total(self, values: NDArray[Any], ufunc: np.ufunc = np.add) -> NDArray[Any]:
        """Reduce a value of each piece to one of each link."""
        order = np.argsort(self.first_piece)
        totals = np.empty((len(order), *values.shape[1:]), values.dtype)
        totals[order] = ufunc.reduceat(values, self.first_piece[order])
        return totals


class Arcs(NamedTuple):
    """Links in each legal direction: the edges, before any is copied for a turn restriction."""

    link: Ints
    side: Ints  # 0 forwards, 1 backwards
    way: Ints
    tail: Ints  # the vertex that a car leaves
    head: Ints  # the vertex that it reaches
    access: Ints  # uint8


def chain_pieces(pieces: Pieces, rules: Rules) -> Chains:
    """Group the pieces into links."""
    is_end = (pieces.degree != 2) | (pieces.barrier != Access.OPEN) | pieces.is_gate
    starts = ~pieces.follows | is_end[pieces.tail]
    starts[1:] |= pieces.gated[1:] != pieces.gated[:-1]
    along_m = np.concatenate(([0], np.cumsum(pieces.length_m)))
    while len(crests := _crests(pieces, along_m, starts)):
        starts[crests] = True
    starts |= _even_cuts(along_m, starts) & (rules.road_class[pieces.way] != RoadClass.FERRY)
    first, last = _runs(starts)
    ring = pieces.tail[first] == pieces.head[last]
    starts[(first[ring] + last[ring] + 1) // 2] = True
    first, last = _runs(starts)
    middle = pieces.head[(first + last) // 2]
    order = np.argsort(_z_order(pieces.lon[middle], pieces.lat[middle]), kind="stable")
    return Chains(first[order], last[order])


def direct_links(pieces: Pieces, chains: Chains, rules: Rules) -> Arcs:
    """The arcs of all links, in the links' order, each with its freest access."""
    way = pieces.way[chains.first_piece]
    link, side = np.nonzero(rules.freest[way])
    ends = np.column_stack((pieces.tail[chains.first_piece], pieces.head[chains.last_piece]))
    at_gate = np.where(pieces.is_gate[ends] & (pieces.barrier[ends] > 0), pieces.barrier[ends], 255)
    access = np.minimum(rules.freest[way[link], side], at_gate.min(axis=1)[link])
    return Arcs(link, side, way[link], ends[link, side], ends[link, 1 - side], access)


def link_points(pieces: Pieces, chains: Chains) -> tuple[Points, Ints, Ints]:
    """The links' shapes, where each one starts, and the vertex of each point."""
    counts = chains.last_piece - chains.first_piece + 2
    first_point = offsets(counts)
    vertex = pieces.head[ranges(chains.first_piece - 1, counts)]
    vertex[first_point[:-1]] = pieces.tail[chains.first_piece]
    height_m = pieces.height_m[vertex].astype(np.float32)
    return Points(pieces.lon[vertex], pieces.lat[vertex], height_m), first_point, vertex


def _runs(starts: Bools) -> tuple[Ints, Ints]:
    first = np.flatnonzero(starts)
    return first, np.append(first[1:], len(starts)) - 1


def _crests(pieces: Pieces, along_m: Floats, starts: Bools) -> Ints:
    """In each run that both climbs and descends, the piece after its boldest crest or dip."""
    first, last = _runs(starts)
    height_m = pieces.height_m[pieces.tail]
    rise_m = pieces.height_m[pieces.head] - height_m
    net_m = np.add.reduceat(rise_m, first)
    hidden_m = (np.add.reduceat(np.abs(rise_m), first) - np.abs(net_m)) / 2
    run = owners(np.append(first, len(starts)))
    turning = ~starts & (np.sign(rise_m) != np.sign(np.roll(rise_m, 1)))
    piece = np.flatnonzero(turning & (hidden_m > HIDDEN_CLIMB_M)[run])
    run = run[piece]
    share = (along_m[piece] - along_m[first[run]]) / (along_m[last + 1] - along_m[first])[run]
    off_chord_m = np.abs(height_m[piece] - height_m[first[run]] - share * net_m[run])
    order = np.lexsort((-off_chord_m, run))
    return piece[order[np.unique(run[order], return_index=True)[1]]]


def _even_cuts(along_m: Floats, starts: Bools) -> Bools:
    """The pieces that begin the equal parts of each run that is too long."""
    first, last = _runs(starts)
    length_m = along_m[last + 1] - along_m[first]
    parts = np.where(length_m > MAX_LINK_M, np.ceil(length_m / (MAX_LINK_M - MAX_PIECE_M)), 1)
    run = owners(np.append(first, len(starts)))
    part = np.floor((along_m[:-1] - along_m[first][run]) * (parts / length_m)[run])
    return np.asarray(part != np.roll(part, 1))


def _z_order(lon: Floats, lat: Floats) -> Ints:
    """Each point's place on a Morton curve over their bounding square."""
    span = max(np.ptp(lon), np.ptp(lat), 1e-9)
    x, y = (((axis - axis.min()) / span * (2**20 - 1)).astype(np.int64) for axis in (lon, lat))
    code = np.zeros(len(x), np.int64)
    for bit in range(20):
        code |= (x >> bit & 1) << 2 * bit | (y >> bit & 1) << 2 * bit + 1
    return code
