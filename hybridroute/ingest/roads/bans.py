"""Taking banned paths out of the graph of turns.

A ban on two arcs removes one move. A longer one needs memory of how the car came, so each
beginning of it gets its own copy of the arc that it has reached. A car is always on the copy for
the longest beginning that it has just driven, as in Aho and Corasick's string matching, and so
bans that overlap all hold together.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from hybridroute._compute.arrays import Ints
from hybridroute.ingest.roads.raw_turns import RawTurns
from hybridroute.ingest.roads.restrictions import Path


def apply_bans(raw_turns: RawTurns, bans: Mapping[Path, bool]) -> tuple[RawTurns, Ints]:
    """The legal turns between edges, and the arc of each edge. Copies follow their originals."""
    beginnings = sorted({path[:length] for path in bans for length in range(2, len(path))})
    copy = {path: raw_turns.edge_count + number for number, path in enumerate(beginnings)}
    originals = sorted({path[0] for path in bans})
    states: dict[Path, int] = {(arc,): arc for arc in originals} | copy
    rewritten = np.array(list(_legal_moves(raw_turns, states, bans)), np.int32).reshape(-1, 3)

    plain = raw_turns.only(~np.isin(raw_turns.before, originals))
    arc = np.append(np.arange(raw_turns.edge_count), np.array([p[-1] for p in beginnings], int))
    order = np.argsort(arc, kind="stable")
    number = np.argsort(order).astype(np.int32)
    before = number[np.concatenate((plain.before, rewritten[:, 0]))]
    after = number[np.concatenate((plain.after, rewritten[:, 1]))]
    timed = np.concatenate((plain.timed, rewritten[:, 2] == 1))
    by_edge = np.argsort(before, kind="stable")
    return RawTurns(len(arc), before[by_edge], after[by_edge], timed[by_edge]), arc[order]


def _legal_moves(
    raw_turns: RawTurns, states: Mapping[Path, int], bans: Mapping[Path, bool]
) -> Iterator[tuple[int, int, bool]]:
    first_out = raw_turns.first_out()
    for driven, edge in states.items():
        for arc in raw_turns.after[first_out[driven[-1]] : first_out[driven[-1] + 1]].tolist():
            endings = [(*driven[start:], arc) for start in range(len(driven))]
            timed = [bans[ending] for ending in endings if ending in bans]
            if all(timed):
                after = next((states[ending] for ending in endings if ending in states), arc)
                yield edge, after, bool(timed)
