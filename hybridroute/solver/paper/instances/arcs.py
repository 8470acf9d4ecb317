"""Any curves as parallel convex arcs."""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.ragged import owners
from hybridroute.solver.paper.instances.instance import ROUNDING, Instance, Pieces

# Exchange rates are quotients of differences, so they carry more rounding than amounts do.
RATE_ROUNDING = 1e-9


class Arcs(NamedTuple):
    """Arc a is the pieces first[a]:first[a + 1] of one edge, in order of rising battery use."""

    first: Ints
    pieces: Pieces

    @property
    def edge(self) -> Ints:
        """The edge of each arc, never falling."""
        return self.pieces.edge[self.first[:-1]]

    @property
    def of_piece(self) -> Ints:
        """The arc of each piece."""
        return owners(self.first)

    @property
    def least(self) -> Floats:
        """The least battery that each arc can use."""
        return self.pieces.battery[:, 0][self.first[:-1]]

    @property
    def most(self) -> Floats:
        """The most battery that each arc can use."""
        return self.pieces.battery[:, 1][self.first[1:] - 1]

    def alphas(self, arcs: Ints, battery: Floats) -> Floats:
        """The α at which each of some arcs comes nearest to a battery use."""
        rows = [slice(self.first[arc], self.first[arc + 1]) for arc in arcs]
        return np.array(
            [
                np.interp(use, self.pieces.battery[row].ravel(), self.pieces.alpha[row].ravel())
                for row, use in zip(rows, battery, strict=True)
            ]
        ).clip(0, 1)


def convex_arcs(instance: Instance) -> Arcs:
    """Cut each curve wherever it is not convex, and leave out what no optimum would use."""
    pieces = _without_specks(instance)
    # Of an upright piece only the cheaper end is of use. With spill the same goes for a piece that
    # burns more fuel as it uses more battery.
    sloped = ~pieces.upright & ~(instance.spill & (pieces.saving < 0))
    pieces = _shrunk_to_cheaper_end(pieces, ~sloped)

    rate, direction = pieces.rate, np.sign(pieces.alpha[:, 0] - pieces.alpha[:, 1])
    joined = (np.diff(pieces.edge) == 0) & sloped[:-1] & (np.diff(direction) == 0)
    joined &= np.diff(rate) * direction[1:] >= -RATE_ROUNDING * np.abs(rate[1:])
    arc = np.cumsum(np.concatenate([[False], ~joined]))[: len(rate)]

    kept = np.flatnonzero(sloped | ~_touches_sloped_neighbour(pieces, sloped))
    kept = kept[np.lexsort((pieces.battery[kept, 0], arc[kept]))]
    starts = np.flatnonzero(np.diff(arc[kept], prepend=-1))
    return Arcs(np.append(starts, len(kept)), pieces.take(kept))


def _without_specks(instance: Instance) -> Pieces:
    """The pieces, but for those so short that their slope is only rounding."""
    curves, pieces = instance.curves, instance.pieces
    long = pieces.width > ROUNDING * curves.most(np.abs(curves.battery))[pieces.edge]
    long |= np.abs(pieces.saving) > ROUNDING * curves.most(curves.fuel)[pieces.edge]
    has_long = np.bincount(pieces.edge[long], minlength=len(instance.tail)) > 0
    return pieces.take(long | ~has_long[pieces.edge])


def _shrunk_to_cheaper_end(pieces: Pieces, shrink: Bools) -> Pieces:
    rows = np.arange(len(shrink))[:, None]
    ends = np.where(shrink[:, None], pieces.fuel.argmin(axis=1)[:, None], [0, 1])
    return Pieces(
        pieces.edge, pieces.alpha[rows, ends], pieces.fuel[rows, ends], pieces.battery[rows, ends]
    )


def _touches_sloped_neighbour(pieces: Pieces, sloped: Bools) -> Bools:
    """Whether end 0 of each piece is also an end of a sloped piece before or after it."""
    touches = np.zeros(len(sloped), dtype=np.bool_)
    for shift in (-1, 1):
        other = np.roll(np.arange(len(sloped)), shift)
        shared = (pieces.alpha[other] == pieces.alpha[:, :1]).any(axis=1)
        touches |= shared & sloped[other] & (pieces.edge[other] == pieces.edge)
    return touches
