import inspect
import xml.etree.ElementTree as ET
from concurrent.futures import ThreadPoolExecutor

import pytest

import hybridroute
from hybridroute.demo.region import DESTINATION, ORIGIN, zones
from hybridroute.errors import InputError, NoRouteError
from hybridroute.physics.vehicles.presets import preset_file, preset_names
from hybridroute.router import Router
from hybridroute.web.schema import MAX_VIA, Route, Trip
from tests.web.conftest import TRIP


def post(client, path="/api/route", **changes):
    return client.post(path, json=TRIP | changes)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"charge": 0.4, "arrive": 0.2, "max_delay": None, "objective": "cost"},
        {"via": ["Tessau"], "round_trip": True, "avoid": ["motorways"]},
        {"charge": 0.3, "alternatives": True},
        {"charge": 0.1, "ease_off": True, "min_cruise_kmh": 100, "units": "us"},
        {"charge": 0.3, "min_gain_ml": 0, "max_changes": 1, "min_gap_m": 5000},
        {"charge": 0.3, "zones": zones(), "depart": "2027-01-15T07:30"},
    ],
)
def test_the_answer_is_the_route_document_as_described(client, demo_network, options):
    document = post(client, **options).json()
    assert document == Router(demo_network).route(ORIGIN, DESTINATION, **options).to_dict()
    assert Route.model_validate(document).model_dump(mode="json") == document


def test_the_defaults_are_the_librarys():
    usual = inspect.signature(Router).parameters | inspect.signature(Router.route).parameters
    trip = Trip(**TRIP).model_dump(exclude={*TRIP, "prices", "via", "avoid"})
    assert trip == {key: usual[key].default for key in trip}
    assert set(usual) - set(Trip.model_fields) == {"self", "network"}


def test_plugs_prices_and_conditions_reach_the_search(client, demo_network):
    plug = {"plug_kw": 3.6, "plug_minutes": 60, "price_per_kwh": 0.1}
    car = {"temperature_c": -5, "load_kg": 200, "max_speed_kmh": 100}
    prices = {"fuel_per_l": 2.1, "currency": "CHF"}
    trip = {"charge": 0.2, "round_trip": True, "objective": "cost"}
    work = {"place": DESTINATION, **plug}
    document = post(client, destination=work, prices=prices, **car, **trip).json()
    router = Router(demo_network, prices=hybridroute.Prices(**prices), **car)
    assert document == router.route(ORIGIN, hybridroute.Stop(**work), **trip).to_dict()
    assert document["via"][0]["plugged_kwh"] == pytest.approx(3.6)


def test_zones_are_features_or_a_bare_geometry(client):
    features = zones()["features"]
    bare = {
        "type": "MultiPolygon",
        "coordinates": [it["geometry"]["coordinates"] for it in features],
    }
    plain, as_features, as_geometry = (
        post(client, charge=0.1, zones=each).json()["segments"] for each in (None, zones(), bare)
    )
    assert plain != as_features == as_geometry


def test_a_car_is_found_by_its_words_and_by_its_full_name(client):
    [volt] = client.get("/api/vehicles", params={"text": "chevrolet volt"}).json()
    assert volt["preset"] == "volt"
    assert post(client, vehicle=volt["name"]).json()["vehicle"] == "volt"


def test_a_pasted_link_is_a_place_and_gets_no_suggestions(client):
    place = client.get("/api/suggest", params={"text": "Tessau"}).json()[0]
    link = f"https://www.google.com/maps?q={place['lat']},{place['lon']}&Tessau={'x' * 900}"
    assert client.get("/api/suggest", params={"text": link}).json() == []
    assert post(client, origin=link).json()["origin"]["lat"] == pytest.approx(
        place["lat"], abs=1e-3
    )


def test_a_suggestion_finds_its_place_by_label_and_by_position(client):
    first, *others = client.get("/api/suggest", params={"text": "linden", "limit": 2}).json()
    assert first["label"].startswith("Linden")
    assert len(others) <= 1
    for place in (first["label"], [first["lat"], first["lon"]]):
        origin = post(client, origin=place).json()["origin"]
        assert (origin["lat"], origin["lon"]) == pytest.approx(
            (first["lat"], first["lon"]), abs=1e-3
        )


def test_every_preset_is_listed(client):
    assert tuple(car["preset"] for car in client.get("/api/vehicles").json()) == preset_names()


