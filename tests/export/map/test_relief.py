import numpy as np

from hybridroute.export.map.box import Box
from hybridroute.export.map.relief import relief
from hybridroute.ingest.heights.rasters import sample_rasters
from scripts.regions import files_of
from tests.export.map.test_basemap import decode_integers


def test_near_roads_the_guess_follows_the_real_land(region):
    network = region("liechtenstein")
    grid = relief(network, Box(*network.bounds))
    guess_m, nearness = (
        np.cumsum(decode_integers(grid[key]))
        for key in ("height_steps_m", "nearness_steps_percent")
    )
    (south, west), (north, east) = grid["bounds"]
    rows = len(guess_m) // grid["columns"]
    lon, lat = np.meshgrid(
        np.linspace(west, east, grid["columns"]), np.linspace(north, south, rows)
    )
    rasters = files_of("liechtenstein")[1:]
    real_m = sample_rasters(rasters, lon.ravel(), lat.ravel()).height_m
    near = (nearness > 80) & np.isfinite(real_m)
    assert np.corrcoef(guess_m[near], real_m[near])[0, 1] > 0.95
    assert nearness[: grid["columns"]].max() <= 5


def test_there_is_no_relief_without_roads(demo_network):
    assert relief(demo_network, Box(0, 0, 1, 1)) is None
