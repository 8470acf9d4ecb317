"""What a caller asks for, checked and with the defaults filled in."""

import enum
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from hybridroute.errors import InputError
from hybridroute.network.places import Located, Place
from hybridroute.physics.vehicle import Vehicle
from hybridroute.planning.request.checks import number, one_of
from hybridroute.planning.request.prices import Tariff
from hybridroute.solver.curves import Battery

if TYPE_CHECKING:
    from hybridroute.planning.request.zones import Zones

_FRACTION_HINT = "In Python and JSON it is a fraction: 0.6 is 60 %."
_MOST_CHANGES = 20
_DEFAULT_CHARGE = {"phev": 1.0, "bev": 1.0, "hev": 0.5}
_DEFAULT_ARRIVAL = {"phev": 0.0, "bev": 0.1}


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
    for word in [words] if isinstance(words, str) else words or ():
        one_of(word, "What to avoid", traits)
        bits |= traits[word].value
    return bits


@dataclass(frozen=True)
class Stop:
    """A via point with a plug: up to `plug_kwh`, or `plug_kw` for `plug_minutes`, at the wall."""

    place: Place
    plug_kwh: float | None = field(default=None, kw_only=True)
    plug_kw: float | None = field(default=None, kw_only=True)
    plug_minutes: float | None = field(default=None, kw_only=True)
    price_per_kwh: float | None = field(default=None, kw_only=True)  # else the price at home

    def __post_init__(self) -> None:
        for name in ("plug_kwh", "plug_kw", "plug_minutes", "price_per_kwh"):
            if getattr(self, name) is not None:
                number(getattr(self, name), name, 0, math.inf)
        if (self.plug_kw is None) != (self.plug_minutes is None):
            raise InputError("A plug's power and its duration go together: give both.")
        if self.price_per_kwh is not None and self.plug_kwh is None and self.plug_kw is None:
            raise InputError("A plug needs an energy, or a power and a duration, besides a price.")


def offered_kwh(stop: Stop) -> float:
    """The most that a stop's plug gives, at the wall."""
    limits = [] if stop.plug_kwh is None else [stop.plug_kwh]
    if stop.plug_kw is not None and stop.plug_minutes is not None:
        limits.append(stop.plug_kw * stop.plug_minutes / 60)
    return float(min(limits, default=0.0))


@dataclass(frozen=True)
class Presses:
    """What the driver's plan may ask: so many changes of mode, so far apart."""

    max_changes: int = 6
    min_gap_m: float = 1000.0

    def __post_init__(self) -> None:
        number(self.max_changes, "The most changes of mode (max_changes)", 0, _MOST_CHANGES)
        number(self.min_gap_m, "The distance between changes (min_gap_m)", 0, math.inf)


@dataclass(frozen=True)
class Trip:
    """A request whose places have been found."""

    places: tuple[Located, ...]  # the origin, the stops and the destination
    stops: tuple[Stop, ...]
    tariff: Tariff
    battery: Battery  # in kWh
    max_delay: float  # infinite for no limit
    avoid: int  # RoadTrait bits
    zones: "Zones | None"
    presses: Presses

    @property
    def has_fixed_road(self) -> bool:
        """Whether the objective chooses the road without regard to energy."""
        return self.tariff.objective in ("time", "distance")

    def for_least_fuel(self) -> "Trip":
        """The same trip under the objective fuel."""
        tariff = replace(self.tariff, objective="fuel")
        battery = self.battery._replace(rate=tariff.battery_rate())
        return replace(self, tariff=tariff, battery=battery)


def battery_for(tariff: Tariff, charge: float | None, arrive: float | None) -> Battery:
    """The battery's bounds from two fractions, or from what is usual for this kind of car."""
    vehicle = tariff.vehicle
    charge = starting_charge(vehicle, charge)
    if arrive is None:
        arrive = _DEFAULT_ARRIVAL.get(vehicle.kind, charge)
    arrive = number(arrive, "arrive", 0, 1, _FRACTION_HINT)
    capacity = float(vehicle.battery_kwh)
    return Battery(capacity, charge * capacity, arrive * capacity, True, tariff.battery_rate())


def starting_charge(vehicle: Vehicle, charge: float | None) -> float:
    """The given fraction, or what is usual for this kind of car."""
    if charge is None:
        return _DEFAULT_CHARGE.get(vehicle.kind, 0.0)
    return number(charge, "charge", 0, 1, _FRACTION_HINT)
