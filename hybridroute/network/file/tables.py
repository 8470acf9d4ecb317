"""A network's tables as the named arrays of a file, and back."""

from dataclasses import dataclass, fields, replace
from types import NoneType
from typing import Any, get_args, get_type_hints

import msgspec
import numpy as np

from hybridroute.network.addresses.book import without_ferry_lines
from hybridroute.network.base import BaseNetwork, Report
from hybridroute.network.file import storage
from hybridroute.network.file.checks import check_graph, require
from hybridroute.network.file.index_checks import check_address_book, check_grid
from hybridroute.network.file.optional_checks import check_optional_tables

_TABLES = {table.name: table.type for table in fields(BaseNetwork) if not table.repr}


@dataclass(frozen=True)
class _About:
    name: str
    credits: tuple[str, ...]
    report: Report
    bounds: tuple[float, float, float, float]


def arrays_of(network: BaseNetwork) -> storage.Arrays:
    """Every array of every table."""
    arrays: storage.Arrays = {}
    for name in _TABLES:
        arrays |= _flatten(name, getattr(network, name))
    return arrays


def encode(network: BaseNetwork) -> list[bytes | memoryview]:
    """The parts of a network's file, in order."""
    about = _About(network.name, network.credits, network.report, network.bounds)
    return storage.encode(msgspec.to_builtins(about), arrays_of(network))


def decode(content: storage.Content, label: str) -> BaseNetwork:
    """The network in a file's content, checked from end to end."""
    with storage.reading(label):
        header, arrays = storage.decode(content, label)
        about = msgspec.convert(header, _About)
        west, south, east, north = about.bounds
        require(-180 <= west <= east <= 180 and -90 <= south <= north <= 90, "bounds")
        tables = {name: _nest(name, kind, arrays) for name, kind in _TABLES.items()}
        network = BaseNetwork(**vars(about), **tables)
        check_graph(network)
        check_grid(network.grid, network.links)
        check_address_book(network.addresses, network.ways)
        check_optional_tables(network)
    if storage.format_of(content) == 1:
        return replace(network, addresses=without_ferry_lines(network.addresses, network.ways))
    return network


def _flatten(name: str, value: Any) -> storage.Arrays:
    """The arrays in nested named tuples, under names such as `ways.name.utf8`."""
    if value is None:
        return {}
    if isinstance(value, np.ndarray):
        return {name: value}
    parts = (_flatten(f"{name}.{key}", part) for key, part in value._asdict().items())
    return {key: array for part in parts for key, array in part.items()}


def _nest(name: str, kind: Any, arrays: storage.Arrays) -> Any:
    """The reverse of `_flatten`. What is typed `X | None` may be absent, but only as a whole."""
    if NoneType in get_args(kind):
        return _nest(name, get_args(kind)[0], arrays) if _holds(arrays, name) else None
    if not hasattr(kind, "_fields"):
        require(name in arrays, name)
        return arrays[name]
    parts = get_type_hints(kind).items()
    return kind(*(_nest(f"{name}.{key}", part, arrays) for key, part in parts))


def _holds(arrays: storage.Arrays, name: str) -> bool:
    return any(key == name or key.startswith(f"{name}.") for key in arrays)
