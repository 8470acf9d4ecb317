"""From any source of OSM data, and heights, to a network."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from hybridroute._compute import foreign
from hybridroute._compute.arrays import Floats
from hybridroute._files import StrPath
from hybridroute.errors import InputError
from hybridroute.ingest.addresses.book import build_address_book
from hybridroute.ingest.heights.rasters import Samples, raster_terrain
from hybridroute.ingest.heights.road_heights import (
    BRIDGE,
    FERRY,
    GROUND,
    TUNNEL,
    Terrain,
    road_heights,
)
from hybridroute.ingest.heights.steepness import read_inclines
from hybridroute.ingest.online.services import Services
from hybridroute.ingest.osm.extract import Extract
from hybridroute.ingest.region import Box, Region, check_box, read_region
from hybridroute.ingest.roads.assemble import assemble
from hybridroute.ingest.roads.pieces import Pieces, shorten, trace_pieces
from hybridroute.ingest.roads.tags.rules import Rules, read_rules
from hybridroute.ingest.roads.tags.zones import with_traffic_zones
from hybridroute.ingest.sources import is_region_file, read_source
from hybridroute.ingest.water import build_water
from hybridroute.network.base import Report
from hybridroute.network.graph import RoadClass, WayFlag
from hybridroute.network.grid import build_grid
from hybridroute.network.model import Network
from hybridroute.network.order import edge_order

Progress = Callable[[str, float], None]  # what begins now, and the share of the work that is done


def build_network(
    source: "StrPath | foreign.MultiDiGraph | Extract | None" = None,
    *,
    dem: StrPath | Sequence[StrPath] = (),
    flat: bool = False,
    bbox: Box | None = None,
    services: Services | None = None,
    progress: Progress | None = None,
) -> Network:
    """Build the network of an OSM file, a GraphML file, a region file, a place or an osmnx graph.

    Heights come from the `dem` rasters, else from the graph's own `elevation` values, else they are
    downloaded; `flat` does without. `bbox` is (west, south, east, north): it clips the source, and
    without one it is the area to download.
    """
    paths = (dem,) if isinstance(dem, str | os.PathLike) else tuple(dem or ())
    region = Region(source, paths, flat, None if bbox is None else check_box(bbox))
    if is_region_file(source):
        region = read_region(source).overridden_by(region)
    if region.dem and region.flat:
        raise InputError("Give either elevation rasters (--dem) or --flat, not both.")
    services = services or Services()
    report = progress or (lambda _stage, _share: None)

    rasters = raster_terrain(region.dem) if region.dem else None  # a wrong path fails at once
    report("Reading the roads", 0.0)
    extract = read_source(region.source, region.bbox, services)
    extract = with_traffic_zones(extract)
    rules, pieces, missing_nodes = _trace(extract, None if region.source is None else region.bbox)

    report("Fitting heights", 0.45)
    filled_share, attribution = 0.0, extract.credits
    if region.flat:
        pieces = replace(pieces, height_m=np.zeros(len(pieces.lon)))
    elif rasters:
        from hybridroute.ingest.online.elevation import copernicus_credits

        attribution += copernicus_credits(region.dem)
        pieces, filled_share = _lift(pieces, extract, rules, rasters)
    elif np.isfinite(pieces.height_m).any():
        pieces, filled_share = _lift(pieces, extract, rules, _own_terrain(pieces))
    else:
        from hybridroute.ingest.online.elevation import DownloadedTerrain

        terrain = DownloadedTerrain(services)
        pieces, filled_share = _lift(pieces, extract, rules, terrain)
        attribution += terrain.credits

    report("Finding the legal turns", 0.65)
    junctions = int((pieces.degree > 2).sum())
    graph = assemble(extract, rules, pieces)
    ways, points, links, edges = graph.ways, graph.points, graph.links, graph.edges
    del pieces

    report("Indexing addresses", 0.8)
    # Both indexes see every U-turn, so that a cul-de-sac counts as part of the network around it.
    grid = build_grid(ways, points, links, edges, graph.turns, graph.enclaves)
    addresses = build_address_book(extract, ways, points, links, grid)
    report("Ordering the roads", 0.9)
    order = edge_order(points, links)

    on_land = ways.road_class[links.way] != RoadClass.FERRY
    bounds = _bounds(points.lon, points.lat)
    return Network(
        name=region.name or extract.name,
        credits=attribution,
        report=Report(
            road_km=round(float(links.length_m[on_land].sum(dtype=float)) / 1000, 3),
            junctions=junctions,
            addresses=len(addresses.houses.lat),
            restrictions=graph.restrictions,
            restrictions_skipped=graph.restrictions_skipped,
            missing_nodes=missing_nodes,
            flat=region.flat,
            heights_filled_share=filled_share,
            left_hand_traffic=graph.left_hand_traffic,
        ),
        bounds=bounds,
        ways=ways,
        points=points,
        links=links,
        edges=edges,
        turns=graph.needed_turns(),
        order=order,
        grid=grid,
        addresses=addresses,
        conditions=graph.conditions,
        enclaves=graph.enclaves,
        graph_node=graph.graph_node,
        signs=graph.signs,
        water=build_water(extract.waters, bounds),
    )


def _trace(extract: Extract, bbox: Box | None) -> tuple[Rules, Pieces, int]:
    """The rules and pieces of the roads for cars, and the number of missing nodes."""
    if not len(extract.roads.osm_id):
        raise InputError(
            f"There are no roads in {extract.name}. It needs ways with `highway` tags, and their "
            "nodes: check the area and the filter that it was made with."
        )
    rules = read_rules(extract.roads)
    pieces, missing_nodes = trace_pieces(extract, rules, bbox)
    if not len(pieces.way):
        raise InputError(_why_no_roads(extract, bbox, missing_nodes))
    if np.ptp(pieces.lon) > 180:
        raise InputError(
            f"The roads of {extract.name} lie on both sides of longitude 180, and a network cannot "
            "cross it. Build one side at a time, with --bbox."
        )
    return rules, shorten(pieces, rules), missing_nodes


def _why_no_roads(extract: Extract, bbox: Box | None, missing_nodes: int) -> str:
    if bbox and len(extract.nodes.lon):
        extent = ",".join(f"{x:.4f}" for x in _bounds(extract.nodes.lon, extract.nodes.lat))
        return (
            f"There are no roads for cars in that box. The data of {extract.name} covers {extent}, "
            "in the order of --bbox: west, south, east, north."
        )
    if missing_nodes:
        return f"There are no roads in {extract.name}: its ways lack their nodes. Export them too."
    return f"There are no roads that a car may use in {extract.name}. Try a larger area."


def _lift(pieces: Pieces, extract: Extract, rules: Rules, terrain: Terrain) -> tuple[Pieces, float]:
    """The pieces with heights, and the share of their length that had to be filled in."""
    flags = rules.flags
    kinds = [rules.road_class == RoadClass.FERRY, flags & WayFlag.TUNNEL, flags & WayFlag.BRIDGE]
    structure = np.select([kind != 0 for kind in kinds], [FERRY, TUNNEL, BRIDGE], GROUND)
    ends = pieces.lon, pieces.lat, pieces.tail, pieces.head
    heights = road_heights(
        *ends,
        pieces.length_m,
        structure[pieces.way].astype(np.uint8),
        terrain,
        road_class=rules.road_class[pieces.way],
        incline=read_inclines(extract.roads)[pieces.way],
    )
    return replace(pieces, height_m=heights.height_m), heights.filled_share


def _own_terrain(pieces: Pieces) -> Terrain:
    """The heights that came with the roads, looked up by position."""
    places, vertex = np.unique(pieces.lon + 1j * pieces.lat, return_index=True)

    def terrain(lon: Floats, lat: Floats) -> Samples:
        height_m = pieces.height_m[vertex[np.searchsorted(places, lon + 1j * lat)]]
        return Samples(height_m, np.ones(len(lon), bool))

    return terrain


def _bounds(lon: Floats, lat: Floats) -> Box:
    return float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())
