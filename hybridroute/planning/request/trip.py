"""What a caller asks for, checked and with the defaults filled in."""

import enum
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from hybridroute.errors import InputError
from hybridroute.network.places.locate import Located, Place
from hybridroute.physics.vehicle import Vehicle
from hybridroute.planning.request.checks import MIN_GAIN_ML, number, one_of
from hybridroute.planning.request.easing import Easing, easing_from
from hybridroute.planning.request.prices import Tariff
from hybridroute.planning.request.road_state import Occasion
from hybridroute.solver.curves import Battery

if TYPE_CHECKING:
    from hybridroute.planning.request.zones import Zones

_FRACTION_HINT = "In Python and JSON it is a fraction: 0.6 is 60 %."
_MOST_CHANGES = 20
_MOST_GAIN_ML = 1000
_MAX_STOPS = 50
_DEFAULT_CHARGE = {"phev": 1.0, "bev": 1.0, "hev": 0.5}
_DEFAULT_ARRIVAL = {"phev": 0.0, "bev": 0.1}


class RoadTrait(enum.IntFlag):
    """The kinds of road that a trip can avoid."""

    TOLLS = 1
    MOTORWAYS = 2
    FERRIES = 4
    UNPAVED = 8


_TRAITS = {name.lower(): trait for name, trait in RoadTrait.__members__.items()}


def parse_avoid(words: str | Iterable[str]) -> int:
    """The RoadTrait bits for words such as "tolls"."""
    bits = 0
    for word in [words] if isinstance(words, str) else words or ():
        one_of(word, "What to avoid", _TRAITS)
        bits |= _TRAITS[word].value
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
    min_gain_ml: float = MIN_GAIN_ML  # what a press must save; and so must a manoeuvre

    def __post_init__(self) -> None:
        number(self.max_changes, "The most changes of mode (max_changes)", 0, _MOST_CHANGES)
        number(self.min_gap_m, "The distance between changes (min_gap_m)", 0, math.inf)
        number(self.min_gain_ml, "The least gain in mL (min_gain_ml)", 0, _MOST_GAIN_ML)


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
    speeds: Easing  # that the driver could set
    ease_off: bool
    occasion: Occasion

    @property
    def easing(self) -> Easing | None:
        """The speeds to choose from, if there is a choice."""
        return self.speeds if self.ease_off and not self.has_fixed_road else None

    @property
    def min_gain_ml(self) -> float:
        """What a manoeuvre must save."""
        return float(self.presses.min_gain_ml)

    @property
    def min_gain_kwh(self) -> float:
        """The same in kWh of fuel."""
        return self.min_gain_ml / 1000 * self.tariff.vehicle.fuel_kwh_per_l

    @property
    def has_fixed_road(self) -> bool:
        """Whether the objective chooses the road without regard to energy."""
        return self.tariff.objective in ("time", "distance")

    def eased(self, units: str) -> "Trip":
        """The same trip for a driver who would ease off."""
        return replace(self, ease_off=True, speeds=easing_from(self.speeds.min_kmh, units))

    def for_least_fuel(self) -> "Trip":
        """The same trip under the objective fuel."""
        tariff = replace(self.tariff, objective="fuel")
        battery = self.battery._replace(rate=tariff.battery_rate())
        return replace(self, tariff=tariff, battery=battery)


def stops_and_end(
    origin: Place,
    destination: Place | Stop,
    via: Iterable[Place | Stop] | None,
    vehicle: Vehicle,
    *,
    round_trip: bool,
) -> tuple[tuple[Stop, ...], Place]:
    """The stops on the way, and the place where the trip ends."""
    if isinstance(via, str | Stop) or not isinstance(via, Iterable | None):
        raise InputError(f"via is a list of places. Write via=[{via!r}].")
    between = [*(() if via is None else via), *([destination] if round_trip else [])]
    end = origin if round_trip else destination
    if isinstance(end, Stop) or isinstance(origin, Stop):
        raise InputError("Only a stop on the way can have a plug, not the trip's start or end.")
    if len(between) > _MAX_STOPS:
        raise InputError(f"A trip can have {_MAX_STOPS} stops at most, not {len(between)}.")
    stops = tuple(each if isinstance(each, Stop) else Stop(each) for each in between)
    if not vehicle.has_plug and any(offered_kwh(stop) for stop in stops):
        raise InputError(f"{vehicle.name} cannot be plugged in. Leave out the plug.")
    return stops, end


def delay_from(max_delay: float | None) -> float:
    """A caller's limit on the delay; infinite if there is none."""
    return math.inf if max_delay is None else number(max_delay, "max_delay", 0, math.inf)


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
