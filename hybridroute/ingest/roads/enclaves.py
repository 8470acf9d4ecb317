"""Which edges are for through traffic, and how the rest fall into enclaves (see network/graph.py).

From any edge that leads to the public network, some path gets there without entering another
enclave, and likewise back. So the rule on enclaves never takes a trip away, only shortcuts.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute.ingest.roads.links import Arcs
from hybridroute.ingest.roads.raw_turns import RawTurns, ancestors, largest_in_each

LARGE_M = 40_000.0  # of public edges: a district in its own right, however it is reached


def number_enclaves(raw_turns: RawTurns, edges: Arcs, length_m: Floats) -> Ints:
    """Each edge's enclave: 0 on the public through network."""
    island, _ = raw_turns.components()
    core, public = _cores(raw_turns, island, ~edges.restricted, length_m)
    searches = {back: raw_turns.spreading(core, island, backwards=back) for back in (False, True)}
    connected = _reached(searches, core, np.ones_like(public))
    while True:
        freely = _reached(searches, core, public)
        behind = public & (connected != freely).any(axis=0)
        if not behind.any():
            break
        public &= ~behind

    # Edges that meet only on a public road stay apart, unless one is the way to the other.
    on_public_road = np.zeros(max(edges.head.max(), edges.tail.max()) + 1, bool)
    on_public_road[edges.head[public]] = on_public_road[edges.tail[public]] = True
    inside = raw_turns.only(~on_public_road[edges.head[raw_turns.before]])
    edge = np.arange(raw_turns.edge_count)
    enclosed = edge[~public]
    same_link = edges.link[enclosed[1:]] == edges.link[enclosed[:-1]]
    pairs = [(inside.before, inside.after), (enclosed[1:][same_link], enclosed[:-1][same_link])]
    for (backwards, outward), start in zip(searches.items(), freely, strict=True):
        _, parent = outward.search(start, backwards=backwards)
        pairs.append((edge[parent >= 0], parent[parent >= 0]))
    return _groups(~public, *np.concatenate(pairs, axis=1))


def _cores(
    raw_turns: RawTurns, island: Ints, unrestricted: Bools, length_m: Floats
) -> tuple[Bools, Bools]:
    """The main public network of each island, and all the edges that may count as public.

    A large district that only restricted roads lead to is public too, and so is the shortest way
    in and out. As one enclave, it would open all its private shortcuts to every trip into it.
    """
    part, on_cycle = raw_turns.within(unrestricted).components()
    core = largest_in_each(island, part, length_m * on_cycle)
    large = ~core & (np.bincount(part, length_m * on_cycle)[part] >= LARGE_M)
    public = unrestricted.copy()
    if large.any():
        local = raw_turns.only(island[raw_turns.before] == island[raw_turns.after])
        weight_m = 1 + (length_m * ~unrestricted)[local.after]
        districts = np.flatnonzero(large)[np.unique(part[large], return_index=True)[1]]
        for backwards in (False, True):
            _, parent = local.search(core, backwards=backwards, weight=weight_m)
            public |= ancestors(parent, districts)
    return core, public


def _reached(searches: dict[bool, RawTurns], core: Bools, allowed: Bools) -> Bools:
    """Two rows: the edges that the core leads to, and those that lead to it."""
    costs = [m.within(allowed).search(core, backwards=back)[0] for back, m in searches.items()]
    return np.asarray(np.isfinite(costs))


def _groups(member: Bools, one: Ints, other: Ints) -> Ints:
    """Numbers from 1 for the groups that pairs of members form, and 0 for the rest."""
    both = member[one] & member[other]
    pairs = coo_array((np.ones(both.sum()), (one[both], other[both])), shape=(len(member),) * 2)
    _, group = connected_components(pairs, directed=False)
    number = np.zeros(len(member), np.int32)
    number[member] = 1 + np.unique(group[member], return_inverse=True)[1]
    return number
