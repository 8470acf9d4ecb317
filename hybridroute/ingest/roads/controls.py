"""Signals, signs and gates, each tied to the approaches that it holds up."""

import enum

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.ingest.osm.extract import Tags
from hybridroute.ingest.roads.pieces import Pieces
from hybridroute.ingest.roads.tags.access import DIRECTIONS, GATES
from hybridroute.ingest.roads.tags.rules import Rules

JUNCTION_REACH_M = 40.0  # a signal or sign this near to a junction belongs to it


class Control(enum.IntEnum):
    """What may hold a car up, from the least to the most. A link charges only its worst."""

    NONE = 0
    CROSSING = 1  # lights for walkers, or a railway
    GIVE_WAY = 2
    SIGNAL = 3
    STOP = 4
    GATE = 5  # also toll booths and border posts


def place_controls(pieces: Pieces, rules: Rules) -> Ints:
    """The Control at the end of each piece, as [pieces, 2] for forwards and backwards.

    Mappers put a junction's signals and signs on the junction or some metres up each approach, and
    often omit which way they face. All are moved to the junction, so that each counts once.
    """
    end = np.column_stack((pieces.head, pieces.tail)).ravel()
    at_vertex = pieces.read_tags(_control, Control.NONE)
    half = np.flatnonzero(at_vertex[end])
    vertex, control = end[half], at_vertex[end[half]]
    way = pieces.way[half // 2]
    midway = pieces.degree[vertex] == 2

    leaving = np.bincount(end, np.arange(len(end)) ^ 1).astype(np.int64)
    last, ahead_m = _walk_to_junction(pieces, end, leaving, half)
    onward = np.where(midway, leaving[vertex] - (half ^ 1), half)
    _, behind_m = _walk_to_junction(pieces, end, leaving, onward ^ 1)

    facing = pieces.read_tags(_facing, -1)[vertex]
    sign = (control == Control.GIVE_WAY) | (control == Control.STOP)
    either_way = (control <= Control.STOP) & (~sign | rules.access[way].all(axis=1))
    wrong_way = np.where(facing < 0, either_way & (behind_m < ahead_m), facing != half % 2)

    # A sign on the junction itself is for the lesser roads, unless all are alike or it says "all".
    best, worst = np.full(len(at_vertex), 255), np.zeros(len(at_vertex), int)
    np.minimum.at(best, vertex, rules.road_class[way])
    np.maximum.at(worst, vertex, rules.road_class[way])
    for_all = pieces.read_tags(_binds_all, 0)[vertex] == 1
    has_priority = (rules.road_class[way] == best[vertex]) & (best != worst)[vertex]
    binds = np.where(midway, ~wrong_way, ~(sign & has_priority & ~for_all))

    controls = np.zeros(len(end), np.int8)
    np.maximum.at(controls, np.where(np.isfinite(ahead_m), last, half)[binds], control[binds])
    return controls.reshape(-1, 2)


def _walk_to_junction(pieces: Pieces, end: Ints, leaving: Ints, half: Ints) -> tuple[Ints, Floats]:
    """From the end of each half onwards: the half that meets a junction within reach, and how far.

    `leaving` is the sum of the halves that leave each vertex: with two, one gives the other.
    """
    half, walked_m = half.copy(), np.zeros(len(half))
    while (on := (pieces.degree[end[half]] == 2) & (walked_m <= JUNCTION_REACH_M)).any():
        half[on] = leaving[end[half[on]]] - (half[on] ^ 1)
        walked_m[on] += pieces.length_m[half[on] // 2]
    found = (pieces.degree[end[half]] > 2) & (walked_m <= JUNCTION_REACH_M)
    return half, np.where(found, walked_m, np.inf)


def _control(tags: Tags) -> Control:
    if tags.get("barrier") in (*GATES, "toll_booth", "border_control"):
        return Control.GATE
    match tags.get("highway"), tags.get("traffic_signals"):
        case "traffic_signals", "blinker" | "emergency" | "ramp_meter":
            return Control.NONE
        case "traffic_signals", "crossing" | "pedestrian_crossing" | "crossing_on_demand":
            return Control.CROSSING
        case "traffic_signals", _:
            return Control.CROSSING if "crossing" in tags else Control.SIGNAL
        case "stop", _:
            return Control.STOP
        case "give_way" | "mini_roundabout", _:
            return Control.GIVE_WAY
    lights = tags.get("crossing") == "traffic_signals"
    return Control.CROSSING if lights or tags.get("railway") == "level_crossing" else Control.NONE


def _facing(tags: Tags) -> int:
    for key in ("traffic_signals:direction", "stop:direction", "direction"):
        if tags.get(key) in DIRECTIONS:
            return DIRECTIONS.index(tags[key])
    return -1


def _binds_all(tags: Tags) -> bool:
    return tags.get("stop") == "all" or tags.get("highway") == "mini_roundabout"
