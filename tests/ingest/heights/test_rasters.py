import gzip
import tracemalloc
import zipfile
from contextlib import suppress

import numpy as np
import pytest
import rasterio
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Transformer
from rasterio.transform import Affine
from scipy.ndimage import map_coordinates

from hybridroute.errors import InputError
from hybridroute.ingest.heights.rasters import sample_rasters


def slope(lon, lat):
    return 500 + 1200 * (lon % 1) + 2400 * (lat % 1)


def hgt_bytes(rise=0):
    row, column = np.mgrid[:1201, :1201]
    return (500 + rise + column + 2 * (1200 - row)).astype(">i2").tobytes()


def write_tiff(path, values, *, west=9.0, north=48.0, cell=0.001, crs="EPSG:4326", **profile):
    values = np.asarray(values, dtype=np.float32)
    transform = profile.pop("transform", Affine(cell, 0, west, 0, -cell, north))
    bands = profile.pop("count", 1)
    height, width = values.shape
    with rasterio.open(
        path, "w", "GTiff", width, height, bands, crs, transform, "float32", **profile
    ) as file:
        file.write(np.stack([values] * bands))
    return path


def heights(paths, lon, lat):
    return sample_rasters(paths, *np.broadcast_arrays(np.atleast_1d(lon), lat)).height_m


