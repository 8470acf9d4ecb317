"""The areas whose roads are downloaded, as shapes in degrees."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import affinity

from hybridroute.errors import InputError
from hybridroute.network.earth import METRES_PER_DEGREE, apart_m, narrowing

MAX_TRIP_KM = 1500.0
_KM_PER_DEGREE = METRES_PER_DEGREE / 1000

_PLACE_MARGIN_KM = (3.0, 8.0)  # the least and the most
_OUTLINE_ERROR_DEG = 0.005  # an outline is simplified, and strays over its border by less than this
_TRIP_CORE_SHARE = 0.7  # of the margin
_OVERLAP_DEG = 1e-5  # so that nothing falls between two halves
_SLIVER_DEG2 = 1e-9


@dataclass(frozen=True)
class Area:
    """Where roads are wanted."""

    name: str
    shape: shapely.Geometry  # one or more convex polygons
    core: shapely.Geometry  # the part that must be there; the rim is not worth another extract
    anchors: list[shapely.Point]  # places that are said to be on land


def area_km2(shape: shapely.Geometry) -> float:
    """The size of a shape."""
    return float(sum(_to_km(part, part.centroid.y).area for part in shapely.get_parts(shape)))


def covers(shape: shapely.Geometry, other: shapely.Geometry) -> bool:
    """Whether a shape covers another, but for slivers that come from rounding."""
    return bool(other.difference(shape).area < _SLIVER_DEG2)


def halves(part: shapely.Polygon) -> list[shapely.Polygon]:
    """A convex shape, cut across its longer side."""
    west, south, east, north = part.bounds
    lon, lat = (west + east) / 2, (south + north) / 2
    if (east - west) * narrowing(lat) > north - south:
        boxes = (west, south, lon, north), (lon, south, east, north)
    else:
        boxes = (west, south, east, lat), (west, lat, east, north)
    overlapping = (shapely.box(*box).buffer(_OVERLAP_DEG, join_style="mitre") for box in boxes)
    return [(part & box).convex_hull for box in overlapping]


def around_place(outline: shapely.Geometry, name: str) -> Area:
    """A place with a margin, so that bypasses outside its boundary are not lost."""
    margin_km = float(np.clip(math.sqrt(area_km2(outline)) / 5, *_PLACE_MARGIN_KM))
    parts = [_widen(part, margin_km) for part in shapely.get_parts(outline)]
    # Overpass is asked for convex shapes. Islands far from each other stay apart.
    hulls = shapely.convex_hull(shapely.get_parts(shapely.union_all(parts)))
    shape = _checked(shapely.MultiPolygon(list(hulls)), name)
    core = outline.buffer(-_OUTLINE_ERROR_DEG) if outline.area else shape
    return Area(name, shape, core, [outline.representative_point()])


def around_trip(stops: list[tuple[float, float]], name: str) -> Area:
    """The land between some (lat, lon), with a margin for detours."""
    span_km = max(apart_m(one, other) for one in stops for other in stops) / 1000
    if span_km > MAX_TRIP_KM:
        raise InputError(
            f"This trip spans {span_km:,.0f} km, and roads are downloaded for at most "
            f"{MAX_TRIP_KM:,.0f} km. If these are the places that you meant, plan it in stages, or "
            "build a network from a .osm.pbf file of https://download.geofabrik.de."
        )
    # A way round a lake or a ridge grows with the trip, but ever more slowly.
    margin_km = max(6.0, min(0.3 * span_km, 20 + 0.1 * span_km))
    points = shapely.MultiPoint([(lon, lat) for lat, lon in stops])
    what = f"The area around this trip of {span_km:,.0f} km"
    if points.bounds[2] - points.bounds[0] > 180:
        raise _split_by_antimeridian(what)
    shape = _checked(_widen(points, margin_km), what)
    return Area(name, shape, _widen(points, _TRIP_CORE_SHARE * margin_km), list(points.geoms))


def _to_km(shape: shapely.Geometry, lat: float) -> shapely.Geometry:
    return affinity.scale(shape, _km_per_degree_east(lat), _KM_PER_DEGREE, origin=(0, 0))


def _km_per_degree_east(lat: float) -> float:
    return _KM_PER_DEGREE * float(narrowing(lat))


def _widen(shape: shapely.Geometry, margin_km: float) -> shapely.Geometry:
    lat = shape.centroid.y
    hull = _to_km(shape, lat).convex_hull.buffer(margin_km, quad_segs=4).simplify(margin_km / 30)
    return affinity.scale(hull, 1 / _km_per_degree_east(lat), 1 / _KM_PER_DEGREE, origin=(0, 0))


def _checked(area: shapely.Geometry, name: str) -> shapely.Geometry:
    west, south, east, north = area.bounds
    if west < -180 or east > 180:
        raise _split_by_antimeridian(name)
    if south < -90 or north > 90:
        raise InputError(f"{name} reaches the pole, where no roads can be downloaded.")
    return area


def _split_by_antimeridian(name: str) -> InputError:
    return InputError(
        f"{name} reaches across longitude 180°, where OpenStreetMap cuts every road. "
        "Choose an area that lies a few kilometres to one side of it."
    )
