r"""Generate a country-sized OSM file for benchmarks, by tiling a real extract and joining tiles.

    python scripts/make_country.py mannheim.osm.pbf --dem N49E008.hgt.gz --junctions 1000000 \
        -o generated
    hybridroute build generated.osm.pbf --dem generated.tif -o generated.hrn

Every other tile is mirrored, so that roads and terrain match along each seam. The result is no real
place, and says so in its header. It is derived from the extract, and so under the same licence.
"""

import argparse
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import osmium
import rasterio
from osmium.osm.mutable import Node, Relation, Way

from hybridroute._compute.arrays import Floats
from hybridroute.ingest.build import build_network
from hybridroute.ingest.heights.rasters import sample_rasters
from hybridroute.ingest.osm.extract import Extract
from hybridroute.ingest.osm.osm_file import read_osm_file
from hybridroute.network.graph import RoadClass
from hybridroute.network.grid import CAN_ARRIVE, CAN_LEAVE
from hybridroute.network.model import Network

LABEL = "hybridroute make_country.py: GENERATED from a tiled extract, not a real place"
JOINS_PER_SEAM = 5
JOIN_TAGS = {"highway": "trunk", "maxspeed": "100", "name": "Generated link road"}
CELL_DEG = 1 / 1200

Tile = tuple[int, int]  # column and row


@dataclass(frozen=True)
class Tiling:
    """Copies of an extract, side by side and eastwards and southwards from it."""

    extract: Extract
    bounds: tuple[float, float, float, float]
    columns: int
    rows: int

    @property
    def tiles(self) -> list[Tile]:
        """All tiles, in the order of their ids."""
        return list(itertools.product(range(self.columns), range(self.rows)))

    def first_id(self, tile: Tile, count: int) -> int:
        """The first id of a tile's objects, if each tile has so many."""
        return 1 + (tile[0] * self.rows + tile[1]) * count

    def positions(self, tile: Tile) -> tuple[Floats, Floats]:
        """The longitudes and latitudes of a tile's nodes."""
        west, south, east, north = self.bounds
        nodes, (column, row) = self.extract.nodes, tile
        lon = west + east - nodes.lon if column % 2 else nodes.lon
        lat = south + north - nodes.lat if row % 2 else nodes.lat
        return lon + column * (east - west), lat - row * (north - south)


def nodes(tiling: Tiling) -> Iterator[Node]:
    """The nodes of every tile, with their barriers and signals."""
    tags = [tiling.extract.node_tags.get(osm_id) for osm_id in tiling.extract.nodes.osm_id.tolist()]
    for tile in tiling.tiles:
        places = zip(*(axis.tolist() for axis in tiling.positions(tile)), strict=True)
        for osm_id, (place, own) in enumerate(
            zip(places, tags, strict=True), tiling.first_id(tile, len(tags))
        ):
            yield Node(id=osm_id, location=place, tags=own)


def ways(tiling: Tiling, network: Network) -> Iterator[Way]:
    """The roads of every tile, and then those that join the tiles."""
    roads, known = tiling.extract.roads, tiling.extract.nodes.osm_id
    # A node that the extract lacks gets id 0, which is missing here too.
    node, present = np.searchsorted(known, roads.node_id), np.isin(roads.node_id, known)
    tags = [
        {**roads.tag_sets[tag_set], **({"name": name} if name else {})}
        for tag_set, name in zip(roads.tag_set.tolist(), roads.name, strict=True)
    ]
    ids = itertools.count(1)
    for tile in tiling.tiles:
        refs = ((node + tiling.first_id(tile, len(known))) * present).tolist()
        for own, (start, end) in zip(tags, itertools.pairwise(roads.first_node), strict=True):
            yield Way(id=next(ids), nodes=refs[start:end], tags=own)
    gates = {side: gateways(tiling, network, *side) for side in itertools.product((0, 1), repeat=2)}
    for tile, axis in itertools.product(tiling.tiles, (0, 1)):
        neighbour = tile[0] + (axis == 0), tile[1] + (axis == 1)
        if neighbour[0] < tiling.columns and neighbour[1] < tiling.rows:
            for gate in gates[axis, tile[axis] % 2]:
                ends = [gate + tiling.first_id(side, len(known)) for side in (tile, neighbour)]
                yield Way(id=next(ids), nodes=ends, tags=JOIN_TAGS)


