"""The public network, with the restricted roads that through traffic cannot do without.

An *island* is a set of edges that all lead to one another. Its *core* is the largest such set
among its public edges.
"""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute.ingest.roads.links import Arcs
from hybridroute.ingest.roads.raw_turns import RawTurns, ancestors, largest_in_each, u_turns
from hybridroute.network.graph import Access, RoadClass, WayFlag, Ways

LARGE_M = 40_000.0  # of public edges: a district in its own right, however it is reached

_PRIVATE, _SERVICE, _OPEN = map(int, (Access.PRIVATE, Access.SERVICE, Access.OPEN))
_U_TURN_M = 1e6


class ThroughRoads(NamedTuple):
    """One value for each edge."""

    island: Ints
    core: Bools
    tier: Ints  # its Access, but OPEN where through traffic needs it, and never CLOSED


def find_through_roads(
    raw_turns: RawTurns, edges: Arcs, ways: Ways, length_m: Floats
) -> ThroughRoads:
    """The through roads of a graph that has a U-turn at every dead end."""
    island, _ = raw_turns.components()
    tier = edges.access.clip(min=_PRIVATE)
    core = _cores(raw_turns, island, tier, length_m)
    # A scrap that the edge of the map leaves hanging by one-way roads has no network to nest in.
    scrap = _scraps(raw_turns, island, core, length_m)
    tier[scrap] = np.where(tier[scrap] >= _SERVICE, _OPEN, _PRIVATE)
    tier[core] = _OPEN
    is_main = (ways.road_class <= RoadClass.TERTIARY) & (ways.flags & WayFlag.SLIP_ROAD == 0)
    is_main |= ways.road_class == RoadClass.FERRY
    lawful, edges = raw_turns.within(tier >= _SERVICE), edges._replace(access=tier)
    needed = _needed_service_roads(lawful, edges, core, island, is_main[edges.way], length_m)
    tier[needed] = _OPEN
    return ThroughRoads(island, core, tier)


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


def _mainland(island: Ints, core: Bools, length_m: Floats) -> Bools:
    return np.asarray(island == np.bincount(island, length_m * core).argmax())


def _scraps(turns: RawTurns, island: Ints, core: Bools, length_m: Floats) -> Bools:
    """The small islands with a core that a car can get to from the mainland, or back from."""
    mainland = _mainland(island, core, length_m)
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
    mainland = core & _mainland(island, core, length_m)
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
