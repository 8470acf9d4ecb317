"""Engine-free zones: polygons in any form and CRS, and the links that touch them."""

import json
import os
import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias, Union

import numpy as np

from hybridroute._compute import foreign
from hybridroute._compute.arrays import Bools
from hybridroute._compute.ragged import offsets, owners, ranges
from hybridroute._extras import require_extra
from hybridroute._files import StrPath, read_json
from hybridroute.errors import InputError
from hybridroute.network.grid import links_within
from hybridroute.network.model import Network

ZoneSource: TypeAlias = Union[
    StrPath,
    Mapping[str, Any],
    "foreign.GeoDataFrame",
    "foreign.GeoSeries",
    "foreign.Geometry",
    list["foreign.Geometry"],
]

MAX_GEOJSON_BYTES = 50_000_000


@dataclass(frozen=True)
class Zones:
    """The engine stays off on the whole of every link that touches a zone."""

    geometry: "foreign.Geometry"  # in longitude and latitude
    links: Bools


def find_zones(network: Network, source: ZoneSource) -> Zones:
    """Read the zones, and lay them over a network."""
    import shapely

    geometry = read_zones(source)
    near = links_within(network.grid, *geometry.bounds)
    first_point = network.links.first_point
    counts = first_point[near + 1] - first_point[near]
    line, point = owners(offsets(counts)), ranges(first_point[near], counts)
    links = np.zeros(len(network.links.way), np.bool_)
    if len(near):
        lon, lat = network.points.lon[point], network.points.lat[point]
        shapely.prepare(geometry)
        links[near] = shapely.intersects(geometry, shapely.linestrings(lon, lat, indices=line))
    return Zones(geometry, links)


def read_zones(source: ZoneSource) -> "foreign.Geometry":
    """All the polygons of a source as one geometry, in longitude and latitude."""
    import shapely

    what = f"zones file {source}" if isinstance(source, str | os.PathLike) else "zones"
    shapes = np.array([source]) if isinstance(source, shapely.Geometry) else _shapes(source, what)
    parts = shapely.get_parts(shapely.get_parts(shapely.force_2d(shapes)))
    is_polygon = shapely.get_dimensions(parts) == 2
    if not is_polygon.all():
        raise InputError(
            f"The {what} must hold polygons only, not a {parts[~is_polygon][0].geom_type}. "
            "Draw each zone as an area."
        )
    if not (np.abs(shapely.get_coordinates(parts)) <= (180, 90)).all():
        raise InputError(
            f"The coordinates of the {what} are not longitude and latitude, and no other "
            "coordinate system is named. Save the zones with their CRS."
        )
    areas = shapely.get_parts(shapely.get_parts(shapely.make_valid(parts)))
    geometry = shapely.union_all(areas[shapely.area(areas) > 0])
    if geometry.is_empty:
        raise InputError(f"There is no polygon in the {what}.")
    return geometry


def _shapes(source: ZoneSource, what: str) -> Any:
    import geopandas
    import shapely
    from pyogrio.errors import DataLayerError, DataSourceError

    try:
        with warnings.catch_warnings():
            # GDAL only warns of a feature that it drops, and a lost zone must not pass unseen.
            warnings.simplefilter("error", RuntimeWarning)
            frames = _frames(source)
    except (DataLayerError, DataSourceError, RuntimeWarning, shapely.errors.ShapelyError) as error:
        cause = re.sub(r"'?/vsimem/\w+'?", "it is", str(error)).split(";")[0].rstrip(".")
        raise InputError(f"Cannot read the {what}: {cause}.") from error
    except (ValueError, TypeError, RecursionError) as error:
        raise InputError(f"The {what} is not valid GeoJSON: {error}.") from error
    shapes = [np.empty(0, object)]
    for frame in frames:
        if not isinstance(frame, geopandas.GeoDataFrame | geopandas.GeoSeries):
            raise InputError(f"There is no geometry in the {what}.")
        if frame.geometry.isna().any():
            raise InputError(f"A feature of the {what} has no geometry that can be read.")
        shapes.append((frame.to_crs(4326) if frame.crs else frame).geometry.to_numpy())
    return np.concatenate(shapes)


def _frames(source: ZoneSource) -> list[Any]:
    """One frame for each layer."""
    import geopandas

    if isinstance(source, str | os.PathLike):
        # A path, never a URL: only the ingest package goes online.
        path = Path(source).absolute()
        if not path.exists():
            raise InputError(f"The zones file {source} does not exist.")
        if path.suffix.lower() in (".parquet", ".geoparquet"):
            require_extra("pyarrow", "tables", "Reading Parquet")
            return [geopandas.read_parquet(path)]
        if path.suffix.lower() not in (".json", ".geojson"):
            layers = geopandas.list_layers(path).dropna()["name"]
            return [geopandas.read_file(path, layer=layer) for layer in layers]
        source = read_json(path, "zones file", max_bytes=MAX_GEOJSON_BYTES)
    elif isinstance(source, list | tuple):
        return [geopandas.GeoSeries(source)]
    elif not isinstance(source, Mapping):
        return [source]
    frame = geopandas.read_file(json.dumps(source).encode())
    if isinstance(source, Mapping) and len(frame) < len(source.get("features", ())):
        raise ValueError('each of its features must have the "type" "Feature"')
    return [frame]
