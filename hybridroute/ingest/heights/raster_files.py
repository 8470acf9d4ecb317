"""Opening elevation files: SRTM `.hgt` tiles and GeoTIFFs, loose, packed or in a folder."""

import gzip
import math
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._files import StrPath
from hybridroute.errors import InputError

# Only real sizes pass, so that a file cut off at a round number is not taken for a coarser tile.
_HGT_SHAPES = {2 * r * c: (r, c) for r, c in ((1201, 1201), (3601, 1801), (3601, 3601))}
_HGT_NAME = re.compile(r"([NS])(\d\d)([EW])(\d\d\d)", re.IGNORECASE)
_TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_SUFFIXES = (".hgt", ".hgt.gz", ".zip", ".tif", ".tiff")
_FOOT_M = 0.3048
_KINDS = "Give a GeoTIFF, an SRTM .hgt tile (raw, zipped or gzipped), or a folder of them."
_UNPACKING_ERRORS = (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile)


@dataclass(frozen=True)
class Cells:
    """A grid of heights."""

    shape: tuple[int, int]
    locate: Callable[[Floats, Floats], tuple[Floats, Floats]]  # lon, lat to row, column of centres
    read: Callable[[slice, slice], Floats]  # metres in some rows and columns; NaN where void


@dataclass(frozen=True)
class Raster:
    """An elevation file, whose cells are not touched until they are asked for."""

    name: str
    bounds: tuple[float, float, float, float]  # west, south, east, north; east may pass 180
    cells: Callable[[], Cells]


def tile_name(west: int, south: int) -> str:
    """The name of the one-degree tile with this south-west corner, such as S34W071."""
    return f"{'NS'[south < 0]}{abs(south):02d}{'EW'[west < 0]}{abs(west):03d}"


def degree_tile(name: str, west: int, south: int, grid: Callable[[], Floats | Ints]) -> Raster:
    """A grid of metres, north row first, whose outermost cells lie on whole degrees."""

    def cells() -> Cells:
        values = grid()
        rows, columns = values.shape

        def locate(lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
            east = (lon - west + 180) % 360 - 180  # 180° E is 180° W
            return (south + 1 - lat) * (rows - 1), east * (columns - 1)

        return Cells((rows, columns), locate, lambda r, c: values[r, c].astype(np.float64))

    return Raster(name, (west, south, west + 1, south + 1), cells)


def open_rasters(path: StrPath) -> list[Raster]:
    """The rasters in a file or anywhere below a folder."""
    path = Path(path)
    if not path.is_dir():
        return list(_open_file(path))
    files = sorted(file for file in path.rglob("*") if file.is_file() and _is_wanted(file.name))
    rasters = [raster for file in files for raster in _open_file(file, required=False)]
    if not rasters:
        raise InputError(f"The folder {path} holds no elevation file. {_KINDS}")
    return rasters


def _is_wanted(name: str) -> bool:
    return name.lower().endswith(_SUFFIXES) and not name.startswith(".")  # not macOS's ._ twins


def _open_file(path: Path, *, required: bool = True) -> Iterator[Raster]:
    try:
        with path.open("rb") as file:
            mark = file.read(4)
    except OSError as error:
        raise InputError(f"Cannot read the elevation file {path}: {error.strerror}.") from error
    if not mark:
        raise InputError(f"The elevation file {path} is empty. Download it again.")
    if mark in _TIFF_MARKS:
        yield _geotiff(str(path), path.absolute())
    elif mark.startswith(b"PK"):
        rasters = list(_open_zip(path))
        if required and not rasters:
            raise InputError(f"The archive {path} holds no .hgt tile and no GeoTIFF.")
        yield from rasters
    elif ".hgt" in path.name.lower():
        # No height is 8,075 m at a tile's corner, so gzip's mark cannot be a cell.
        yield _hgt(str(path), partial(_unpack, path, packed=mark.startswith(b"\x1f\x8b")))
    else:
        raise InputError(f"{path} is not an elevation raster. {_KINDS}")


def _open_zip(path: Path) -> Iterator[Raster]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.namelist() if _is_wanted(Path(member).name)]
    except _UNPACKING_ERRORS as error:
        raise _damaged(str(path)) from error
    for member in members:
        if member.lower().endswith(".hgt"):
            yield _hgt(f"{path}/{member}", partial(_unzip, path, member))
        elif member.lower().endswith((".tif", ".tiff")):
            yield _geotiff(f"{path}/{member}", f"/vsizip/{{{path.absolute()}}}/{member}")


