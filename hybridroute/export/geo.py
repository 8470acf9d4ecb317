"""A route for GIS tools: one line for each segment, with the segment's figures."""

from typing import TYPE_CHECKING, Any

from hybridroute.export.document import segment_document, totals_document
from hybridroute.planning.answer.values import BaseRoute, Segment

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


def route_geojson(route: BaseRoute) -> dict[str, Any]:
    """A GeoJSON FeatureCollection, with the credit in `attribution` and the totals in `route`."""
    features = []
    for segment in route.segments:
        properties = segment_document(segment)
        geometry = {"type": "LineString", "coordinates": properties.pop("coordinates")}
        features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    return {
        "type": "FeatureCollection",
        "attribution": "; ".join(route.detail.credits),
        "route": totals_document(route),
        "features": features,
    }


def route_geodataframe(route: BaseRoute) -> "GeoDataFrame":
    """One row for each segment, in order, in WGS 84 with heights."""
    from geopandas import GeoDataFrame

    columns = [name for name in Segment.__annotations__ if name != "coordinates"]
    return GeoDataFrame.from_features(
        route_geojson(route), crs="EPSG:4326", columns=[*columns, "geometry"]
    )
