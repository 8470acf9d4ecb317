"""OsmWays, turn restrictions and addresses from Overpass, as the Extract that a file would give."""

from collections import OrderedDict
from collections.abc import Iterator

import msgspec
import shapely

from hybridroute.ingest.online import areas, cache
from hybridroute.ingest.online.client import Client, ReplyError, expecting
from hybridroute.ingest.online.geocoding import find_region
from hybridroute.ingest.online.services import Services
from hybridroute.ingest.osm.extract import FERRIES, HIGHWAYS, Collector, Extract, is_road
from hybridroute.ingest.region import Box, check_box

_PART_KM2 = 900.0  # the most in one request, so that a city fits into Overpass's time limit
_FRESH_S = 30 * 86_400.0

# Access is not filtered here: the builder judges it, as it does for files.
_QUERY = """[out:json][timeout:180];
(way["highway"~"^({highways})$"]{area};way["route"~"^({ferries})$"]{area};)->.roads;
(.roads;node(w.roads);rel(bw.roads)["type"~"^restriction"];
node["name"]{area};node["addr:housenumber"]{area};);
out body qt;
((way["name"]{area};way["addr:housenumber"]{area};
rel["type"="multipolygon"]["name"]{area};rel["type"="multipolygon"]["addr:housenumber"]{area};
); - .roads;);
out tags center qt;"""


class _Centre(msgspec.Struct, gc=False):
    lon: float
    lat: float


class _Member(msgspec.Struct, gc=False):
    type: str
    ref: int
    role: str = ""


class _Object(msgspec.Struct, tag_field="type", kw_only=True, omit_defaults=True, gc=False):
    id: int
    tags: dict[str, str] = {}


class _Node(_Object, tag="node"):
    lon: float
    lat: float


class _Way(_Object, tag="way"):
    nodes: list[int] = []
    center: _Centre | None = None


class _Relation(_Object, tag="relation"):
    members: list[_Member] = []
    center: _Centre | None = None


_Element = _Node | _Way | _Relation


class _Reply(msgspec.Struct):
    elements: list[_Element]
    remark: str = ""


def download_place(name: str, services: Services) -> Extract:
    """The roads of a named place and of a margin around it."""
    hit = find_region(name, services)
    label = hit.found.label
    return download_area(areas.around_place(hit.outline(), label), label, services)


def download_box(bbox: Box, services: Services) -> Extract:
    """The roads of a box and of a margin around it."""
    bbox = check_box(bbox)
    name = ",".join(f"{degrees:g}" for degrees in bbox)
    return download_area(areas.around_place(shapely.box(*bbox), f"The box {name}"), name, services)


def download_area(area: shapely.Geometry, name: str, services: Services) -> Extract:
    """The roads that touch an area, each whole."""
    client = Client(services, "overpass")
    collector = Collector()
    seen: dict[type, set[int]] = {_Node: set(), _Way: set(), _Relation: set()}
    try:
        for element in _elements(client, area):
            if element.id not in seen[type(element)]:  # neighbouring parts share objects
                seen[type(element)].add(element.id)
                _collect(collector, element)
        extract = collector.finish(name)
        if not len(extract.roads.osm_id):
            raise ReplyError(
                f"sent no roads for {name} (is it at sea, or are lat and lon swapped?)"
            )
    except ReplyError as error:
        raise client.failure(client.describe(error)) from error
    return extract


def _elements(client: Client, area: shapely.Geometry) -> Iterator[_Element]:
    queries = _queries(client, area)
    for number, query in enumerate(queries, start=1):
        path = cache.entry(client.services, "overpass", query)
        reply = cache.load(path, _Reply, max_age_s=_FRESH_S)
        if reply is None:
            client.services.notify(f"Downloading roads, part {number} of {len(queries)}.")
            reply = _download(client, query)
            if any(isinstance(way, _Way) and is_road(way.tags) for way in reply.elements):
                cache.store(path, reply)
        yield from reply.elements


def _queries(client: Client, area: shapely.Geometry) -> list[str]:
    from osmnx._overpass import _make_overpass_polygon_coord_strs

    with client.osmnx_settings(max_query_area_size=_PART_KM2 * 1e6):
        outlines = [
            outline
            for part in shapely.get_parts(area)
            for outline in _make_overpass_polygon_coord_strs(part)
        ]
    highways, ferries = "|".join(HIGHWAYS), "|".join(FERRIES)
    return [
        _QUERY.format(highways=highways, ferries=ferries, area=f'(poly:"{outline}")')
        for outline in outlines
    ]


def _download(client: Client, query: str) -> _Reply:
    """One reply. osmnx's public functions would drop the restrictions and most tags."""
    from osmnx._overpass import _overpass_request

    def request() -> _Reply:
        with client.osmnx_settings(overpass_url=client.url), expecting("map data"):
            return msgspec.convert(_overpass_request(OrderedDict(data=query)), _Reply)

    reply = client.retrying(request)
    if reply.remark:  # Overpass says "200 OK" before it knows whether it will finish
        raise ReplyError(f"gave up part-way, saying {reply.remark[:200]!r}")
    known = {node.id for node in reply.elements if isinstance(node, _Node)}
    roads = [way for way in reply.elements if isinstance(way, _Way) and is_road(way.tags)]
    if roads and not any(known.intersection(way.nodes) for way in roads):
        raise ReplyError("sent roads without their nodes")
    return reply


def _collect(collector: Collector, element: _Element) -> None:
    if isinstance(element, _Node):
        collector.add_node(element.id, element.lon, element.lat, element.tags)
    elif element.center:
        collector.add_feature(element.center.lon, element.center.lat, element.tags)
    elif isinstance(element, _Way):
        collector.add_way(element.id, element.nodes, element.tags)
    else:
        members = [(member.type, member.ref, member.role) for member in element.members]
        collector.add_relation(element.id, members, element.tags)
