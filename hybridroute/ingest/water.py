"""OSM's rivers, lakes and coasts as the network's table of water."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hybridroute._compute.ragged import offsets
from hybridroute.ingest.osm.extract import Waterbody
from hybridroute.ingest.region import Box
from hybridroute.network.water import Water, WaterKind

_TOLERANCE_DEG = 0.0001  # 11 m or less
_SMALLEST_DEG2 = 5e-7  # some 0.4 ha in Europe
_MARGIN_DEG = 0.1  # a map shows more than the roads


def build_water(waters: Sequence[Waterbody], bounds: Box) -> Water:
    """The water in and around a box, simplified."""
    import shapely

    box = np.add(bounds, _MARGIN_DEG * np.array([-1, -1, 1, 1]))

    def parts(geometries: Any) -> Any:
        simple = shapely.simplify(geometries, _TOLERANCE_DEG)
        return shapely.get_parts(shapely.intersection(simple, shapely.box(*box)))

    def lines(kind: WaterKind) -> Any:
        found = [line for water in waters if water.kind == kind for line in water.lines]
        joined = shapely.line_merge(_multiline(found), directed=True)
        clipped = shapely.clip_by_rect(shapely.get_parts(joined), *box)  # keeps the direction
        return shapely.get_parts(shapely.simplify(clipped, _TOLERANCE_DEG))

    # A shore that the extract cuts off encloses nothing, and its lake is left out.
    shores = [_multiline(water.lines) for water in waters if water.kind == WaterKind.LAKE]
    areas = shapely.get_parts(shapely.build_area(np.array(shores, object)))
    lakes = parts(shapely.make_valid(areas[shapely.area(areas) >= _SMALLEST_DEG2]))
    rings, lake = shapely.get_rings(lakes, return_index=True)
    is_outer = np.diff(lake, prepend=-1) > 0
    groups = [
        (rings, np.where(is_outer, WaterKind.LAKE, WaterKind.ISLAND)),
        *((lines(kind), kind) for kind in (WaterKind.RIVER, WaterKind.COAST)),
    ]
    every_line = np.concatenate([found for found, _ in groups])
    kinds = np.concatenate([np.broadcast_to(kind, len(found)) for found, kind in groups])
    counts = shapely.get_num_coordinates(every_line)
    lon, lat = shapely.get_coordinates(every_line).T.astype(np.float32, order="C")
    first_point = offsets(counts[counts > 0]).astype(np.int32)
    return Water(kinds[counts > 0].astype(np.uint8), first_point, lon, lat)


def _multiline(lines: Sequence[Any]) -> Any:
    import shapely

    return shapely.MultiLineString([line for line in lines if len(line) > 1])