def packed(folder, form):
    if form == "zip":
        with zipfile.ZipFile(folder / "tiles.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("L32/N47E009.hgt", hgt_bytes())
            archive.writestr("__MACOSX/L32/._N47E009.hgt", b"junk")
        return folder / "tiles.zip"
    path = folder / {"raw": "n47e009.HGT"}.get(form, "N47E009.hgt.gz")
    path.write_bytes(gzip.compress(hgt_bytes(), 1) if form == "gzip" else hgt_bytes())
    return path


@pytest.mark.parametrize("form", ["raw", "zip", "gzip", "unpacked by a browser"])
def test_a_tile_gives_the_same_heights_however_it_is_packed(tmp_path, form):
    lon, lat = np.random.default_rng(1).uniform([9, 47], [10, 48], (50, 2)).T
    assert heights([packed(tmp_path, form)], lon, lat) == pytest.approx(slope(lon, lat))


def test_tiles_south_and_west_are_named_by_their_south_west_corner(tmp_path):
    (tmp_path / "S34W071.hgt").write_bytes(hgt_bytes())
    assert heights([tmp_path], -70.6, -33.4) == pytest.approx(slope(-70.6, -33.4))


def test_a_folder_is_searched_to_any_depth_and_its_other_files_are_ignored(tmp_path):
    (tmp_path / "deep").mkdir()
    (tmp_path / "N47E009.hgt").write_bytes(hgt_bytes())
    (tmp_path / "deep" / "N47E010.hgt").write_bytes(hgt_bytes(rise=1200))
    (tmp_path / "N10E010.hgt").write_bytes(b"damaged, but of a place that nobody asks for")
    (tmp_path / "README.txt").write_text("tiles")
    lon = np.linspace(9.999, 10.001, 11)
    assert heights([tmp_path], lon, 47.0) == pytest.approx(500 + 1200 * (lon - 9))


def test_tiles_that_meet_without_overlap_interpolate_as_one_raster(tmp_path):
    rng = np.random.default_rng(2)
    whole = rng.uniform(100, 900, (20, 20)).astype(np.float32)
    for top in (0, 10):
        for left in (0, 10):
            part = whole[top : top + 10, left : left + 10]
            corner = {"west": 9 + left / 1000, "north": 48 - top / 1000}
            write_tiff(tmp_path / f"{top}-{left}.tif", part, **corner)
    row, column = rng.uniform(0, 19, (2, 2000))
    found = heights([tmp_path], 9 + (column + 0.5) / 1000, 48 - (row + 0.5) / 1000)
    assert found == pytest.approx(map_coordinates(whole, [row, column], order=1), abs=1e-3)


def test_the_first_raster_wins_and_the_next_fills_its_voids(tmp_path):
    fine = write_tiff(tmp_path / "fine.tif", [[100, -1, -1]], nodata=-1)
    coarse = write_tiff(tmp_path / "coarse.tif", [[300, 300, 300]])
    assert heights([fine, coarse], [9.0005, 9.0025], 47.9995) == pytest.approx([100, 300])


@pytest.mark.parametrize("crs", ["EPSG:32632", "EPSG:2056", "EPSG:3857", "EPSG:3035"])
def test_a_geotiff_may_be_in_any_crs_and_rotated(tmp_path, crs):
    project = Transformer.from_crs("EPSG:4326", crs, always_xy=True)
    transform = Affine.translation(*project.transform(9.48, 47.14)) @ Affine.rotation(5)
    transform @= Affine.scale(40, -40)
    row, column = np.mgrid[:200, :200] + 0.5
    at = project.transform(*(transform @ (column, row)), direction="INVERSE")
    path = write_tiff(tmp_path / "a.tif", slope(*at), crs=crs, transform=transform)
    lon, lat = np.array([9.5, 9.52]), np.array([47.12, 47.11])
    assert heights([path], lon, lat) == pytest.approx(slope(lon, lat), abs=0.01)


def test_a_geotiff_may_count_longitudes_past_180(tmp_path):
    path = write_tiff(tmp_path / "a.tif", [[100, 200]], west=179.999)
    assert heights([path], [179.9995, -179.9995], 47.9995) == pytest.approx([100, 200])


def test_a_geotiff_is_read_inside_a_zip(tmp_path):
    with zipfile.ZipFile(tmp_path / "a b.zip", "w") as archive:
        archive.write(write_tiff(tmp_path / "a.tif", [[120]]), "dem/a.tif")
    assert heights([tmp_path / "a b.zip"], 9.0005, 47.9995) == pytest.approx(120)


def test_feet_scale_and_offset_become_metres(tmp_path):
    path = write_tiff(tmp_path / "a.tif", [[9000]])
    with rasterio.open(path, "r+") as file:
        file.units, file.scales, file.offsets = ["US survey foot"], [0.1], [100]
    assert heights([path], 9.0005, 47.9995) == pytest.approx(304.8)


@pytest.mark.parametrize("junk", [-32768, 21845, -9999, np.nan, np.inf, 0])
def test_voids_and_junk_are_masked_before_interpolating_even_if_undeclared(tmp_path, junk):
    path = write_tiff(tmp_path / "a.tif", [[400, junk, 410]])
    found = sample_rasters([path], np.array([9.001, 9.0015, 9.002, 9.01]), np.full(4, 47.9995))
    assert found.height_m == pytest.approx([400, np.nan, 410, np.nan], nan_ok=True)
    assert found.covered.tolist() == [True, True, True, False]


def test_the_sea_and_land_below_it_are_real_heights(tmp_path):
    path = write_tiff(tmp_path / "a.tif", [[-400, 0, 4]])
    assert heights([path], [9.0005, 9.0015], 47.9995) == pytest.approx([-400, 0], abs=1e-6)


def test_only_the_windows_under_the_points_of_a_huge_raster_are_read(tmp_path):
    profile = {"tiled": True, "sparse_ok": True, "nodata": -1}
    grid = 50_000, 50_000, 1, "EPSG:4326", Affine(1e-4, 0, 9, 0, -1e-4, 48), "int16"
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", *grid, **profile) as file:
        for start, value in ((0, 200), (49_990, 700)):
            file.write(np.full((1, 10, 10), value), window=((start, start + 10),) * 2)
    tracemalloc.start()
    found = heights([tmp_path], [9.0005, 13.9995], [47.9995, 43.0005])
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found == pytest.approx([200, 700])
    assert peak_bytes < 50e6


@pytest.mark.parametrize("form", ["raw", "zip", "gzip", "tiff"])
@pytest.mark.parametrize("share", [0.001, 0.5, 0.999])
def test_a_truncated_file_is_named(tmp_path, form, share):
    noise = np.random.default_rng(3).uniform(100, 900, (100, 100))
    path = write_tiff(tmp_path / "a.tif", noise) if form == "tiff" else packed(tmp_path, form)
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * share)])
    with pytest.raises(InputError, match=rf"{path.name}.* cut short"):
        heights([path], [9.001, 9.09], [47.999, 47.9005])


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("N47E009.hgt", b"", "empty"),
        ("N47E009.hgt", bytes(2 * 1000**2), "cut short"),
        ("N47E009.hgt", b"<html>Not found</html>", "damaged"),
        ("alps.hgt", hgt_bytes(), "original name"),
        ("a.tif", b"<VRTDataset/>", "not an elevation raster"),
        ("a.osm.gz", gzip.compress(b"<osm/>"), "not an elevation raster"),
        ("a.zip", b"PK\5\6" + bytes(18), "holds no .hgt"),
    ],
    ids=range(7),
)
def test_a_file_of_the_wrong_kind_is_named(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=cause) as error:
        heights([tmp_path / name], 9.5, 47.5)
    assert name in str(error.value)


