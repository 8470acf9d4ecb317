"""The way into route planning: one car on one network."""

import dataclasses
import functools
from collections.abc import Callable, Iterable
from datetime import datetime

from hybridroute._compute import foreign  # noqa: F401 - `get_type_hints` looks for it here
from hybridroute._files import StrPath
from hybridroute.errors import InputError
from hybridroute.export.units import UnitSystem
from hybridroute.network.model import Network
from hybridroute.network.places.locate import Located, Place, locate
from hybridroute.physics.powertrain import Powertrain
from hybridroute.physics.vehicle import Vehicle
from hybridroute.physics.vehicles.loading import load_vehicle
from hybridroute.planning.corridor.car_network import CarNetwork
from hybridroute.planning.planner import Planner
from hybridroute.planning.range import find_range
from hybridroute.planning.request.checks import MIN_GAIN_ML, top_speed_mps
from hybridroute.planning.request.closures import locate_on_open_road
from hybridroute.planning.request.intake import powertrain_for, trip_for
from hybridroute.planning.request.prices import Objective, Prices, load_prices
from hybridroute.planning.request.road_state import Occasion, RoadState, road_state, roads_in
from hybridroute.planning.request.trip import (
    Stop,
    Trip,
    starting_charge,
    stops_and_end,
)
from hybridroute.planning.request.zones import Zones, ZoneSource, find_zones
from hybridroute.route import Range, Route, as_route

_STATES_KEPT = 4  # of the roads, at different times of departure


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
        self._conditions = temperature_c, load_kg, max_speed_kmh
        powertrain = powertrain_for(self.vehicle, temperature_c, load_kg)
        self._load_kg = float(load_kg)
        self._planner_in = functools.lru_cache(_STATES_KEPT)(
            functools.partial(_planner_in, network, powertrain, top_speed_mps(max_speed_kmh))
        )
        occasion = Occasion.of(self.vehicle, self._load_kg, depart=None)
        self._planner = self._planner_in(road_state(network, occasion))
        self._last_zones: tuple[object, Zones] | None = None

    def __reduce__(self) -> tuple[Callable[..., "Router"], tuple[Network, Vehicle]]:
        """Travel to another process as the arguments that made it."""
        temperature_c, load_kg, max_speed_kmh = self._conditions
        made = functools.partial(
            Router,
            temperature_c=temperature_c,
            load_kg=load_kg,
            max_speed_kmh=max_speed_kmh,
            prices=self._prices,
        )
        return made, (self.network, self.vehicle)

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
        zones: ZoneSource | None = None,
        round_trip: bool = False,
        avoid: Iterable[str] = (),
        alternatives: bool = False,
        max_changes: int = 6,
        min_gap_m: float = 1000.0,
        ease_off: bool = False,
        min_cruise_kmh: float = 90,
        min_gain_ml: float = MIN_GAIN_ML,
        depart: datetime | str | None = None,
        units: UnitSystem = "metric",
    ) -> Route:
        """The best route and battery plan between two places: addresses, names or (lat, lon).

        `charge` and `arrive` are fractions of the usable battery, and default to what is usual for
        the kind of car. `max_delay` is a fraction of the fastest time, or None for no limit.
        `max_changes` and `min_gap_m` limit the button presses in the driver's plan.
        `ease_off` also chooses a top speed of at least `min_cruise_kmh`, in whole mph if `units` is
        "us". Each turn, exit and press must save `min_gain_ml` of fuel, or its worth.
        `depart` is the local time for which closures, timed bans and speed limits are judged.
        Raises InputError for a place or value that cannot be used, and NoRouteError, which says
        what would work, for a trip that cannot be made.
        """
        stops, end = stops_and_end(origin, destination, via, self.vehicle, round_trip=round_trip)
        trip = trip_for(
            self.vehicle,
            self._prices,
            stops,
            charge=charge,
            arrive=arrive,
            max_delay=max_delay,
            objective=objective,
            avoid=avoid,
            max_changes=max_changes,
            min_gap_m=min_gap_m,
            ease_off=ease_off,
            min_cruise_kmh=min_cruise_kmh,
            min_gain_ml=min_gain_ml,
            units=units,
            depart=depart,
            load_kg=self._load_kg,
        )
        planner = self._planner
        if trip.occasion.depart:
            planner = self._planner_in(road_state(self.network, trip.occasion))
        places = [origin, *(stop.place for stop in stops), end]
        trip = dataclasses.replace(
            trip,
            places=_locate(planner.car_network, trip, places, round_trip=round_trip),
            zones=None if zones is None else self._find_zones(zones),
        )
        return as_route(planner.plan(trip, alternatives=alternatives))

    def range(self, place: Place, *, charge: float | None = None) -> Range:
        """How far the car gets from a place with the engine off, one way and there and back."""
        charge = starting_charge(self.vehicle, charge)
        car_network = self._planner.car_network
        found = locate(self.network, place, avoid=car_network.roads.closed_ways)
        return Range(**vars(find_range(car_network, found, charge)))

    def _find_zones(self, source: ZoneSource) -> Zones:
        """A geometry cannot change, so a fleet's trips share the work of laying it on the roads."""
        last = self._last_zones
        if last and last[0] is source:
            return last[1]
        zones = find_zones(self.network, source)
        if hasattr(source, "wkb"):
            self._last_zones = source, zones
        return zones


def _planner_in(
    network: Network, powertrain: Powertrain, max_speed_mps: float, state: RoadState
) -> Planner:
    return Planner(CarNetwork(roads_in(network, state), powertrain, max_speed_mps))


def _locate(
    car_network: CarNetwork, trip: Trip, places: list[Place], *, round_trip: bool
) -> tuple[Located, ...]:
    ways = car_network.graph.way_traits & trip.avoid > 0 if trip.avoid else None
    return tuple(
        locate_on_open_road(
            car_network.roads,
            trip.occasion,
            place,
            avoid=ways,
            leave=round_trip or position < len(places) - 1,
            arrive=round_trip or position > 0,
        )
        for position, place in enumerate(places)
    )