def test_the_route_comes_as_gpx_and_as_a_map(client):
    assert (
        ET.fromstring(post(client, "/api/route.gpx").content).findtext("{*}wpt/{*}name") == ORIGIN
    )
    assert '"symbol":"mi"' in post(client, "/api/route.html?units=us").text


@pytest.mark.parametrize(
    ("changes", "error", "status"),
    [
        ({"origin": "Nowhere at all"}, InputError, 400),
        ({"origin": [0.0, 0.0]}, InputError, 400),
        ({"charge": 60.0}, InputError, 400),
        ({"avoid": ["hills"]}, InputError, 400),
        ({"vehicle": "leaf", "charge": 0.11}, NoRouteError, 422),
    ],
)
def test_errors_have_the_librarys_own_messages(client, demo_network, changes, error, status):
    options = TRIP | changes
    with pytest.raises(error) as raised:
        Router(demo_network, options.pop("vehicle", "prius-prime")).route(**options)
    reply = post(client, **changes)
    assert (reply.status_code, reply.json()) == (status, {"detail": str(raised.value)})


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"chrage": 0.5}, "chrage"),
        ({"charge": True}, "charge"),
        ({"origin": [1, 2, 3]}, "origin: a place is"),
        ({"origin": "x" * 301}, "300 characters"),
        ({"objective": "fun"}, "'fuel'"),
        ({"via": ["Tessau"] * (MAX_VIA + 1)}, f"at most {MAX_VIA}"),
        ({"zones": "config/zones.geojson"}, "zones: give the GeoJSON object"),
        ({"zones": {"type": "Polygon"}}, "not valid GeoJSON: each feature needs"),
        ({"zones": {"type": "Point", "coordinates": [1, 2]}}, "polygons only"),
        ({"zones": zones() | {"crs": {"properties": {"name": "EPSG:2056"}}}}, "WGS 84"),
        ({"prices": "config/prices.toml"}, "prices"),
        ({"prices": {"fuel": 2}}, "fuel of prices"),
        ({"via": [{"place": "Tessau", "plug_kw": "fast"}]}, "plug_kw of via"),
        ({"via": [{"place": "Tessau", "plug_kw": 3}]}, "power and its duration"),
        ({"depart": "tomorrow"}, "2027-01-15T07:30"),
    ],
)
def test_a_malformed_trip_names_the_key_at_fault(client, changes, cause):
    reply = post(client, **changes)
    assert reply.status_code == 400
    assert cause in reply.json()["detail"]


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"[]",
        b"{",
        b"\xff\xfe\xfd",
        b"[" * 60_000,
        b'{"origin": [NaN, 1e999], "destination": "Tessau"}',
        b'{"origin": "Klamm", "destination": "Tessau", "charge": NaN}',
        b'{"origin": "\\ud800", "destination": "Tessau"}',
        b'{"\\ud800": 1}',
    ],
    ids=lambda body: repr(body[:24]),
)
def test_a_body_that_is_no_trip_gets_one_sentence(client, body):
    reply = client.post("/api/route", content=body, headers={"Content-Type": "application/json"})
    assert reply.status_code == 400
    assert isinstance(reply.json()["detail"], str)


def test_a_vehicle_file_is_not_read_though_it_exists(client):
    path = preset_file("prius")
    assert path.is_file()
    reply = post(client, vehicle=str(path))
    assert reply.status_code == 400
    assert "no preset" in reply.json()["detail"]
    assert "serve --vehicle" in reply.json()["detail"]


def test_eight_clients_at_once_get_the_answers_that_they_get_alone(client):
    trips = [
        {"vehicle": vehicle, "destination": destination, "charge": charge}
        for vehicle in ("prius-prime", "prius")
        for destination in (DESTINATION, "Wildbad Orsa")
        for charge in (0.2, 0.4, 0.6, 0.8)
    ]

    def answer(trip):
        return post(client, **trip).raise_for_status().content

    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(answer, trips * 2))
    assert together == [answer(trip) for trip in trips] * 2
    assert len(set(together)) == len(trips)


def test_openapi_describes_the_public_routes_alone(client):
    paths = client.get("/openapi.json").json()["paths"]
    assert set(paths) == {
        f"/api/{name}" for name in ("route", "route.gpx", "route.html", "suggest", "vehicles")
    }
    assert set(paths["/api/route"]["post"]["responses"]) == {"200", "4XX"}
    assert client.get("/docs").status_code == 404
