"""Roads as short straight pieces between vertices.

A *half* is a piece driven in one direction: `2 * piece` forwards and `2 * piece + 1` backwards.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.ragged import owners, ranges
from hybridroute.ingest.osm.extract import Extract, Tags
from hybridroute.ingest.region import Box
from hybridroute.ingest.roads.tags.access import Passage, is_toll, node_passage
from hybridroute.ingest.roads.tags.conditional import Condition
from hybridroute.ingest.roads.tags.fitness import ON_MAIN_ROAD
from hybridroute.ingest.roads.tags.rules import Rules
from hybridroute.network.earth import east_north_m
from hybridroute.network.graph import Access, RoadClass

MAX_PIECE_M = 50.0
_SHORTEST_M = 0.05  # given to two nodes at one position, so that nothing divides by zero
_GATEWAY_M = 1.0

_T = TypeVar("_T")


@dataclass(frozen=True)
class Pieces:
    """Pieces in the order of their ways and along them. The vertices that OSM has come first."""

    node_id: Ints  # rising; shorter than the other vertex arrays
    node_tags: dict[int, Tags]  # by vertex
    lon: Floats
    lat: Floats
    height_m: Floats
    tail: Ints
    head: Ints
    way: Ints
    mapped_share: Floats  # of the straight line between two OSM nodes that the piece is cut from
    gated: Bools  # the metre on either side of a gate

    @cached_property
    def vector_m(self) -> Floats:
        """East and north from each piece's tail to its head, as [pieces, 2]."""
        lon, lat, tail, head = self.lon, self.lat, self.tail, self.head
        return np.column_stack(east_north_m(lon[tail], lat[tail], lon[head], lat[head]))

    @cached_property
    def length_m(self) -> Floats:
        """The length of each piece on the map."""
        return np.asarray(np.hypot(*self.vector_m.T).clip(min=_SHORTEST_M))

    @cached_property
    def degree(self) -> Ints:
        """The number of pieces at each vertex."""
        return np.bincount(np.concatenate((self.tail, self.head)), minlength=len(self.lon))

    @cached_property
    def follows(self) -> Bools:
        """Whether each piece carries on the one before it, along one way."""
        joined = (self.way[1:] == self.way[:-1]) & (self.tail[1:] == self.head[:-1])
        return np.concatenate(([False], joined))

    @cached_property
    def barrier(self) -> Ints:
        """The freest Access through each vertex."""
        values = np.full(len(self.lon), Access.OPEN, np.uint8)
        values[list(self._passages)] = [passage.freest for passage in self._passages.values()]
        return values

    @cached_property
    def conditions(self) -> dict[int, tuple[Condition, ...]]:
        """What passing a vertex depends on, where it does."""
        return {
            v: passage.conditions for v, passage in self._passages.items() if passage.conditions
        }

    @cached_property
    def is_toll_booth(self) -> Bools:
        """Whether a car pays at each vertex."""
        return self.read_tags(lambda tags: "barrier" in tags and is_toll(tags, [""]), 0) > 0

    @cached_property
    def is_gate(self) -> Bools:
        """Whether a vertex has a rule that the roads on either side of it have not."""
        gate: Bools = (self.barrier > Access.CLOSED) & (self.barrier < Access.OPEN)
        gate[list(self.conditions)] = True
        return gate | self.is_toll_booth

    def read_tags(self, meaning: Callable[[Tags], int], default: int) -> Ints:
        """A small number for each vertex: the meaning of its tags, if it has any."""
        values = np.full(len(self.lon), default, np.int8)
        values[list(self.node_tags)] = self._meanings(meaning)
        return values

    @cached_property
    def _passages(self) -> dict[int, Passage]:
        return dict(zip(self.node_tags, self._meanings(node_passage), strict=True))

    def _meanings(self, meaning: Callable[[Tags], _T]) -> list[_T]:
        distinct = {id(tags): tags for tags in self.node_tags.values()}
        meanings = {key: meaning(tags) for key, tags in distinct.items()}
        return [meanings[id(tags)] for tags in self.node_tags.values()]


def find(sorted_ids: Ints, ids: Ints) -> Ints:
    """The position of each id, or -1."""
    if not len(sorted_ids):
        return np.full(len(ids), -1)
    position = np.searchsorted(sorted_ids, ids).clip(max=len(sorted_ids) - 1)
    return np.where(sorted_ids[position] == ids, position, -1)


def angle_rad(before: Floats, after: Floats) -> Floats:
    """The change of heading between vectors, positive to the left. Zero if either has no length."""
    cross = before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]
    return np.asarray(np.arctan2(cross, (before * after).sum(axis=1) + 1e-9))


