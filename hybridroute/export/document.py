"""A route as the Route JSON document. Nothing is rounded, so an answer can be replayed."""

from dataclasses import fields
from typing import Any

from hybridroute.physics.vehicle import Vehicle
from hybridroute.planning.answer.values import BaseRoute, Segment

# The document's keys are the attributes of a route. Its properties are built when first asked for.
TOTAL_KEYS = tuple(
    field.name for field in fields(BaseRoute) if field.name not in ("alternatives", "detail")
)
DETAIL_KEYS = tuple(key for key, value in vars(BaseRoute).items() if isinstance(value, property))
_SCALARS = (float, str, type(None), int)


def totals_document(route: BaseRoute) -> dict[str, Any]:
    """The part of the document that needs no geometry: no segments, plan or alternatives."""
    return {key: _plain(getattr(route, key)) for key in TOTAL_KEYS}


def segment_document(segment: Segment) -> dict[str, Any]:
    """One entry of the document's `segments`."""
    return {**vars(segment), "coordinates": list(map(list, segment.coordinates))}


def route_document(route: BaseRoute) -> dict[str, Any]:
    """The whole document, of lists, dicts, strings and numbers alone."""
    return {key: _plain(getattr(route, key)) for key in (*TOTAL_KEYS, *DETAIL_KEYS, "alternatives")}


def _plain(value: Any) -> Any:
    if isinstance(value, _SCALARS):
        return value
    if isinstance(value, tuple):
        is_segments = value and isinstance(value[0], Segment)
        return list(map(segment_document if is_segments else _plain, value))
    if isinstance(value, BaseRoute):
        return route_document(value)
    if isinstance(value, Vehicle):
        return value.name
    return {
        key: item if isinstance(item, _SCALARS) else _plain(item)
        for key, item in vars(value).items()
    }
