import numpy as np
import pytest

from hybridroute.errors import ServiceError
from hybridroute.ingest.build import build_network
from hybridroute.ingest.online.elevation import DownloadedTerrain, copernicus_credits
from tests.stand_in import ERROR_PAGE, Reply, as_json, copernicus_tile, skadi_tile

COPERNICUS = "Copernicus_DSM_COG_10_N47_00_E009_00_DEM.tif"
LON, LAT = np.array([9.5, 9.5004, 9.51]), np.array([47.1, 47.1007, 47.12])


def ground(lon, lat):
    return 500 + 1200 * (lon - 9) + 2400 * (lat - 47)


def grid(cells, west=9):
    return ground(*np.meshgrid(np.linspace(west, west + 1, cells), np.linspace(48, 47, cells)))


@pytest.fixture(scope="module")
def tiles():
    skadi = skadi_tile(grid(1201).round())
    return {COPERNICUS: copernicus_tile(9, 47, grid(121)), "N47E009.hgt.gz": skadi}


@pytest.fixture
def server(server, tiles):
    server.tiles, server.ground = dict(tiles), ground
    return server


def assert_heights_from(source, services):
    terrain = DownloadedTerrain(services)
    assert terrain(LON, LAT).height_m == pytest.approx(ground(LON, LAT), abs=0.01)
    assert [source in credit for credit in terrain.credits] == [True]


@pytest.mark.parametrize(
    ("elevation", "credit"),
    [("copernicus", "Copernicus"), ("skadi", "Terrain Tiles"), ("opentopodata", "Open Topo")],
)
def test_each_source_is_credited_and_asked_only_once(server, elevation, credit):
    assert_heights_from(credit, server.services(elevation=elevation))
    assert_heights_from(credit, server.services(elevation=elevation, offline=True))
    assert [request.service for request in server.requests] == [elevation]
    assert server.requests[0].headers["User-Agent"].startswith("hybridroute/")


def test_a_network_carries_downloaded_heights_and_their_credit(server):
    network = build_network("Dorf", services=server.services())
    points = network.points
    assert points.height_m == pytest.approx(ground(points.lon, points.lat), abs=4)
    assert "OpenStreetMap" in network.credits[0]
    assert "produced using Copernicus WorldDEM-30 © DLR" in network.credits[1]
    assert "do not incur any liability for any use" in network.credits[1]


def test_copernicus_tiles_of_ones_own_are_credited_and_other_rasters_are_not(server):
    terrain = DownloadedTerrain(server.services())
    terrain(LON, LAT)
    (tile,) = server.cached()
    assert copernicus_credits([tile]) == copernicus_credits([server.cache]) == terrain.credits
    assert not copernicus_credits([tile.with_name("N47E009.hgt"), server.cache / "partial"])


def test_heights_run_on_across_the_seam_of_two_tiles(server):
    server.tiles[COPERNICUS.replace("E009", "E010")] = copernicus_tile(10, 47, grid(121, west=10))
    lon, lat = np.linspace(9.98, 10.02, 41), np.full(41, 47.5)
    assert DownloadedTerrain(server.services())(lon, lat).height_m == pytest.approx(
        ground(lon, lat)
    )


@pytest.mark.parametrize("status", [404, 403, 503])
def test_a_tile_that_copernicus_lacks_comes_from_skadi_and_the_user_is_told(server, status):
    server.faults["copernicus"] = [Reply(ERROR_PAGE, status)] * 3
    assert_heights_from("Terrain Tiles", server.services())
    assert "Using skadi instead" in server.notices[-1]


def test_a_small_area_falls_back_on_open_topo_data(server):
    server.tiles.clear()
    assert_heights_from("Open Topo", server.services())


def test_open_topo_data_is_asked_for_a_hundred_points_a_second(server, pauses_s):
    lon, lat = np.linspace(9.5, 9.6, 300), np.linspace(47.1, 47.11, 300)
    found = DownloadedTerrain(server.services(elevation="opentopodata"))(lon, lat)
    assert found.height_m == pytest.approx(ground(lon, lat), abs=0.01)
    assert pauses_s == [1] * len(server.requests) == [1] * 3


def test_a_missing_tile_is_never_taken_for_the_sea(server):
    lon, lat = np.random.default_rng(1).uniform([-70.9, -33.9], [-70.1, -33.1], (9000, 2)).T
    with pytest.raises(ServiceError, match=r"S34W071.*404.*404.*small areas only.*--dem or --flat"):
        DownloadedTerrain(server.services())(lon, lat)
    name = "Copernicus_DSM_COG_10_S34_00_W071_00_DEM"
    paths = [f"/copernicus/{name}/{name}.tif", "/skadi/S34/S34W071.hgt.gz"]
    assert [request.path for request in server.requests] == paths


@pytest.mark.parametrize("source", ["copernicus", "skadi", "opentopodata"])
@pytest.mark.parametrize(
    "fault",
    [
        lambda right: right._replace(sent_share=0.5),
        lambda right: Reply(right.body[: len(right.body) * 9 // 10]),
        Reply(ERROR_PAGE),
        Reply(),
        as_json({"results": [{"elevation": None}] * 12}),
        as_json({"results": [{"elevation": "high"}] * 12}),
    ],
    ids=["connection lost", "cut short", "error page", "empty", "nulls", "words"],
)
def test_a_damaged_download_fails_and_is_not_cached(server, source, fault):
    server.faults[source] = [fault] * 3
    with pytest.raises(ServiceError, match="N47E009"):
        DownloadedTerrain(server.services(elevation=source))(LON, LAT)
    assert not server.cached()


def test_a_tile_of_another_place_is_refused(server):
    server.tiles[COPERNICUS] = copernicus_tile(20, 20, grid(11))
    with pytest.raises(ServiceError, match="damaged tile"):
        DownloadedTerrain(server.services())(LON, LAT)


def test_a_damaged_tile_in_the_cache_is_downloaded_again(server):
    assert_heights_from("Copernicus", server.services())
    (path,) = server.cached()
    path.write_bytes(path.read_bytes()[:-100])
    assert_heights_from("Copernicus", server.services())


def test_a_cached_skadi_tile_serves_offline_when_copernicus_never_had_one(server):
    del server.tiles[COPERNICUS]
    assert_heights_from("Terrain Tiles", server.services())
    assert_heights_from("Terrain Tiles", server.services(offline=True))


@pytest.mark.parametrize(
    ("file", "name", "lon", "lat", "height_m"),
    [
        ("glo_30_left.tif", "Copernicus_DSM_COG_10_N40_00_E042_00_DEM.tif", 42.97, 40.5, 1830),
        ("S46W066.hgt.gz", "S46W066.hgt.gz", -65.5, -45.5, -40),
    ],
)
def test_real_tiles_are_accepted(server, data, file, name, lon, lat, height_m):
    server.tiles[name] = (data / "services" / "tiles" / file).read_bytes()
    found = DownloadedTerrain(server.services())(np.array([lon]), np.array([lat]))
    assert found.height_m == pytest.approx(height_m, abs=75)
