"""The hierarchy's weights for one car: eight *lanes*, each a lower bound on something.

Weights are whole *ticks*, rounded down. So their sums are exact, and never too high.
"""

import math
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.jit import subroutine, tight_kernel
from hybridroute._compute.stash import stashed
from hybridroute._compute.vectors import WIDTH, relax
from hybridroute.network.graph import Turns
from hybridroute.physics.table import ELECTRIC
from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.corridor.manoeuvres import EFFORT, Manoeuvre
from hybridroute.planning.corridor.moves import BARRED_KWH, road_curves, turn_kinetic, whole_edges
from hybridroute.planning.corridor.road_graph import Driving, speeds_mps
from hybridroute.planning.corridor.shortcuts import Shortcuts
from hybridroute.planning.request.prices import NOMINAL_RATE
from hybridroute.planning.request.terms import Terms

TIME = 0  # seconds; or metres, in the lanes for the shortest road
ELECTRICITY = 1  # kWh with the engine off
VALUE = 2  # this lane and those after it: the value at one rate for charge, and a rate for time
TICK = np.array([1 / 1024] + [1e-5] * (WIDTH - 1))
NEVER = (1 << 30) - 1  # two of these still add up
FAR = NEVER // 2  # downhill shortcuts can take a little off NEVER

_TIME_RATES = np.array([0.0, 0.002, 0.0045, 0.008, 0.013, 0.025])  # kWh of fuel for a second
_METRES_PER_UNIT = 25.0  # so that the lanes hold as long a way in metres as in seconds
_EXIT_S_PER_ML, _EXIT_M_PER_ML = 1.0, 8.0
_EXIT_MOST_ML = 20.0  # beyond this, the road would no longer be the fastest or the shortest
_EDGES_PER_BATCH = 32_768  # keeps the scratch arrays in the processor's cache


class LaneChoice(NamedTuple):
    """All that the lanes depend on, besides the car and the network."""

    rate: float  # of charge
    engine_off: bool
    has_zones: bool
    avoid: int
    min_gain_ml: float
    cruise_mps: tuple[float, ...] = ()  # each edge is weighed at whichever is best, or at none
    by_length: bool = False

    @property
    def time_rates(self) -> Floats:
        """Of the lanes from VALUE on."""
        return np.asarray(_TIME_RATES * (self.rate / NOMINAL_RATE if self.engine_off else 1.0))

    @property
    def exit_ticks(self) -> float:
        """What an exit from a motorway must save in the lane TIME, for the road to be sensible."""
        per_ml = _EXIT_M_PER_ML / _METRES_PER_UNIT if self.by_length else _EXIT_S_PER_ML
        return float(min(self.min_gain_ml, _EXIT_MOST_ML) * per_ml / TICK[TIME])


class Lanes(NamedTuple):
    """The last axis of most arrays is the lane."""

    edge_ticks: Ints
    exact: Floats  # the lane TIME of each edge, before rounding
    turn_j_per_kg: Floats  # at the lowest cruise speed
    per_kinetic: Floats  # ticks
    per_wait: Floats
    per_manoeuvre: Floats  # [manoeuvre, lane]
    is_off: Bools  # such a lane weighs everything as nothing, and bounds nothing
    up: Ints  # of each shortcut, in the order of `Shortcuts.up_head`
    down: Ints  # in the order of `Shortcuts.in_tail`


@subroutine
def turn_ticks(driving: Driving, lanes: Lanes, turn: int, lane: int) -> float:
    """What a turn weighs, not yet rounded. The turn -1 weighs nothing."""
    if turn < 0:
        return 0.0
    ticks = lanes.turn_j_per_kg[turn] * lanes.per_kinetic[lane]
    ticks += driving.turn_s[turn] * lanes.per_wait[lane]
    return float(ticks + lanes.per_manoeuvre[driving.manoeuvre[turn], lane])


@subroutine
def move_ticks(
    driving: Driving, lanes: Lanes, turn: int, edge: int, share: float, out: Ints
) -> None:
    """Write down what a turn, and then a share of an edge, weigh in each lane."""
    for lane in range(WIDTH):
        ticks = share * lanes.edge_ticks[edge, lane] + turn_ticks(driving, lanes, turn, lane)
        out[lane] = min(np.floor(ticks), NEVER)


def weigh_lanes(car_network: CarNetwork, choice: LaneChoice) -> Lanes:
    """The lanes, from the cache if the network is large and they were weighed before."""
    model = car_network.model_at((0.0, choice.rate))
    fuel = car_network.powertrain.vehicle.fuel_kwh_per_l
    name = car_network.graph.name_of(choice, model, fuel, car_network.max_speed_mps)
    return stashed(Lanes, name, lambda: _weigh(car_network, choice))


