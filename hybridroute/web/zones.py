"""Zones that come inside a request."""

import json
import re
from typing import Any

import shapely

from hybridroute.errors import InputError

_LON_LAT = re.compile(r"CRS:?84\b|EPSG:+4326\b", re.IGNORECASE)


def inline_zones(geojson: dict[str, Any]) -> shapely.Geometry:
    """The geometry of a GeoJSON object.

    GDAL, which reads the zones of the command line, follows links and file names in what it is
    given. GEOS knows nothing but shapes.
    """
    if geojson.get("crs") and not _LON_LAT.search(json.dumps(geojson["crs"])):
        raise InputError("The zones must be in longitude and latitude. Save them in WGS 84.")
    try:
        return shapely.from_geojson(json.dumps(geojson, allow_nan=False))
    except (shapely.errors.ShapelyError, ValueError, RecursionError) as error:
        cause = str(error).split("Exception: ")[-1].strip().rstrip(".")
        if "JSON" in cause:  # the parser's own words would not help
            cause = "each feature needs a geometry, with a type and numbers for coordinates"
        raise InputError(f"The zones are not valid GeoJSON: {cause}.") from error
