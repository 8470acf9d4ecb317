"""The way into route planning: one car on one network."""

import math
import typing
from collections.abc import Iterable
from typing import TYPE_CHECKING

from hybridroute._files import StrPath
from hybridroute.errors import InputError
from hybridroute.network.model import Network
from hybridroute.network.places import Located, Place, locate
from hybridroute.physics.powertrain import Powertrain
from hybridroute.physics.vehicle import Vehicle, load_vehicle
from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.planner import Planner
from hybridroute.planning.range import find_range
from hybridroute.planning.request.checks import number, one_of, top_speed_mps
from hybridroute.planning.request.prices import Objective, Prices, Tariff, load_prices
from hybridroute.planning.request.trip import (
    Presses,
    Stop,
    Trip,
    battery_for,
    offered_kwh,
    parse_avoid,
    starting_charge,
)
from hybridroute.planning.request.zones import Zones, find_zones
from hybridroute.route import Range, Route, as_route

if TYPE_CHECKING:
    from hybridroute.planning.request.zones import ZoneSource

_MAX_STOPS = 50


class Router:
    """Routes one car on one network. Make it once and use it often, from any number of threads."""

    def __init__(
        self,
        network: Network,
        vehicle: StrPath | Vehicle = "prius-prime",
        *,
        temperature_c: float | None = None,
        load_kg: float = 0.0,
        max_speed_kmh: float | None = None,
        prices: StrPath | Prices | None = None,
    ) -> None:
        if not isinstance(network, Network):
            raise InputError(
                f"A Router needs a Network, from load_network or build_network, not {network!r}."
            )
        self.network = network
        self.vehicle = load_vehicle(vehicle)
        self._prices = load_prices(prices)
        max_speed_mps = top_speed_mps(max_speed_kmh)
        if temperature_c is not None:
            temperature_c = number(temperature_c, "The temperature in °C", -273, math.inf)
        load_kg = number(load_kg, "The load in kg", 0, math.inf)
        powertrain = Powertrain(self.vehicle, temperature_c=temperature_c, load_kg=load_kg)
        self._planner = Planner(CarNetwork(network, powertrain, max_speed_mps))
        self._last_zones: tuple[object, Zones] | None = None

    def route(
        self,
        origin: Place,
        destination: Place | Stop,
        *,
        charge: float | None = None,
        arrive: float | None = None,
        max_delay: float | None = 0.1,
        objective: Objective = "fuel",
        via: Iterable[Place | Stop] = (),
        zones: "ZoneSource | None" = None,
        round_trip: bool = False,
        avoid: Iterable[str] = (),
        alternatives: bool = False,
        max_changes: int = 6,
        min_gap_m: float = 1000.0,
    ) -> Route:
        """The best route and battery plan between two places: addresses, names or (lat, lon).

        `charge` and `arrive` are fractions of the usable battery, and default to what is usual for
        the kind of car. `max_delay` is a fraction of the fastest time, or None for no limit.
        `max_changes` and `min_gap_m` limit the button presses in the driver's plan.
        Raises InputError for a place or value that cannot be used, and NoRouteError, which says
        what would work, for a trip that cannot be made.
        """
        one_of(objective, "The objective", typing.get_args(Objective))
        tariff = Tariff(self.vehicle, self._prices, objective)
        stops, end = self._stops(origin, destination, via, round_trip=round_trip)
        avoided = parse_avoid(avoid)
        trip = Trip(
            battery=battery_for(tariff, charge, arrive),
            max_delay=math.inf
            if max_delay is None
            else number(max_delay, "max_delay", 0, math.inf),
            places=self._locate(
                [origin, *(stop.place for stop in stops), end], avoided, round_trip
            ),
            stops=stops,
            tariff=tariff,
            avoid=avoided,
            presses=Presses(max_changes, min_gap_m),
            zones=None if zones is None else self._find_zones(zones),
        )
        return as_route(self._planner.plan(trip, alternatives=alternatives))

    def range(self, place: Place, *, charge: float | None = None) -> Range:
        """How far the car gets from a place with the engine off, one way and there and back."""
        charge = starting_charge(self.vehicle, charge)
        return Range(
            **vars(find_range(self._planner.car_network, locate(self.network, place), charge))
        )

    def _find_zones(self, source: "ZoneSource") -> Zones:
        """A geometry cannot change, so a fleet's trips share the work of laying it on the roads."""
        last = self._last_zones
        if last and last[0] is source:
            return last[1]
        zones = find_zones(self.network, source)
        if hasattr(source, "wkb"):
            self._last_zones = source, zones
        return zones

    def _stops(
        self,
        origin: Place,
        destination: Place | Stop,
        via: Iterable[Place | Stop] | None,
        *,
        round_trip: bool,
    ) -> tuple[tuple[Stop, ...], Place]:
        """The stops on the way, and the place where the trip ends."""
        if isinstance(via, str | Stop):
            raise InputError(f"via is a list of places. Write via=[{via!r}].")
        between = [*(via or ()), destination] if round_trip else [*(via or ())]
        end = origin if round_trip else destination
        if isinstance(end, Stop):
            raise InputError("Only a stop on the way can have a plug, not the trip's start or end.")
        if len(between) > _MAX_STOPS:
            raise InputError(f"A trip can have {_MAX_STOPS} stops at most, not {len(between)}.")
        stops = tuple(each if isinstance(each, Stop) else Stop(each) for each in between)
        if not self.vehicle.has_plug and any(offered_kwh(stop) for stop in stops):
            raise InputError(f"{self.vehicle.name} cannot be plugged in. Leave out the plug.")
        return stops, end

    def _locate(self, places: list[Place], avoid: int, round_trip: bool) -> tuple[Located, ...]:
        ways = self._planner.car_network.way_traits & avoid > 0 if avoid else None
        last = len(places) - 1
        return tuple(
            locate(
                self.network,
                place,
                avoid=ways,
                leave=round_trip or position < last,
                arrive=round_trip or position > 0,
            )
            for position, place in enumerate(places)
        )
