import pickle

import networkx as nx
import osmnx
import pytest

import hybridroute as hr
from hybridroute.network.graph_nodes import node_position, nodes_along
from tests.maps import Map

TOWN = Map(A=(0, 0), B=(900, 40), C=(1800, 0), D=(1800, 300), E=(900, 380), F=(0, 300), G=(-90, 0))
TOWN.nodes |= {"H": (1900, 300)}
TOWN.way("GA", "ABC", "DEF", "FA", "DH").way("DC", oneway="-1")


def nodes(network, start, end):
    moves = hr.Router(network).route(start, end, objective="distance").detail.drive.course.moves
    return nodes_along(network, moves.edge, moves.start, moves.end)


@pytest.mark.parametrize(("simplify", "letters"), [(False, "HDEFAG"), (True, "HDAG")])
def test_a_route_runs_between_the_graphs_own_nodes(tmp_path, simplify, letters):
    graph = osmnx.graph_from_xml(TOWN.write(tmp_path / "town.osm"), simplify=simplify)
    network = pickle.loads(pickle.dumps(hr.build_network(graph, flat=True)))
    found = nodes(network, *(node_position(network, ord(each)) for each in "HG"))
    assert "".join(map(chr, found)) == letters
    assert nx.is_path(graph, found)
    with pytest.raises(hr.InputError, match="no node 7"):
        node_position(network, 7)


def test_any_other_network_gives_the_nodes_of_its_own_graph_and_takes_none():
    network = TOWN.build()
    found = nodes(network, TOWN.position("G"), TOWN.position((1700, 310)))
    assert len(found) > 3
    assert nx.is_path(network.to_osmnx(), found)
    with pytest.raises(hr.InputError, match="built from an osmnx graph"):
        node_position(network, found[0])
