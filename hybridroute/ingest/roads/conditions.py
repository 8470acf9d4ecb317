"""The conditions of ways, nodes and turns, tied to edges and packed as the network's table."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute._compute.ragged import offsets
from hybridroute.ingest.roads.links import Arcs
from hybridroute.ingest.roads.pieces import Pieces
from hybridroute.ingest.roads.raw_turns import RawTurns, u_turns
from hybridroute.ingest.roads.speeds import cruise_mps
from hybridroute.ingest.roads.tags.conditional import Condition
from hybridroute.ingest.roads.tags.rules import Rules
from hybridroute.network.conditions import Clauses, Conditions, SpareTurns, Spots, Subject
from hybridroute.network.graph import Texts

Spot = tuple[Condition, int, int]  # on an edge and -1, or on the turn between two edges


def find_spots(rules: Rules, pieces: Pieces, edges: Arcs, raw_turns: RawTurns) -> Iterator[Spot]:
    """Where the conditions of ways and nodes apply."""
    number = rules.conditional[edges.way, edges.side]
    known: dict[tuple[int, int], list[Condition]] = {}
    for edge in np.flatnonzero(number).tolist():
        key = number.item(edge), rules.road_class.item(edges.way.item(edge))
        if key not in known:
            known[key] = [_as_driven(condition, key[1]) for condition in rules.conditions[key[0]]]
        yield from ((condition, edge, -1) for condition in known[key])
    vertex = edges.head[raw_turns.before]
    through = np.isin(vertex, list(pieces.conditions)) & ~u_turns(raw_turns, edges)
    for turn in np.flatnonzero(through).tolist():
        before, after = int(raw_turns.before[turn]), int(raw_turns.after[turn])
        yield from ((condition, before, after) for condition in pieces.conditions[vertex[turn]])


def _as_driven(condition: Condition, road_class: int) -> Condition:
    """With cruising speeds in place of limits."""
    if condition.subject != Subject.SPEED:
        return condition
    clauses = (c._replace(value=cruise_mps(c.value, road_class)) for c in condition.clauses)
    return Condition(Subject.SPEED, cruise_mps(condition.plain, road_class), tuple(clauses))


def pack_conditions(spots: Sequence[Spot], top_costs: Sequence[Floats]) -> Conditions:
    """The table, with no spare turns yet. `top_costs` are each edge's under its highest limit."""
    number: defaultdict[Condition, int] = defaultdict(count().__next__)
    rows = sorted((edge, to_edge, number[condition]) for condition, edge, to_edge in spots)
    edge, to_edge, condition = np.array(rows, np.int32).reshape(-1, 3).T.copy()
    clauses = [clause for each in number for clause in each.clauses]
    text: defaultdict[str, int] = defaultdict(count(1).__next__, {"": 0})
    counts = np.array([len(each.clauses) for each in number], np.int64)
    return Conditions(
        subject=np.array([each.subject for each in number], np.uint8),
        plain=np.array([each.plain for each in number], np.float32),
        first_clause=offsets(counts).astype(np.int32),
        clauses=Clauses(
            value=np.array([clause.value for clause in clauses], np.float32),
            quote=np.array([text[clause.quote] for clause in clauses], np.int32),
            hours=np.array([text[clause.hours] for clause in clauses], np.int32),
            usually=np.array([clause.usually for clause in clauses], bool),
            measure=np.array([clause.measure for clause in clauses], np.uint8),
            over=np.array([clause.over for clause in clauses], np.float32),
            up_to=np.array([clause.up_to for clause in clauses], np.float32),
        ),
        texts=Texts.of(list(text)),  # after the clauses, when all are known
        spots=Spots(condition, edge, to_edge, *(costs[edge] for costs in top_costs)),
        spare_turns=SpareTurns(*np.zeros((2, 0), np.int32), *np.zeros((2, 0), np.float32)),
    )
