"""Road numbers, signposts, exits and mini-roundabouts, from their tags."""

import re
from collections import defaultdict
from itertools import count

import numpy as np

from hybridroute._compute.arrays import Ints
from hybridroute.ingest.osm.extract import OsmWays, Tags
from hybridroute.ingest.roads.pieces import Pieces
from hybridroute.ingest.roads.tags.access import DIRECTIONS
from hybridroute.ingest.roads.tags.rules import Rules
from hybridroute.network.graph import Access, Texts
from hybridroute.network.signs import NodeKind, Signs

_NODE_KINDS = {"motorway_junction": NodeKind.EXIT, "mini_roundabout": NodeKind.MINI_ROUNDABOUT}


def read_signs(roads: OsmWays, rules: Rules, pieces: Pieces, ways: Ints, node: Ints) -> Signs:
    """The signs of some ways. `node` is each vertex's number in the network, or -1."""
    text: defaultdict[str, int] = defaultdict(count(1).__next__, {"": 0})
    used, row = np.unique(roads.sign_set[ways], return_inverse=True)
    sets = [roads.sign_sets[sign_set] for sign_set in used]
    is_closed = rules.access[ways] == Access.CLOSED

    def tagged(key: str) -> Ints:
        return np.array([text[tags.get(key, "")] for tags in sets], np.int32)[row]

    def signposts(*keys: str) -> Ints:
        sides = (*(f":{direction}" for direction in DIRECTIONS), "")
        found = [[text[_signpost(tags, keys, side)] for side in sides] for tags in sets]
        posts = np.array(found, np.int32)[row]
        # A signpost that names no direction faces forwards, unless cars only go backwards.
        plain = np.column_stack((~is_closed[:, 0], is_closed[:, 0])) * posts[:, 2:]
        return np.where(posts[:, :2] > 0, posts[:, :2], plain)

    junctions = sorted(
        (node[vertex], _NODE_KINDS[tags["highway"]], vertex)
        for vertex, tags in pieces.node_tags.items()
        if tags.get("highway") in _NODE_KINDS and node[vertex] >= 0
    )
    numbers, kinds, vertices = np.array(junctions, np.int32).reshape(-1, 3).T.copy()
    at_nodes = [pieces.node_tags[vertex] for vertex in vertices]
    names = [tags.get("name") or tags.get("exit_to", "") for tags in at_nodes]
    return Signs(
        way_ref=tagged("ref"),
        way_destination=signposts("destination", "destination:lanes", "destination:street"),
        way_destination_ref=signposts("destination:ref", "destination:ref:lanes"),
        way_exit=tagged("junction:ref"),
        node=numbers,
        node_kind=kinds.astype(np.uint8),
        node_ref=np.array([text[tags.get("ref", "")] for tags in at_nodes], np.int32),
        node_name=np.array([text[name] for name in names], np.int32),
        texts=Texts.of(list(text)),  # last, when all are known
    )


def _signpost(tags: Tags, keys: tuple[str, ...], side: str) -> str:
    """The first of some tags, as one list. Lanes that lead to different places say nothing."""
    for key in keys:
        lanes = [re.split(r"\s*;\s*", lane) for lane in tags.get(key + side, "").split("|")]
        shared = [item for item in lanes[0] if all(item in lane for lane in lanes)]
        if found := ";".join(item for item in shared if item not in ("", "none")):
            return found
    return ""
