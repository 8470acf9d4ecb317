"""The best path of a trip, with its proof.

A cold engine costs fuel once, however little it runs. That is not convex, so a plug-in's routes
are searched as two kinds: those on the battery alone, and those that pay for the start.
"""

import math
from typing import NamedTuple

import numpy as np

from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.corridor.finder import TripRoads
from hybridroute.planning.corridor.lanes import ELECTRICITY, TIME, LaneChoice
from hybridroute.planning.corridor.moves import Moves, road_curves
from hybridroute.planning.paths.contest import Contest, charge_on_hand_kwh
from hybridroute.planning.request.terms import (
    Terms,
    electric_terms,
    engine_terms,
    is_charge_free,
)
from hybridroute.planning.request.trip import Trip

_LANE_RATES = (0.3, 30.0)
_NO_SAVING_KWH = 1e-6
ROUNDING_S = 1e-8  # so that the fastest route meets a limit of its own time, however it is summed


class ProvedPath(NamedTuple):
    """A path at a top speed, and how far from the optimum it can be, as a share."""

    moves: Moves
    cruise_mps: float = math.inf
    gap: float = 0.0
    looped: bool = False  # a path that goes round in circles would do better


def lanes_for(car_network: CarNetwork, trip: Trip, *, engine_off: bool = False) -> LaneChoice:
    """The lanes that bound a trip's routes. A battery car has only those with the engine off."""
    powertrain, easing = car_network.powertrain, trip.easing
    engine_off = engine_off or powertrain.vehicle.kind == "bev"
    top_mps = min(car_network.max_speed_mps, car_network.graph.fastest_mps) if easing else 0.0
    rate = powertrain.bounding_rate
    if engine_off:  # any rate gives a true bound, and ticks can hold only some
        rate = min(max(electric_terms(trip).battery.rate, _LANE_RATES[0]), _LANE_RATES[1])
    return LaneChoice(
        rate=rate,
        engine_off=engine_off,
        has_zones=bool(trip.zones and trip.battery.capacity),
        avoid=trip.avoid,
        min_gain_ml=trip.min_gain_ml,
        cruise_mps=easing.speeds_below(top_mps) if easing else (),
    )


def duration_s(car_network: CarNetwork, moves: Moves) -> float:
    """The time on a path with no cruise speed."""
    in_zone = np.zeros(len(moves.edge), np.bool_)
    return float(road_curves(car_network, moves, Terms((0.0,)), in_zone, math.inf)[1].sum())


def time_limit_s(roads: TripRoads, fastest_s: float) -> float:
    """The delay counts from the very fastest path, but the sensible fastest is always allowed."""
    trip, choice = roads.trip, roads.choice
    least_s, rounding_s = fastest_s, len(roads.fastest.edge) / 512
    if roads.least(choice)[:, TIME].sum() < fastest_s - rounding_s and trip.min_gain_ml:
        least_s = duration_s(roads.car_network, roads.path(choice, TIME) or roads.fastest)
    if trip.max_delay == math.inf:
        return math.inf
    return max((1 + trip.max_delay) * least_s, fastest_s) + ROUNDING_S


def fixed_path(roads: TripRoads) -> ProvedPath | None:
    """The fastest or the shortest path. To a car with no motor, the zones are closed."""
    trip, choice = roads.trip, roads.choice
    choice = choice._replace(by_length=trip.tariff.objective == "distance")
    moves: Moves | None = roads.fastest
    if trip.zones and not trip.battery.capacity:
        moves = roads.path(choice, TIME, trip.zones.links, is_sensible=True)
    elif choice.by_length:
        moves = roads.path(choice, TIME, is_sensible=True)
    return ProvedPath(moves) if moves else None


def best_path(roads: TripRoads, limit_s: float) -> ProvedPath | None:
    """The best path for fuel, cost or CO2 within a limit on time, if the battery allows any."""
    car_network, trip = roads.car_network, roads.trip
    powertrain, choice = car_network.powertrain, roads.choice
    terms = engine_terms(trip, powertrain.rates.tolist())
    needed_kwh = roads.least(choice)[:, ELECTRICITY].sum()
    electric = None
    if powertrain.vehicle.has_plug and needed_kwh <= charge_on_hand_kwh(terms) + 1e-9:
        lanes = lanes_for(car_network, trip, engine_off=True)
        electric = Contest(roads, electric_terms(trip), lanes, limit_s, math.inf)
    electric_value = electric.best.value if electric else math.inf
    electric_bound = electric.lower_bound if electric else math.inf
    if choice.engine_off or (is_charge_free(terms) and electric_value < math.inf):
        return _proved(trip, electric, 0.0, electric_bound) if electric else None

    start_kwh = powertrain.cold_start_kwh
    burning = Contest(roads, terms, choice, limit_s, electric_value - start_kwh)
    if is_charge_free(terms) and electric_bound < math.inf:
        electric_bound = 0.0  # no way without fuel was found, but none was ruled out
    lower_bound = min(electric_bound, burning.lower_bound + start_kwh)
    if electric and electric_value <= burning.best.value + start_kwh:
        return _proved(trip, electric, 0.0, lower_bound)
    return _proved(trip, burning, start_kwh, lower_bound)


def _proved(trip: Trip, won: Contest, start_kwh: float, lower_bound: float) -> ProvedPath | None:
    best, fastest = won.best, won.fastest
    if best.value == math.inf:
        return None
    excess_kwh = max(best.value + start_kwh - lower_bound, 0.0)
    # Fewer turns are no reason to leave the fastest road, if that takes no more.
    saved_kwh = (fastest.value - fastest.effort_kwh) - (best.value - best.effort_kwh)
    if trip.min_gain_ml and saved_kwh < _NO_SAVING_KWH:
        best = fastest
    size_kwh = max(abs(best.value - best.effort_kwh + start_kwh), trip.tariff.floor_kwh)
    return ProvedPath(best.moves, best.cruise_mps, round(excess_kwh / size_kwh, 12), won.looped)
