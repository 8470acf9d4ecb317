import json

from hybridroute.export.document import route_document, totals_document
from hybridroute.planning.answer.values import Baselines
from tests.export.routes import made_up
from tests.processes import modules_loaded_by

KEYS = """origin destination via vehicle objective distance_m duration_s ascent_m descent_m fuel_l
battery_kwh charge_start charge_end cost currency co2_kg gap baselines warnings plan segments
alternatives"""
SEGMENT_KEYS = """way_id name distance_m duration_s fuel_l charge_start charge_end alpha mode
coordinates"""


def test_the_keys_stay_as_released():
    document = route_document(made_up())
    assert [key for key in document if key in KEYS.split()] == KEYS.split()
    assert list(document["segments"][0]) == SEGMENT_KEYS.split()
    assert list(document["origin"]) == ["label", "lat", "lon", "snap_m"]
    assert document["plan"]["steps"][1] == {"at_m": 5000.0, "mode": "hold", "text": "Hold charge"}
    assert document["vehicle"] == "Test car"


def test_the_document_survives_json_unchanged_and_unrounded():
    document = route_document(made_up(fuel_l=1 / 3, alternatives=(made_up(),)))
    assert json.loads(json.dumps(document, allow_nan=False)) == document
    assert document["fuel_l"] == 1 / 3
    assert document["alternatives"] == [route_document(made_up())]


def test_totals_build_no_geometry():
    route = made_up(baselines=Baselines(None, None))
    del route.detail.segments, route.detail.plan
    assert totals_document(route)["baselines"] == {"usual": None, "fastest_planned": None}


def test_the_document_needs_no_heavy_library():
    loaded = modules_loaded_by("import hybridroute.export.document")
    assert not {"folium", "scipy", "shapely", "pandas"} & loaded
