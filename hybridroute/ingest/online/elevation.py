"""Heights that need no key: Copernicus GLO-30, then AWS Terrain Tiles, then Open Topo Data."""

from collections.abc import Iterable
from pathlib import Path

from hybridroute._compute.arrays import Floats
from hybridroute._files import StrPath
from hybridroute.errors import InputError
from hybridroute.ingest.heights.raster_files import Raster, open_rasters, tile_name
from hybridroute.ingest.heights.rasters import Samples, sample, tiles_under
from hybridroute.ingest.online import opentopodata
from hybridroute.ingest.online.client import Client, ReplyError
from hybridroute.ingest.online.files import download_file
from hybridroute.ingest.online.services import ELEVATION_SOURCES, Services

CREDITS = {
    "copernicus": (  # both sentences are prescribed by article 6 of its licence
        "Heights produced using Copernicus WorldDEM-30 © DLR e.V. 2010-2014 and © Airbus Defence "
        "and Space GmbH 2014-2018 provided under COPERNICUS by the European Union and ESA; "
        "all rights reserved. The organisations in charge of the Copernicus programme by law or by "
        "delegation do not incur any liability for any use of the Copernicus WorldDEM-30"
    ),
    "skadi": (
        "Heights from AWS Terrain Tiles: Mapzen, USGS, NOAA and the national sources listed at "
        "github.com/tilezen/joerd"
    ),
    "opentopodata": (
        "Heights from Open Topo Data: Mapzen, USGS, NOAA and the national sources listed at "
        "github.com/tilezen/joerd"
    ),
}
_COPERNICUS_PREFIX = "Copernicus_DSM_COG_10_"


def copernicus_credits(dem: Iterable[StrPath]) -> tuple[str, ...]:
    """The notice, if a GLO-30 tile is among the user's rasters or folders, going by its name."""
    tiles = f"{_COPERNICUS_PREFIX}*.tif"
    if any(path.match(tiles) or any(path.rglob(tiles)) for path in map(Path, dem)):
        return (CREDITS["copernicus"],)
    return ()


class DownloadedTerrain:
    """A Terrain that fetches the one-degree tiles under the points it is asked for."""

    def __init__(self, services: Services) -> None:
        self._services = services
        self._sources = ELEVATION_SOURCES[ELEVATION_SOURCES.index(services.elevation) :]
        self._used: set[str] = set()

    @property
    def credits(self) -> tuple[str, ...]:
        """The notices of the sources that were used."""
        return tuple(CREDITS[source] for source in self._sources if source in self._used)

    def __call__(self, lon: Floats, lat: Floats) -> Samples:
        """The ground at the points."""
        rasters = [self._raster(west, south, lon, lat) for west, south in tiles_under(lon, lat)]
        return sample(rasters, lon, lat)

    def _raster(self, west: int, south: int, lon: Floats, lat: Floats) -> Raster:
        """One tile from the first source that has it. A missing tile does not mean sea level."""
        faults: list[str] = []
        for source in self._sources:
            client = Client(self._services, source)
            try:
                if source == "opentopodata":
                    raster = opentopodata.sparse_tile(client, west, south, lon, lat)
                else:
                    raster = _tile(client, west, south)
            except ReplyError as error:
                faults.append(client.describe(error))
                if error.damaged:  # the source has the tile, so a second try will be as good
                    break
                continue
            if faults:
                self._services.notify(f"{'; '.join(faults)}. Using {source} instead.")
            self._used.add(source)
            return raster
        first = Client(self._services, self._sources[0])
        raise first.failure(
            f"No heights for the tile {tile_name(west, south)}: {faults[0]}", *faults[1:]
        )


def _remote_path(source: str, west: int, south: int) -> str:
    name = tile_name(west, south)
    if source == "skadi":
        return f"{name[:3]}/{name}.hgt.gz"
    name = f"{_COPERNICUS_PREFIX}{name[:3]}_00_{name[3:]}_00_DEM"
    return f"{name}/{name}.tif"


def _tile(client: Client, west: int, south: int) -> Raster:
    def check(file: Path) -> None:
        if not _is_whole(file, west, south):
            raise ReplyError("sent an error page or a damaged tile", damaged=True)

    remote = _remote_path(client.name, west, south)
    path = client.services.folder(client.name) / Path(remote).name
    if not _is_whole(path, west, south):
        client.services.notify(f"Downloading heights: {path.name}.")
        path.unlink(missing_ok=True)
        download_file(client, f"{client.url}/{remote}", path, check=check)
    return open_rasters(path)[0]


def _is_whole(path: Path, west: int, south: int) -> bool:
    """Whether a file is a raster of this tile, and readable to its last cell."""
    try:
        raster = open_rasters(path)[0]
        cells = raster.cells()
        cells.read(slice(0, cells.shape[0]), slice(0, cells.shape[1]))
    except InputError:
        return False
    left, bottom, right, top = raster.bounds
    return left < west + 1 and right > west and bottom < south + 1 and top > south
