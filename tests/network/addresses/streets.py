"""A road of 2 km with houses along it, for tests of what people type."""

import itertools

import pytest

from hybridroute import InputError
from hybridroute.network.earth import apart_m
from hybridroute.network.places.locate import locate
from tests.maps import Map


class Street(Map):
    def __init__(self, name="Alder Road", town="Wexcombe"):
        super().__init__(A=(0, 0), B=(1000, 0), C=(2000, 0))
        self.name, self.town = name, town
        self._letters = map(chr, itertools.count(ord("α")))
        self.way("ABC", name=name)
        if town:
            self.put((1000, 100), place="town", name=town)

    def put(self, position, **tags):
        """Add a node, and give its letter."""
        letter = next(self._letters)
        self.nodes[letter] = position
        self.tag(letter, **tags)
        return letter

    def house(self, number, east, north=15, **address):
        address = {"street": self.name, "city": self.town, "housenumber": number, **address}
        return self.put((east, north), **{f"addr__{key}": value for key, value in address.items()})

    def line(self, *positions, **tags):
        """Add a way through new nodes. It is no road unless it has a `highway`."""
        letters = {position: self.put(position) for position in dict.fromkeys(positions)}
        return self.way("".join(map(letters.get, positions)), **{"highway": None, **tags})

    def box(self, west, south, east, north, **tags):
        corners = (west, south), (east, south), (east, north), (west, north), (west, south)
        return self.line(*corners, **tags)


def off_m(found, east, north=0):
    """How far a located place is from a point of a `Street`."""
    return apart_m((found.snap.lat, found.snap.lon), Map().position((east, north)))


def refusal(network, text):
    with pytest.raises(InputError) as caught:
        locate(network, text)
    return str(caught.value)