def _unpack(path: Path, *, packed: bool) -> bytes:
    with gzip.open(path) if packed else path.open("rb") as file:
        return file.read(max(_HGT_SHAPES) + 1)


def _unzip(path: Path, member: str) -> bytes:
    with zipfile.ZipFile(path) as archive, archive.open(member) as file:
        return file.read(max(_HGT_SHAPES) + 1)


def _damaged(name: str) -> InputError:
    return InputError(f"The elevation file {name} is cut short or damaged. Download it again.")


def _hgt(name: str, content: Callable[[], bytes]) -> Raster:
    """A tile of big-endian metres. Only its name says where it lies."""
    match = _HGT_NAME.search(Path(name).name)
    if not match:
        raise InputError(
            f"The name of {name} does not say where the tile lies. "
            "Give it back its original name, such as N47E009.hgt."
        )
    south = int(match[2]) * (1 if match[1] in "Nn" else -1)
    west = int(match[4]) * (1 if match[3] in "Ee" else -1)

    def grid() -> Ints:
        try:
            data = content()
        except _UNPACKING_ERRORS as error:
            raise _damaged(name) from error
        if len(data) not in _HGT_SHAPES:
            raise _damaged(name)
        return np.frombuffer(data, ">i2").reshape(_HGT_SHAPES[len(data)])

    return degree_tile(name, west, south, grid)


def _open_tiff(source: Path | str) -> Any:
    import rasterio

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        return rasterio.open(source, driver="GTiff")


def _geotiff(name: str, source: Path | str) -> Raster:
    import pyproj
    from rasterio.errors import RasterioError

    try:
        with _open_tiff(source) as file:
            crs, transform, shape, bands = file.crs, file.transform, file.shape, file.count
    except (RasterioError, ValueError) as error:
        raise _damaged(name) from error
    if bands >= 3:
        raise InputError(f"{name} is a picture of {bands} bands, not a grid of heights. {_KINDS}")
    try:
        if not crs or transform.is_identity or transform.is_degenerate:
            raise pyproj.exceptions.ProjError("no position")
        project = pyproj.Transformer.from_crs("EPSG:4326", crs.to_wkt(), always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise InputError(
            f"The elevation file {name} does not say where on Earth it lies. If it is not cut "
            "short, export it again as a GeoTIFF with its coordinate system."
        ) from error
    to_map = np.reshape(transform, (3, 3))
    to_cell = np.linalg.inv(to_map)
    xs, ys, _ = to_map @ [[0, 0, shape[1], shape[1]], [0, shape[0], 0, shape[0]], [1, 1, 1, 1]]
    west, south, east, north = project.transform_bounds(
        xs.min(), ys.min(), xs.max(), ys.max(), direction="INVERSE"
    )
    if not math.isfinite(west + south + east + north):  # corners beyond the projection's world
        west, south, east, north = -180, -90, 180, 90

    def locate(lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        x, y = project.transform(lon, lat)
        if crs.is_geographic:
            x = np.where(x < xs.min() - 0.5, x + 360, np.where(x > xs.max() + 0.5, x - 360, x))
        with np.errstate(invalid="ignore"):
            column, row = to_cell[:2, :2] @ np.vstack([x, y]) + to_cell[:2, 2:] - 0.5
        return row, column

    cells = Cells(shape, locate, partial(_read_tiff, name, source))
    return Raster(name, (west, south, east + 360 * (east < west), north), lambda: cells)


def _read_tiff(name: str, source: Path | str, rows: slice, columns: slice) -> Floats:
    from rasterio.errors import RasterioError

    window = (rows.start, rows.stop), (columns.start, columns.stop)
    try:
        with _open_tiff(source) as file:
            values = file.read(1, window=window, masked=True, out_dtype="float64").filled(np.nan)
            in_feet = re.search(r"\b(ft|foot|feet|ftus)\b", file.units[0] or "", re.IGNORECASE)
            scale, offset, marks_voids = file.scales[0], file.offsets[0], file.nodata is not None
    except (RasterioError, ValueError) as error:
        raise _damaged(name) from error
    height_m: Floats = (values * scale + offset) * (_FOOT_M if in_feet else 1)
    # Clipping and warping pad a raster with zeros. Unlike the sea, padding has no low shore.
    zero = values == 0
    if not marks_voids and not zero.all() and not (np.abs(height_m[~zero]) < 50).any():
        height_m[zero] = np.nan
    return height_m
