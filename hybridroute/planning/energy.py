"""The curves of a whole network for one car, packed to half the size of the solver's form."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hybridroute._arrays import Floats
from hybridroute.physics.powertrain import EnergyCurves, Powertrain
from hybridroute.planning.tariff import TIE_PRICE

_NO_MOTOR_KWH = 1e6  # what a stretch takes, with the engine off, from a car that has only an engine


class Energy(NamedTuple):
    """A row for each edge, then one for a J/kg regained after a turn, and one for a second there.

    Rounding a curve's corners to float32 leaves it convex, which rounding its costs would not.
    """

    prices: Floats  # the car's, and the one that breaks ties
    least_fuel_kwh: Floats
    use_kwh: Floats  # [row, price]: the best battery use from this price up to the next
    electric_kwh: Floats  # with the engine off


def pack_energy(powertrain: Powertrain, batches: Iterable[EnergyCurves], count: int) -> Energy:
    """Pack the curves of `count` edges."""
    prices = np.insert(powertrain.prices, 1, TIE_PRICE)
    fuel, electric = np.empty((2, count + 2), np.float32)
    use, start = np.empty((count + 2, len(prices)), np.float32), 0
    for curves in itertools.chain(batches, [powertrain.per_kinetic, powertrain.per_wait]):
        rows = slice(start, start + len(curves.most_kwh))
        fuel[rows], electric[rows], start = curves.cost_kwh[:, 0], curves.electric_kwh, rows.stop
        use[rows, 0], use[rows, -1] = curves.most_kwh, curves.least_kwh
        use[rows, 1:-1] = np.diff(curves.cost_kwh) / np.diff(powertrain.prices)
        np.minimum.accumulate(use[rows], axis=1, out=use[rows])
    if powertrain.vehicle.kind == "ice":
        electric[:] = _NO_MOTOR_KWH
    return Energy(prices, fuel, use, electric)
