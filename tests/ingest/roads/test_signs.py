import pytest

from hybridroute.network.signs import NodeKind
from tests.maps import Map


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"destination": "Au; Egg"}, ["Au;Egg", ""]),
        ({"destination": "Au", "oneway": "-1"}, ["", "Au"]),
        ({"destination:forward": "Au", "destination:backward": "Egg"}, ["Au", "Egg"]),
        ({"destination:lanes": "Au;Egg|Egg"}, ["Egg", ""]),
    ],
)
def test_a_signpost_faces_those_who_drive_towards_it(tags, expected):
    signs = Map(A=(0, 0), B=(100, 0)).way("AB", **tags).build().signs
    assert [signs.texts.get(text) for text in signs.way_destination[0]] == expected


def test_road_numbers_and_exits_are_kept_apart_from_names():
    town = Map(A=(0, 0), B=(100, 0), C=(200, 0), D=(200, -50)).way("ABC", name="Ring", ref="A 6")
    town.way("BD", junction__ref="27a").tag("B", highway="motorway_junction", ref="27", name="Au")
    network = town.build()
    signs, text = network.signs, network.signs.texts.get
    assert [text(signs.way_ref[0]), text(signs.way_exit[1])] == ["A 6", "27a"]
    row = signs.row_of(network.links.tail[network.links.way == 1][0])
    assert (signs.node_kind[row], text(signs.node_ref[row])) == (NodeKind.EXIT, "27")
    assert signs.row_of(network.links.head[network.links.way == 1][0]) is None
