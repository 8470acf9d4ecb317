"""A route as OSRM's route service would send it."""

import itertools
import math
from typing import Any

import numpy as np

from hybridroute._compute.arrays import Ints
from hybridroute.export.line import route_line
from hybridroute.export.map.polyline import encode_integers
from hybridroute.network.earth import east_north_m, plane_m
from hybridroute.planning.answer.directions.direction import Direction
from hybridroute.planning.answer.values import BaseRoute, Segment
from hybridroute.web.osrm_request import OsrmRequest

_OVERVIEW_PIXELS = 2000  # a simplified line looks true on a map this wide


def osrm_reply(route: BaseRoute, asked: OsrmRequest) -> dict[str, Any]:
    """The whole answer. `warnings`, and each route's `fuel_l` and `battery_kwh`, are our own."""
    routes = [route, *route.alternatives[: asked.alternatives]]
    ignored = [f"The option {name} is not followed." for name in asked.ignored]
    reply = {
        "code": "Ok",
        "routes": [_Writer(each, asked).route() for each in routes],
        "warnings": [*route.warnings, *ignored],
    }
    if not asked.skip_waypoints:
        places = route.origin, *route.via, route.destination
        names = [step.name for step in route.directions if step.type == "depart"]
        names.append(route.segments[-1].name if route.segments else "")
        reply["waypoints"] = [
            {"name": name, "location": _location(at.lon, at.lat), "distance": at.snap_m, "hint": ""}
            for at, name in zip(places, names, strict=True)
        ]
    return reply


def _location(lon: float, lat: float) -> list[float]:
    return [round(float(lon), 6), round(float(lat), 6)]


