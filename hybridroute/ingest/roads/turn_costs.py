"""The time and the kinetic energy that each turn costs.

A car slows to the speed that the corner allows. With some chance, it stops and waits instead.
The costs are the expected values of the two cases.
"""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute.ingest.roads.controls import JUNCTION_REACH_M, Control
from hybridroute.ingest.roads.links import Arcs, Chains
from hybridroute.ingest.roads.pieces import Pieces, angle_rad
from hybridroute.ingest.roads.raw_turns import RawTurns, u_turns
from hybridroute.ingest.roads.speeds import Profile, bend_mps, braked_share, corner_radius_m
from hybridroute.ingest.roads.tags.rules import Rules
from hybridroute.network.graph import RoadClass, WayFlag

ACCELERATION_MPS2 = 1.5
BRAKING_MPS2 = 2.0
BOARDING_S = 300.0
U_TURN_S = 30.0
_HAIRPIN_TURN_S = 15.0  # from one carriageway into the other
_HAIRPIN_TURN_RAD = np.radians(150)
_STRAIGHT_RAD = np.radians(35)
_SIGHT_M = 12.0  # a link's heading is taken over this much of its end


class _Halt(NamedTuple):
    chance: float
    wait_s: float  # if the car does stop


_AT_CONTROL = np.array(
    [
        {
            Control.NONE: _Halt(0.0, 0.0),
            Control.CROSSING: _Halt(0.05, 10.0),
            Control.GIVE_WAY: _Halt(0.3, 4.0),
            Control.SIGNAL: _Halt(0.35, 12.0),
            Control.STOP: _Halt(1.0, 2.0),
            Control.GATE: _Halt(1.0, 15.0),
        }[control]
        for control in Control
    ]
)
_ACROSS_ONCOMING = _Halt(0.3, 5.0)
_AMONG_EQUALS = _Halt(0.2, 2.0)
_ONE_LANE = _Halt(0.5, 30.0)


class Approaches(NamedTuple):
    """How each edge begins and ends."""

    entry_mps: Floats
    exit_mps: Floats
    entry_heading: Floats  # [edges, 2], east and north
    exit_heading: Floats
    entry_piece: Ints
    exit_piece: Ints
    control: Ints  # a Control, at the edge's end
    gives_way: Bools  # to a greater road, with or without a sign
    among_equals: Bools  # it ends where side streets meet, and none has priority
    at_junction: Bools


def describe_approaches(
    pieces: Pieces, chains: Chains, edges: Arcs, rules: Rules, profile: Profile, controls: Ints
) -> Approaches:
    """Gather what the costs of an edge's turns depend on."""
    link, side = edges.link, edges.side
    end_piece = np.column_stack(chains)
    entry_piece, exit_piece = end_piece[link, side], end_piece[link, 1 - side]
    inwards = np.stack([_heading_inwards(pieces, chains, end) for end in (0, 1)], axis=1)

    control = chains.total(controls, np.maximum)[link, side]
    signalled = np.zeros(len(pieces.lon), bool)
    signalled[edges.head[control == Control.SIGNAL]] = True
    # One green light takes a car across all the carriageways of a large junction.
    inside = signalled[edges.tail] & (chains.total(pieces.length_m)[link] < JUNCTION_REACH_M)
    control[inside & (control <= Control.SIGNAL)] = Control.NONE
    gives_way, among_equals = _priorities(pieces, edges, rules)
    return Approaches(
        entry_mps=profile.entry_mps[entry_piece, side],
        exit_mps=profile.exit_mps[exit_piece, side],
        entry_heading=inwards[link, side],
        exit_heading=-inwards[link, 1 - side],
        entry_piece=entry_piece,
        exit_piece=exit_piece,
        control=control,
        gives_way=gives_way & ~signalled[edges.head] & ~inside,
        among_equals=among_equals & (control == Control.NONE) & ~inside,
        at_junction=pieces.degree[edges.head] > 2,
    )


