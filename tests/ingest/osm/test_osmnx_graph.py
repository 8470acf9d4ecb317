from itertools import pairwise

import networkx as nx
import numpy as np
import osmnx
import pytest

from hybridroute.errors import InputError
from hybridroute.ingest.build import build_network
from hybridroute.ingest.osm.osmnx_graph import read_graph
from hybridroute.network.graph import RoadClass, WayFlag
from tests.maps import Map

TOWN = Map(A=(0, 0), B=(300, 40), C=(600, 0), D=(600, 300), E=(300, 380), F=(0, 300), G=(900, 0))
TOWN.nodes.update(H=(1200, 50), I=(1200, -50), R=(300, -500), M=(-900, 0), N=(-900, 300))
TOWN.way("ABC", name="Main Street", maxspeed=30).way("CD", oneway="-1").way("DEF", tunnel="yes")
TOWN.way("FA", "CG").way("GHIG", name="Ring").way("AM", "NF").way("MN", highway="motorway")
TOWN.way("BR", highway=None, waterway="river")


@pytest.fixture
def file(tmp_path):
    return TOWN.write(tmp_path / "town.osm")


def moves(network):
    """Every legal step between two shape points, with its way."""
    links, points = network.links, network.points
    found = set()
    for link, forward in zip(network.edges.link, network.edges.forward, strict=True):
        span = slice(*links.first_point[link : link + 2])
        line = list(zip(points.lon[span].round(6), points.lat[span].round(6), strict=True))
        line = line if forward else line[::-1]
        found |= {(network.ways.osm_id[links.way[link]], *step) for step in pairwise(line)}
    return found


def simplified(graph):
    return osmnx.simplify_graph(graph, edge_attrs_differ=["osmid"])


@pytest.mark.parametrize(
    "prepare",
    [nx.MultiDiGraph, nx.DiGraph, simplified, lambda g: osmnx.project_graph(simplified(g))],
)
def test_a_graph_gives_the_roads_of_the_file_that_it_was_made_from(file, prepare):
    expected = build_network(file, flat=True)
    network = build_network(prepare(osmnx.graph_from_xml(file, simplify=False)), flat=True)
    assert moves(network) == moves(expected)
    assert network.edges.duration_s.sum() == pytest.approx(
        expected.edges.duration_s.sum(), rel=0.01
    )
    assert (network.ways.flags & WayFlag.TUNNEL).sum() == 1


@pytest.mark.parametrize("simplify", [False, True])
def test_graphml_brings_its_own_heights(file, tmp_path, simplify):
    graph = osmnx.graph_from_xml(file, simplify=simplify)
    for _, node in graph.nodes(data=True):
        node["elevation"] = 700 + 1000 * (node["x"] - 9.5)
    osmnx.save_graphml(graph, tmp_path / "town.graphml")
    network = build_network(tmp_path / "town.graphml")
    lon, lat, height_m = network.points
    for _, node in graph.nodes(data=True):
        here = (lon == node["x"]) & (lat == node["y"])
        assert height_m[here] == pytest.approx(node["elevation"], abs=1.5)
    assert np.ptp(height_m) > 10
    assert network.report.heights_filled_share == 0


def street(**attributes):
    graph = nx.MultiDiGraph(crs="EPSG:4326")
    graph.add_node("a", x=9.5, y=47.1)
    graph.add_node("b", x=9.51, y=47.1)
    graph.add_edge("a", "b", **{"highway": "residential", "osmid": [8, 5], **attributes})
    return graph


@pytest.mark.parametrize("order", [1, -1])
def test_merged_edges_take_the_value_that_binds_a_car(order):
    lists = {"highway": ["primary", "service"], "access": ["yes", "private"]}
    lists |= {"maxspeed": ["50", "30"], "bridge": ["no", "yes"], "name": ["B", "A"]}
    roads = read_graph(street(**{k: v[::order] for k, v in lists.items()}, toll=np.nan)).roads
    expected = {"highway": "service", "access": "private", "maxspeed": "30;50", "bridge": "yes"}
    assert roads.tag_sets == [expected | {"oneway": "yes"}]
    assert (roads.name, roads.osm_id.tolist()) == (["A"], [5])


def test_an_edge_that_is_partly_a_footway_is_no_road():
    assert not read_graph(street(highway=["residential", "footway"])).roads.name


def test_each_direction_keeps_its_own_limit():
    graph = street(maxspeed="100", highway="primary")
    graph.add_edge("b", "a", osmid=5, highway="primary", maxspeed="50")
    network = build_network(graph, flat=True)
    assert network.ways.road_class.tolist() == [RoadClass.PRIMARY]
    seconds = np.bincount(network.edges.forward, network.edges.duration_s)
    assert seconds[0] > 1.5 * seconds[1]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda graph: graph.nodes["a"].pop("x"), "node 'a' has no position"),
        (lambda graph: graph.nodes["a"].update(x=500_000), "do not fit its `crs`"),
        (lambda graph: graph.graph.update(crs="mine"), "not a coordinate system"),
        (lambda graph: graph.clear(), "no roads"),
    ],
)
def test_a_graph_that_is_no_map_is_refused(spoil, cause):
    spoil(graph := street())
    with pytest.raises(InputError, match=cause):
        build_network(graph, flat=True)


def test_an_undirected_graph_is_refused():
    with pytest.raises(InputError, match="lost its one-ways"):
        build_network(street().to_undirected(), flat=True)


@pytest.mark.parametrize("content", [None, "", "<graphml", "<html/>", "<a>" * 50_000], ids=range(5))
def test_a_file_that_is_no_graphml_is_named(tmp_path, content):
    if content is not None:
        (tmp_path / "bad.graphml").write_text(content)
    with pytest.raises(InputError, match=r"GraphML file .*bad\.graphml"):
        build_network(tmp_path / "bad.graphml", flat=True)