@pytest.mark.parametrize(
    ("options", "cause"), [({"count": 3}, "picture"), ({"crs": None}, "where on Earth")]
)
def test_a_tiff_that_is_no_map_of_heights_is_refused(tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        heights([write_tiff(tmp_path / "a.tif", [[1]], **options)], 9.0005, 47.9995)


def test_a_missing_file_and_an_empty_folder_are_named(tmp_path):
    with pytest.raises(InputError, match=r"a\.tif: No such file"):
        heights([tmp_path / "a.tif"], 9.5, 47.5)
    with pytest.raises(InputError, match="holds no elevation file"):
        heights([tmp_path], 9.5, 47.5)


def test_a_raster_of_another_place_is_named_with_the_tile_that_is_needed(tmp_path):
    with pytest.raises(InputError, match=r"another place.*n47e009.*the tile S34W071"):
        heights([packed(tmp_path, "raw")], -70.6, -33.4)


@pytest.mark.parametrize("name", ["S46W066.hgt.gz", "fairbanks_tile_0.tif", "glo_30_left.tif"])
def test_real_tiles_agree_with_gdal_at_the_centres_of_their_cells(data, name):
    path = data / "services" / "tiles" / name
    with rasterio.open(f"/vsigzip/{path}" if name.endswith(".gz") else path) as file:
        row, column = np.random.default_rng(4).integers(0, np.array(file.shape)[:, None], (2, 200))
        lon, lat = file.transform @ (column + 0.5, row + 0.5)
        expected = file.read(1)[row, column]
    assert heights([path], lon, lat) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("form", ["tiff", "zip"])
def test_a_file_with_damaged_bytes_is_read_or_refused_but_never_crashes(tmp_path, form):
    whole = write_tiff(tmp_path / "whole.tif", np.full((4, 4), 300), compress="deflate")
    if form == "zip":
        with zipfile.ZipFile(tmp_path / "whole.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(whole, "a.tif")
        whole = tmp_path / "whole.zip"
    content = whole.read_bytes()

    @settings(max_examples=80)
    @given(st.dictionaries(st.integers(0, len(content) - 1), st.integers(0, 255), max_size=3))
    def check(changes):
        path = tmp_path / f"{hash(tuple(changes.items()))}.{form}"  # GDAL remembers names
        path.write_bytes(bytes(changes.get(at, byte) for at, byte in enumerate(content)))
        with suppress(InputError):
            assert not abs(heights([path], 9.002, 47.998)[0]) > 9000

    check()


def test_each_sample_has_the_cell_size_of_the_raster_that_gave_it(tmp_path):
    corner = {"west": 500_000, "north": 5_250_000}  # 9° E, 47.403° N
    fine = write_tiff(tmp_path / "a.tif", np.full((99, 99), 7), cell=5, crs="EPSG:32632", **corner)
    (tmp_path / "N47E009.hgt").write_bytes(hgt_bytes())
    samples = sample_rasters([fine, tmp_path], np.array([9.002, 9.5]), np.array([47.402, 47.5]))
    assert samples.cell_m == pytest.approx([5, 92.7], rel=0.01)