def cost_turns(
    raw_turns: RawTurns, edges: Arcs, ends: Approaches, rules: Rules, *, left_hand: bool
) -> tuple[Floats, Floats]:
    """The seconds that each move loses, and the J/kg that are regained after it."""
    before, after = raw_turns.before, raw_turns.after
    back = u_turns(raw_turns, edges)
    angle = angle_rad(ends.exit_heading[before], ends.entry_heading[after])
    # A bend within a way is already in the speeds at its ends.
    onward = ends.entry_piece[after] - ends.exit_piece[before] == 1 - 2 * edges.side[before]
    angle[onward & (edges.way[before] == edges.way[after])] = 0
    chance, wait_s = _halts(raw_turns, edges, ends, rules, -angle if left_hand else angle)

    ferry = rules.road_class[edges.way] == RoadClass.FERRY
    chance[back | (ferry[before] != ferry[after])] = 1
    wait_s += np.where(back, U_TURN_S, _HAIRPIN_TURN_S * (np.abs(angle) > _HAIRPIN_TURN_RAD))
    wait_s += BOARDING_S * (ferry[after] & ~ferry[before])

    speed_in = ends.exit_mps[before] * ~ferry[before]
    speed_out = ends.entry_mps[after] * ~ferry[after]
    slower = np.minimum(speed_in, speed_out)
    rolling = np.minimum(slower, bend_mps(corner_radius_m(angle)))

    def lost_s(through_mps: Floats | float) -> Floats:
        braking = (speed_in - through_mps) ** 2 / (2 * BRAKING_MPS2 * speed_in.clip(min=0.1))
        rising = (speed_out - through_mps) ** 2 / (2 * ACCELERATION_MPS2 * speed_out.clip(min=0.1))
        return np.asarray(braking + rising)

    duration_s = wait_s + chance * lost_s(0.0) + (1 - chance) * lost_s(rolling)
    # What a higher limit adds is shed gently, at the next lower one, and so is not all lost.
    kinetic = (speed_out**2 - slower**2) / 2 * braked_share((slower + speed_out) / 2)
    kinetic += (slower**2 - (1 - chance) * rolling**2) / 2
    duration_s[ferry[before] & ferry[after] & ~back] = 0
    return duration_s.astype(np.float32), kinetic.astype(np.float32)


def _halts(
    raw_turns: RawTurns, edges: Arcs, ends: Approaches, rules: Rules, offside_rad: Floats
) -> tuple[Floats, Floats]:
    """The chance of stopping at each move, and the expected wait."""
    before, after = raw_turns.before, raw_turns.after
    road_class = rules.road_class[edges.way]
    merges = (rules.flags[edges.way] & WayFlag.SLIP_ROAD != 0)[before]
    merges &= (np.abs(offside_rad) < _STRAIGHT_RAD) & (road_class[after] <= RoadClass.PRIMARY)
    implied = np.where(ends.gives_way[before] & ~merges, Control.GIVE_WAY, Control.NONE)
    control = np.maximum(ends.control[before], implied)
    control[merges & (control == Control.GIVE_WAY)] = Control.NONE
    chance, wait_s = _AT_CONTROL[control].T
    wait_s *= chance

    two_way = rules.access[edges.way].all(axis=1)
    busy = np.minimum(road_class[before], road_class[after]) <= RoadClass.TERTIARY
    across = (offside_rad > _STRAIGHT_RAD) & (ends.at_junction & two_way)[before] & busy
    one_lane = rules.alternating[edges.way]
    for holds, halt in (
        (across, _ACROSS_ONCOMING),
        (ends.among_equals[before], _AMONG_EQUALS),
        (one_lane[after] & ~one_lane[before], _ONE_LANE),
    ):
        chance[holds] += (1 - chance[holds]) * halt.chance
        wait_s[holds] += halt.chance * halt.wait_s
    return chance, wait_s


def _priorities(pieces: Pieces, edges: Arcs, rules: Rules) -> tuple[Bools, Bools]:
    """Whether a greater road runs through each edge's end, and whether its equals meet there."""
    rank = 2 * rules.road_class.astype(np.int8) + (rules.flags & WayFlag.SLIP_ROAD != 0)
    rank[rules.flags & WayFlag.ROUNDABOUT != 0] = -1  # greater than any road
    at_junction = np.flatnonzero(pieces.degree[np.concatenate((pieces.tail, pieces.head))] > 2)
    vertex = np.concatenate((pieces.tail, pieces.head))[at_junction]
    arm_rank = np.tile(rank[pieces.way], 2)[at_junction]
    order = np.lexsort((arm_rank, vertex))
    junction, first = np.unique(vertex[order], return_index=True)
    ranks = np.full((len(pieces.lon), 2), np.iinfo(np.int8).max, np.int8)
    ranks[junction] = arm_rank[order[first[:, None] + (1, 2)]]
    second, third = ranks[edges.head].T
    own = rank[edges.way]
    return own > second, (own == second) & (own == third) & (own >= 2 * RoadClass.UNCLASSIFIED)


def _heading_inwards(pieces: Pieces, chains: Chains, end: int) -> Floats:
    """From one end of each link, 0 its tail and 1 its head, to a point a little way along it."""
    piece, step = chains[end].copy(), 1 - 2 * end
    heading = pieces.vector_m[piece]
    while len(
        short := np.flatnonzero((np.hypot(*heading.T) < _SIGHT_M) & (piece != chains[1 - end]))
    ):
        piece[short] += step
        heading[short] += pieces.vector_m[piece[short]]
    return (step * heading).astype(np.float32)
