import xml.etree.ElementTree as ET

import geopandas
import pytest

from hybridroute.export.gpx import route_gpx
from hybridroute.planning.answer.values import Visit, Waypoint
from tests.export.routes import HOSTILE, SEGMENTS, made_up, point, standing_still


def read_by_gdal(route, layer, folder):
    path = folder / "route.gpx"
    path.write_text(route_gpx(route), encoding="utf-8")
    return geopandas.read_file(path, layer=layer)


def test_the_track_has_each_point_once_with_its_height(tmp_path):
    points = read_by_gdal(made_up(), "track_points", tmp_path)
    assert list(points.ele) == [point(half / 2)[2] for half in range(2 * SEGMENTS + 1)]


def test_ends_stops_and_steps_are_waypoints_in_driving_order(tmp_path):
    stop = Visit("Inn", point(15)[1], point(15)[0], 0.0, at_m=7500.0, plugged_kwh=0.0)
    waypoints = read_by_gdal(made_up(via=(stop,)), "waypoints", tmp_path)
    assert list(waypoints.name) == ["Lowtown", "Drive electric", "Hold charge", "Inn", "Hightown"]
    assert waypoints.geometry[2].coords[0] == pytest.approx(point(10)[:2], abs=1e-7)


def test_the_directions_are_a_route(tmp_path):
    points = read_by_gdal(made_up(), "route_points", tmp_path)
    assert list(points.name) == [step.text for step in made_up().directions]
    assert points.geometry[2].coords[0] == pytest.approx(point(4)[:2], abs=1e-7)


def test_any_name_leaves_the_file_well_formed():
    origin = Waypoint(f"{HOSTILE}\x00\ud800", 47.0, 9.5, 0.0)
    root = ET.fromstring(route_gpx(made_up(origin=origin)).encode())
    assert root.findtext("{*}wpt/{*}name").strip() == HOSTILE


def test_a_trip_that_goes_nowhere_is_one_point(tmp_path):
    assert len(read_by_gdal(standing_still(), "track_points", tmp_path)) == 1
