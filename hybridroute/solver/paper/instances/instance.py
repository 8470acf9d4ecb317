"""An instance of the paper's problem (P), on flat arrays."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.ragged import offsets, owners, ranges

# Two amounts that differ by less than this share of their size count as equal.
ROUNDING = 1e-12


class Corners(NamedTuple):
    """Corners of all edges' consumption functions, which are straight in between.

    Edge e has the corners first[e]:first[e + 1], at least two, with α rising from 0 to 1.
    """

    first: Ints
    alpha: Floats
    fuel: Floats
    battery: Floats

    def each_corner(self, values: Floats) -> Floats:
        """A value for each edge, repeated for each of its corners."""
        return np.repeat(values, np.diff(self.first))

    def least(self, values: Floats) -> Floats:
        """For each edge, the least of the values at its corners."""
        return np.minimum.reduceat(values, self.first[:-1])

    def most(self, values: Floats) -> Floats:
        """For each edge, the greatest of the values at its corners."""
        return np.maximum.reduceat(values, self.first[:-1])

    def cheapest(self, values: Floats) -> Ints:
        """For each edge, the first corner with the least value."""
        best = np.flatnonzero(values == self.each_corner(self.least(values)))
        return best[np.searchsorted(best, self.first[:-1])]


class Pieces(NamedTuple):
    """Straight pieces of curves. Columns 0 and 1 are the ends that use less and more battery."""

    edge: Ints
    alpha: Floats
    fuel: Floats
    battery: Floats

    def take(self, rows: Ints | Bools) -> "Pieces":
        """Some of the pieces."""
        return Pieces(self.edge[rows], self.alpha[rows], self.fuel[rows], self.battery[rows])

    def alpha_at(self, rows: Ints, shares: Floats) -> Floats:
        """The α at a share of the way from end 0 to end 1 of each of some pieces."""
        return np.asarray((1 - shares) * self.alpha[rows, 0] + shares * self.alpha[rows, 1])

    @property
    def width(self) -> Floats:
        """How much more battery end 1 uses than end 0."""
        return self.battery[:, 1] - self.battery[:, 0]

    @property
    def saving(self) -> Floats:
        """How much less fuel end 1 burns than end 0."""
        return self.fuel[:, 0] - self.fuel[:, 1]

    @property
    def upright(self) -> Bools:
        """Whether both ends use the same battery, but for rounding."""
        return self.width <= ROUNDING * np.maximum(-self.battery[:, 0], self.battery[:, 1])

    @property
    def rate(self) -> Floats:
        """The exchange rate: fuel saved for each unit of battery used; 0 if upright."""
        return self.saving / np.where(self.upright, np.inf, self.width)


class Outgoing(NamedTuple):
    """An instance as kernels read it: node v leaves by the pieces first[v]:first[v + 1]."""

    first: Ints
    head: Ints
    pieces: Pieces
    source: int
    target: int
    capacity: float
    initial: float
    final: float
    spill: bool
    slack: float


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """A graph with consumption functions, a battery and a trip. `load_instance` makes one."""

    nodes: tuple[str, ...]
    tail: Ints
    head: Ints
    curves: Corners
    source: int
    target: int
    capacity: float
    initial: float
    final: float
    spill: bool

    def __repr__(self) -> str:
        return f"<Instance of {len(self.nodes)} nodes and {len(self.tail)} edges>"

    @cached_property
    def charge_scale(self) -> float:
        """The size of the charges that occur, which a needlessly large capacity does not raise."""
        use = float(np.abs(self.curves.battery).max(initial=0))
        return min(self.capacity, max(self.initial, self.final, use)) or use or 1.0

    @cached_property
    def pieces(self) -> Pieces:
        """The pieces in order of edge and α. A constant curve is one piece of no length."""
        first, alpha, fuel, battery = self.curves
        edge = owners(first)
        moves = (np.diff(edge) == 0) & ((np.diff(fuel) != 0) | (np.diff(battery) != 0))
        moves[first[:-1]] |= np.bincount(edge[:-1][moves], minlength=len(self.tail)) == 0
        start = np.flatnonzero(moves)
        falls = battery[start + 1] < battery[start]
        ends = np.column_stack([start + falls, start + ~falls])
        return Pieces(edge[start], alpha[ends], fuel[ends], battery[ends])

    @cached_property
    def outgoing(self) -> Outgoing:
        """The pieces grouped by the node that they leave, with the trip."""
        pieces = self.pieces.take(np.argsort(self.tail[self.pieces.edge], kind="stable"))
        return Outgoing(
            first=np.searchsorted(self.tail[pieces.edge], np.arange(len(self.nodes) + 1)),
            head=self.head[pieces.edge],
            pieces=pieces,
            source=self.source,
            target=self.target,
            capacity=self.capacity,
            initial=self.initial,
            final=self.final,
            spill=self.spill,
            slack=ROUNDING * self.charge_scale,
        )

    def subgraph(self, edges: Ints) -> "Instance":
        """The same trip on the given edges alone, which are numbered anew in that order."""
        ends = np.concatenate([[self.source, self.target], self.tail[edges], self.head[edges]])
        nodes, renumbered = np.unique(ends, return_inverse=True)
        first, alpha, fuel, battery = self.curves
        counts = np.diff(first)[edges]
        rows = ranges(first[edges], counts)
        return replace(
            self,
            nodes=tuple(self.nodes[node] for node in nodes),
            tail=renumbered[2 : 2 + len(edges)],
            head=renumbered[2 + len(edges) :],
            curves=Corners(offsets(counts), alpha[rows], fuel[rows], battery[rows]),
            source=int(renumbered[0]),
            target=int(renumbered[1]),
        )
