"""What the signs say: roads' names and numbers, exit numbers, and where a road leads."""

from typing import NamedTuple

from hybridroute.network.base import BaseNetwork
from hybridroute.network.graph import RoadClass
from hybridroute.network.signs import NodeKind
from hybridroute.planning.answer.directions.junctions import Junction

_MOST_PLACES = 3  # a driver cannot take in more of a signpost


class Road(NamedTuple):
    """Either may be empty. A road with no name goes by its number, which is then in both."""

    name: str = ""
    ref: str = ""
    is_motorway: bool = False

    @property
    def label(self) -> str:
        """The road in a sentence. A motorway is signed by its number, so that comes first."""
        if self.ref in ("", self.name):
            return self.name
        return f"{self.ref} ({self.name})" if self.is_motorway else f"{self.name} ({self.ref})"


class Signposts:
    """A network of format 1 has names only, so there the rest is empty."""

    def __init__(self, network: BaseNetwork) -> None:
        self._ways, self._signs = network.ways, network.signs

    def road(self, way: int) -> Road:
        """A way's name, and the first of its numbers."""
        name, signs = self._ways.name.get(way), self._signs
        refs = signs.texts.get(text) if signs and (text := signs.way_ref.item(way)) else ""
        ref = refs.partition(";")[0].strip()
        is_motorway = self._ways.road_class.item(way) == RoadClass.MOTORWAY
        return Road(ref if name == refs else name, ref, is_motorway)

    def towards(self, here: Junction) -> str:
        """The road numbers and places that are signed for the road which starts here."""
        signs = self._signs
        if signs is None:
            return ""
        cell = here.way, 0 if here.forward else 1
        ref_text, place_text = (
            signs.way_destination_ref.item(cell),
            signs.way_destination.item(cell),
        )
        if not (ref_text or place_text):
            return ""
        refs, places = _listed(signs.texts.get(ref_text)), _listed(signs.texts.get(place_text))
        return f"{refs}: {places}" if refs and places else refs or places

    def exit(self, node: int, way: int) -> Road:
        """The name and the number of the exit by which a way leaves a motorway."""
        signs = self._signs
        if signs is None:
            return Road()
        name, ref, row = "", signs.texts.get(signs.way_exit.item(way)), signs.row_of(node)
        if row is not None and signs.node_kind[row] == NodeKind.EXIT:
            name = signs.texts.get(signs.node_name.item(row))
            ref = ref or signs.texts.get(signs.node_ref.item(row))
        return Road(name, _listed(ref, "/"))

    def is_mini_roundabout(self, node: int) -> bool:
        """Whether a junction is a painted circle."""
        signs = self._signs
        if signs is None or (row := signs.row_of(node)) is None:
            return False
        return bool(signs.node_kind[row] == NodeKind.MINI_ROUNDABOUT)


def _listed(mapped: str, separator: str = ", ") -> str:
    parts = dict.fromkeys(filter(None, map(str.strip, mapped.split(";"))))
    return separator.join(list(parts)[:_MOST_PLACES])
