"""What a network holds. `model.Network` adds the methods that callers use."""

from dataclasses import dataclass, field

from hybridroute._compute.arrays import Ints
from hybridroute.network.addresses.book import AddressBook
from hybridroute.network.conditions import Conditions
from hybridroute.network.graph import Edges, Enclaves, Links, Points, Turns, Ways
from hybridroute.network.grid import Grid
from hybridroute.network.signs import Signs
from hybridroute.network.water import Water


@dataclass(frozen=True)
class Report:
    """What a build found, and what it had to leave out or make up."""

    road_km: float
    junctions: int
    addresses: int
    restrictions: int  # turn restrictions that bind cars
    restrictions_skipped: int  # malformed, or with members that the data lacks
    missing_nodes: int  # named by a road but absent from the data, as in a clipped extract
    flat: bool  # built without heights
    heights_filled_share: float  # of road length
    left_hand_traffic: bool


@dataclass(frozen=True, eq=False)
class BaseNetwork:
    """The fields with no repr are the tables of the network file."""

    name: str
    credits: tuple[str, ...]
    report: Report
    bounds: tuple[float, float, float, float]  # west, south, east, north
    ways: Ways = field(repr=False)
    points: Points = field(repr=False)
    links: Links = field(repr=False)
    edges: Edges = field(repr=False)
    turns: Turns = field(repr=False)
    grid: Grid = field(repr=False)
    addresses: AddressBook = field(repr=False)
    # Format 1 has none of these.
    conditions: Conditions | None = field(default=None, repr=False)
    enclaves: Enclaves | None = field(default=None, repr=False)
    signs: Signs | None = field(default=None, repr=False)
    water: Water | None = field(default=None, repr=False)
    graph_node: Ints | None = field(default=None, repr=False)  # see graph_nodes.py
    order: Ints | None = field(default=None, repr=False)  # int32, the edges in order of contraction
