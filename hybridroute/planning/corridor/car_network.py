"""A network as one car sees it: each edge's time and curve, worked out once for all trips."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.index import index_by
from hybridroute._compute.ragged import owners
from hybridroute.network.graph import RoadClass, WayFlag
from hybridroute.network.model import Network
from hybridroute.physics.air import GRAVITY_MPS2
from hybridroute.physics.powertrain import EnergyCurves, Powertrain, Stretches
from hybridroute.planning.request.prices import TIE_RATE
from hybridroute.planning.request.trip import RoadTrait

_EDGES_PER_BATCH = 16_384  # keeps the physics' scratch arrays in the processor's cache


class CarNetwork:
    """Never changes once made, so threads can share it."""

    def __init__(
        self, network: Network, powertrain: Powertrain, max_speed_mps: float = np.inf
    ) -> None:
        links, edges, turns, ways = network.links, network.edges, network.turns, network.ways
        self.network = network
        self.powertrain = powertrain

        self.way_traits = (
            RoadTrait.TOLLS.value * (ways.flags & WayFlag.TOLL.value > 0)
            + RoadTrait.MOTORWAYS.value * (ways.road_class == RoadClass.MOTORWAY)
            + RoadTrait.FERRIES.value * (ways.road_class == RoadClass.FERRY)
            + RoadTrait.UNPAVED.value * (ways.flags & WayFlag.UNPAVED.value > 0)
        ).astype(np.uint8)
        self.traits = self.way_traits[links.way[edges.link]]
        self.is_ferry: Bools = self.traits & RoadTrait.FERRIES.value > 0
        self.length_m = links.length_m[edges.link]
        self.duration_s = np.where(
            self.is_ferry,
            edges.duration_s,
            np.maximum(edges.duration_s, self.length_m / max_speed_mps),
        ).astype(np.float32)

        heights_m = network.points.height_m
        tail_m = heights_m[links.first_point[:-1]].astype(np.float64)[edges.link]
        head_m = heights_m[links.first_point[1:] - 1].astype(np.float64)[edges.link]
        self.end_height_m = np.where(edges.forward, head_m, tail_m)
        self.rise_m = np.where(edges.forward, head_m - tail_m, tail_m - head_m)
        self.end_node: Ints = np.where(
            edges.forward, links.head[edges.link], links.tail[edges.link]
        )

        self.turn_from = owners(turns.first_out)
        self.turns_into = index_by(turns.to_edge.copy(), len(edges.link))
        link_ends = np.concatenate([links.tail, links.head])
        self.node_count = int(link_ends.max()) + 1
        self._link_ends_at = index_by(link_ends, self.node_count)
        batches = map(self._curves, range(0, len(edges.link), _EDGES_PER_BATCH))
        self.curves = pack_curves(powertrain, batches, len(edges.link))

    def links_at(self, node: int) -> list[tuple[int, float]]:
        """The links that end at a node, each with 0 if that is its tail and 1 if its head."""
        first, ends = self._link_ends_at
        count = len(self.network.links.way)
        return [(end % count, end // count) for end in ends[first[node] : first[node + 1]].tolist()]

    def height_energy_kwh(self, edges: Ints) -> Floats:
        """About what the battery could get from the height at the end of these edges."""
        mass_kg = self.powertrain.vehicle.mass_kg
        return self.end_height_m[edges] * (0.85 * mass_kg * GRAVITY_MPS2 / 3.6e6)

    def _curves(self, start: int) -> EnergyCurves:
        """The curves of one batch of edges. On a ferry the car stands still."""
        rows = slice(start, start + _EDGES_PER_BATCH)
        curves = self.powertrain.curves(
            Stretches(
                self.length_m[rows],
                self.duration_s[rows],
                self.rise_m[rows],
                self.network.edges.kinetic_j_per_kg[rows],
                self.end_height_m[rows] - self.rise_m[rows] / 2,
            )
        )
        for values in curves:
            values[self.is_ferry[rows]] = 0.0
        return curves


_NO_MOTOR_KWH = 1e6  # what a stretch takes, with the engine off, from a car that has only an engine


class PackedCurves(NamedTuple):
    """A row for each edge, then one for a J/kg regained after a turn, and one for a second there.

    Rounding a curve's corners to float32 leaves it convex, which rounding its costs would not.
    """

    rates: Floats  # the car's, and the one that breaks ties
    least_fuel_kwh: Floats
    use_kwh: Floats  # [row, rate]: the best battery use from this rate up to the next
    electric_kwh: Floats  # with the engine off


def pack_curves(
    powertrain: Powertrain, batches: Iterable[EnergyCurves], count: int
) -> PackedCurves:
    """Pack the curves of `count` edges."""
    rates = np.insert(powertrain.rates, 1, TIE_RATE)
    fuel, electric = np.empty((2, count + 2), np.float32)
    use, start = np.empty((count + 2, len(rates)), np.float32), 0
    for curves in itertools.chain(batches, [powertrain.per_kinetic, powertrain.per_wait]):
        rows = slice(start, start + len(curves.most_kwh))
        fuel[rows], electric[rows], start = curves.cost_kwh[:, 0], curves.electric_kwh, rows.stop
        use[rows, 0], use[rows, -1] = curves.most_kwh, curves.least_kwh
        use[rows, 1:-1] = np.diff(curves.cost_kwh) / np.diff(powertrain.rates)
        np.minimum.accumulate(use[rows], axis=1, out=use[rows])
    if powertrain.vehicle.kind == "ice":
        electric[:] = _NO_MOTOR_KWH
    return PackedCurves(rates, fuel, use, electric)
