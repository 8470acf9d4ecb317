"""What Overpass is asked for, and how its reply becomes the Extract that a file would give."""

import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Literal

import msgspec
import osmium
import shapely
from osmium.osm import mutable

from hybridroute.ingest.osm.extract import (
    FEATURE_MARKS,
    FEATURE_TAGS,
    FERRIES,
    HIGHWAYS,
    WATERS,
    Extract,
)
from hybridroute.ingest.osm.osm_file import read_osm_files

# A query that reserves little memory is admitted on a busy day; the default is four times this.
# Access is not filtered here: the builder judges it, as it does for files. Houses, of which there
# are so many, come without their corners.
_QUERY = """[out:json][timeout:180][maxsize:134217728];
rel["type"="route"]["route"~"^({ferries})$"]{area}->.ferries;
(way["highway"~"^({highways})$"]{area};way["route"~"^({ferries})$"]{area};
way(r.ferries:"");)->.roads;
rel["type"="multipolygon"]{area}->.areas;
({marked_areas}{tagged_areas})->.outlines;
(.roads;way(r.outlines);way["name"][!"highway"]{area};way["addr:interpolation"]{area};
{tagged_ways})->.lines;
(.lines;node(w.lines);.ferries;.outlines;
rel(bw.roads)["type"~"^(restriction.*|associatedStreet|street)$"];
{marked_nodes}{tagged_nodes});
out body qt;
((way["name"]{area};way["addr:housenumber"]{area};); - .lines;);
out tags center qt;"""

_FIRST_CENTRE_ID = 2**39  # far above any real node's

# What OpenStreetMap allows, and so what a file can hold.
_Id = Annotated[int, msgspec.Meta(gt=-(2**62), lt=2**62)]
_Text = Annotated[str, msgspec.Meta(max_length=255)]
_Lon = Annotated[float, msgspec.Meta(ge=-180, le=180)]
_Lat = Annotated[float, msgspec.Meta(ge=-90, le=90)]


class _Centre(msgspec.Struct, gc=False):
    lon: _Lon
    lat: _Lat


class _Member(msgspec.Struct, gc=False):
    type: Literal["node", "way", "relation"]
    ref: _Id
    role: _Text = ""


class _Object(msgspec.Struct, tag_field="type", kw_only=True, omit_defaults=True, gc=False):
    id: _Id
    tags: dict[_Text, _Text] = {}


class Node(_Object, tag="node"):
    """A node in a reply."""

    lon: _Lon
    lat: _Lat


class Way(_Object, tag="way"):
    """A way in a reply, with its nodes or else its centre."""

    nodes: list[_Id] = []
    center: _Centre | None = None


class _Relation(_Object, tag="relation"):
    members: list[_Member] = []


Element = Node | Way | _Relation


class Reply(msgspec.Struct):
    """The answer to a query. With a remark, it is not the whole answer."""

    elements: list[Element]
    remark: str = ""


def query_for(part: shapely.Polygon) -> str:
    """The query for all that the builder takes from a convex piece of land."""
    outline = " ".join(f"{lat:.6f} {lon:.6f}" for lon, lat in part.exterior.coords)
    area = f'(poly:"{outline}")'
    marks = [f'["{key}"]' for key in sorted(FEATURE_MARKS)]
    shapes = _tag_filters({*FEATURE_TAGS, *WATERS})
    return _QUERY.format(
        area=area,
        highways="|".join(HIGHWAYS),
        ferries="|".join(FERRIES),
        marked_areas="".join(f"rel.areas{mark};" for mark in marks),
        tagged_areas="".join(f"rel.areas{tag};" for tag in shapes),
        tagged_ways="".join(f"way{tag}{area};" for tag in shapes),
        marked_nodes="".join(f"node{mark}{area};" for mark in marks),
        tagged_nodes="".join(f"node{tag}{area};" for tag in _tag_filters(FEATURE_TAGS)),
    )


def _tag_filters(tags: Iterable[tuple[str, str]]) -> list[str]:
    return [f'["{key}"="{value}"]' for key, value in sorted(tags)]


def read_elements(elements: Iterable[Element], name: str) -> Extract:
    """The extract of some replies. They pass through a file, so that one reader judges all data."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "replies.osm.pbf")
        with osmium.SimpleWriter(str(path)) as writer:
            _write(writer, elements)
        return read_osm_files([path], name)


def _write(writer: osmium.SimpleWriter, elements: Iterable[Element]) -> None:
    """Write each object once, though neighbouring parts share some."""
    seen: dict[type, set[int]] = {Node: set(), Way: set(), _Relation: set()}
    centred: dict[int, tuple[_Centre, Way]] = {}
    for element in elements:
        if isinstance(element, Way) and element.center and not element.nodes:
            centred[element.id] = element.center, element
        elif element.id not in seen[type(element)]:
            seen[type(element)].add(element.id)
            _write_one(writer, element)
    # A way that no part gave in full becomes a way of one node.
    only_centred = [pair for way_id, pair in centred.items() if way_id not in seen[Way]]
    for node_id, (centre, _) in enumerate(only_centred, _FIRST_CENTRE_ID):
        _write_one(writer, Node(id=node_id, lon=centre.lon, lat=centre.lat))
    for node_id, (_, way) in enumerate(only_centred, _FIRST_CENTRE_ID):
        _write_one(writer, Way(id=way.id, nodes=[node_id], tags=way.tags))


def _write_one(writer: osmium.SimpleWriter, element: Element) -> None:
    if isinstance(element, Node):
        place = element.lon, element.lat
        writer.add_node(mutable.Node(id=element.id, location=place, tags=element.tags))
    elif isinstance(element, Way):
        writer.add_way(mutable.Way(id=element.id, nodes=element.nodes, tags=element.tags))
    else:
        members = [(member.type[:1], member.ref, member.role) for member in element.members]
        writer.add_relation(mutable.Relation(id=element.id, members=members, tags=element.tags))
