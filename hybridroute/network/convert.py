"""A network as a GeoDataFrame or an osmnx graph. Neither can hold turn rules."""

from typing import TYPE_CHECKING, Any

import numpy as np

from hybridroute import __version__
from hybridroute._compute.ragged import owners
from hybridroute.network.base import BaseNetwork
from hybridroute.network.graph import RoadClass, WayFlag

if TYPE_CHECKING:
    import geopandas
    import networkx

_CRS = "EPSG:4326"
_FLAG_TAGS = {
    WayFlag.TUNNEL: ("tunnel", "yes"),
    WayFlag.BRIDGE: ("bridge", "yes"),
    WayFlag.TOLL: ("toll", "yes"),
    WayFlag.UNPAVED: ("surface", "unpaved"),
    WayFlag.ROUNDABOUT: ("junction", "roundabout"),
    WayFlag.RESTRICTED: ("access", "destination"),
}


def to_geodataframe(network: BaseNetwork) -> "geopandas.GeoDataFrame":
    """One row for each link in each legal direction, indexed and named as osmnx's edges are."""
    import geopandas
    import shapely

    links, edges, points = network.links, network.edges, network.points
    # An edge's copies differ only in their turns.
    _, edge = np.unique(2 * edges.link.astype(np.int64) + ~edges.forward, return_index=True)
    if (conditions := network.conditions) and network.enclaves:
        edge = edge[conditions.access(conditions.usual_values(), network.enclaves.access)[edge] > 0]
    link, forward = edges.link[edge], edges.forward[edge]
    lines = shapely.linestrings(points.lon, points.lat, indices=owners(links.first_point))[link]
    height_m = points.height_m.astype(np.float64)
    rise_m = height_m[links.first_point[link + 1] - 1] - height_m[links.first_point[link]]
    length_m = links.length_m[link].astype(np.float64)
    duration_s = edges.duration_s[edge].astype(np.float64)
    frame = geopandas.GeoDataFrame(
        {
            "u": np.where(forward, links.tail[link], links.head[link]),
            "v": np.where(forward, links.head[link], links.tail[link]),
            **{key: values[links.way[link]] for key, values in _way_columns(network).items()},
            "oneway": np.bincount(link)[link] == 1,
            "reversed": ~forward,
            "length": length_m,
            "travel_time": duration_s,
            "speed_kph": 3.6 * length_m / duration_s,
            "grade": np.where(forward, rise_m, -rise_m) / length_m,
        },
        geometry=np.where(forward, lines, shapely.reverse(lines)),
        crs=_CRS,
    )
    frame["key"] = frame.groupby(["u", "v"]).cumcount()
    return frame.set_index(["u", "v", "key"])


def to_osmnx(network: BaseNetwork) -> "networkx.MultiDiGraph":
    """A simplified osmnx graph with heights, grades and times. Its node ids are not OSM's."""
    import networkx

    links, points = network.links, network.points
    ends = np.concatenate([links.first_point[:-1], links.first_point[1:] - 1])
    nodes, first, streets = np.unique(
        np.concatenate([links.tail, links.head]), return_index=True, return_counts=True
    )
    graph = networkx.MultiDiGraph(
        name=network.name,
        crs=_CRS,
        simplified=True,
        created_with=f"hybridroute {__version__}",
    )
    columns = {"x": points.lon[ends[first]], "y": points.lat[ends[first]], "street_count": streets}
    if not network.report.flat:
        columns["elevation"] = points.height_m[ends[first]]
    rows = zip(*(values.tolist() for values in columns.values()), strict=True)
    for node, row in zip(nodes.tolist(), rows, strict=True):
        graph.add_node(node, **dict(zip(columns, row, strict=True)))
    for row in to_geodataframe(network).reset_index().to_dict("records"):
        present = {key: value for key, value in row.items() if value is not None and value == value}
        graph.add_edge(present.pop("u"), present.pop("v"), **present)
    return graph


def _way_columns(network: BaseNetwork) -> dict[str, Any]:
    """The OSM tags that a way's class and flags stand for."""
    ways = network.ways
    highway = np.array([road_class.name.lower() for road_class in RoadClass], object)
    highway = highway[ways.road_class]
    highway[(ways.flags & WayFlag.SLIP_ROAD) > 0] += "_link"
    ferry = ways.road_class == RoadClass.FERRY
    tags = {key: ((ways.flags & flag) > 0, value) for flag, (key, value) in _FLAG_TAGS.items()}
    tags |= {"route": (ferry, "ferry"), "motorcar": (ferry, "yes")}
    highway[ferry] = None
    return {
        "osmid": ways.osm_id,
        "name": np.array([ways.name.get(way) or None for way in range(len(ferry))], object),
        "highway": highway,
        **{key: np.array([None, value])[has.astype(int)] for key, (has, value) in tags.items()},
    }
