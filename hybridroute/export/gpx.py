"""A route as GPX 1.1: its line as a track, its directions as a route, and waypoints."""

import xml.etree.ElementTree as ET
from collections.abc import Iterator

from hybridroute.export.line import RouteLine, route_line
from hybridroute.export.names import printable
from hybridroute.network.earth import Coordinate
from hybridroute.planning.answer.values import BaseRoute

_NAMESPACE = "http://www.topografix.com/GPX/1/1"


def route_gpx(route: BaseRoute) -> str:
    """The text of a GPX file."""
    line = route_line(route)
    title = f"{route.origin.label} to {route.destination.label}"
    gpx = ET.Element("gpx", version="1.1", creator="hybridroute", xmlns=_NAMESPACE)
    credit = " ".join(route.detail.credits)
    _add_texts(ET.SubElement(gpx, "metadata"), name=title, desc=credit)

    for at_m, name, kind in sorted(_waypoints(route), key=lambda waypoint: waypoint[0]):
        _add_texts(_add_point(gpx, "wpt", line.point_at(at_m)), name=name, type=kind)

    turns = ET.SubElement(gpx, "rte")
    _add_texts(turns, name=title)
    for step in route.directions:
        turn = _add_point(turns, "rtept", (step.lon, step.lat, line.point_at(step.at_m)[2]))
        # Some devices show a point's name, and others its description.
        _add_texts(turn, name=step.text, desc=step.text, type=step.type)

    track = ET.SubElement(gpx, "trk")
    _add_texts(track, name=title)
    points = ET.SubElement(track, "trkseg")
    for point in _distinct_points(line):
        _add_point(points, "trkpt", point)
    ET.indent(gpx, " ")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ET.tostring(gpx, encoding="unicode")}\n'


def _waypoints(route: BaseRoute) -> Iterator[tuple[float, str, str]]:
    yield 0.0, route.origin.label, "origin"
    for visit in route.via:
        yield visit.at_m, visit.label, "via"
    for step in route.plan.steps:
        yield step.at_m, step.text, "step"
    yield route.distance_m, route.destination.label, "destination"


def _distinct_points(line: RouteLine) -> Iterator[Coordinate]:
    """The line's points, without the second copy where two segments meet."""
    last = None
    for point in zip(line.lon.tolist(), line.lat.tolist(), line.height_m.tolist(), strict=True):
        if point != last:
            yield point
        last = point


def _add_point(parent: ET.Element, tag: str, point: Coordinate) -> ET.Element:
    lon, lat, height_m = point
    element = ET.SubElement(parent, tag, lat=f"{lat:.7f}", lon=f"{lon:.7f}")
    _add_texts(element, ele=f"{height_m:.1f}")
    return element


def _add_texts(parent: ET.Element, **texts: str) -> None:
    for tag, text in texts.items():
        if text:
            ET.SubElement(parent, tag).text = printable(text)
