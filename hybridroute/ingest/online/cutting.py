"""Cutting an area out of large OSM files while they are read, and merging the pieces."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

import shapely

from hybridroute.ingest.osm.extract import Extract, Feature
from hybridroute.ingest.osm.osm_file import read_osm_files

_NODE_REACH_DEG = 0.02  # a road that leaves the area is kept whole, so its gates must be too
_NODE_STRIDE = 8  # a way that is inside only between two of these merely grazes the rim


def cut_area(paths: Sequence[Path], shape: shapely.Geometry, name: str) -> Extract:
    """What the files hold of an area. A road that is in several is taken from the first."""
    extract = read_osm_files(paths, name, _Window(shape).shows)
    roads = set(extract.roads.osm_id.tolist())
    return replace(
        extract,
        restrictions=[
            relation
            for relation in extract.restrictions
            if any(member.kind == "w" and member.osm_id in roads for member in relation.members)
        ],
        # Neighbouring extracts overlap, and features come sorted.
        features=[
            feature
            for _, alike in groupby(extract.features, key=_identity)
            for feature in _without_repeats(list(alike))
        ],
    )


def _identity(feature: Feature) -> tuple[object, ...]:
    return feature.lon, feature.lat, feature.name, feature.house_number


def _without_repeats(features: list[Feature]) -> list[Feature]:
    return [feature for at, feature in enumerate(features) if feature not in features[:at]]


class _Window:
    """A test of whether an OSM object lies in an area."""

    def __init__(self, shape: shapely.Geometry) -> None:
        self._shape = shapely.union_all(shapely.get_parts(shape))
        self._wider = self._shape.buffer(_NODE_REACH_DEG, quad_segs=2)
        shapely.prepare([self._shape, self._wider])
        self._bounds = self._wider.bounds

    def shows(self, item: Any) -> bool:
        if item.is_node():
            return self._holds(self._wider, item.location)
        if item.is_relation():
            return True
        nodes = item.nodes
        count = len(nodes)
        for at in (*range(0, count - 1, _NODE_STRIDE), count - 1) if count else ():
            if not (location := nodes[at].location).valid():  # the file has clipped this way
                return any(self._holds(self._shape, node.location) for node in nodes)
            if self._holds(self._shape, location):
                return True
        return False

    def _holds(self, shape: shapely.Geometry, location: Any) -> bool:
        if not location.valid():
            return False
        west, south, east, north = self._bounds
        lon, lat = location.lon, location.lat
        is_near = west < lon < east and south < lat < north  # much quicker than the exact test
        return bool(is_near and shapely.contains_xy(shape, lon, lat))
