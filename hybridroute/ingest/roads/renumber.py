"""The enclaves of a finished network, worked out again for roads that open or close."""

from dataclasses import replace

import numpy as np

from hybridroute._compute.arrays import Ints
from hybridroute._compute.ragged import owners
from hybridroute.ingest.roads.dead_ends import turn_only_at_dead_ends
from hybridroute.ingest.roads.enclaves import number_enclaves
from hybridroute.ingest.roads.links import Arcs
from hybridroute.ingest.roads.raw_turns import RawTurns
from hybridroute.network.graph import Access
from hybridroute.network.model import Network


def with_new_enclaves(network: Network, access: Ints) -> Network:
    """The network with the enclaves that its turns and each edge's Access make."""
    links, edges = network.links, network.edges
    side = (~edges.forward).astype(np.int32)
    ends = np.column_stack((links.tail, links.head))
    tail, head = ends[edges.link, side], ends[edges.link, 1 - side]
    arcs = Arcs(edges.link, side, links.way[edges.link], tail, head, access)
    turns = turn_only_at_dead_ends(_with_u_turns(network, arcs), arcs)
    nesting = number_enclaves(turns, arcs, network.ways, links.length_m[edges.link])
    return replace(network, edges=edges._replace(enclave=nesting.enclave), enclaves=nesting.table)


def _with_u_turns(network: Network, arcs: Arcs) -> RawTurns:
    """A network keeps few U-turns, but without them each cul-de-sac would seem to be cut off."""
    edge = np.arange(len(arcs.link), dtype=np.int32)
    original = np.full((len(network.links.way), 2), -1, np.int32)
    original[arcs.link[::-1], arcs.side[::-1]] = edge[::-1]
    back = original[arcs.link, 1 - arcs.side]
    can_turn = (back >= 0) & (np.minimum(arcs.access, arcs.access[back]) > Access.CLOSED)
    before, after = owners(network.turns.first_out), network.turns.to_edge
    onward = arcs.link[before] != arcs.link[after]
    before, after = (
        np.append(before[onward], edge[can_turn]),
        np.append(after[onward], back[can_turn]),
    )
    order = np.argsort(before, kind="stable")
    return RawTurns(len(edge), before[order], after[order])
