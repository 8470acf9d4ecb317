"""Small OSM maps for tests. A node is a letter, placed in metres east and north of an origin.

town = Map(A=(0, 0), B=(500, 0), C=(500, 500))
town.way("AB", highway="primary", maxspeed__forward=80)  # `__` stands for `:`
town.way("BC")  # residential unless told otherwise
town.tag("B", highway="traffic_signals")
town.restrict("no_left_turn", "AB", "B", "BC")
network = town.build()
"""

import math
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

METRES_PER_DEGREE = 111_195.0


class Map:
    def __init__(self, origin=(47.1, 9.5), **nodes):
        self.origin = origin
        self.nodes = nodes
        self.node_tags = {}
        self.ways = []
        self.relations = []

    def position(self, place):
        """The (lat, lon) of a node's letter, or of (east, north) in metres."""
        east, north = self.nodes[place] if isinstance(place, str) else place
        lat, lon = self.origin
        lon += east / METRES_PER_DEGREE / math.cos(math.radians(lat))
        return round(lat + north / METRES_PER_DEGREE, 7), round(lon, 7)

    def tag(self, node, **tags):
        self.node_tags[node] = tags
        return self

    def way(self, *ways, **tags):
        """Add ways with the same tags. A tag of None is left out, as is a letter with no node."""
        self.ways += [(nodes, {"highway": "residential", **tags}) for nodes in ways]
        return self

    def way_id(self, nodes):
        return 1 + [way for way, _ in self.ways].index(nodes)

    def restrict(self, value, start, *via_and_end, **tags):
        """Add a turn restriction. A via of one letter is a node; a longer one is a way."""
        *via, end = via_and_end
        members = [("from", start), *(("via", member) for member in via), ("to", end)]
        self.relations.append((members, {"type": "restriction", "restriction": value, **tags}))
        return self

    def xml(self, *, sign=1, ways_first=False):
        """The map as OSM XML. An editor saves new objects unsorted, with a `sign` of -1."""

        def element(kind, osm_id, tags, children=(), **attributes):
            made = ElementTree.Element(kind, id=str(sign * osm_id), version="1", **attributes)
            made.extend(children)
            for key, value in tags.items():
                if value is not None:
                    ElementTree.SubElement(made, "tag", k=key.replace("__", ":"), v=str(value))
            return made

        def member(role, name):
            kind, ref = ("node", ord(name)) if len(name) == 1 else ("way", self.way_id(name))
            return ElementTree.Element("member", type=kind, ref=str(sign * ref), role=role)

        nodes, ways, relations = [], [], []
        for name in sorted(self.nodes):
            lat, lon = (f"{degrees:.7f}" for degrees in self.position(name))
            nodes.append(element("node", ord(name), self.node_tags.get(name, {}), lat=lat, lon=lon))
        for number, (names, tags) in enumerate(self.ways, 1):
            refs = [ElementTree.Element("nd", ref=str(sign * ord(name))) for name in names]
            ways.append(element("way", number, tags, refs))
        for number, (members, tags) in enumerate(self.relations, 1):
            relations.append(element("relation", number, tags, [member(*m) for m in members]))
        root = ElementTree.Element("osm", version="0.6")
        root.extend(relations + ways + nodes[::-1] if ways_first else nodes + ways + relations)
        ElementTree.indent(root)
        return ElementTree.tostring(root, encoding="unicode")

    def write(self, path, **options):
        Path(path).write_text(self.xml(**options), encoding="utf-8")
        return path

    def build(self, **options):
        """The network, by the real builder. It is flat unless given a `dem`."""
        from hybridroute.ingest.build import build_network

        with tempfile.TemporaryDirectory() as folder:
            source = self.write(Path(folder, "map.osm"))
            return build_network(source, **{"flat": "dem" not in options, **options})


def hills(folder, height_m):
    """A tile under the maps' origin, from a function of metres east of it."""
    east_m = (np.linspace(9, 10, 1201) - 9.5) * METRES_PER_DEGREE * np.cos(np.radians(47.1))
    path = folder / "N47E009.hgt"
    np.tile(height_m(east_m), (1201, 1)).round().astype(">i2").tofile(path)
    return path
