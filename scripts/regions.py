"""The real regions and trips on which the scripts measure and the tests run."""

import csv
from pathlib import Path

import numpy as np

import hybridroute as hr

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
SOURCES = {
    "andorra": ("andorra/andorra.osm.pbf", "andorra/N42E001.hgt.zip"),
    "liechtenstein": ("liechtenstein/liechtenstein.osm.pbf", "liechtenstein/N47E009.hgt"),
    "mannheim": ("mannheim/mannheim.osm.pbf", "mannheim/N49E008.hgt.gz"),
    "portland": ("portland/portland.osm.pbf", "portland/portland-ned.tif"),
    "monaco": ("monaco/monaco.osm.pbf", "monaco/N43E007.hgt.zip"),
    "bayreuth": (
        "bayreuth/bayreuth.osm.gz",
        "bayreuth/N49E011.hgt.zip",
        "bayreuth/N50E011.hgt.zip",
    ),
    "milan": ("flat/milan.osm.pbf",),
    "porto": ("flat/porto.osm.pbf",),
    "isle-of-man": ("flat/isle-of-man.osm.pbf",),
    "campo-grande": ("flat/campo-grande.osm.gz",),
}

Trip = tuple[tuple[float, float], tuple[float, float]]


def files_of(region: str) -> list[Path]:
    """A region's OSM file, and then its rasters."""
    return [DATA / "regions" / name for name in SOURCES[region]]


def build_region(region: str) -> hr.Network:
    """A region's network, flat if it has no raster."""
    osm, *dem = files_of(region)
    return hr.build_network(osm, dem=dem, flat=not dem)


def trips_in(region: str, data: Path = DATA) -> list[Trip]:
    """The region's seeded trips on which OSRM and Valhalla agree."""
    with (data / "regions" / "peer-routes.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["region"] == region]
    if not rows:
        raise SystemExit(f"peer-routes.csv has no trips in {region}.")
    return [
        (
            (float(row["from_lat"]), float(row["from_lon"])),
            (float(row["to_lat"]), float(row["to_lon"])),
        )
        for row in rows
    ]


def random_points(network: hr.Network, count: int, seed: int) -> list[tuple[float, float]]:
    """Points on the largest well-connected part of the public roads."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    turns, edges = network.turns, network.edges
    graph = csr_array(
        (np.ones(len(turns.to_edge)), turns.to_edge, turns.first_out), (len(edges.link),) * 2
    )
    _, part = connected_components(graph, connection="strong")
    links = edges.link[(part == np.bincount(part).argmax()) & (edges.enclave == 0)]
    first = network.links.first_point[np.random.default_rng(seed).choice(links, count)]
    lat, lon = (
        (each[first] + each[first + 1]) / 2 for each in (network.points.lat, network.points.lon)
    )
    return list(zip(lat.tolist(), lon.tolist(), strict=True))


def random_trips(network: hr.Network, count: int, seed: int) -> list[Trip]:
    """Trips between such points."""
    points = random_points(network, 2 * count, seed)
    return list(zip(points[::2], points[1::2], strict=True))
