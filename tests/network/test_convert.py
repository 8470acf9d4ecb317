import typing

import networkx as nx
import numpy as np
import osmnx
import pytest

from hybridroute.ingest.build import build_network
from hybridroute.network.model import Network
from tests.maps import Map


@pytest.fixture(scope="module")
def town():
    town = Map(A=(0, 0), B=(200, 0), C=(200, 200), D=(0, 200), E=(400, 0), F=(400, 900))
    town.way("AB", name="Main Street", highway="primary").way("BC", oneway="-1", bridge="yes")
    town.way("CD", "DA").way("BE", highway="primary_link")
    town.way("EF", highway=None, route="ferry", motorcar="yes")
    return town.restrict("no_left_turn", "DA", "AB", "BE")


def test_a_frame_has_one_row_for_each_legal_direction_with_its_line_in_travel_order(town):
    frame = town.build().to_geodataframe()
    main, bridge = (frame[frame.osmid == town.way_id(way)] for way in ("AB", "BC"))
    assert (
        main[["name", "highway", "oneway"]].values.tolist() == [["Main Street", "primary", 0]] * 2
    )
    assert main["length"].tolist() == pytest.approx([200, 200], abs=1)
    assert bridge[["bridge", "oneway"]].values.tolist() == [["yes", True]]
    assert bridge.geometry.iloc[0].coords[0] == pytest.approx(town.position("C")[::-1])
    assert set(frame.highway.dropna()) == {"primary", "primary_link", "residential"}


def test_a_flat_network_claims_no_heights_and_comes_back_with_its_ferry(town):
    network = town.build()
    graph = network.to_osmnx()
    assert not nx.get_node_attributes(graph, "elevation")
    assert set(build_network(graph, flat=True).ways.road_class) == set(network.ways.road_class)


def test_osmnx_agrees_with_the_graphs_grades_and_times(region):
    graph = region("monaco").to_osmnx()
    ours = osmnx.graph_to_gdfs(graph, nodes=False)
    osmnx.routing.add_edge_travel_times(osmnx.elevation.add_edge_grades(graph))
    theirs = osmnx.graph_to_gdfs(graph, nodes=False)
    for column in ("grade", "travel_time"):
        np.testing.assert_allclose(ours[column], theirs[column], atol=1e-4)
    assert ours.grade.max() > 0.08


def test_a_network_survives_the_way_through_graphml(region, tmp_path):
    network = region("monaco")
    osmnx.save_graphml(network.to_osmnx(), tmp_path / "monaco.graphml")
    before, after = network.to_geodataframe(), build_network(tmp_path / "monaco.graphml")
    assert after.points.height_m.mean() == pytest.approx(network.points.height_m.mean(), abs=1.5)
    assert after.to_geodataframe()["length"].sum() == pytest.approx(
        before["length"].sum(), rel=0.01
    )


def test_a_network_made_from_its_own_graph_keeps_its_speeds(region, town):
    for network in (region("monaco"), town.build()):
        before, after = (
            each.to_geodataframe().groupby("osmid").travel_time.sum()
            for each in (network, build_network(network.to_osmnx(), flat=True))
        )
        np.testing.assert_allclose(after, before, rtol=0.005)


def test_a_road_that_is_usually_closed_is_left_out():
    town = Map(A=(0, 0), B=(200, 0)).way("AB", oneway="yes", oneway__conditional="no @ Su")
    assert town.build().to_geodataframe().oneway.tolist() == [True]


def test_the_annotations_can_be_looked_up():
    assert typing.get_type_hints(Network.to_osmnx)["return"] is nx.MultiDiGraph
    assert nx.MultiDiGraph in typing.get_args(typing.get_type_hints(build_network)["source"])
