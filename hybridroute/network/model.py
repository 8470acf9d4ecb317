"""A region's roads, ready for routing. It holds no vehicle, so one network serves every car."""

from collections.abc import Callable
from dataclasses import dataclass

from hybridroute._compute import foreign
from hybridroute._files import StrPath, replacing
from hybridroute.network.base import BaseNetwork
from hybridroute.network.file import storage, tables


@dataclass(frozen=True, eq=False)
class Network(BaseNetwork):
    """The roads, heights, turn rules and addresses of a region. Its arrays are read-only."""

    def __post_init__(self) -> None:
        # Built or mapped, the arrays then have one type to numba, which compiles each kernel once.
        for array in tables.arrays_of(self).values():
            array.flags.writeable = False

    def __reduce__(self) -> tuple[Callable[..., "Network"], tuple[bytes, str]]:
        """Travel to another process as the bytes of a network file, and be checked on arrival."""
        return _decode, (b"".join(tables.encode(self)), self.name)

    def save(self, path: StrPath) -> None:
        """Write a network file. Until it is complete, any file already there stays as it is."""
        with replacing(path) as scratch, scratch.open("wb") as file:
            file.writelines(tables.encode(self))

    def to_osmnx(self) -> "foreign.MultiDiGraph":
        """The roads as an osmnx graph, which has no place for turn rules."""
        from hybridroute.network.convert import to_osmnx

        return to_osmnx(self)

    def to_geodataframe(self) -> "foreign.GeoDataFrame":
        """The roads as a table with geometry."""
        from hybridroute.network.convert import to_geodataframe

        return to_geodataframe(self)


def load_network(path: StrPath) -> Network:
    """Open a network file. It is mapped rather than read, and checked from end to end."""
    content = storage.map_file(path)
    network = _decode(content, str(path))
    storage.release(content)
    return network


def _decode(content: storage.Content, label: str) -> Network:
    return Network(**vars(tables.decode(content, label)))
