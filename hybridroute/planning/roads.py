"""A network as one car sees it: each edge's time and curve, worked out once for all trips."""

import enum
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hybridroute._arrays import Bools, Floats, Ints
from hybridroute._index import index_by
from hybridroute.network.graph import RoadClass, WayFlag
from hybridroute.network.model import Network
from hybridroute.physics.air import GRAVITY_MPS2
from hybridroute.physics.powertrain import EnergyCurves, Powertrain, Stretches
from hybridroute.planning.checks import one_of
from hybridroute.planning.tariff import TIE_PRICE
from hybridroute.solver.curves import Curves

_EDGES_PER_BATCH = 16_384  # keeps the physics' scratch arrays in the processor's cache
_NO_MOTOR_KWH = 1e6  # what a stretch takes, with the engine off, from a car that has only an engine


class RoadTrait(enum.IntFlag):
    """The kinds of road that a trip can avoid."""

    TOLLS = 1
    MOTORWAYS = 2
    FERRIES = 4
    UNPAVED = 8


def parse_avoid(words: str | Iterable[str]) -> int:
    """The RoadTrait bits for words such as "tolls"."""
    traits = {name.lower(): trait for name, trait in RoadTrait.__members__.items()}
    bits = 0
    for word in [words] if isinstance(words, str) else words:
        one_of(word, "What to avoid", traits)
        bits |= traits[word].value
    return bits


class Energy(NamedTuple):
    """A curve for each edge, then one for a J/kg regained after a turn and one for a second."""

    curves: Curves
    electric_kwh: Floats  # with the engine off


def solver_curves(powertrain: Powertrain, energy: EnergyCurves) -> Curves:
    """The physics' curves in the solver's form, with the price that breaks ties."""
    curves = Curves(powertrain.prices, energy.cost_kwh, energy.least_kwh, energy.most_kwh)
    return curves.with_prices([TIE_PRICE])


class Roads:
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

        edge_numbers = np.arange(len(edges.link), dtype=np.int32)
        self.turn_from = np.repeat(edge_numbers, np.diff(turns.first_out))
        self.turns_into = index_by(turns.to_edge.copy(), len(edges.link))
        link_ends = np.concatenate([links.tail, links.head])
        self.node_count = int(link_ends.max()) + 1
        self._link_ends_at = index_by(link_ends, self.node_count)
        self.energy = self._energy()

    def links_at(self, node: int) -> list[tuple[int, float]]:
        """The links that end at a node, each with 0 if that is its tail and 1 if its head."""
        first, ends = self._link_ends_at
        count = len(self.network.links.way)
        return [(end % count, end // count) for end in ends[first[node] : first[node + 1]].tolist()]

    def height_energy_kwh(self, edges: Ints) -> Floats:
        """About what the battery could get from the height at the end of these edges."""
        mass_kg = self.powertrain.vehicle.mass_kg
        return self.end_height_m[edges] * (0.85 * mass_kg * GRAVITY_MPS2 / 3.6e6)

    def _energy(self) -> Energy:
        powertrain, count = self.powertrain, len(self.length_m)
        prices = solver_curves(powertrain, powertrain.per_wait).prices
        cost, (least, most, electric) = np.empty((count + 2, len(prices))), np.empty((3, count + 2))

        def store(rows: slice, energy: EnergyCurves) -> None:
            _, cost[rows], least[rows], most[rows] = solver_curves(powertrain, energy)
            electric[rows] = (
                _NO_MOTOR_KWH if powertrain.vehicle.kind == "ice" else energy.electric_kwh
            )

        for start in range(0, count, _EDGES_PER_BATCH):
            rows = slice(start, min(start + _EDGES_PER_BATCH, count))
            stretches = Stretches(
                self.length_m[rows],
                self.duration_s[rows],
                self.rise_m[rows],
                self.network.edges.kinetic_j_per_kg[rows],
                self.end_height_m[rows] - self.rise_m[rows] / 2,
            )
            store(rows, powertrain.curves(stretches))
        store(slice(count, count + 1), powertrain.per_kinetic)
        store(slice(count + 1, count + 2), powertrain.per_wait)
        for values in (cost, least, most, electric):
            values[:count][self.is_ferry] = 0.0
        return Energy(Curves(prices, cost, least, most), electric)
