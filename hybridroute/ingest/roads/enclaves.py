"""How the edges that are not for through traffic fall into enclaves.

An edge's *tier* is its Access, or less if it can be reached or left only through more restricted
roads. An enclave has edges of one tier. From any edge that leads to the public network, some path
gets there through nothing but its enclave and that one's ways in, and likewise back. So the rule
on enclaves (see network/enclaves.py) never takes a trip away, only shortcuts.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.ragged import offsets
from hybridroute.ingest.roads.links import Arcs
from hybridroute.ingest.roads.raw_turns import RawTurns
from hybridroute.ingest.roads.through_roads import find_through_roads
from hybridroute.network.graph import Access, Enclaves, Ways

_PRIVATE, _SERVICE, _OPEN = map(int, (Access.PRIVATE, Access.SERVICE, Access.OPEN))


class Nesting(NamedTuple):
    """Each edge's enclave, 0 on the public through network, and the enclaves' ways in."""

    enclave: Ints
    table: Enclaves


def number_enclaves(raw_turns: RawTurns, edges: Arcs, ways: Ways, length_m: Floats) -> Nesting:
    """The enclaves of a graph that has a U-turn at every dead end."""
    through = find_through_roads(raw_turns, edges, ways, length_m)
    island, core, tier = through.island, through.core, through.tier
    outer = raw_turns.only(~(core[raw_turns.before] & core[raw_turns.after]))
    searches = {back: outer.spreading(core, island, backwards=back) for back in (False, True)}
    connected = np.isfinite([s.search(core, backwards=back)[0] for back, s in searches.items()])
    tier[(tier < _SERVICE) & ~connected.any(axis=0)] = _PRIVATE

    pairs: list[tuple[Ints, Ints]] = []  # an edge, and one that a trip to it may use
    for level in range(_OPEN, _PRIVATE - 1, -1):
        while True:
            trees = [_tree(s, core, tier, level, backwards=back) for back, s in searches.items()]
            reached = core | (np.array(trees) >= 0)
            behind = (tier == level) & (connected != reached).any(axis=0)
            if not behind.any():
                break
            tier[behind] -= 1
        for parent in trees:
            child = np.flatnonzero((parent >= 0) & (tier == level))
            pairs.append((child, parent[child]))
    pairs += _neighbours(outer, edges, tier)
    return _nest(edges, tier, *np.concatenate(pairs, axis=1))


def _tree(turns: RawTurns, core: Bools, tier: Ints, level: int, *, backwards: bool) -> Ints:
    """Each edge's neighbour on its way to or from the core that has least of the lowest tier."""
    allowed = turns.within(tier >= level)
    weight = np.where(tier[allowed.before if backwards else allowed.after] == level, 1, 1e-6)
    return allowed.search(core, backwards=backwards, weight=weight)[1]


def _neighbours(turns: RawTurns, edges: Arcs, tier: Ints) -> list[tuple[Ints, Ints]]:
    """Pairs of edges that touch, the more restricted first. Meeting on a freer road is not that."""
    freest = np.zeros(max(edges.head.max(), edges.tail.max()) + 1, tier.dtype)
    for level in range(_PRIVATE, _OPEN + 1):
        freest[edges.head[tier == level]] = freest[edges.tail[tier == level]] = level
    is_falling = tier[turns.before] > tier[turns.after]
    low = np.where(is_falling, turns.after, turns.before)
    high = np.where(is_falling, turns.before, turns.after)
    touch = tier[high] == freest[edges.head[turns.before]]
    enclosed = np.lexsort((tier, edges.link))
    twins = np.flatnonzero(np.diff(edges.link[enclosed]) == 0)
    return [(low[touch], high[touch]), (enclosed[twins], enclosed[twins + 1])]


def _nest(edges: Arcs, tier: Ints, edge: Ints, other: Ints) -> Nesting:
    """Pairs of one tier share an enclave. In any other pair, the second is a way in."""
    member = tier < _OPEN
    edge, other = (side[member[edge] & member[other]] for side in (edge, other))
    alike = tier[edge] == tier[other]
    graph = coo_array((np.ones(alike.sum()), (edge[alike], other[alike])), shape=(len(tier),) * 2)
    _, group = connected_components(graph, directed=False)
    number = np.zeros(len(tier), np.int32)
    number[member] = 1 + np.unique(group[member], return_inverse=True)[1]
    count = np.int64(number.max() + 1)
    inner, way_in = np.divmod(
        np.unique(number[edge[~alike]] * count + number[other[~alike]]), count
    )
    first_way_in = offsets(np.bincount(inner, minlength=count)).astype(np.int32)
    return Nesting(number, Enclaves(edges.access, first_way_in, way_in.astype(np.int32)))
