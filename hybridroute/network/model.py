"""A region's roads, ready for routing. It holds no vehicle, so one network serves every car."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, get_type_hints

import msgspec
import numpy as np

from hybridroute._arrays import Floats
from hybridroute._files import StrPath, replacing
from hybridroute.network import storage
from hybridroute.network.addresses import AddressBook
from hybridroute.network.checks import check_graph, require
from hybridroute.network.graph import Edges, Links, Points, Turns, Ways
from hybridroute.network.grid import Grid
from hybridroute.network.index_checks import check_address_book, check_grid

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from networkx import MultiDiGraph


@dataclass(frozen=True)
class Report:
    """What a build found, and what it had to leave out or make up."""

    road_km: float
    junctions: int
    addresses: int
    restrictions: int  # turn restrictions that bind cars
    restrictions_skipped: int  # malformed, or with members that the data lacks
    missing_nodes: int  # named by a road but absent from the data, as in a clipped extract
    flat: bool  # built without heights
    heights_filled_share: float  # of road length
    left_hand_traffic: bool


@dataclass(frozen=True, eq=False)
class Network:
    """The roads, heights, turn rules and addresses of a region. Its arrays are read-only."""

    name: str
    credits: tuple[str, ...]
    report: Report
    bounds: tuple[float, float, float, float]  # west, south, east, north
    ways: Ways = field(repr=False)
    points: Points = field(repr=False)
    links: Links = field(repr=False)
    edges: Edges = field(repr=False)
    turns: Turns = field(repr=False)
    landmark_s: Floats = field(repr=False)
    grid: Grid = field(repr=False)
    addresses: AddressBook = field(repr=False)

    def __post_init__(self) -> None:
        # Built or mapped, the arrays then have one type to numba, which compiles each kernel once.
        for array in self._arrays().values():
            array.flags.writeable = False

    def __reduce__(self) -> tuple[Callable[..., "Network"], tuple[bytes, str]]:
        """Travel to another process as the bytes of a network file, and be checked on arrival."""
        return _decode, (b"".join(self._encode()), self.name)

    def save(self, path: StrPath) -> None:
        """Write a network file. Until it is complete, any file already there stays as it is."""
        with replacing(path) as scratch, scratch.open("wb") as file:
            file.writelines(self._encode())

    def to_osmnx(self) -> "MultiDiGraph":
        """The roads as an osmnx graph, which has no place for turn rules."""
        from hybridroute.network.convert import to_osmnx

        return to_osmnx(self)

    def to_geodataframe(self) -> "GeoDataFrame":
        """The roads as a table with geometry."""
        from hybridroute.network.convert import to_geodataframe

        return to_geodataframe(self)

    def _arrays(self) -> storage.Arrays:
        arrays: storage.Arrays = {}
        for name in _TABLES:
            arrays |= _flatten(name, getattr(self, name))
        return arrays

    def _encode(self) -> list[bytes | memoryview]:
        about = _About(self.name, self.credits, self.report, self.bounds)
        return storage.encode(msgspec.to_builtins(about), self._arrays())


@dataclass(frozen=True)
class _About:
    name: str
    credits: tuple[str, ...]
    report: Report
    bounds: tuple[float, float, float, float]


_TABLES = {table.name: table.type for table in fields(Network) if not table.repr}


def load_network(path: StrPath) -> Network:
    """Open a network file. It is mapped rather than read, and checked from end to end."""
    content = storage.map_file(path)
    network = _decode(content, str(path))
    storage.release(content)
    return network


def _decode(content: storage.Content, label: str) -> Network:
    with storage.reading(label):
        header, arrays = storage.decode(content, label)
        about = msgspec.convert(header, _About)
        west, south, east, north = about.bounds
        require(-180 <= west <= east <= 180 and -90 <= south <= north <= 90, "bounds")
        tables = {name: _nest(name, kind, arrays) for name, kind in _TABLES.items()}
        network = Network(**vars(about), **tables)
        check_graph(network)
        check_grid(network.grid, network.links)
        check_address_book(network.addresses, network.ways)
    return network


def _flatten(name: str, value: Any) -> storage.Arrays:
    """The arrays in nested named tuples, under names such as `ways.name.utf8`."""
    if isinstance(value, np.ndarray):
        return {name: value}
    parts = (_flatten(f"{name}.{key}", part) for key, part in value._asdict().items())
    return {key: array for part in parts for key, array in part.items()}


def _nest(name: str, kind: Any, arrays: storage.Arrays) -> Any:
    if not hasattr(kind, "_fields"):
        require(name in arrays, name)
        return arrays[name]
    parts = get_type_hints(kind).items()
    return kind(*(_nest(f"{name}.{key}", part, arrays) for key, part in parts))
