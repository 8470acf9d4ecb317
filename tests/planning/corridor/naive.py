"""A trip's corridor by plain Dijkstras on time alone, with no hierarchy and no bound on value."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from hybridroute.planning.corridor.finder import Corridor, TripRoads
from hybridroute.planning.corridor.lanes import TIME
from hybridroute.planning.corridor.moves import Moves, stop_move

START, END = 0, 1


def leg_moves(network, graph, query, avoid):
    """Every legal move of a leg, with its seconds. The end of edge `e` is the node `e + 2`."""
    before, after, enclave = graph.table.turn_from, network.turns.to_edge, network.edges.enclave
    a, b = enclave[before], enclave[after]
    a_out, b_out, a_in, b_in = (
        np.isin(x, own) for own in (query.leaving, query.entering) for x in (a, b)
    )
    legal = (a == b) | a_out & b_in | (a != 0) & a_out & b_out | (b != 0) & a_in & b_in
    turn = np.flatnonzero(legal & (graph.table.traits[after] & avoid == 0))
    first = query.departures
    tail = np.append(before[turn] + 2, np.full(len(first.edge), START))
    edge, start = np.append(after[turn], first.edge), np.append(np.zeros(len(turn)), first.share)
    turn = np.append(turn, np.full(len(first.edge), -1))
    parts = [Moves(tail, edge + 2, turn, edge, start, np.ones(len(edge)))]
    for last, share in zip(*query.arrivals, strict=True):
        onto = parts[0].take(np.flatnonzero((edge == last) & (start <= share)))
        parts.append(onto._replace(head=onto.head * 0 + END, end=onto.end * share))
    moves = Moves.joined(parts)
    wait_s = np.where(moves.turn >= 0, network.turns.duration_s[moves.turn], 0.0)
    return moves, wait_s + (moves.end - moves.start) * network.edges.duration_s[moves.edge]


def times_s(moves, seconds, nodes):
    """From the start, and to the end."""
    order = np.argsort(seconds)  # scipy adds up parallel arcs, so only the quickest is given to it
    _, first = np.unique((moves.tail.astype(int) * nodes + moves.head)[order], return_index=True)
    kept = order[first]
    graph = csr_array((seconds[kept] + 1e-12, (moves.tail[kept], moves.head[kept])), (nodes,) * 2)
    return dijkstra(graph, indices=START), dijkstra(graph.T, indices=END)


def legs_of(roads):
    network, graph = roads.car_network.network, roads.car_network.graph
    for query in roads._queries:
        moves, seconds = leg_moves(network, graph, query, roads.trip.avoid)
        yield moves, seconds, *times_s(moves, seconds, len(network.edges.link) + 2)


def corridor(roads, choice, limit, max_nodes):
    legs, graph = list(legs_of(roads)), roads.car_network.graph
    spare_s = limit[TIME] - sum(out[END] for _, _, out, _ in legs)
    parts, node_edges, sites, offset, end = [], [], [], 0, END
    for number, (moves, seconds, out, back) in enumerate(legs):
        within = out[moves.tail] + seconds + back[moves.head] <= out[END] + spare_s + 1e-6
        moves = moves.take(np.flatnonzero(within))
        nodes = np.union1d(moves.tail, moves.head)
        tail, head = (np.searchsorted(nodes, each) + offset for each in (moves.tail, moves.head))
        parts += [stop_move(end, offset + START, number - 1)] if number else []
        columns = (each.astype(np.int32) for each in (tail, head, moves.turn, moves.edge))
        parts.append(Moves(*columns, moves.start, moves.end))
        node_edges.append((nodes - 2).clip(0).astype(np.int32))
        sites.append(graph.table.end_node[node_edges[-1]] + number * graph.node_count)
        sites[-1][:2] = -1 - 2 * number, -2 - 2 * number
        offset, end = offset + len(nodes), offset + END
    return Corridor(Moves.joined(parts), np.concatenate(node_edges), np.concatenate(sites), end)


def without_the_hierarchy(patch):
    """Make routers search the whole of that corridor, and trust no bound from the lanes."""
    patch.setattr(TripRoads, "corridor", corridor)
    patch.setattr(TripRoads, "least", lambda roads, choice: np.full((1, 8), -1e9))
