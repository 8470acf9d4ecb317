"""A route as the Route JSON document. Nothing is rounded, so an answer can be replayed."""

from dataclasses import fields, is_dataclass
from typing import Any

from hybridroute.physics.vehicle import Vehicle
from hybridroute.planning.answer.values import BaseRoute, Segment

# The document's keys are the attributes of a route. Its properties are built when first asked for.
TOTAL_KEYS = tuple(
    field.name for field in fields(BaseRoute) if field.name not in ("alternatives", "detail")
)
DETAIL_KEYS = tuple(key for key, value in vars(BaseRoute).items() if isinstance(value, property))


def totals_document(route: BaseRoute) -> dict[str, Any]:
    """The part of the document that needs no geometry: no segments, plan or alternatives."""
    return {key: _plain(getattr(route, key)) for key in TOTAL_KEYS}


def segment_document(segment: Segment) -> dict[str, Any]:
    """One entry of the document's `segments`."""
    return {**vars(segment), "coordinates": [list(point) for point in segment.coordinates]}


def route_document(route: BaseRoute) -> dict[str, Any]:
    """The whole document, of lists, dicts, strings and numbers alone."""
    return {key: _plain(getattr(route, key)) for key in (*TOTAL_KEYS, *DETAIL_KEYS, "alternatives")}


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Segment):
        return segment_document(value)
    if isinstance(value, BaseRoute):
        return route_document(value)
    if isinstance(value, Vehicle):
        return value.name
    if is_dataclass(value):
        return {key: _plain(item) for key, item in vars(value).items()}
    return value
