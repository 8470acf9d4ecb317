"""The steps from pieces with heights to the arrays of the road graph."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Ints
from hybridroute._compute.ragged import offsets
from hybridroute.ingest.osm.extract import Extract
from hybridroute.ingest.roads.bans import apply_bans
from hybridroute.ingest.roads.controls import place_controls
from hybridroute.ingest.roads.dead_ends import needed_moves, turn_only_at_dead_ends
from hybridroute.ingest.roads.enclaves import number_enclaves
from hybridroute.ingest.roads.limits import guess_country
from hybridroute.ingest.roads.links import Arcs, Chains, chain_pieces, direct_links, link_points
from hybridroute.ingest.roads.pieces import Pieces
from hybridroute.ingest.roads.raw_turns import all_moves
from hybridroute.ingest.roads.restrictions import find_bans
from hybridroute.ingest.roads.rules import Rules
from hybridroute.ingest.roads.signs import read_signs
from hybridroute.ingest.roads.speeds import drive_pieces, drives_on_left
from hybridroute.ingest.roads.turn_costs import cost_turns, describe_approaches
from hybridroute.network.graph import Edges, Links, Points, Texts, Turns, Ways
from hybridroute.network.signs import Signs


class RoadGraph(NamedTuple):
    """The graph, with a U-turn at every dead end, and the figures that a report wants."""

    ways: Ways
    points: Points
    links: Links
    edges: Edges
    turns: Turns
    signs: Signs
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
    raw_turns = all_moves(arcs, pieces.barrier)
    bans = find_bans(
        extract.restrictions, arcs, raw_turns, way_id=extract.roads.osm_id, node_id=pieces.node_id
    )
    raw_turns, arc = apply_bans(raw_turns, bans.paths)
    edges = Arcs._make(column[arc] for column in arcs)
    raw_turns = turn_only_at_dead_ends(raw_turns, edges)
    closes = rules.timed[edges.way]
    raw_turns = replace(
        raw_turns, timed=raw_turns.timed | (closes[raw_turns.after] & ~closes[raw_turns.before])
    )
    enclave = number_enclaves(raw_turns, edges, chains.total(pieces.length_m)[edges.link])

    country = guess_country(extract)
    left_hand = drives_on_left(pieces, rules, country)
    profile = drive_pieces(pieces, rules, country)
    ends = describe_approaches(pieces, chains, edges, rules, profile, place_controls(pieces, rules))
    turn_s, turn_kinetic = cost_turns(raw_turns, edges, ends, rules, left_hand=left_hand)
    edge_s, edge_kinetic = (
        chains.total(values)[edges.link, edges.side].astype(np.float32)
        for values in (profile.duration_s, profile.kinetic_j_per_kg)
    )

    used, way = np.unique(pieces.way[chains.first_piece], return_inverse=True)
    points, first_point = link_points(pieces, chains)
    first_out = raw_turns.first_out().astype(np.int32)
    node = _number_nodes(pieces, chains)
    return RoadGraph(
        ways=_ways(extract, rules, used),
        points=points,
        links=Links(
            way=way.astype(np.int32),
            tail=node[pieces.tail[chains.first_piece]],
            head=node[pieces.head[chains.last_piece]],
            length_m=chains.total(pieces.length_m).astype(np.float32),
            first_point=first_point.astype(np.int32),
            first_edge=offsets(np.bincount(edges.link)).astype(np.int32),
        ),
        edges=Edges(edges.link.astype(np.int32), edges.side == 0, edge_s, edge_kinetic, enclave),
        turns=Turns(first_out, raw_turns.after, turn_s, turn_kinetic, raw_turns.timed),
        signs=read_signs(extract.roads, rules, pieces, used, node),
        needed=needed_moves(raw_turns, edges, enclave),
        restrictions=bans.applied,
        restrictions_skipped=bans.skipped,
        left_hand_traffic=left_hand,
    )


def _ways(extract: Extract, rules: Rules, used: Ints) -> Ways:
    names = Texts.of([extract.roads.name[way] for way in used.tolist()])
    return Ways(extract.roads.osm_id[used], names, rules.road_class[used], rules.flags[used])


def _number_nodes(pieces: Pieces, chains: Chains) -> Ints:
    """Each vertex's node, or -1. Links meet them in order, so near nodes have near numbers."""
    ends = np.column_stack((pieces.tail[chains.first_piece], pieces.head[chains.last_piece]))
    vertex, first_seen = np.unique(ends.ravel(), return_index=True)
    node = np.full(len(pieces.lon), -1, np.int32)
    node[vertex[np.argsort(first_seen)]] = np.arange(len(vertex))
    return node
