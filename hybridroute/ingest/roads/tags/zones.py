"""Limited traffic zones, which are mapped as areas: their rules go to the roads inside."""

import re
from dataclasses import replace

import numpy as np

from hybridroute._compute.ragged import owners
from hybridroute.ingest.osm.extract import ACCESS_KEYS, Extract, Tags

_INSET_DEG = 0.0002  # an outline is often drawn along the roads that ring the zone
_THROUGH_ROADS = ("motorway", "motorway_link", "trunk", "trunk_link")
_CLOSING = r"\b(no|private|permit|delivery) *@"


def with_traffic_zones(extract: Extract) -> Extract:
    """The extract with each zone's rule on its roads, but for those with a rule of their own."""
    if not extract.traffic_zones or not len(extract.nodes.osm_id):
        return extract
    import shapely

    nodes, roads = extract.nodes, extract.roads
    node = np.searchsorted(nodes.osm_id, roads.node_id).clip(max=len(nodes.osm_id) - 1)
    way = owners(roads.first_node)
    known = nodes.osm_id[node] == roads.node_id
    piece = np.flatnonzero(known[1:] & known[:-1] & (way[1:] == way[:-1]))
    lon, lat = ((axis[node[piece]] + axis[node[piece + 1]]) / 2 for axis in (nodes.lon, nodes.lat))
    order = np.argsort(lon)
    lon, lat, way = lon[order], lat[order], way[piece[order]]

    tag_set, tag_sets = roads.tag_set.copy(), list(roads.tag_sets)
    for zone in extract.traffic_zones:
        outline = shapely.MultiLineString([line for line in zone.lines if len(line) > 1])
        area = shapely.build_area(outline).buffer(-_INSET_DEG)
        if area.is_empty or not (rule := _rule(zone.tags)):
            continue
        near = slice(*np.searchsorted(lon, area.bounds[::2]))
        inside = np.unique(way[near][shapely.contains_xy(area, lon[near], lat[near])])
        for old in np.unique(tag_set[inside]):
            if _is_bound(tag_sets[old]):
                tag_set[inside[tag_set[inside] == old]] = len(tag_sets)
                tag_sets.append({**tag_sets[old], **rule})
    return replace(extract, roads=roads._replace(tag_set=tag_set, tag_sets=tag_sets))


def _rule(tags: Tags) -> Tags:
    """A zone's access tags. Those who have business in it can get a permit, so none is closed."""
    own = {key: value for key, value in tags.items() if key.partition(":")[0] in ACCESS_KEYS}
    if not own and any(key.startswith(("hgv", "goods", "maxweight")) for key in tags):
        return {}
    plain = next((own[key] for key in ACCESS_KEYS if key in own), None)
    timed = next((own[k] for key in ACCESS_KEYS if (k := f"{key}:conditional") in own), None)
    rule = {}
    if timed:
        rule["motorcar:conditional"] = re.sub(_CLOSING, "destination @", timed)
    elif hours := tags.get("opening_hours"):
        return {"motorcar:conditional": f"destination @ ({hours})"}
    if plain not in ("yes", "permissive") and (plain or not timed):
        rule["motorcar"] = "destination"
    return rule


def _is_bound(tags: Tags) -> bool:
    """Not a road under or past the zone, nor one that is for trip ends anyway."""
    return (
        tags.get("highway") not in (None, "track", *_THROUGH_ROADS)
        and tags.get("tunnel") != "yes"
        and "service" not in tags
        and not any(key.partition(":")[0] in ACCESS_KEYS for key in tags)
    )