def _weigh(car_network: CarNetwork, choice: LaneChoice) -> Lanes:
    graph, turns = car_network.graph, car_network.network.turns
    count, shortcuts = len(graph.table.traits), graph.shortcuts
    edge_ticks, exact = np.empty((count, WIDTH), np.int32), np.empty(count)
    for start in range(0, count, _EDGES_PER_BATCH):
        edges = np.arange(start, min(start + _EDGES_PER_BATCH, count))
        weights = _edge_weights(car_network, choice, edges, math.inf)
        speed_mps = speeds_mps(graph.driving, edges)
        for cruise_mps in choice.cruise_mps:
            fast = np.flatnonzero(speed_mps > cruise_mps)
            eased = _edge_weights(car_network, choice, edges[fast], cruise_mps)
            weights[:, fast] = np.minimum(weights[:, fast], eased)
        weights[:, graph.table.traits[edges] & choice.avoid > 0] = np.inf
        exact[edges] = weights[TIME]
        edge_ticks[edges] = np.floor(weights / TICK[:, None]).clip(max=NEVER).T

    lanes = Lanes(
        edge_ticks,
        exact,
        np.empty(len(turns.to_edge), np.float32),
        *_turn_weights(car_network, choice),
        is_off=np.zeros(WIDTH, np.bool_),
        up=np.empty((len(shortcuts.up_head), WIDTH), np.int32),
        down=np.empty((len(shortcuts.in_tail), WIDTH), np.int32),
    )
    slowest_mps = min([car_network.max_speed_mps, *choice.cruise_mps])
    from_node = np.full((count + 1, WIDTH), NEVER, np.int32)
    arguments = graph.driving, turns, car_network.network.edges.enclave, shortcuts, lanes
    _customise(*arguments, slowest_mps, from_node, shortcuts.first_in.copy())
    if lanes.is_off.any():
        # A round trip gains energy, as where a car train lifts the car and the road leads down.
        for ticks in (edge_ticks, lanes.per_kinetic, lanes.per_wait, lanes.per_manoeuvre):
            ticks[..., lanes.is_off] = 0
        _customise(*arguments, slowest_mps, from_node, shortcuts.first_in.copy())
    return lanes


def _edge_weights(
    car_network: CarNetwork, choice: LaneChoice, edges: Ints, cruise_mps: float
) -> Floats:
    """A row for each lane, in seconds or kWh."""
    moves, terms = whole_edges(edges), Terms((0.0, choice.rate))
    in_zone = np.zeros(len(edges), np.bool_)
    curves, duration_s = road_curves(car_network, moves, terms, in_zone, cruise_mps)
    value, electric_kwh = curves.cost[:, 1], np.where(curves.cost[:, 0], BARRED_KWH, curves.most)
    if choice.has_zones:  # in a zone, the motor is taken to be strong enough for anything
        electric_kwh = road_curves(car_network, moves, terms, ~in_zone, cruise_mps)[0].most
        value = np.minimum(value, choice.rate * electric_kwh)
    if choice.engine_off:
        value = np.where(electric_kwh < BARRED_KWH, choice.rate * electric_kwh, BARRED_KWH)
    weights = np.empty((WIDTH, len(edges)))
    length = car_network.graph.table.length_m[edges].astype(np.float64) / _METRES_PER_UNIT
    weights[TIME] = length if choice.by_length else duration_s
    weights[ELECTRICITY] = electric_kwh
    weights[VALUE:] = value + np.outer(choice.time_rates, duration_s)
    return weights


def _turn_weights(car_network: CarNetwork, choice: LaneChoice) -> tuple[Floats, Floats, Floats]:
    """The ticks for a J/kg, for a second, and for each kind of manoeuvre."""
    model = car_network.model_at((0.0, choice.rate))
    per_kinetic, per_wait = np.zeros((2, WIDTH))
    for weights, row in ((per_kinetic, model.per_kinetic), (per_wait, model.per_wait)):
        weights[ELECTRICITY], weights[VALUE:] = row[ELECTRIC], row[1]
        if choice.has_zones:
            weights[VALUE:] = min(row[1], choice.rate * row[ELECTRIC])
        if choice.engine_off:
            weights[VALUE:] = choice.rate * row[ELECTRIC]
    per_wait[TIME] = not choice.by_length
    per_wait[VALUE:] += choice.time_rates
    per_manoeuvre = np.zeros((len(Manoeuvre), WIDTH))
    gain_kwh = choice.min_gain_ml / 1000 * car_network.powertrain.vehicle.fuel_kwh_per_l
    per_manoeuvre[:, VALUE:] = gain_kwh * EFFORT[:, None]
    return per_kinetic / TICK, per_wait / TICK, per_manoeuvre / TICK


@tight_kernel
def _customise(
    driving: Driving,
    turns: Turns,
    enclave: Ints,
    shortcuts: Shortcuts,
    lanes: Lanes,
    slowest_mps: float,
    from_node: Ints,
    filled: Ints,
) -> None:
    """Weigh each node's shortcuts, by way of the lower nodes that it leads to, lowest first.

    `from_node` holds the weights from the node at hand, and `filled` how far `lanes.down` is.
    A lane in which a way back to a node weighs less than nothing is marked as off.
    """
    step = from_node[-1]
    for node, edge in enumerate(shortcuts.edge):
        for turn in range(turns.first_out[edge], turns.first_out[edge + 1]):
            after = turns.to_edge[turn]
            kinetic = turn_kinetic(driving, turn, after, slowest_mps)
            lanes.turn_j_per_kg[turn] = kinetic * (1 - 1e-6)  # float32 must not round it up
            if after != edge and (enclave[edge] != 0 or enclave[after] == 0):
                move_ticks(driving, lanes, turn, after, 1.0, step)
                for lane in range(WIDTH):
                    head = shortcuts.rank[after]
                    from_node[head, lane] = min(from_node[head, lane], step[lane])
        for arc in range(shortcuts.first_down[node], shortcuts.first_down[node + 1]):
            via = shortcuts.down_head[arc]
            for onward in range(shortcuts.first_up[via], shortcuts.first_up[via + 1]):
                relax(from_node[shortcuts.up_head[onward]], from_node[via], lanes.up[onward])
            _hand_over(from_node[via], lanes.down[filled[via]])
            filled[via] += 1
        for arc in range(shortcuts.first_up[node], shortcuts.first_up[node + 1]):
            _hand_over(from_node[shortcuts.up_head[arc]], lanes.up[arc])
        _hand_over(from_node[node], step)
        for lane in range(WIDTH):
            lanes.is_off[lane] |= step[lane] < 0


@subroutine
def _hand_over(source: Ints, target: Ints) -> None:
    for lane in range(WIDTH):
        target[lane], source[lane] = source[lane], NEVER
