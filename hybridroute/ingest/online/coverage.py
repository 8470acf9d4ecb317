"""Which of Geofabrik's extracts hold the roads of an area.

Its regions nest and overlap (Bavaria, Germany, the Alps), and its index gives no sizes. So the
regions are judged by their outlines alone, and only those are taken that no smaller ones divide.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import shapely

from hybridroute.ingest.online.areas import Area, covers

# The rest of a divided region is taken for sea, which is up to 72 % of one (Central America).
_DIVIDED_SHARE = 0.25


@dataclass(frozen=True)
class Offer:
    """One extract in the index."""

    key: str  # safe as the name of a file
    name: str
    url: str
    outline: shapely.Geometry


@dataclass(frozen=True)
class Cover:
    """The extracts for an area, and those that only its margin reaches."""

    offers: list[Offer]
    passed_over: list[Offer]
    left_out: shapely.Geometry  # the land that is lost with them


def choose_extracts(index: Sequence[Offer], area: Area, kept: Collection[str] = ()) -> Cover:
    """The smallest extracts that cover an area's core. Those whose keys are `kept` cost nothing."""
    near = [offer for offer in index if offer.outline.intersects(area.shape)]
    near.sort(key=lambda offer: offer.outline.area)
    undivided = [offer for offer in near if not _is_divided(offer, index)]
    land = _union(undivided) & area.shape
    needed = land & area.core

    # Some islands are in no extract but their continent's.
    anchors = [point for point in area.anchors if _union(near).covers(point)]
    last_resorts = [
        next(offer for offer in near if offer.outline.covers(point))
        for point in anchors
        if not land.covers(point)
    ]
    chosen = [o for o in near if o in undivided or o in last_resorts or o.key in kept]
    for offer in sorted(chosen, key=lambda offer: (offer.key in kept, -offer.outline.area)):
        rest = [other for other in chosen if other is not offer]
        outline = _union(rest)
        if covers(outline, needed) and all(map(outline.covers, anchors)):
            chosen = rest
    # What is here already may as well give its share of the margin.
    for offer in near:
        if offer.key in kept and not covers(_union(chosen), land & offer.outline):
            chosen.append(offer)
    left_out = land - _union(chosen)
    passed_over = [o for o in undivided if not covers(_union(chosen), land & o.outline)]
    return Cover(chosen, passed_over, left_out)


def _is_divided(offer: Offer, index: Sequence[Offer]) -> bool:
    whole = offer.outline
    smaller = [o for o in index if o.outline.area < whole.area and o.outline.intersects(whole)]
    divided = shapely.Polygon()
    for part in sorted(smaller, key=lambda part: -part.outline.area):
        divided |= part.outline & whole
        if divided.area > _DIVIDED_SHARE * whole.area:
            return True
    return False


def _union(offers: Sequence[Offer]) -> shapely.Geometry:
    return shapely.union_all([offer.outline for offer in offers])
