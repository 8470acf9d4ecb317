"""The rivers, lakes and sea in a box, packed for the page to draw.

OSM has no polygons of the sea, only coastlines with the land on their left, and an extract cuts
those off anywhere. So the sea is pieced together here, and fades out away from the known coast.
"""

from typing import Any

import numpy as np
import shapely

from hybridroute._compute.ragged import owners
from hybridroute.export.map.box import Box
from hybridroute.export.map.polyline import encode_lines
from hybridroute.network.water import Water, WaterKind

_DETAIL = 8000  # the smallest thing that is kept is this many times smaller than the box
_OFFSHORE_DEG = np.linspace(0.02, 0.06, 8)  # the sea pales from the first to the last
_BESIDE_DEG = 1e-7
_SURE_SHARE = 0.9  # of an area's shore must say that it is sea


def water_scene(water: Water | None, box: Box) -> dict[str, Any] | None:
    """Lines of rivers and coasts, and rings of lakes and the sea; None if there are none."""
    if water is None or not len(water.kind):
        return None
    frame = box.widened(0, _OFFSHORE_DEG[-1])
    tolerance_deg = (frame.north - frame.south) / _DETAIL
    lines = shapely.linestrings(water.lon, water.lat, indices=owners(water.first_point))
    is_near = shapely.intersects(shapely.envelope(lines), shapely.box(*frame))

    def near(*kinds: WaterKind) -> Any:
        found = lines[is_near & np.isin(water.kind, kinds)]
        return shapely.simplify(found[shapely.length(found) > 8 * tolerance_deg], tolerance_deg)

    coasts = shapely.get_parts(shapely.clip_by_rect(near(WaterKind.COAST), *frame))
    outline = shapely.simplify(shapely.multilinestrings(coasts), _OFFSHORE_DEG[0] / 10)
    offshore = shapely.buffer(outline, _OFFSHORE_DEG) if len(coasts) else []
    return {
        "rivers": encode_lines(near(WaterKind.RIVER)),
        "lakes": encode_lines(near(WaterKind.LAKE, WaterKind.ISLAND)),
        "coasts": encode_lines(coasts),
        "sea": _rings(sea_beside(coasts, frame)),
        "offshore": [_rings(band) for band in offshore],
    }


def _rings(areas: Any) -> dict[str, str]:
    return encode_lines(shapely.get_rings(shapely.get_parts(areas)))


def sea_beside(coasts: Any, frame: Box) -> Any:
    """The polygons into which coasts cut a frame, and that lie on their right."""
    borders = [*coasts, *_closing_lines(coasts, frame), shapely.box(*frame).exterior]
    areas = shapely.get_parts(shapely.polygonize([shapely.union_all(borders)]))
    points, line = shapely.get_coordinates(coasts, return_index=True)
    is_piece = (line[1:] == line[:-1]) & np.diff(points, axis=0).any(axis=1)
    steps = np.diff(points, axis=0)[is_piece]
    middles, lengths = points[:-1][is_piece] + steps / 2, np.hypot(*steps.T)
    rightwards = _BESIDE_DEG * steps[:, ::-1] * [1, -1] / lengths[:, None]

    def shore_length(beside: Any) -> Any:
        area, piece = shapely.STRtree(shapely.points(beside)).query(areas, "contains")
        return np.bincount(area, lengths[piece], len(areas))

    wet, dry = shore_length(middles + rightwards), shore_length(middles - rightwards)
    return areas[wet > _SURE_SHARE * (wet + dry)]


def _closing_lines(coasts: Any, frame: Box) -> list[Any]:
    """Lines over the gaps between coasts, and from each end that is left out of the frame."""
    broken = coasts[~shapely.is_closed(coasts)]
    starts, ends = shapely.get_point(broken, 0), shapely.get_point(broken, -1)
    gaps = shapely.distance(ends[:, None], starts)
    lengths = shapely.length(broken)
    loose_starts, loose_ends = set(range(len(broken))), set(range(len(broken)))
    closing = []
    short = np.argwhere(gaps < np.minimum(np.maximum.outer(lengths, lengths) / 4, _OFFSHORE_DEG[0]))
    for before, after in sorted(short.tolist(), key=lambda pair: gaps[tuple(pair)]):
        if before in loose_ends and after in loose_starts:
            loose_ends.remove(before)
            loose_starts.remove(after)
            closing.append(shapely.LineString([ends[before], starts[after]]))

    far_deg = shapely.box(*frame).length
    for tips, loose in ((starts, loose_starts), (ends, loose_ends)):
        for each in loose:
            tip, middle = shapely.get_coordinates([tips[each], broken[each].centroid])
            outwards = (tip - middle) / max(np.hypot(*(tip - middle)), _BESIDE_DEG)
            closing.append(shapely.LineString([tip, tip + far_deg * outwards]))
    return closing
