"""The columns of the results, and their values for one trip."""

import dataclasses
from collections.abc import Mapping
from typing import Any, NamedTuple

from hybridroute.export.document import totals_document
from hybridroute.planning.answer.values import (
    Baseline,
    Baselines,
    BaseRoute,
    Outlay,
    Saving,
    Waypoint,
)

_NO_FUEL_L = 1e-6

_TOTALS = (
    *("distance_m", "duration_s", "ascent_m", "descent_m", "fuel_l", "battery_kwh"),
    *("charge_start", "charge_end", "cost", "co2_kg", "gap"),
)
# Each column and its type. But for `driven`, a dotted name is a path in the Route document.
# New columns go at the end, as users' sheets refer to the others by position.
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
    "cruise_kmh": float,
    **{f"driven.{figure.name}": float for figure in dataclasses.fields(Outlay)},
    "driven.electric_m": float,
    **{f"saving.{figure.name}": float for figure in dataclasses.fields(Saving)},
}


class Result(NamedTuple):
    """What became of one trip with one car."""

    number: int  # its position in the output
    values: list[Any]  # one for each column
    line: bytes | None = None  # as WKB
    warnings: tuple[str, ...] = ()  # but for those on its car, which are told at the start

    @classmethod
    def of(cls, number: int, cells: Mapping[str, Any]) -> "Result":
        """From the values of some columns. The others stay empty."""
        values = [
            None if cells.get(name) is None else kind(cells[name])
            for name, kind in RESULT_COLUMNS.items()
        ]
        return cls(number, values)

    @property
    def cells(self) -> dict[str, Any]:
        """The values by column."""
        return dict(zip(RESULT_COLUMNS, self.values, strict=True))


def failure_cells(message: str) -> dict[str, Any]:
    """The cells of a trip that could not be routed."""
    one_line = message.replace(":\n  ", ": ").replace("\n  ", "; ").replace("\n", " ")
    return {"status": "error", "error": one_line}


def route_cells(route: BaseRoute, sustaining_rate: float) -> dict[str, Any]:
    """The cells of a route, whose car burns `sustaining_rate` kWh of fuel in place of one kWh."""
    drives, saving = route.detail.comparison, route.saving
    # Only a battery car can lack a comparison, and it has just one way to drive a road.
    ideal = Outlay(route.fuel_l, route.battery_kwh, route.cost, route.co2_kg)
    driven = drives.with_presses if drives else ideal
    electric_m = route.distance_m * _electric_share(route, driven, sustaining_rate)
    return _flatten(
        totals_document(route)
        | {"status": "ok", "error": "", "warnings": " ".join(route.warnings)}
        | {"driven": vars(driven) | {"electric_m": electric_m}, "saving": saving and vars(saving)}
    )


def _electric_share(route: BaseRoute, driven: Outlay, sustaining_rate: float) -> float:
    """The share of the work that charge from a plug did.

    The distance with the engine off would not do: an empty plug-in has much of that too.
    """
    if not route.vehicle.has_plug:
        return 0.0
    if driven.fuel_l < _NO_FUEL_L:
        return 1.0
    battery_kwh = max(driven.battery_kwh, 0.0)
    engine_kwh = driven.fuel_l * route.vehicle.fuel_kwh_per_l / sustaining_rate
    return battery_kwh / (battery_kwh + engine_kwh)


def _flatten(document: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in document.items():
        flat |= _flatten(value, f"{prefix}{key}.") if type(value) is dict else {prefix + key: value}
    return flat


def route_line(route: BaseRoute) -> bytes:
    """A route's shape, as WKB."""
    import shapely

    segments = route.segments
    start = segments[0].coordinates[0] if segments else (route.origin.lon, route.origin.lat, 0.0)
    rest = [point for segment in segments for point in segment.coordinates[1:]]
    return bytes(shapely.to_wkb(shapely.linestrings([start, *(rest or [start])]), flavor="iso"))
