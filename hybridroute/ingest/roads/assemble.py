"""The steps from pieces with heights to the arrays of the road graph."""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.ragged import offsets
from hybridroute.ingest.osm.extract import Extract
from hybridroute.ingest.roads.bans import apply_bans
from hybridroute.ingest.roads.conditions import find_spots, pack_conditions
from hybridroute.ingest.roads.controls import place_controls
from hybridroute.ingest.roads.dead_ends import needed_moves, turn_only_at_dead_ends
from hybridroute.ingest.roads.enclaves import number_enclaves
from hybridroute.ingest.roads.links import Arcs, Chains, chain_pieces, direct_links, link_points
from hybridroute.ingest.roads.pieces import Pieces
from hybridroute.ingest.roads.raw_turns import all_moves, u_turns
from hybridroute.ingest.roads.restrictions import find_bans
from hybridroute.ingest.roads.signs import read_signs
from hybridroute.ingest.roads.speeds import Profile, drive_pieces, drives_on_left
from hybridroute.ingest.roads.tags.limits import guess_country
from hybridroute.ingest.roads.tags.rules import Rules
from hybridroute.ingest.roads.turn_costs import cost_turns, describe_approaches
from hybridroute.network.conditions import Conditions, SpareTurns
from hybridroute.network.graph import Edges, Enclaves, Links, Points, Texts, Turns, WayFlag, Ways
from hybridroute.network.graph_nodes import NO_NODE
from hybridroute.network.signs import Signs


class RoadGraph(NamedTuple):
    """The graph, with a U-turn at every dead end, and the figures that a report wants."""

    ways: Ways
    points: Points
    links: Links
    edges: Edges
    turns: Turns
    conditions: Conditions
    enclaves: Enclaves
    signs: Signs
    graph_node: Ints | None
    needed: Bools  # for each turn: false for a U-turn that no trip depends on
    restrictions: int
    restrictions_skipped: int
    left_hand_traffic: bool

    def needed_turns(self) -> Turns:
        """The turns that routes may take."""
        first_out, *columns = self.turns
        kept = (column[self.needed] for column in columns)
        return Turns._make((offsets(self.needed)[first_out].astype(np.int32), *kept))


def assemble(extract: Extract, rules: Rules, pieces: Pieces) -> RoadGraph:
    """Join pieces into links, find the legal turns between them, and give both their costs."""
    chains = chain_pieces(pieces, rules)
    arcs = direct_links(pieces, chains, rules)
    every_turn = all_moves(arcs, pieces.barrier)
    bans = find_bans(
        extract.restrictions, arcs, every_turn, way_id=extract.roads.osm_id, node_id=pieces.node_id
    )
    every_turn, arc, spots = apply_bans(every_turn, bans.paths)
    edges = Arcs._make(column[arc] for column in arcs)

    country = guess_country(extract)
    left_hand = drives_on_left(pieces, rules, country)
    profile, top_profile = drive_pieces(pieces, rules, country)
    spots += find_spots(rules, pieces, edges, every_turn)
    conditions = pack_conditions(spots, _edge_costs(top_profile, chains, edges))
    del top_profile

    # From here on, the graph is that of the usual state.
    values, freest = conditions.usual_values(), edges.access
    edges = edges._replace(access=conditions.access(values, freest))
    shut = conditions.shut_turns(values, edges.access, every_turn.before, every_turn.after)
    raw_turns = turn_only_at_dead_ends(every_turn.only(~shut), edges)
    spare = every_turn.only(shut & ~u_turns(every_turn, edges))
    del every_turn

    ways, source, way = _ways(extract, rules, pieces, chains)
    node = _number_nodes(pieces, chains)
    points, first_point, vertex = link_points(pieces, chains)
    length_m = chains.total(pieces.length_m)
    nesting = number_enclaves(
        raw_turns, edges._replace(way=way[edges.link]), ways, length_m[edges.link]
    )

    ends = describe_approaches(pieces, chains, edges, rules, profile, place_controls(pieces, rules))
    turn_costs, spare_costs = (
        cost_turns(turns, edges, ends, rules, left_hand=left_hand) for turns in (raw_turns, spare)
    )
    edge_s, edge_kinetic = _edge_costs(profile, chains, edges)
    first_out, untimed = (
        raw_turns.first_out().astype(np.int32),
        np.zeros(len(raw_turns.after), bool),
    )
    return RoadGraph(
        ways=ways,
        points=points,
        links=Links(
            way=way.astype(np.int32),
            tail=node[pieces.tail[chains.first_piece]],
            head=node[pieces.head[chains.last_piece]],
            length_m=length_m.astype(np.float32),
            first_point=first_point.astype(np.int32),
            first_edge=offsets(np.bincount(edges.link)).astype(np.int32),
        ),
        edges=Edges(
            edges.link.astype(np.int32), edges.side == 0, edge_s, edge_kinetic, nesting.enclave
        ),
        turns=Turns(first_out, raw_turns.after, *turn_costs, untimed),
        conditions=conditions._replace(
            spare_turns=SpareTurns(spare.before, spare.after, *spare_costs)
        ),
        enclaves=nesting.table._replace(access=freest),
        signs=read_signs(extract.roads, rules, pieces, source, node),
        graph_node=_graph_nodes(extract, pieces, vertex),
        needed=needed_moves(raw_turns, edges, nesting),
        restrictions=bans.applied,
        restrictions_skipped=bans.skipped,
        left_hand_traffic=left_hand,
    )


def _edge_costs(profile: Profile, chains: Chains, edges: Arcs) -> list[Floats]:
    """Each edge's duration, and its kinetic energy."""
    return [
        chains.total(values)[edges.link, edges.side].astype(np.float32)
        for values in (profile.duration_s, profile.kinetic_j_per_kg)
    ]


def _ways(
    extract: Extract, rules: Rules, pieces: Pieces, chains: Chains
) -> tuple[Ways, Ints, Ints]:
    """The table of ways, the row of each in the extract, and the way of each link.

    The metres around a toll booth are a way of their own, so the rest of its road stays free.
    """
    way, booth = pieces.way[chains.first_piece], pieces.is_toll_booth
    at_booth = booth[pieces.tail[chains.first_piece]] | booth[pieces.head[chains.last_piece]]
    at_booth &= rules.flags[way] & WayFlag.TOLL == 0
    kinds, row = np.unique(2 * way + at_booth, return_inverse=True)
    source = kinds // 2
    flags = rules.flags[source] | (kinds % 2 * WayFlag.TOLL).astype(np.uint16)
    names = Texts.of([extract.roads.name[each] for each in source.tolist()])
    return Ways(extract.roads.osm_id[source], names, rules.road_class[source], flags), source, row


def _graph_nodes(extract: Extract, pieces: Pieces, vertex: Ints) -> Ints | None:
    """The id that an osmnx graph has for each of some vertices."""
    if extract.graph_ids is None:
        return None
    ids = np.full(len(pieces.lon), NO_NODE)
    is_node = np.flatnonzero(pieces.node_id < len(extract.graph_ids))
    ids[is_node] = extract.graph_ids[pieces.node_id[is_node]]
    return ids[vertex]


def _number_nodes(pieces: Pieces, chains: Chains) -> Ints:
    """Each vertex's node, or -1. Links meet them in order, so near nodes have near numbers."""
    ends = np.column_stack((pieces.tail[chains.first_piece], pieces.head[chains.last_piece]))
    vertex, first_seen = np.unique(ends.ravel(), return_index=True)
    node = np.full(len(pieces.lon), -1, np.int32)
    node[vertex[np.argsort(first_seen)]] = np.arange(len(vertex))
    return node
