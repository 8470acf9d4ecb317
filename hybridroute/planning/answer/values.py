"""A planned trip as plain values: what every export reads."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, Protocol

from hybridroute.network.earth import Coordinate
from hybridroute.network.model import Network
from hybridroute.physics.vehicle import Vehicle
from hybridroute.planning.answer.directions.direction import Direction
from hybridroute.planning.request.prices import Objective

if TYPE_CHECKING:
    from shapely import Geometry

Mode = Literal["electric", "blended", "engine", "charge", "recuperate", "coast", "ferry"]


@dataclass(frozen=True)
class Waypoint:
    """Where a trip starts, stops or ends: the point on the road, `snap_m` from what was asked."""

    label: str
    lat: float
    lon: float
    snap_m: float


@dataclass(frozen=True)
class Visit(Waypoint):
    """A stop on the way, and what the plan takes from its plug, measured at the wall."""

    at_m: float
    plugged_kwh: float


@dataclass(frozen=True, init=False)
class Segment:
    """A piece of the route within one OSM way. Charges are fractions of the usable battery."""

    way_id: int | None  # None on a recorded track
    name: str
    distance_m: float
    duration_s: float
    fuel_l: float
    charge_start: float
    charge_end: float
    alpha: float  # 0 uses the most battery that helps, 1 charges the most
    mode: Mode
    coordinates: tuple[Coordinate, ...]

    def __init__(
        self,
        way_id: int | None,
        name: str,
        distance_m: float,
        duration_s: float,
        fuel_l: float,
        charge_start: float,
        charge_end: float,
        alpha: float,
        mode: Mode,
        coordinates: tuple[Coordinate, ...],
    ) -> None:
        # A route has hundreds, and a frozen dataclass's own __init__ takes three times as long.
        own = self.__dict__
        own["way_id"], own["name"] = way_id, name
        own["distance_m"], own["duration_s"], own["fuel_l"] = distance_m, duration_s, fuel_l
        own["charge_start"], own["charge_end"] = charge_start, charge_end
        own["alpha"], own["mode"], own["coordinates"] = alpha, mode, coordinates


@dataclass(frozen=True)
class Step:
    """One button press, or one remark where there is nothing to press."""

    at_m: float
    mode: str
    text: str


@dataclass(frozen=True)
class DriverPlan:
    """The optimum as a few steps, and the fuel that following them burns."""

    steps: tuple[Step, ...]
    fuel_l: float
    gain_l: float = 0.0  # of the presses over just driving, in litres or their worth


@dataclass(frozen=True)
class Outlay:
    """What a drive takes, or what one takes more than another."""

    fuel_l: float
    battery_kwh: float
    cost: float
    co2_kg: float

    def __sub__(self, other: "Outlay") -> "Outlay":
        return Outlay(
            self.fuel_l - other.fuel_l,
            self.battery_kwh - other.battery_kwh,
            self.cost - other.cost,
            self.co2_kg - other.co2_kg,
        )


@dataclass(frozen=True)
class Saving(Outlay):
    """What following the route and its plan saves against the usual drive. It can be negative."""

    extra_s: float


@dataclass(frozen=True)
class Comparison:
    """The drives that lead from the usual one to the planned one, each with one more change."""

    usual: Outlay
    on_the_road: Outlay  # the route's own, at full speed and with no press
    at_the_speed: Outlay
    with_presses: Outlay


@dataclass(frozen=True)
class Baseline:
    """Another way to drive the trip. `fuel_equal_charge_l` ends on the route's final charge."""

    distance_m: float
    duration_s: float
    fuel_l: float
    charge_end: float
    fuel_equal_charge_l: float
    battery_kwh: float
    cost: float
    co2_kg: float


@dataclass(frozen=True)
class Baselines:
    """The fastest route, driven two ways. Both are None if a battery car would run flat on it."""

    usual: Baseline | None  # with no look-ahead
    fastest_planned: Baseline | None  # with the best battery use


class Detail(Protocol):
    """The parts of a route that are built when first asked for."""

    @property
    def segments(self) -> tuple[Segment, ...]:
        """The route, piece by piece."""

    @property
    def plan(self) -> DriverPlan:
        """The steps for a driver."""

    @property
    def directions(self) -> tuple[Direction, ...]:
        """The turns, stops and presses, in order."""

    @property
    def navigation_url(self) -> str:
        """A link that makes Google Maps drive the route."""

    @property
    def main_roads(self) -> tuple[tuple[str, ...], ...]:
        """For each leg, the few roads that make up most of it; nothing on a recorded track."""

    @property
    def nodes(self) -> list[int]:
        """The ids of the nodes passed."""

    @property
    def credits(self) -> tuple[str, ...]:
        """Those of the network."""

    @property
    def comparison(self) -> Comparison | None:
        """Where the saving comes from; None where the baselines are."""

    def eased(self, units: str) -> "BaseRoute | None":
        """The same trip with easing off, if that was not asked for and has a speed to set."""

    @property
    def fastest_line(self) -> Sequence[Coordinate]:
        """The shape of the fastest route; empty if that is the route itself."""

    @property
    def network(self) -> Network | None:
        """The roads around the route; None for a recorded track."""

    @property
    def zones(self) -> "Geometry | None":
        """Where the engine stays off, in longitude and latitude."""

    def instance(self) -> dict[str, Any]:
        """The trip as an instance of the paper's problem."""


@dataclass(frozen=True)
class BaseRoute:
    """A route with its battery plan."""

    origin: Waypoint
    destination: Waypoint
    via: tuple[Visit, ...]
    vehicle: Vehicle
    objective: Objective
    distance_m: float
    duration_s: float
    ascent_m: float
    descent_m: float
    fuel_l: float
    battery_kwh: float  # drawn, net of what the road and the engine put back
    charge_start: float
    charge_end: float
    cost: float
    currency: str
    co2_kg: float
    cruise_kmh: float | None  # the top speed to set
    gap: float
    baselines: Baselines
    warnings: tuple[str, ...]
    alternatives: tuple["BaseRoute", ...]  # fastest first, this one left out
    detail: Detail = field(repr=False, compare=False)

    @property
    def saving(self) -> Saving | None:
        """What the driver can really save; None where the baselines are."""
        drives, usual = self.detail.comparison, self.baselines.usual
        if drives is None or usual is None:
            return None
        saved = drives.usual - drives.with_presses
        return Saving(**vars(saved), extra_s=self.duration_s - usual.duration_s)

    @property
    def plan(self) -> DriverPlan:
        """The steps for a driver."""
        return self.detail.plan

    @property
    def directions(self) -> tuple[Direction, ...]:
        """The turns, stops and presses, in order."""
        return self.detail.directions

    @property
    def navigation_url(self) -> str:
        """A link that makes Google Maps drive the route."""
        return self.detail.navigation_url

    @property
    def segments(self) -> tuple[Segment, ...]:
        """The route, piece by piece."""
        return self.detail.segments
