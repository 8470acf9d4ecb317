"""What a driver reads along the road: road numbers, signposts and exit numbers."""

import enum
from bisect import bisect_left
from typing import NamedTuple

from hybridroute._compute.arrays import Ints
from hybridroute.network.graph import Texts


class NodeKind(enum.IntEnum):
    """What a junction is, beyond the roads that meet there."""

    EXIT = 0  # from a motorway or the like
    MINI_ROUNDABOUT = 1


class Signs(NamedTuple):
    """Texts are as mapped, so a list has `;` between its items.

    Columns with two values hold them for a way's forward and backward directions.
    """

    texts: Texts  # text 0 is empty
    way_ref: Ints  # int32 for each way, into `texts`: its road number
    way_destination: Ints  # [ways, 2], the places on its signpost
    way_destination_ref: Ints  # [ways, 2], the road numbers on its signpost
    way_exit: Ints  # the number of the exit that it is
    node: Ints  # int32, rising: the junctions that are of some NodeKind
    node_kind: Ints  # uint8
    node_ref: Ints  # int32, into `texts`: an exit's number
    node_name: Ints

    def row_of(self, node: int) -> int | None:
        """A node's position in the `node` columns, if it is there."""
        row = bisect_left(self.node.data, node)
        return row if row < len(self.node) and self.node.item(row) == node else None
