"""Routing a chunk of trips, wherever that runs, and the columns of its results."""

import dataclasses
import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from hybridroute.batch.columns import RowTrip
from hybridroute.errors import HybridRouteError
from hybridroute.export.document import totals_document
from hybridroute.network.model import Network
from hybridroute.physics.vehicle import Vehicle
from hybridroute.planning.answer.values import Baseline, Baselines, BaseRoute, Waypoint
from hybridroute.planning.request.prices import Objective, Prices
from hybridroute.router import Router

if TYPE_CHECKING:
    from shapely import Geometry

_ROUTERS_KEPT = 16

_TOTALS = (
    *("distance_m", "duration_s", "ascent_m", "descent_m", "fuel_l", "battery_kwh"),
    *("charge_start", "charge_end", "cost", "co2_kg", "gap"),
)
# Each column and its type. A dotted name is a path in the Route document.
RESULT_COLUMNS: dict[str, Any] = {
    "status": str,
    "error": str,
    **dict.fromkeys(_TOTALS, float),
    **{
        f"baselines.{baseline.name}.{figure.name}": float
        for baseline in dataclasses.fields(Baselines)
        for figure in dataclasses.fields(Baseline)
    },
    **{
        f"{end}.{part.name}": part.type
        for end in ("origin", "destination")
        for part in dataclasses.fields(Waypoint)
    },
    **dict.fromkeys(("vehicle_name", "objective", "currency", "warnings"), str),
}

Chunk = Sequence[RowTrip | str]  # a text says why a row has no trip
Result = tuple[list[Any], bytes | None]  # a value for each column, and any line as WKB


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What holds for every trip of a run. A row may have its own vehicle, charge and arrive."""

    vehicle: Vehicle
    charge: float | None = None
    arrive: float | None = None
    max_delay: float | None = 0.1
    objective: Objective = "fuel"
    avoid: tuple[str, ...] = ()
    zones: "Geometry | None" = None
    temperature_c: float | None = None
    load_kg: float = 0.0
    max_speed_kmh: float | None = None
    prices: Prices | None = None


class Fleet:
    """Routes trips on one network, with a Router for each of the cars last used."""

    def __init__(self, network: Network, settings: Settings, *, with_lines: bool) -> None:
        self.network, self.settings, self.with_lines = network, settings, with_lines
        self.router = functools.lru_cache(_ROUTERS_KEPT)(self._new_router)

    def __reduce__(self) -> tuple[Any, ...]:
        """Travel without the routers, which are quicker to make than to send."""
        return functools.partial(Fleet, with_lines=self.with_lines), (self.network, self.settings)

    def route(self, chunk: Chunk) -> list[Result]:
        """One result for each trip. No trip's failure is raised."""
        return [_failure(trip) if isinstance(trip, str) else self._result(trip) for trip in chunk]

    def _new_router(self, vehicle: Vehicle) -> Router:
        return Router(
            self.network,
            vehicle,
            temperature_c=self.settings.temperature_c,
            load_kg=self.settings.load_kg,
            max_speed_kmh=self.settings.max_speed_kmh,
            prices=self.settings.prices,
        )

    def _result(self, trip: RowTrip) -> Result:
        settings = self.settings
        try:
            route = self.router(trip.vehicle or settings.vehicle).route(
                trip.origin,
                trip.destination,
                charge=settings.charge if trip.charge is None else trip.charge,
                arrive=settings.arrive if trip.arrive is None else trip.arrive,
                max_delay=settings.max_delay,
                objective=settings.objective,
                avoid=settings.avoid,
                zones=settings.zones,
            )
            return _values(route), _line(route) if self.with_lines else None
        except HybridRouteError as error:
            return _failure(str(error))
        except Exception as error:  # one odd trip must not end a night's run
            return _failure(f"A fault in hybridroute stopped this trip: {error!r}")


def _failure(message: str) -> Result:
    one_line = message.replace(":\n  ", ": ").replace("\n  ", "; ").replace("\n", " ")
    return ["error", one_line, *[None] * (len(RESULT_COLUMNS) - 2)], None


def _values(route: BaseRoute) -> list[Any]:
    flat = _flatten(totals_document(route))
    flat |= {"status": "ok", "error": "", "vehicle_name": flat["vehicle"]}
    flat["warnings"] = " ".join(route.warnings)
    return [kind(flat[name]) if name in flat else None for name, kind in RESULT_COLUMNS.items()]


def _flatten(document: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in document.items():
        flat |= _flatten(value, f"{prefix}{key}.") if type(value) is dict else {prefix + key: value}
    return flat


def _line(route: BaseRoute) -> bytes:
    import shapely

    segments = route.segments
    start = segments[0].coordinates[0] if segments else (route.origin.lon, route.origin.lat, 0.0)
    rest = [point for segment in segments for point in segment.coordinates[1:]]
    return bytes(shapely.to_wkb(shapely.linestrings([start, *(rest or [start])]), flavor="iso"))
