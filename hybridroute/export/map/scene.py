"""What the page draws, as JSON. It is private to the page's scripts, and changes with them."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from itertools import cycle
from string import ascii_uppercase
from typing import Any

import numpy as np
import shapely.geometry

from hybridroute._compute.arrays import Floats
from hybridroute.export import summary
from hybridroute.export.line import RouteLine, route_line
from hybridroute.export.map.basemap import link_starts
from hybridroute.export.map.box import Box, box_around
from hybridroute.export.map.relief import relief
from hybridroute.export.map.steps import directions_scene, navigation_scene
from hybridroute.export.saving import easing_hint, saving_words
from hybridroute.export.units import Units
from hybridroute.network.model import Network
from hybridroute.planning.answer.values import BaseRoute, Segment, Waypoint
from hybridroute.planning.range import BaseRange


def region_scene(network: Network, box: Box) -> dict[str, Any]:
    """The name, credits and relief of the land in a box."""
    return {"name": network.name, "credits": network.credits, "relief": relief(network, box)}


def bare_region_scene(route: BaseRoute) -> dict[str, Any]:
    """The same for a route with no network: a recorded track, or one that was pickled."""
    is_track = any(segment.way_id is None for segment in route.segments)
    name = "Recorded track" if is_track else ""
    return {"name": name, "credits": route.detail.credits, "relief": None}


def route_points(route: BaseRoute) -> Floats:
    """Rows of longitude and latitude of every line that is drawn."""
    lines = [route_line(each) for each in (route, *route.alternatives)]
    fastest = np.reshape(route.detail.fastest_line, (-1, 3))[:, :2]
    return np.concatenate([*(np.column_stack([line.lon, line.lat]) for line in lines), fastest])


def route_scene(route: BaseRoute, units: Units) -> dict[str, Any]:
    """The card, the lines and the profile of a route."""
    line, zones = route_line(route), route.detail.zones
    saving = saving_words(route, units)
    return {
        "units": asdict(units),
        "bounds": box_around(route_points(route)).corners(),
        "car": f"{summary.car_name(route.vehicle)} · {summary.goal(route)}",
        "has_battery": route.vehicle.kind != "ice",
        "charge_band": _charge_band(line.charge),
        "places": _places([route.origin, *route.via, route.destination], units),
        "figures": [asdict(figure) for figure in summary.figures(route, units)],
        "saving": saving and asdict(saving),
        "easing_hint": easing_hint(route, units),
        "navigation": navigation_scene(route),
        "directions": directions_scene(route, units),
        "choices": [asdict(choice) for choice in summary.choices(route, units)],
        "warnings": route.warnings,
        "proof": summary.proof(route),
        "line": {
            name: values.round(decimals).tolist()
            for name, values, decimals in zip(
                RouteLine._fields, line, (6, 6, 1, 1, 5, 0), strict=True
            )
        },
        "segments": [_segment(segment) for segment in route.segments],
        "fastest": _fastest(route, units),
        "alternatives": _alternatives(route, units),
        "zones": None if zones is None or zones.is_empty else shapely.geometry.mapping(zones),
    }


def range_points(reach: BaseRange) -> Floats:
    """Rows of longitude and latitude: the origin, then the roads within reach."""
    origin = [[reach.origin.lon, reach.origin.lat]]
    return np.concatenate([origin, link_starts(reach.network, reach.one_way)])


def range_scene(reach: BaseRange, units: Units) -> dict[str, Any]:
    """The card of a range. Its roads are part of the basemap."""
    return {
        "bounds": box_around(range_points(reach)).corners(),
        "car": f"{summary.car_name(reach.vehicle)} · electric range",
        "places": _places([reach.origin], units),
        "figures": [asdict(figure) for figure in summary.range_figures(reach, units)],
        "remark": summary.RANGE_REMARK,
    }


def _places(places: Sequence[Waypoint], units: Units) -> list[dict[str, Any]]:
    """The places of a trip, lettered in order. One that comes again keeps its letter."""
    spots = list(dict.fromkeys((place.lat, place.lon) for place in places))
    letters = dict(zip(spots, cycle(ascii_uppercase)))
    return [
        asdict(place)
        | {"badge": letters[place.lat, place.lon], "note": summary.place_note(place, units)}
        for place in places
    ]


def _charge_band(charges: Floats) -> tuple[float, float]:
    """The charges that the colours span: the trip's own, widened to even percents."""
    low = min(2 * math.floor(round(50 * charges.min(), 3)), 98)
    high = max(2 * math.ceil(round(50 * charges.max(), 3)), low + 2)
    return low / 100, high / 100


def _segment(segment: Segment) -> dict[str, Any]:
    rise_m = segment.coordinates[-1][2] - segment.coordinates[0][2]
    return {
        "name": segment.name,
        "mode": segment.mode,
        "distance_m": round(segment.distance_m),
        "fuel_l": round(segment.fuel_l, 6),
        "speed_mps": round(segment.distance_m / max(segment.duration_s, 1e-9), 2),
        "grade": round(rise_m / max(segment.distance_m, 1e-9), 3),
    }


def _lat_lon(points: Sequence[Sequence[float]] | Floats) -> Any:
    return np.asarray(points)[:, [1, 0]].round(5).tolist()


def _fastest(route: BaseRoute, units: Units) -> dict[str, Any] | None:
    if not len(route.detail.fastest_line):
        return None
    usual = route.baselines.usual
    note = summary.extent(usual, units) if usual else ""
    return {"points": _lat_lon(route.detail.fastest_line), "note": note}


def _alternatives(route: BaseRoute, units: Units) -> list[dict[str, Any]]:
    return [
        {
            "name": summary.alternative_name(position),
            "note": " · ".join(figure.value for figure in summary.figures(other, units)[:3]),
            "points": _lat_lon(np.column_stack(route_line(other)[:2])),
        }
        for position, other in enumerate(route.alternatives)
    ]