class _Writer:
    """Every step begins on a point of the route's line, as OsmAnd looks it up there."""

    def __init__(self, route: BaseRoute, asked: OsrmRequest) -> None:
        self._route, self._asked = route, asked
        line, segments = route_line(route), route.segments
        distinct = np.append(True, (np.diff(line.lon) != 0) | (np.diff(line.lat) != 0))
        self._lon, self._lat, self._at_m = (
            values[distinct] for values in (line.lon, line.lat, line.at_m)
        )
        self._ends_m = np.cumsum([0.0, *(segment.distance_m for segment in segments)])
        ends_s = np.cumsum([0.0, *(segment.duration_s for segment in segments)])
        self._at_s = np.interp(self._at_m, self._ends_m, ends_s)
        self._at_s[0], self._at_s[-1] = 0.0, route.duration_s
        network = route.detail.network
        self._side = "left" if network and network.report.left_hand_traffic else "right"

    def route(self) -> dict[str, Any]:
        route, last = self._route, len(self._at_m) - 1
        # A client would show a press as a step straight on, of no length.
        manoeuvres = (direction for direction in route.directions if not direction.action)
        legs = itertools.groupby(manoeuvres, lambda direction: direction.leg)
        written = {
            **self._amounts(0, last),
            "weight_name": "duration",
            "legs": [self._leg(number, list(directions)) for number, directions in legs],
            "fuel_l": route.fuel_l,
            "battery_kwh": route.battery_kwh,
        }
        if self._asked.overview != "false":
            full = self._asked.overview == "full"
            written["geometry"] = self._geometry(np.arange(last + 1) if full else self._outline())
        return written

    def _leg(self, number: int, directions: list[Direction]) -> dict[str, Any]:
        along_m = [direction.at_m for direction in directions]
        points = np.interp(along_m, self._at_m, np.arange(len(self._at_m))).round().astype(int)
        first, last = int(points[0]), int(points[-1])
        leg: dict[str, Any] = {**self._amounts(first, last), "summary": "", "steps": []}
        if self._asked.steps:
            leg["summary"] = ", ".join(self._route.detail.main_roads[number])
            spans = itertools.pairwise([*points.tolist(), last])
            leg["steps"] = [
                self._step(direction, *span)
                for direction, span in zip(directions, spans, strict=True)
            ]
        if self._asked.annotations:
            leg["annotation"] = self._annotation(first, last)
        return leg

    def _step(self, direction: Direction, first: int, last: int) -> dict[str, Any]:
        location = _location(self._lon[first], self._lat[first])
        before = 0 if direction.type == "depart" else self._bearing(first - 1)
        after = 0 if direction.type == "arrive" else self._bearing(first)
        manoeuvre = {
            "type": direction.type,
            "modifier": direction.modifier,
            "exit": direction.exit,
            "location": location,
            "bearing_before": before,
            "bearing_after": after,
            "instruction": direction.text,
        }
        signs = {
            "ref": direction.ref,
            "destinations": direction.towards,
            "exits": direction.exit_ref,
        }
        segment = self._segment_at(direction.at_m, arriving=direction.type == "arrive")
        return {
            **self._amounts(first, last),
            "geometry": self._geometry(np.arange(first, last + 1)),
            "name": segment.name if segment and direction.type == "arrive" else direction.name,
            **{key: text for key, text in signs.items() if text},
            "mode": "ferry" if segment and segment.mode == "ferry" else "driving",
            "driving_side": self._side,
            "maneuver": {key: value for key, value in manoeuvre.items() if value is not None},
            "intersections": [_intersection(direction, location, before, after)],
        }

    def _segment_at(self, at_m: float, *, arriving: bool) -> Segment | None:
        segments = self._route.segments
        index = self._ends_m[1:-1].searchsorted(at_m + (-0.01 if arriving else 0.01))
        return segments[index] if segments else None

    def _amounts(self, first: int, last: int) -> dict[str, Any]:
        duration_s = round(float(self._at_s[last] - self._at_s[first]), 1)
        distance_m = round(float(self._at_m[last] - self._at_m[first]), 1)
        return {"distance": distance_m, "duration": duration_s, "weight": duration_s}

    def _annotation(self, first: int, last: int) -> dict[str, list[float]]:
        distance_m, duration_s = (np.diff(at[first : last + 1]) for at in (self._at_m, self._at_s))
        columns = {
            "distance": distance_m,
            "duration": duration_s,
            "speed": distance_m / duration_s.clip(1e-9),
            "weight": duration_s,
        }
        return {name: columns[name].round(2).tolist() for name in self._asked.annotations}

    def _bearing(self, point: int) -> int:
        """From a point of the line to the next."""
        if not 0 <= point < len(self._lon) - 1:
            return 0
        lon, lat = self._lon[point : point + 2], self._lat[point : point + 2]
        east_m, north_m = east_north_m(lon[0], lat[0], lon[1], lat[1])
        return round(math.degrees(math.atan2(east_m, north_m))) % 360

    def _outline(self) -> Ints:
        """The points that show on a map of the whole route."""
        import shapely

        count = len(self._lon)
        if count < 3:
            return np.arange(count)
        flat_m = plane_m(self._lon, self._lat, float(self._lat[0]))
        numbered = shapely.linestrings(np.column_stack([flat_m, np.arange(count)]))
        pixel_m = np.ptp(flat_m, axis=0).max() / _OVERVIEW_PIXELS
        kept = numbered.simplify(pixel_m, preserve_topology=False)
        return np.asarray(shapely.get_coordinates(kept, include_z=True)[:, 2], int)

    def _geometry(self, points: Ints) -> str | dict[str, Any]:
        points = points if len(points) > 1 else points.repeat(2)  # a line has two ends
        lon, lat = self._lon[points], self._lat[points]
        if self._asked.geometries == "geojson":
            pairs = np.column_stack([lon, lat]).round(6).tolist()
            return {"type": "LineString", "coordinates": pairs}
        scale = 1e6 if self._asked.geometries == "polyline6" else 1e5
        whole = np.rint(np.column_stack([lat, lon]) * scale).astype(np.int64)
        return encode_integers(np.diff(whole, axis=0, prepend=0).ravel())


def _intersection(
    direction: Direction, location: list[float], before: int, after: int
) -> dict[str, Any]:
    """It lists only the two roads that the route takes."""
    arms = {"in": (before + 180) % 360, "out": after}
    arms.pop({"depart": "in", "arrive": "out"}.get(direction.type, ""), None)
    order = sorted(arms, key=arms.__getitem__)
    return {
        "location": location,
        "bearings": [arms[arm] for arm in order],
        "entry": [arm == "out" or len(order) == 1 for arm in order],
        **{arm: index for index, arm in enumerate(order)},
    }
