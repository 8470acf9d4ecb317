"""The invented mountains: valley floors at the planned heights, and rough slopes between them."""

import math
from pathlib import Path

import numpy as np
import rasterio
from scipy.interpolate import RBFInterpolator
from scipy.ndimage import distance_transform_edt, gaussian_filter, zoom

from hybridroute._compute.arrays import Floats
from hybridroute.demo.geography import BRIDGES, SIZE_KM, VALLEYS, Valley, lon_lat

_CELL_KM = 0.05
_SHAPE = round(SIZE_KM.imag / _CELL_KM), round(SIZE_KM.real / _CELL_KM)
_RELIEF_M = 1400.0
_RAVINE_M = 45.0


class Terrain:
    """Heights on a grid whose first row is the southernmost."""

    def __init__(self, seed: int) -> None:
        rng = np.random.default_rng(seed)
        uphill_km = np.min([_from_floor_km(valley) for valley in VALLEYS], axis=0)
        uphill_km = gaussian_filter(uphill_km, 3).clip(min=0)
        ridges = sum((0.8 - np.abs(_noise(rng, size_km))) * size_km / 14 for size_km in (4, 2, 1))
        self._slopes_m = _RELIEF_M * (1 + ridges) * -np.expm1(-((uphill_km / 1.9) ** 1.4))
        self.height_m = _floors_m() + self._slopes_m + 2 * _noise(rng, 1) - _ravines_m()

    def is_building_land(self, point_km: complex) -> bool:
        """Whether a point is on or near a valley's floor."""
        return _sample(self._slopes_m, point_km) < 15

    def height_at_m(self, point_km: complex) -> float:
        """The height of the ground; infinite near the region's rim."""
        return _sample(self.height_m, point_km)

    def grade(self, point_km: complex, step_km: complex) -> float:
        """How steep a step is, up or down; infinite where it leaves the region."""
        rise_m = self.height_at_m(point_km + step_km) - self.height_at_m(point_km)
        return abs(rise_m / step_km) / 1000

    def write(self, path: Path) -> None:
        """Save the heights as a GeoTIFF."""
        rows, columns = _SHAPE
        (west, south), (east, north) = lon_lat(0j), lon_lat(SIZE_KM)
        transform = rasterio.Affine(
            (east - west) / columns, 0, west, 0, (south - north) / rows, north
        )
        with rasterio.open(
            path, "w", "GTiff", columns, rows, 1, "EPSG:4326", transform, "float32"
        ) as raster:
            raster.write(self.height_m[::-1].astype(np.float32), 1)


def _sample(grid: Floats, point_km: complex) -> float:
    """A grid's value between its cells' centres; infinite near the rim."""
    row, up = divmod(point_km.imag / _CELL_KM - 0.5, 1)
    column, across = divmod(point_km.real / _CELL_KM - 0.5, 1)
    if not (5 < row < _SHAPE[0] - 5 and 5 < column < _SHAPE[1] - 5):
        return math.inf
    (a, b), (c, d) = grid[int(row) : int(row) + 2, int(column) : int(column) + 2].tolist()
    return float((a + (b - a) * across) * (1 - up) + (c + (d - c) * across) * up)


def _along(valley: Valley, step_km: float) -> tuple[Floats, Floats]:
    """Evenly spaced points of a valley's axis as (north, east), and the floor's height there."""
    axis = np.array(valley.axis)
    at_km = np.concatenate(([0], np.cumsum(np.abs(np.diff(axis)))))
    even_km = np.linspace(0, at_km[-1], int(at_km[-1] / step_km) + 2)
    north, east, height_m = (
        np.interp(even_km, at_km, values) for values in (axis.imag, axis.real, valley.floor_m)
    )
    return np.column_stack((north, east)), height_m


def _from_floor_km(valley: Valley) -> Floats:
    cells = (_along(valley, _CELL_KM)[0] / _CELL_KM).astype(int).clip(0, np.array(_SHAPE) - 1)
    off_axis = np.ones(_SHAPE, dtype=bool)
    off_axis[*cells.T] = False
    return np.asarray(distance_transform_edt(off_axis) * _CELL_KM - valley.half_width_km)


def _floors_m() -> Floats:
    """A smooth surface through the floors of all valleys."""
    parts = zip(*(_along(valley, 0.6) for valley in VALLEYS), strict=True)
    surface = RBFInterpolator(*map(np.concatenate, parts), smoothing=0.05)
    coarse = np.mgrid[0 : SIZE_KM.imag : 101j, 0 : SIZE_KM.real : 145j]
    return _enlarged(surface(coarse.reshape(2, -1).T).reshape(coarse.shape[1:]))


def _ravines_m() -> Floats:
    """A hollow under each bridge."""
    north, east = (np.indices(_SHAPE) + 0.5) * _CELL_KM
    depth_m = np.zeros(_SHAPE)
    for _, start, end in BRIDGES:
        spans = np.abs(east + 1j * north - (start + end) / 2) / abs(end - start)
        depth_m += _RAVINE_M * np.exp(-((4 * spans) ** 2))
    return depth_m


def _noise(rng: np.random.Generator, size_km: float) -> Floats:
    """Smooth random bumps of about unit height."""
    shape = int(SIZE_KM.imag / size_km * 1.5) + 2, int(SIZE_KM.real / size_km * 1.5) + 2
    return _enlarged(rng.standard_normal(shape))


def _enlarged(coarse: Floats) -> Floats:
    return np.asarray(zoom(coarse, np.divide(_SHAPE, coarse.shape)))
