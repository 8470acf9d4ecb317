"""Checks of the tables that a file may lack, as checks.py does for its roads."""

import numpy as np

from hybridroute._compute.ragged import owners
from hybridroute.network.base import BaseNetwork
from hybridroute.network.conditions import Conditions, Measure, Subject
from hybridroute.network.file.checks import (
    LEAST_S,
    check_array,
    check_costs,
    check_joined,
    check_offsets,
    check_texts,
    require,
)
from hybridroute.network.graph import Access, Edges, Enclaves
from hybridroute.network.signs import NodeKind, Signs
from hybridroute.network.water import Water, WaterKind


def check_optional_tables(network: BaseNetwork) -> None:
    """Raise a ValueError that names the first array at fault."""
    if network.conditions:
        require(network.enclaves, "enclaves")
        _check_conditions(network.conditions, network)
    if network.enclaves:
        _check_enclaves(network.enclaves, network.edges)
    if network.signs:
        _check_signs(network.signs, len(network.ways.osm_id), 2 * len(network.links.way))
    if network.water:
        _check_water(network.water)
    if network.graph_node is not None:
        check_array(network.graph_node, "graph_node", np.int64, len(network.points.lon))
    if network.order is not None:
        count = len(network.edges.link)
        check_array(network.order, "order", np.int32, count, (0, count - 1))
        is_listed = np.zeros(count, bool)
        is_listed[network.order] = True
        require(is_listed.all(), "order")


def _check_conditions(conditions: Conditions, network: BaseNetwork) -> None:
    count = check_array(conditions.subject, "conditions.subject", np.uint8, None, (0, max(Subject)))
    texts = 0, check_texts(conditions.texts, "conditions.texts") - 1
    name, clauses = "conditions.clauses", conditions.clauses
    rows = check_array(clauses.usually, f"{name}.usually", bool)
    check_offsets(conditions.first_clause, "conditions.first_clause", np.int32, count, rows)
    for column, dtype, within in (
        *((column, np.int32, texts) for column in ("quote", "hours")),
        *((column, np.float32, (0, 1e9)) for column in ("value", "over", "up_to")),
        ("measure", np.uint8, (0, max(Measure))),
    ):
        check_array(getattr(clauses, column), f"{name}.{column}", dtype, rows, within)
    check_array(conditions.plain, "conditions.plain", np.float32, count, (0, 1e9))
    is_speed = conditions.subject == Subject.SPEED
    for values, speed in (
        (conditions.plain, is_speed),
        (clauses.value, is_speed[owners(conditions.first_clause)]),
    ):
        require(np.where(speed, values > 0.1, np.isin(values, list(Access))).all(), f"{name}.value")

    name, spots, last = "conditions.spots", conditions.spots, len(network.edges.link) - 1
    rows = check_array(spots.condition, f"{name}.condition", np.int32, within=(0, count - 1))
    check_array(spots.edge, f"{name}.edge", np.int32, rows, (0, last))
    require((np.diff(spots.edge) >= 0).all(), f"{name}.edge")
    check_array(spots.to_edge, f"{name}.to_edge", np.int32, rows, (-1, last))
    check_costs(spots, name, rows, least_s=LEAST_S)

    name, spare = "conditions.spare_turns", conditions.spare_turns
    rows = check_array(spare.from_edge, f"{name}.from_edge", np.int32, within=(0, last))
    check_array(spare.to_edge, f"{name}.to_edge", np.int32, rows, (0, last))
    check_costs(spare, name, rows, least_s=0)
    check_joined(network, spare.from_edge, spare.to_edge, f"{name}.to_edge")


def _check_enclaves(enclaves: Enclaves, edges: Edges) -> None:
    check_array(enclaves.access, "enclaves.access", np.uint8, len(edges.link), (0, max(Access)))
    last = int(edges.enclave.max())
    items = check_array(enclaves.way_in, "enclaves.way_in", np.int32, within=(1, last))
    check_offsets(enclaves.first_way_in, "enclaves.first_way_in", np.int32, last + 1, items)


def _check_signs(signs: Signs, ways: int, nodes: int) -> None:
    texts = 0, check_texts(signs.texts, "signs.texts") - 1
    count = check_array(signs.node, "signs.node", np.int32, within=(0, nodes - 1))
    require((np.diff(signs.node) > 0).all(), "signs.node")
    check_array(signs.node_kind, "signs.node_kind", np.uint8, count, (0, max(NodeKind)))
    for column, shape in {
        "way_ref": (ways,),
        "way_destination": (ways, 2),
        "way_destination_ref": (ways, 2),
        "way_exit": (ways,),
        "node_ref": (count,),
        "node_name": (count,),
    }.items():
        array = getattr(signs, column)
        require(array.shape == shape, f"signs.{column}")
        check_array(array.reshape(-1), f"signs.{column}", np.int32, within=texts)


def _check_water(water: Water) -> None:
    lines = check_array(water.kind, "water.kind", np.uint8, within=(0, max(WaterKind)))
    points = check_array(water.lon, "water.lon", np.float32, within=(-180, 180))
    check_array(water.lat, "water.lat", np.float32, points, (-90, 90))
    check_offsets(water.first_point, "water.first_point", np.int32, lines, points, at_least=2)