def trace_pieces(extract: Extract, rules: Rules, bbox: Box | None) -> tuple[Pieces, int]:
    """The pieces that cars may use and that touch the box, and how many nodes the data lacks.

    A way is broken where a node is missing: the gap is never bridged.
    """
    nodes, roads = extract.nodes, extract.roads
    way = owners(roads.first_node)
    usable = rules.freest[way].max(axis=1) > Access.CLOSED
    node = find(nodes.osm_id, roads.node_id)
    missing = len(np.unique(roads.node_id[usable & (node < 0)]))
    usable &= node >= 0
    kept = usable[:-1] & usable[1:] & (way[:-1] == way[1:]) & (node[:-1] != node[1:])
    if bbox and kept.any():
        west, south, east, north = bbox
        inside = (west <= nodes.lon) & (nodes.lon <= east)
        inside &= (south <= nodes.lat) & (nodes.lat <= north)
        kept &= inside[node[:-1]] | inside[node[1:]]
    used, vertex = np.unique(np.stack((node[:-1][kept], node[1:][kept])), return_inverse=True)
    tail, head = vertex.reshape(2, -1).astype(np.int32)
    tagged = find(nodes.osm_id[used], np.fromiter(extract.node_tags, np.int64)).tolist()
    pieces = Pieces(
        node_id=nodes.osm_id[used],
        node_tags={v: t for v, t in zip(tagged, extract.node_tags.values(), strict=True) if v >= 0},
        lon=nodes.lon[used],
        lat=nodes.lat[used],
        height_m=nodes.height_m[used],
        tail=tail,
        head=head,
        way=way[:-1][kept],
        mapped_share=np.ones(len(tail), np.float32),
        gated=np.zeros(len(tail), bool),
    )
    return _with_main_fords(pieces, rules), missing


def _with_main_fords(pieces: Pieces, rules: Rules) -> Pieces:
    on_main_road = np.zeros(len(pieces.lon), bool)
    is_main = rules.road_class[pieces.way] <= RoadClass.TERTIARY
    on_main_road[pieces.tail[is_main]] = on_main_road[pieces.head[is_main]] = True
    fords = {
        vertex: {**tags, ON_MAIN_ROAD: "yes"}
        for vertex, tags in pieces.node_tags.items()
        if "ford" in tags and on_main_road[vertex]
    }
    return replace(pieces, node_tags=pieces.node_tags | fords)


def shorten(pieces: Pieces, rules: Rules) -> Pieces:
    """Cut pieces short enough to follow the terrain, and give each gate its own."""
    parts = np.ceil(pieces.length_m / MAX_PIECE_M).astype(np.int64)
    parts[rules.road_class[pieces.way] == RoadClass.FERRY] = 1
    piece = np.repeat(np.arange(len(parts)), parts - 1)
    fraction = ranges(np.ones_like(parts), parts - 1) / parts[piece]

    gate = pieces.is_gate
    near = np.minimum(_GATEWAY_M / pieces.length_m, 1 / 3)
    leaving, arriving = np.flatnonzero(gate[pieces.tail]), np.flatnonzero(gate[pieces.head])
    cut = _subdivide(
        pieces,
        np.concatenate((piece, leaving, arriving)),
        np.concatenate((fraction, near[leaving], 1 - near[arriving])),
    )
    gate = np.pad(gate, (0, len(cut.lon) - len(gate)))
    return replace(cut, gated=gate[cut.tail] | gate[cut.head])


def _subdivide(pieces: Pieces, piece: Ints, fraction: Floats) -> Pieces:
    """Put a new vertex at each fraction of a piece."""
    order = np.lexsort((fraction, piece))
    piece, fraction = piece[order], fraction[order]
    added = len(pieces.lon) + np.arange(len(piece))
    parts = 1 + np.bincount(piece, minlength=len(pieces.way))

    def extended(values: Floats) -> Floats:
        start, end = values[pieces.tail[piece]], values[pieces.head[piece]]
        return np.concatenate((values, start + fraction * (end - start)))

    return replace(
        pieces,
        lon=extended(pieces.lon),
        lat=extended(pieces.lat),
        height_m=extended(pieces.height_m),
        tail=np.insert(pieces.tail, piece + 1, added),
        head=np.insert(pieces.head, piece, added),
        way=np.insert(pieces.way, piece, pieces.way[piece]),
        mapped_share=np.repeat(1 / parts, parts).astype(np.float32),
        gated=np.insert(pieces.gated, piece, pieces.gated[piece]),
    )
