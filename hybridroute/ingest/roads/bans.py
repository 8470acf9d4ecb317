"""Taking banned paths out of the graph of turns.

A ban on two arcs removes one move. A longer one needs memory of how the car came, so each
beginning of it gets its own copy of the arc that it has reached. A car is always on the copy for
the longest beginning that it has just driven, as in Aho and Corasick's string matching, and so
bans that overlap all hold together.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from hybridroute._compute.arrays import Ints
from hybridroute.ingest.roads.conditions import Spot
from hybridroute.ingest.roads.raw_turns import RawTurns
from hybridroute.ingest.roads.restrictions import Path
from hybridroute.ingest.roads.tags.conditional import Condition


def apply_bans(
    raw_turns: RawTurns, bans: Mapping[Path, Sequence[Condition]]
) -> tuple[RawTurns, Ints, list[Spot]]:
    """The turns that are ever legal, the arc of each edge, and the turns banned at times.

    Copies follow their originals.
    """
    beginnings = sorted({path[:length] for path in bans for length in range(2, len(path))})
    copy = {path: raw_turns.edge_count + number for number, path in enumerate(beginnings)}
    originals = sorted({path[0] for path in bans})
    states: dict[Path, int] = {(arc,): arc for arc in originals} | copy
    legal = list(_legal_moves(raw_turns, states, bans))
    rewritten = np.array([(edge, after) for edge, after, _ in legal], np.int32).reshape(-1, 2)

    plain = raw_turns.only(~np.isin(raw_turns.before, originals))
    arc = np.append(np.arange(raw_turns.edge_count), np.array([p[-1] for p in beginnings], int))
    order = np.argsort(arc, kind="stable")
    number = np.argsort(order).astype(np.int32)
    before = number[np.concatenate((plain.before, rewritten[:, 0]))]
    after = number[np.concatenate((plain.after, rewritten[:, 1]))]
    by_edge = np.argsort(before, kind="stable")
    spots = [
        (condition, int(number[edge]), int(number[to_edge]))
        for edge, to_edge, conditions in legal
        for condition in conditions
    ]
    return RawTurns(len(arc), before[by_edge], after[by_edge]), arc[order], spots


def _legal_moves(
    raw_turns: RawTurns, states: Mapping[Path, int], bans: Mapping[Path, Sequence[Condition]]
) -> Iterator[tuple[int, int, list[Condition]]]:
    first_out = raw_turns.first_out()
    for driven, edge in states.items():
        for arc in raw_turns.after[first_out[driven[-1]] : first_out[driven[-1] + 1]].tolist():
            endings = [(*driven[start:], arc) for start in range(len(driven))]
            conditions = [condition for ending in endings for condition in bans.get(ending, ())]
            if all(condition.clauses for condition in conditions):
                after = next((states[ending] for ending in endings if ending in states), arc)
                yield edge, after, conditions
