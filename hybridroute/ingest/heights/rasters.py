"""The height of the ground at given points, read from elevation rasters."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._files import StrPath
from hybridroute.errors import InputError
from hybridroute.ingest.heights.raster_files import Cells, Raster, open_rasters, tile_name
from hybridroute.network.earth import plane_m

LOWEST_M = -450.0  # the shore of the Dead Sea
HIGHEST_M = 8850.0
COARSE_CELL_M = 90.0  # assumed for heights that come from no raster

_WINDOW_CELLS = 2048  # the side of the most that is read at once
_RIM_DEG = 0.05  # a raster's outermost cells count a little beyond its bounds
_LEAST_WEIGHT = 0.25  # a point with less of its four cells known lies in a void


class Samples(NamedTuple):
    """The ground under some points."""

    height_m: Floats  # NaN where void, junk or outside
    covered: Bools  # whether the point lies within a raster
    cell_m: Floats | float = COARSE_CELL_M  # the longer side of the raster's cells


def sample_rasters(paths: Sequence[StrPath], lon: Floats, lat: Floats) -> Samples:
    """Heights from files and folders. Where rasters overlap, the first with a value wins."""
    return raster_terrain(paths)(lon, lat)


def raster_terrain(paths: Sequence[StrPath]) -> Callable[[Floats, Floats], Samples]:
    """`sample_rasters` for later. A file that cannot be opened is refused now."""
    return partial(_sample_here, [raster for path in paths for raster in open_rasters(path)])


def _sample_here(rasters: Sequence[Raster], lon: Floats, lat: Floats) -> Samples:
    samples = sample(rasters, lon, lat)
    if len(lon) and not samples.covered.any():
        places = "; ".join(f"{raster.name} covers {_box(*raster.bounds)}" for raster in rasters[:3])
        more = f"; and {len(rasters) - 3} more" if len(rasters) > 3 else ""
        raise InputError(
            f"The elevation data is of another place ({places}{more}). The roads lie at "
            f"{_box(lon.min(), lat.min(), lon.max(), lat.max())}: give {name_tiles(lon, lat)}."
        )
    return samples


def sample(rasters: Sequence[Raster], lon: Floats, lat: Floats) -> Samples:
    """Bilinear heights from the cells that hold a plausible value.

    Each raster supplies the weight that earlier ones left over. Points on a raster's rim are served
    last, so tiles that meet without overlap interpolate across their seam as one raster would.
    """
    total_m, weight = np.zeros(len(lon)), np.zeros(len(lon))
    covered = np.zeros(len(lon), dtype=np.bool_)
    cell_m = np.full(len(lon), COARSE_CELL_M)
    rims = []

    def add(points: Ints, height_m: Floats, found: Floats) -> None:
        taken = np.minimum(found, 1 - weight[points])
        total_m[points] += taken * height_m
        weight[points] += taken

    for raster in rasters:
        near = _near(raster, lon, lat)
        near = near[weight[near] < 1 - 1e-9]
        if not len(near):
            continue
        cells = raster.cells()
        row, column = cells.locate(lon[near], lat[near])
        beyond = np.maximum(_beyond(row, cells.shape[0]), _beyond(column, cells.shape[1]))
        covered[near[beyond <= 0.5 + 1e-6]] = True
        for group in _windows(row, column, np.flatnonzero(beyond < 1)):
            height_m, found = _bilinear(cells, row[group], column[group])
            points = near[group]
            cell_m[points[found > weight[points]]] = _cell_m(cells, lon[points[0]], lat[points[0]])
            rim = beyond[group] > 0
            add(points[~rim], height_m[~rim], found[~rim])
            rims.append((points[rim], height_m[rim], found[rim]))
    for contribution in rims:
        add(*contribution)
    known = covered & (weight >= _LEAST_WEIGHT - 1e-6)
    mean_m = np.divide(total_m, weight, out=np.full(len(lon), np.nan), where=known)
    return Samples(mean_m, covered, cell_m)


def plausible(height_m: Floats) -> Floats:
    """The heights, with NaN for those that no land has."""
    return np.where((height_m >= LOWEST_M) & (height_m <= HIGHEST_M), height_m, np.nan)


def tiles_under(lon: Floats, lat: Floats) -> list[tuple[int, int]]:
    """The west and south edges of the one-degree tiles that hold the points."""
    keys = np.unique((np.floor(lon) + 180) % 360 * 180 + np.minimum(np.floor(lat), 89) + 90)
    return [(int(key // 180) - 180, int(key % 180) - 90) for key in keys]


def name_tiles(lon: Floats, lat: Floats) -> str:
    """The tiles that hold the points, for a message."""
    names = [tile_name(*corner) for corner in tiles_under(lon, lat)]
    more = f" and {len(names) - 6} more" if len(names) > 6 else ""
    return f"the tile{'s' * (len(names) > 1)} {', '.join(names[:6])}{more}"


def _box(west: float, south: float, east: float, north: float) -> str:
    return f"latitude {south:.2f} to {north:.2f}, longitude {west:.2f} to {east:.2f}"


def _cell_m(cells: Cells, lon: float, lat: float) -> float:
    """The longer side of a cell on the ground at one place, whatever the raster's projection."""
    east, north = np.array([0, 1e-5, 0]), np.array([0, 0, 1e-5])
    cells_moved = np.diff(cells.locate(lon + east, lat + north))
    metres_moved = np.diff(plane_m(east, north, np.full(3, lat)).T)
    return float(np.hypot(*(metres_moved @ np.linalg.pinv(cells_moved))).max())


def _beyond(position: Floats, count: int) -> Floats:
    """How many cells past the outermost centres."""
    return np.maximum(-position, position - (count - 1))


def _near(raster: Raster, lon: Floats, lat: Floats) -> Ints:
    west, south, east, north = raster.bounds
    near = np.flatnonzero((lat >= south - _RIM_DEG) & (lat <= north + _RIM_DEG))
    return near[(lon[near] - west + _RIM_DEG) % 360 <= east - west + 2 * _RIM_DEG]


def _windows(row: Floats, column: Floats, points: Ints) -> Iterator[Ints]:
    """The points in groups that each need only a small part of the raster."""
    if len(points):
        key = np.abs(row[points]) // _WINDOW_CELLS * 2**24 + np.abs(column[points]) // _WINDOW_CELLS
        order = np.argsort(key, kind="stable")
        yield from np.split(points[order], np.flatnonzero(np.diff(key[order])) + 1)


def _bilinear(cells: Cells, row: Floats, column: Floats) -> tuple[Floats, Floats]:
    """The weighted mean of the known cells among the four round each point, and their weight."""
    top, left = np.floor(row).astype(np.int64), np.floor(column).astype(np.int64)
    rows = slice(max(top.min(), 0), min(top.max() + 2, cells.shape[0]))
    columns = slice(max(left.min(), 0), min(left.max() + 2, cells.shape[1]))
    window = np.pad(cells.read(rows, columns), 1, constant_values=np.nan)
    total_m, weight = np.zeros(len(row)), np.zeros(len(row))
    for down, right in ((0, 0), (0, 1), (1, 0), (1, 1)):
        value = window[top + down - rows.start + 1, left + right - columns.start + 1]
        value = plausible(value)
        share = (1 - np.abs(row - top - down)) * (1 - np.abs(column - left - right))
        share[np.isnan(value)] = 0
        total_m += share * np.nan_to_num(value)
        weight += share
    return total_m / np.maximum(weight, 1e-12), weight
