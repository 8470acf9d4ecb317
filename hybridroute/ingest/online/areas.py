"""The areas whose roads are downloaded, as shapes in degrees."""

import math

import numpy as np
import shapely
from shapely import affinity

from hybridroute.errors import InputError
from hybridroute.network.earth import METRES_PER_DEGREE, apart_m, narrowing

MAX_AREA_KM2 = 10_000.0
_KM_PER_DEGREE = METRES_PER_DEGREE / 1000

_PLACE_MARGIN_KM = (3.0, 8.0)  # the least and the most
_TRIP_MARGIN_KM = 6.0
_TRIP_MARGIN_SHARE = 0.3  # of the distance: a way round a lake or a ridge grows with the trip


def area_km2(shape: shapely.Geometry) -> float:
    """The size of a shape."""
    return float(sum(_to_km(part, part.centroid.y).area for part in shapely.get_parts(shape)))


def around_place(outline: shapely.Geometry, name: str) -> shapely.Geometry:
    """A place with a margin, so that bypasses outside its boundary are not lost."""
    margin_km = float(np.clip(math.sqrt(area_km2(outline)) / 5, *_PLACE_MARGIN_KM))
    parts = [_widen(part, margin_km) for part in shapely.get_parts(outline)]
    # Overpass is asked for convex shapes. Islands far from each other stay apart.
    hulls = shapely.convex_hull(shapely.get_parts(shapely.union_all(parts)))
    return _checked(shapely.MultiPolygon(list(hulls)), name)


def around_trip(stops: list[tuple[float, float]], *, share: float = 1.0) -> shapely.Geometry:
    """The land between some (lat, lon), with a share of the margin for detours."""
    span_km = max(apart_m(one, other) for one in stops for other in stops) / 1000
    margin_km = share * max(_TRIP_MARGIN_KM, _TRIP_MARGIN_SHARE * span_km)
    points = shapely.MultiPoint([(lon, lat) for lat, lon in stops])
    name = f"The area around this trip of {span_km:,.0f} km"
    if span_km < 200 and points.bounds[2] - points.bounds[0] > 180:
        raise _split_by_antimeridian(name)
    return _checked(_widen(points, margin_km), name)


def _to_km(shape: shapely.Geometry, lat: float) -> shapely.Geometry:
    return affinity.scale(shape, _km_per_degree_east(lat), _KM_PER_DEGREE, origin=(0, 0))


def _km_per_degree_east(lat: float) -> float:
    return _KM_PER_DEGREE * float(narrowing(lat))


def _widen(shape: shapely.Geometry, margin_km: float) -> shapely.Geometry:
    lat = shape.centroid.y
    hull = _to_km(shape, lat).convex_hull.buffer(margin_km, quad_segs=4).simplify(margin_km / 30)
    return affinity.scale(hull, 1 / _km_per_degree_east(lat), 1 / _KM_PER_DEGREE, origin=(0, 0))


def _checked(area: shapely.Geometry, name: str) -> shapely.Geometry:
    size_km2 = area_km2(area)
    if size_km2 > MAX_AREA_KM2:
        raise InputError(
            f"{name} covers {size_km2:,.0f} km² with its margin, and the public Overpass servers "
            f"are not made for more than about {MAX_AREA_KM2:,.0f} km². Download a .osm.pbf file "
            "of the region from https://download.geofabrik.de, run `hybridroute build "
            "FILE.osm.pbf -o region.hrn`, and route with --network region.hrn."
        )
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
