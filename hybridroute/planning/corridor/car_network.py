"""A network as one car sees it: the time and the curve of each edge."""

import functools
import math
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute.physics.air import GRAVITY_MPS2
from hybridroute.physics.chassis import Chassis
from hybridroute.physics.powertrain import Powertrain
from hybridroute.physics.table import ELECTRIC, LEAST, MOST, PowerTable
from hybridroute.planning.corridor.road_graph import road_graph
from hybridroute.planning.request.road_state import Roads
from hybridroute.solver.curves import Curves

_NO_MOTOR_KW = 1e9  # what a car that has only an engine takes with the engine off


class CarModel(NamedTuple):
    """A powertrain in the form that kernels read. The two rows have the table's columns."""

    chassis: Chassis
    table: PowerTable
    per_kinetic: Floats
    per_wait: Floats


class CarNetwork:
    """Threads can share it. Curves are worked out when asked for, as few edges ever need one."""

    def __init__(
        self, roads: Roads, powertrain: Powertrain, max_speed_mps: float = math.inf
    ) -> None:
        self.roads, self.network = roads, roads.network
        self.graph = road_graph(roads.network)
        self.powertrain = powertrain
        self.max_speed_mps = max_speed_mps
        self.model_at = functools.lru_cache(16)(functools.partial(_model_at, powertrain))

    def height_energy_kwh(self, edges: Ints) -> Floats:
        """About what the battery could get from the height at the end of these edges."""
        table, mass_kg = self.graph.table, self.powertrain.vehicle.mass_kg
        height_m = table.altitude_m[edges] + table.rise_m[edges] / 2
        return np.asarray(height_m * (0.85 * mass_kg * GRAVITY_MPS2 / 3.6e6))


def _model_at(powertrain: Powertrain, rates: tuple[float, ...]) -> CarModel:
    """The car with its costs at some rates, in rising order from 0."""
    units = (np.column_stack(each) for each in (powertrain.per_kinetic, powertrain.per_wait))
    rows = np.vstack([powertrain.table.rows_kw, *units])
    own = Curves(powertrain.rates, *(rows[:, at].copy() for at in (np.s_[:LEAST], LEAST, MOST)))
    curves = own.with_rates(rates)
    rows = np.column_stack([curves.cost[:, np.searchsorted(curves.rates, rates)], rows[:, LEAST:]])
    rows = np.ascontiguousarray(rows)
    if powertrain.vehicle.kind == "ice":
        rows[:-2, ELECTRIC] = _NO_MOTOR_KW
    table = powertrain.table._replace(rates=np.array(rates), rows_kw=rows[:-2])
    return CarModel(powertrain.chassis, table, per_kinetic=rows[-2], per_wait=rows[-1])
