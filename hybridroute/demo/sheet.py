"""The sheet on which the region is drawn, and which is then written as OSM XML."""

import xml.etree.ElementTree as ET
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hybridroute.demo.geography import lon_lat

Tags = dict[str, str]

_CELL_KM = 0.1
_STRAIGHT_KM = 0.0007  # a node this near to the line between its neighbours adds nothing


class Way(NamedTuple):
    """Nodes, by their position on the sheet."""

    nodes: Sequence[int]
    tags: Tags


class Sheet:
    """Nodes, ways and turn bans."""

    def __init__(self) -> None:
        self.points: list[complex] = []
        self.node_tags: dict[int, Tags] = {}
        self.ways: list[Way] = []
        self.bans: list[tuple[int, int, int]] = []  # no left turn: from way, via node, to way
        self.closed: set[int] = set()  # nodes that no street may join
        self._cells: defaultdict[tuple[int, int], list[int]] = defaultdict(list)

    def add_road_node(self, point: complex) -> int:
        """A new node that `near` will find."""
        self._cells[int(point.real / _CELL_KM), int(point.imag / _CELL_KM)].append(len(self.points))
        self.points.append(point)
        return len(self.points) - 1

    def add_feature(self, point: complex, tags: Tags) -> None:
        """Add a house, town or sight."""
        self.node_tags[len(self.points)] = tags
        self.points.append(point)

    def near(self, point: complex, radius_km: float) -> list[int]:
        """The road nodes around a point, nearest first."""
        columns, rows = (
            range(int((x - radius_km) / _CELL_KM), int((x + radius_km) / _CELL_KM) + 1)
            for x in (point.real, point.imag)
        )
        nodes = (node for x in columns for y in rows for node in self._cells.get((x, y), ()))
        by_distance = sorted((abs(self.points[node] - point), node) for node in nodes)
        return [node for distance_km, node in by_distance if distance_km <= radius_km]

    def write(self, path: Path) -> None:
        """Save the sheet as OSM XML. Ids count from 1."""
        uses = Counter(node for way in self.ways for node in way.nodes)
        needed = {node for node, count in uses.items() if count > 1} | set(self.node_tags)
        shapes = [list(self._shape(way.nodes, needed)) for way in self.ways]
        root = ET.Element("osm", version="0.6", generator="hybridroute demo (invented data)")
        for node in sorted(needed.union(*shapes)):
            lon, lat = lon_lat(self.points[node])
            element = _add(root, "node", node, self.node_tags.get(node, {}))
            element.attrib.update(lat=f"{lat:.7f}", lon=f"{lon:.7f}")
        for number, (way, shape) in enumerate(zip(self.ways, shapes, strict=True)):
            element = _add(root, "way", number, way.tags)
            element[:0] = [ET.Element("nd", ref=str(node + 1)) for node in shape]
        for number, members in enumerate(self.bans):
            tags = {"type": "restriction", "restriction": "no_left_turn"}
            element = _add(root, "relation", number, tags)
            for role, member in zip(("from", "via", "to"), members, strict=True):
                kind = "node" if role == "via" else "way"
                ET.SubElement(element, "member", type=kind, ref=str(member + 1), role=role)
        ET.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)

    def _shape(self, nodes: Sequence[int], needed: set[int]) -> Iterator[int]:
        """A way's nodes, less those on straight stretches."""
        yield nodes[0]
        last = self.points[nodes[0]]
        for node, following in pairwise(nodes[1:]):
            chord = self.points[following] - last
            if (
                node in needed
                or abs(((self.points[node] - last) / np.sign(chord)).imag) > _STRAIGHT_KM
            ):
                last = self.points[node]
                yield node
        yield nodes[-1]


def _add(root: ET.Element, kind: str, number: int, tags: Tags) -> ET.Element:
    element = ET.SubElement(root, kind, id=str(number + 1))
    for key, value in tags.items():
        ET.SubElement(element, "tag", k=key, v=value)
    return element
