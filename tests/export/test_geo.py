import json

import geopandas
import pytest

from hybridroute.export.geo import route_geodataframe, route_geojson
from tests.export.routes import SEGMENTS, made_up, point, standing_still


def test_gdal_reads_the_geojson_as_one_line_for_each_segment(tmp_path):
    path = tmp_path / "route.geojson"
    path.write_text(json.dumps(route_geojson(made_up())))
    table = geopandas.read_file(path)
    assert len(table) == SEGMENTS
    assert table.fuel_l.sum() == pytest.approx(1.0)
    assert table.geometry[0].coords[0] == point(0)


def test_the_geojson_credits_its_sources():
    route = made_up(detail={"credits": ("© OpenStreetMap contributors", "Heights")})
    assert route_geojson(route)["attribution"] == "© OpenStreetMap contributors; Heights"


def test_the_geodataframe_has_the_segments_in_order():
    table = route_geodataframe(made_up())
    assert table.crs == "EPSG:4326"
    assert list(table.way_id) == list(range(100, 100 + SEGMENTS))
    assert table.geometry.iloc[-1].coords[-1] == point(SEGMENTS)


def test_a_trip_that_goes_nowhere_has_the_columns_but_no_rows():
    table = route_geodataframe(standing_still())
    assert list(table.columns) == list(route_geodataframe(made_up()).columns)
    assert table.empty