def gateways(tiling: Tiling, network: Network, axis: int, mirrored: int) -> set[int]:
    """In each of several bands, the node of a connected main road that is nearest to a seam."""
    links, points, nodes = network.links, network.points, tiling.extract.nodes
    usable = network.grid.reach == CAN_LEAVE | CAN_ARRIVE
    usable &= np.diff(links.first_edge) > 1
    usable &= network.edges.enclave[links.first_edge[:-1]] == 0
    usable &= network.ways.road_class[links.way] <= RoadClass.TERTIARY
    start = links.first_point[:-1][usable]
    node = np.flatnonzero(
        np.isin(nodes.lon + 1j * nodes.lat, points.lon[start] + 1j * points.lat[start])
    )
    outward, across = (nodes.lon, nodes.lat) if axis == 0 else (-nodes.lat, nodes.lon)
    bands = np.array_split(node[np.argsort(across[node])], JOINS_PER_SEAM)
    sign = -1 if mirrored else 1
    return {int(band[(sign * outward[band]).argmax()]) for band in bands if len(band)}


def restrictions(tiling: Tiling) -> Iterator[Relation]:
    """The turn restrictions of every tile whose members are all there."""
    extract = tiling.extract
    position = {
        kind: {osm_id: at for at, osm_id in enumerate(table.osm_id.tolist())}
        for kind, table in (("n", extract.nodes), ("w", extract.roads))
    }
    whole = [
        relation
        for relation in extract.restrictions
        if all(member.osm_id in position.get(member.kind, ()) for member in relation.members)
    ]
    for osm_id, (tile, relation) in enumerate(itertools.product(tiling.tiles, whole), 1):
        members = [
            (kind, position[kind][ref] + tiling.first_id(tile, len(position[kind])), role)
            for kind, ref, role in relation.members
        ]
        yield Relation(id=osm_id, members=members, tags=relation.tags)


def write_terrain(tiling: Tiling, dem: list[Path], path: Path) -> None:
    """The extract's terrain, mirrored as the roads are, as one GeoTIFF."""
    west, south, east, north = tiling.bounds
    width, height = (math.ceil(span / CELL_DEG) for span in (east - west, north - south))
    step_lon, step_lat = (east - west) / width, (north - south) / height
    lon, lat = np.meshgrid(
        west + step_lon * (np.arange(width) + 0.5), north - step_lat * (np.arange(height) + 0.5)
    )
    tile = sample_rasters(dem, lon.ravel(), lat.ravel()).height_m.reshape(lon.shape)
    more = (0, height * (tiling.rows - 1)), (0, width * (tiling.columns - 1))
    cells = np.pad(tile.astype(np.float32), more, mode="symmetric")
    transform = rasterio.transform.from_origin(west, north, step_lon, step_lat)
    layout = {"height": cells.shape[0], "width": cells.shape[1], "count": 1, "dtype": "float32"}
    with rasterio.open(path, "w", crs="EPSG:4326", transform=transform, **layout) as raster:
        raster.write(cells, 1)


def make_country(source: Path, stem: Path, junctions: int, dem: list[Path]) -> None:
    """Write STEM.osm.pbf with at least so many junctions, and STEM.tif if there are heights."""
    extract = read_osm_file(source)
    network = build_network(extract, flat=True)
    count = math.ceil(junctions / network.report.junctions)
    columns = math.ceil(math.sqrt(count))
    west, south, east, north = network.bounds
    bounds = west - CELL_DEG, south - CELL_DEG, east + CELL_DEG, north + CELL_DEG
    tiling = Tiling(extract, bounds, columns, math.ceil(count / columns))

    header = osmium.io.Header()
    header.set("generator", LABEL)
    with osmium.SimpleWriter(f"{stem}.osm.pbf", header=header, overwrite=True) as writer:
        for node in nodes(tiling):
            writer.add_node(node)
        for way in ways(tiling, network):
            writer.add_way(way)
        for relation in restrictions(tiling):
            writer.add_relation(relation)
    if dem:
        write_terrain(tiling, dem, Path(f"{stem}.tif"))
    print(f"Generated {stem}.osm.pbf: {tiling.columns} by {tiling.rows} copies of {extract.name}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Generate a country by tiling a real extract.")
    parser.add_argument("source", type=Path, help="an OSM file")
    parser.add_argument("--dem", type=Path, action="append", default=[], help="its heights")
    parser.add_argument("--junctions", type=int, default=1_000_000, help="at least so many")
    parser.add_argument("-o", "--output", type=Path, required=True, help="the outputs' stem")
    options = parser.parse_args()
    make_country(options.source, options.output, options.junctions, options.dem)
