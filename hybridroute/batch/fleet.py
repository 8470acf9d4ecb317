"""Routing a chunk of trips, wherever that runs."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any, NamedTuple

from hybridroute.batch.reading.columns import RowTrip
from hybridroute.batch.results import Result, failure_cells, route_cells, route_line
from hybridroute.errors import HybridRouteError
from hybridroute.export.units import CHARGE, UnitSystem
from hybridroute.network.model import Network
from hybridroute.physics.vehicle import Vehicle
from hybridroute.planning.request.checks import MIN_GAIN_ML
from hybridroute.planning.request.intake import powertrain_for, trip_for
from hybridroute.planning.request.prices import Objective, Prices, load_prices
from hybridroute.router import Router

if TYPE_CHECKING:
    from shapely import Geometry

_CARS_KEPT = 16


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What holds for every trip. A row may have its own vehicle, charge, arrive and depart."""

    vehicle: Vehicle
    compare: tuple[Vehicle, ...] = ()  # if any, each drives every trip, and no other car does
    charge: float | None = None
    arrive: float | None = None
    depart: datetime | None = None
    max_delay: float | None = 0.1
    objective: Objective = "fuel"
    avoid: tuple[str, ...] = ()
    ease_off: bool = False
    min_cruise_kmh: float = 90
    min_gain_ml: float = MIN_GAIN_ML
    cruise_units: UnitSystem = "metric"
    zones: "Geometry | None" = None
    temperature_c: float | None = None
    load_kg: float = 0.0
    max_speed_kmh: float | None = None
    prices: Prices | None = None

    @property
    def cars(self) -> tuple[Vehicle, ...]:
        """The cars that drive a row which names none."""
        return self.compare or (self.vehicle,)

    @property
    def wishes(self) -> dict[str, Any]:
        """The keywords for `Router.route`, but for the zones."""
        return {
            "charge": self.charge,
            "arrive": self.arrive,
            "depart": self.depart,
            "max_delay": self.max_delay,
            "objective": self.objective,
            "avoid": self.avoid,
            "ease_off": self.ease_off,
            "min_cruise_kmh": self.min_cruise_kmh,
            "min_gain_ml": self.min_gain_ml,
            "units": self.cruise_units,
        }

    def check(self) -> None:
        """Refuse a bad option once, and not in every row."""
        for car in self.cars:
            powertrain_for(car, self.temperature_c, self.load_kg)
            trip_for(car, load_prices(self.prices), **self.wishes)


class Task(NamedTuple):
    """One trip for one car."""

    number: int  # its result's position in the output
    trip: RowTrip | str  # a text says why the row has no trip
    plug_kwh: float = 0.0  # offered before the trip, at the wall


class Stint(NamedTuple):
    """Trips that one car drives one after another: a piece of a chain, or a single trip."""

    vehicle: Vehicle | None  # None if the car or its charge is unknown, so that no task has a trip
    charge: float
    arrive: float | None  # for the trips that do not say
    tasks: Sequence[Task]
    is_chained: bool


Chunk = Sequence[Stint]


class _Car(NamedTuple):
    router: Router
    sustaining_rate: float


class Fleet:
    """Routes trips on one network, with a Router for each of the cars last used."""

    def __init__(self, network: Network, settings: Settings, *, with_lines: bool) -> None:
        self.network, self.settings, self.with_lines = network, settings, with_lines
        self.car = functools.lru_cache(_CARS_KEPT)(self._new_car)

    def __reduce__(self) -> tuple[Any, ...]:
        """Travel without the routers, which are quicker to make than to send."""
        return functools.partial(Fleet, with_lines=self.with_lines), (self.network, self.settings)

    def route(self, chunk: Chunk) -> list[Result]:
        """One result for each task. No trip's failure is raised."""
        return [result for stint in chunk for result in self._drive(stint)]

    def _new_car(self, vehicle: Vehicle) -> _Car:
        settings = self.settings
        router = Router(
            self.network,
            vehicle,
            temperature_c=settings.temperature_c,
            load_kg=settings.load_kg,
            max_speed_kmh=settings.max_speed_kmh,
            prices=settings.prices,
        )
        powertrain = powertrain_for(vehicle, settings.temperature_c, settings.load_kg)
        return _Car(router, powertrain.sustaining_rate)

    def _drive(self, stint: Stint) -> Iterator[Result]:
        vehicle, charge = stint.vehicle, stint.charge
        for task in stint.tasks:
            if vehicle is None:
                yield Result.of(task.number, failure_cells(str(task.trip)))
                continue
            if vehicle.has_plug:
                plugged_kwh = task.plug_kwh * vehicle.charger_efficiency
                charge = min(charge + plugged_kwh / vehicle.battery_kwh, 1.0)
            result = self._attempt(task, vehicle, charge, stint.arrive)
            if isinstance(result, str):
                result = _failure(task, result, vehicle, charge if stint.is_chained else None)
            yield result
            if stint.is_chained:
                charge = charge_left(result)

    def _attempt(
        self, task: Task, vehicle: Vehicle, charge: float, arrive: float | None
    ) -> Result | str:
        """A task's result, or why it has none."""
        trip, settings = task.trip, self.settings
        if isinstance(trip, str):
            return trip
        wishes: dict[str, Any] = settings.wishes | {
            "charge": charge,
            "arrive": arrive if trip.arrive is None else trip.arrive,
            "depart": trip.depart or settings.depart,
        }
        try:
            car = self.car(vehicle)
            route = car.router.route(trip.origin, trip.destination, zones=settings.zones, **wishes)
            cells = route_cells(route, car.sustaining_rate) | {"vehicle_name": vehicle.name}
            return Result.of(task.number, cells)._replace(
                line=route_line(route) if self.with_lines else None,
                warnings=tuple(each for each in route.warnings if each not in vehicle.assumed),
            )
        except HybridRouteError as error:
            return str(error)
        except Exception as error:  # one odd trip must not end a night's run
            return f"A fault in hybridroute stopped this trip: {error!r}"


def charge_left(result: Result) -> float:
    """The charge that a chain's car has after a trip, routed or not."""
    return min(max(float(result.cells["charge_end"] or 0.0), 0.0), 1.0)


def _failure(task: Task, cause: str, vehicle: Vehicle, kept: float | None) -> Result:
    cells = failure_cells(cause) | {"vehicle_name": vehicle.name}
    if kept is not None:
        cells |= {"charge_start": kept, "charge_end": kept}
        if vehicle.battery_kwh:
            stop = "" if cells["error"].endswith((".", "?")) else "."
            cells["error"] += (
                f"{stop} The car keeps its charge of {CHARGE(kept)} for its next trip."
            )
    return Result.of(task.number, cells)
