"""Which edges are for through traffic, and how the rest fall into enclaves.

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
from hybridroute.ingest.roads.raw_turns import RawTurns, ancestors, largest_in_each, u_turns
from hybridroute.network.graph import Access, Enclaves, RoadClass, WayFlag, Ways

LARGE_M = 40_000.0  # of public edges: a district in its own right, however it is reached

_PRIVATE, _SERVICE, _OPEN = map(int, (Access.PRIVATE, Access.SERVICE, Access.OPEN))
_U_TURN_M = 1e6


class Nesting(NamedTuple):
    """Each edge's enclave, 0 on the public through network, and the enclaves' ways in."""

    enclave: Ints
    table: Enclaves


def number_enclaves(raw_turns: RawTurns, edges: Arcs, ways: Ways, length_m: Floats) -> Nesting:
    """The enclaves of a graph that has a U-turn at every dead end."""
    island, _ = raw_turns.components()
    tier = edges.access.clip(min=_PRIVATE)
    core = _cores(raw_turns, island, tier, length_m)
    mainland = island == np.bincount(island, length_m * core).argmax()
    # A scrap that the edge of the map leaves hanging by one-way roads has no network to nest in.
    scrap = _scraps(raw_turns, island, mainland, core, length_m)
    tier[scrap] = np.where(tier[scrap] >= _SERVICE, _OPEN, _PRIVATE)
    tier[core] = _OPEN
    outer = raw_turns.only(~(core[raw_turns.before] & core[raw_turns.after]))
    searches = {back: outer.spreading(core, island, backwards=back) for back in (False, True)}
    connected = np.isfinite([s.search(core, backwards=back)[0] for back, s in searches.items()])
    is_main = (ways.road_class <= RoadClass.TERTIARY) & (ways.flags & WayFlag.SLIP_ROAD == 0)
    is_main |= ways.road_class == RoadClass.FERRY
    lawful, edges_now = raw_turns.within(tier >= _SERVICE), edges._replace(access=tier)
    tier[_needed_service_roads(lawful, edges_now, core, island, is_main[edges.way], length_m)] = (
        _OPEN
    )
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


def _cores(raw_turns: RawTurns, island: Ints, tier: Ints, length_m: Floats) -> Bools:
    """The main public network of each island. This opens the way to any other large district.

    As one enclave, a district that only restricted roads lead to would open all its shortcuts to
    every trip into it. So it is public too, and so is the shortest way in and out.
    """
    part, on_cycle = raw_turns.within(tier == _OPEN).components()
    core = largest_in_each(island, part, length_m * on_cycle)
    large = ~core & (np.bincount(part, length_m * on_cycle)[part] >= LARGE_M)
    if large.any():
        local = raw_turns.only(island[raw_turns.before] == island[raw_turns.after])
        weight_m = 1 + (length_m * (_OPEN - tier) ** 4)[local.after]
        districts = np.flatnonzero(large)[np.unique(part[large], return_index=True)[1]]
        for backwards in (False, True):
            _, parent = local.search(core, backwards=backwards, weight=weight_m)
            tier[ancestors(parent, districts)] = _OPEN
    # Where there are no streets, service roads stand in for them.
    streetless = (np.bincount(island, core) == 0)[island]
    part, on_cycle = raw_turns.within(streetless & (tier >= _SERVICE)).components()
    return core | largest_in_each(island, part, length_m * on_cycle)


def _scraps(turns: RawTurns, island: Ints, mainland: Bools, core: Bools, length_m: Floats) -> Bools:
    """The small islands with a core that a car can get to from the mainland, or back from."""
    costs = [turns.search(mainland, backwards=backwards)[0] for backwards in (False, True)]
    is_small = (np.bincount(island, core) > 0) & (np.bincount(island, length_m) < LARGE_M)
    return np.asarray(is_small[island] & ~mainland & np.isfinite(costs).any(axis=0))


def _needed_service_roads(
    lawful: RawTurns, edges: Arcs, core: Bools, island: Ints, is_main: Bools, length_m: Floats
) -> Bools:
    """The paths that through traffic needs among the roads open to all, as to a ferry's quay."""
    is_public = edges.access == _OPEN
    cost_m = 1 + length_m * ~is_public

    def tree(turns: RawTurns, roots: Bools, backwards: bool) -> Ints:
        weight_m = cost_m[turns.after] + _U_TURN_M * u_turns(turns, edges)
        return turns.search(roots, backwards=backwards, weight=weight_m)[1]

    # Where the map is cut off, one-way roads lead in and out, and to islands of their own.
    is_loose = is_public & (np.bincount(island, core) == 0)[island]
    mainland = core & (island == np.bincount(island, length_m * core).argmax())
    lawful = lawful.only(~(mainland[lawful.before] & mainland[lawful.after]))
    needed, trees = is_loose | (is_public & is_main), []
    for backwards, fed in ((False, lawful.after), (True, lawful.before)):
        is_cut = is_loose & (np.bincount(fed, minlength=len(core)) == 0)
        for roots, ends in ((mainland, core), (core | is_cut, is_loose)):
            if len(leaves := np.flatnonzero(ends & ~roots)):
                needed |= ancestors(tree(lawful, roots, backwards), leaves)
        trees.append(tree(lawful.spreading(core, island, backwards=backwards), core, backwards))
    new = needed
    while new.any():  # what is needed needs a way in and out too
        into, out_of = (ancestors(parent, np.flatnonzero(new & ~core)) for parent in trees)
        new = (into | out_of) & ~needed
        needed = needed | new
    return np.asarray(needed)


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
