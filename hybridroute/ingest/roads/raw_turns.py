"""Turns from one edge to the next, as a directed graph to filter and to search."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.ragged import offsets, ranges
from hybridroute.ingest.roads.links import Arcs
from hybridroute.network.graph import Access


@dataclass(frozen=True)
class RawTurns:
    """Turns before they have costs, in rising order of `before`."""

    edge_count: int
    before: Ints
    after: Ints

    def only(self, kept: Bools) -> "RawTurns":
        """Some of the turns."""
        return RawTurns(self.edge_count, self.before[kept], self.after[kept])

    def within(self, edges: Bools) -> "RawTurns":
        """The turns among some edges."""
        return self.only(edges[self.before] & edges[self.after])

    def spreading(self, hub: Bools, island: Ints, *, backwards: bool) -> "RawTurns":
        """The turns for a search from some hubs, in which none reaches into another's island."""
        has_hub = (np.bincount(island, hub) > 0)[island]
        far = self.before if backwards else self.after
        return self.only((island[self.before] == island[self.after]) | ~has_hub[far])

    def first_out(self) -> Ints:
        """Where each edge's turns start."""
        return offsets(np.bincount(self.before, minlength=self.edge_count))

    def matrix(self, weight: Floats | None = None) -> Any:
        """The graph for scipy."""
        data = np.ones(len(self.after)) if weight is None else weight
        indices = self.after.astype(np.int32), self.first_out().astype(np.int32)
        return csr_array((data, *indices), shape=(self.edge_count, self.edge_count))

    def components(self) -> tuple[Ints, Bools]:
        """Each edge's strong component, and whether the edge lies on a cycle."""
        _, component = connected_components(self.matrix(), connection="strong")
        return component, np.bincount(component)[component] > 1

    def search(
        self, start: Bools, *, backwards: bool, weight: Floats | None = None
    ) -> tuple[Floats, Ints]:
        """Each edge's least cost from the nearest start, and its neighbour on the way (or < 0)."""
        inner = start[self.before] & start[self.after]
        graph = self.only(~inner).matrix(None if weight is None else weight[~inner])
        rim = np.zeros(self.edge_count, bool)
        rim[(self.after if backwards else self.before)[~inner]] = True
        cost, parent, _ = dijkstra(
            graph.T.tocsr() if backwards else graph,
            indices=np.flatnonzero(start & rim),
            min_only=True,
            return_predecessors=True,
        )
        return np.where(start, 0, cost), np.where(start, -1, parent)


def all_moves(arcs: Arcs, barrier: Ints) -> RawTurns:
    """Every move that one-ways and barriers allow, U-turns included."""
    leaving = np.argsort(arcs.tail, kind="stable").astype(np.int32)
    counts = np.bincount(arcs.tail, minlength=len(barrier))
    before = np.repeat(np.arange(len(leaving), dtype=np.int32), counts[arcs.head])
    after = leaving[ranges(offsets(counts)[arcs.head], counts[arcs.head])]
    raw_turns = RawTurns(len(leaving), before, after)
    return raw_turns.only((barrier[arcs.head[before]] != Access.CLOSED) | u_turns(raw_turns, arcs))


def u_turns(raw_turns: RawTurns, arcs: Arcs) -> Bools:
    """Which turns go back along the same link."""
    return np.asarray(arcs.link[raw_turns.before] == arcs.link[raw_turns.after])


def ancestors(parent: Ints, leaves: Ints) -> Bools:
    """The edges on the paths from some leaves of a search tree to its roots."""
    marked = np.zeros(len(parent), bool)
    while len(leaves):
        marked[leaves] = True
        leaves = np.unique(parent[leaves])
        leaves = leaves[(leaves >= 0) & ~marked[leaves.clip(min=0)]]
    return marked


def largest_in_each(group: Ints, part: Ints, size: Floats) -> Bools:
    """The edges of the largest part of each group, from each edge's size. Zero never wins."""
    part_size = np.bincount(part, size)
    part_group = np.zeros(len(part_size), int)
    part_group[part] = group
    order = np.lexsort((-part_size, part_group))
    winner = np.zeros(len(part_size), bool)
    winner[order[np.unique(part_group[order], return_index=True)[1]]] = True
    return np.asarray((winner & (part_size > 0))[part])
