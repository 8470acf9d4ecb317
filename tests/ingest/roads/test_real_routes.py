"""Routes on real regions, against other routers and against the OSM file itself."""

import csv
import dataclasses
import itertools
import statistics

import numpy as np
import osmium
import pytest

from hybridroute.errors import NoRouteError
from hybridroute.ingest.build import build_network
from hybridroute.ingest.osm.osm_file import read_osm_file
from hybridroute.router import Router

PEER_REGIONS = "andorra", "liechtenstein", "mannheim", "bayreuth", "milan", "porto", "isle-of-man"


@pytest.mark.parametrize("name", PEER_REGIONS)
def test_fastest_routes_agree_with_osrm_and_valhalla(name, region, data):
    with (data / "regions" / "peer-routes.csv").open() as file:
        trips = [row for row in csv.DictReader(file) if row["region"] == name]
    router = Router(region(name), "prius")
    near, against_osrm, against_valhalla = [], [], []
    for trip in trips:
        ends = [(float(trip[f"{end}_lat"]), float(trip[f"{end}_lon"])) for end in ("from", "to")]
        route = router.route(*ends, objective="time")
        near.append(abs(route.distance_m / float(trip["osrm_m"]) - 1) <= 0.1)
        against_osrm.append(route.duration_s / float(trip["osrm_s"]))
        against_valhalla.append(route.duration_s / float(trip["valhalla_s"]))
    assert statistics.mean(near) >= 0.9
    assert statistics.median(against_valhalla) >= 0.9
    assert statistics.median(against_osrm) <= 1.2


class Restrictions:
    """The plain turn restrictions of a file, read without any of the builder's code."""

    def __init__(self, path):
        self.shapes, self.rules = {}, []
        self.places = {}
        for item in (
            osmium.FileProcessor(path)
            .with_locations()
            .with_filter(osmium.filter.KeyFilter("highway", "restriction"))
        ):
            if item.is_way():
                shape = {n.ref: (n.lon, n.lat) for n in item.nodes if n.location.valid()}
                self.shapes[item.id] = list(shape.values())
                self.places |= shape
            elif item.is_relation() and item.tags.get("type") == "restriction":
                self._add(item)

    def _add(self, relation):
        start, via, end = (
            [m for m in relation.members if m.role == r] for r in ("from", "via", "to")
        )
        if not (len(start) == len(end) == 1 and via and "restriction" in relation.tags):
            return
        ways = [m.ref for m in (*start, *via, *end) if m.type == "w"]
        exempt = "motorcar" in relation.tags.get("except", "")
        if exempt or end[0].type != "w" or not all(way in self.shapes for way in ways):
            return
        joints = [set(self.shapes[a]) & set(self.shapes[b]) for a, b in itertools.pairwise(ways)]
        if via[0].type == "n":
            joints[0] &= {self.places.get(via[0].ref)}
        if all(joints):
            self.rules.append((relation.id, relation.tags["restriction"], ways, joints[0]))

    def broken_by(self, route):
        ways, exits = [], []
        for way, segments in itertools.groupby(route.segments, lambda segment: segment.way_id):
            ways.append(way)
            exits.append([point[:2] for segment in segments for point in segment.coordinates])
        for osm_id, value, (start, *onward), joint in self.rules:
            for at in (at for at, way in enumerate(ways[:-1]) if way == start):
                driven = ways[at + 1 : at + 1 + len(onward)]
                there = any(np.allclose(exits[at][-1], place, rtol=0, atol=2e-6) for place in joint)
                if there and (
                    driven == onward if value.startswith("no_") else driven != onward[: len(driven)]
                ):
                    yield osm_id

    def tempting_trips(self):
        """For each rule, from the middle of its first way to that of each way that it might ban."""
        at_place = {}
        for way, shape in self.shapes.items():
            for place in shape[:1] + shape[-1:]:
                at_place.setdefault(place, []).append(way)
        for _, value, ways, joint in self.rules:
            others = [way for way in at_place.get(min(joint), []) if way not in ways]
            for end in ways[-1:] if value.startswith("no_") else others[:1]:
                yield self._middle(ways[0]), self._middle(end)

    def _middle(self, way):
        shape = self.shapes[way]
        lon, lat = np.mean(shape[len(shape) // 2 - 1 :][:2], axis=0)
        return lat, lon


def routes(network, trips):
    router = Router(network, "prius")
    for trip, objective in zip(trips, itertools.cycle(("distance", "time", "fuel"))):
        try:
            yield router.route(*trip, objective=objective)
        except NoRouteError:
            continue  # the extract ends in one-way roads


@pytest.fixture(scope="module")
def milan(data):
    return Restrictions(data / "regions" / "flat" / "milan.osm.pbf")


def test_no_route_on_milan_breaks_a_restriction(milan, region):
    found = list(routes(region("milan"), milan.tempting_trips()))
    assert len(found) > 1000
    assert [osm_id for route in found for osm_id in milan.broken_by(route)] == []


def test_that_check_sees_the_breaches_of_a_network_without_restrictions(milan, data):
    extract = read_osm_file(data / "regions" / "flat" / "milan.osm.pbf")
    lawless = build_network(dataclasses.replace(extract, restrictions=[], features=[]), flat=True)
    found = list(routes(lawless, itertools.islice(milan.tempting_trips(), 50)))
    assert sum(any(milan.broken_by(route)) for route in found) > 25
