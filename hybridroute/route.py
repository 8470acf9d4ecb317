"""The answers that callers get, with their exports as methods."""

from dataclasses import asdict, dataclass
from typing import Any

from hybridroute._compute import foreign
from hybridroute.export.document import route_document
from hybridroute.export.units import UnitSystem
from hybridroute.planning.answer.values import BaseRoute
from hybridroute.planning.range import BaseRange


@dataclass(frozen=True, repr=False)
class Route(BaseRoute):
    """A route with its battery plan. The attributes are the keys of `to_dict()`."""

    def __repr__(self) -> str:
        return (
            f"<Route from {self.origin.label!r} to {self.destination.label!r}, "
            f"{self.vehicle.name}: {self.distance_m / 1000:.1f} km, "
            f"{self.duration_s / 60:.0f} min, {self.fuel_l:.2f} L, {self.battery_kwh:.2f} kWh>"
        )

    def _repr_html_(self) -> str:
        """A notebook shows the map."""
        return str(self.to_map()._repr_html_())

    @property
    def nodes(self) -> list[int]:
        """The nodes passed, by their ids in the network's osmnx graph; none on a recorded track."""
        return self.detail.nodes

    def to_dict(self) -> dict[str, Any]:
        """The Route document, as `hybridroute route --json` prints it."""
        return route_document(self)

    def to_instance(self) -> dict[str, Any]:
        """The trip for `solve`, with no limit on time: fuel in litres, the battery in kWh."""
        return self.detail.instance()

    def to_geodataframe(self) -> "foreign.GeoDataFrame":
        """One row for each segment."""
        from hybridroute.export.geo import route_geodataframe

        return route_geodataframe(self)

    def to_map(self, *, units: UnitSystem = "metric") -> "foreign.Map":
        """The map, coloured by charge. It needs no internet."""
        from hybridroute.export.map.page import route_map

        return route_map(self, units=units)


@dataclass(frozen=True, eq=False)
class Range(BaseRange):
    """How far a charge lasts with the engine off."""

    def to_dict(self) -> dict[str, Any]:
        """The figures, as `hybridroute range --json` prints them."""
        return {
            "origin": asdict(self.origin),
            "vehicle": self.vehicle.name,
            "charge": self.charge,
            "one_way_m": self.one_way_m,
            "round_trip_m": self.round_trip_m,
            "warnings": list(self.warnings),
        }

    def to_map(self, *, units: UnitSystem = "metric") -> "foreign.Map":
        """The roads within reach. It needs no internet."""
        from hybridroute.export.map.page import range_map

        return range_map(self, units=units)


def as_route(route: BaseRoute) -> Route:
    """A route and its alternatives, with the exports as methods."""
    alternatives = tuple(as_route(other) for other in route.alternatives)
    return Route(**{**vars(route), "alternatives": alternatives})
