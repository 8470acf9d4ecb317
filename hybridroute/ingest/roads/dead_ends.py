"""U-turns: at dead ends only, and only where some road could not be reached without.

A trip may start and end in either direction of a link, so all that turning round can gain it is a
way past a turn restriction. A penalty in time would not stop a search for the shortest distance,
so the U-turns that no trip depends on are left out of the graph.
"""

import numpy as np

from hybridroute._compute.arrays import Bools, Ints
from hybridroute.ingest.roads.enclaves import Nesting
from hybridroute.ingest.roads.links import Arcs
from hybridroute.ingest.roads.raw_turns import RawTurns, ancestors, largest_in_each, u_turns

_U_TURN_COST = 1e6  # against 1 for any other move


def turn_only_at_dead_ends(raw_turns: RawTurns, edges: Arcs) -> RawTurns:
    """Drop each U-turn where a car can go on, by a road that is no more restricted."""
    back = u_turns(raw_turns, edges)
    usable = ~back & (edges.access[raw_turns.after] >= edges.access[raw_turns.before])
    can_go_on = np.bincount(raw_turns.before[usable], minlength=raw_turns.edge_count) > 0
    return raw_turns.only(~(back & can_go_on[raw_turns.before]))


def needed_moves(raw_turns: RawTurns, edges: Arcs, nesting: Nesting) -> Bools:
    """All turns but the needless U-turns. Two links with a trip between them still have one.

    Each island gets a hub: public edges that reach one another without turning round. A U-turn
    stays if some link's best way to or from the hub takes it.
    """
    back = u_turns(raw_turns, edges)
    island, _ = raw_turns.components()
    part, on_cycle = raw_turns.only(~back).within(nesting.enclave == 0).components()
    hub = largest_in_each(island, part, on_cycle.astype(float))
    needed = _needed_from(hub, raw_turns, edges, nesting, island)

    # Where the roads form a single ring, its two directions are two hubs, and one may need fewer.
    rival = largest_in_each(island, part, (on_cycle & ~hub).astype(float))
    sizes = [np.bincount(island, chosen) for chosen in (hub, rival)]
    if (rival := rival & (2 * sizes[1] >= sizes[0])[island]).any():
        other = _needed_from(rival, raw_turns, edges, nesting, island)
        counts = [np.bincount(island, turns) for turns in (needed, other)]
        needed = np.where((counts[1] < counts[0])[island], other, needed)
    # A trip starts on an original edge, and may be on other copies than the hub's paths were.
    arc = 2 * edges.link + edges.side
    return np.asarray(~back | (np.bincount(arc, needed) > 0)[arc[raw_turns.before]])


def _needed_from(
    hub: Bools, raw_turns: RawTurns, edges: Arcs, nesting: Nesting, island: Ints
) -> Bools:
    """The edges after which a car must be able to turn round: all, on an island with no hub."""
    has_hub = (np.bincount(island, hub) > 0)[island]
    needed = ~has_hub
    for backwards in (False, True):
        near, far = (raw_turns.before, raw_turns.after)[:: -1 if backwards else 1]
        lawful = nesting.table.lead_out(nesting.enclave[far], nesting.enclave[near])
        outward = raw_turns.only(lawful).spreading(hub, island, backwards=backwards)
        weight = np.where(u_turns(outward, edges), _U_TURN_COST, 1.0)
        cost, parent = outward.search(hub, backwards=backwards, weight=weight)
        # An edge on an island of its own does not stand in for its twin on one with a hub.
        order = np.lexsort((cost, ~has_hub, edges.link))
        best = order[np.unique(edges.link[order], return_index=True)[1]]
        child = np.flatnonzero(ancestors(parent, best[cost[best] >= _U_TURN_COST]) & (parent >= 0))
        child = child[edges.link[child] == edges.link[parent[child]]]
        needed[child if backwards else parent[child]] = True
    return np.asarray(needed)
