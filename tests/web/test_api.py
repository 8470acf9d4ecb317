import xml.etree.ElementTree as ET
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import hybridroute
from hybridroute.demo.region import DESTINATION, ORIGIN
from hybridroute.errors import InputError, NoRouteError
from hybridroute.physics.vehicle import preset_names
from hybridroute.router import Router
from hybridroute.web.schema import MAX_VIA, Route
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
    ],
)
def test_the_answer_is_the_route_document_as_described(client, demo_network, options):
    document = post(client, **options).json()
    assert document == Router(demo_network).route(ORIGIN, DESTINATION, **options).to_dict()
    assert Route.model_validate(document).model_dump(mode="json") == document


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
        ({"zones": "config/zones.geojson"}, "zones"),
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
    path = Path(hybridroute.__file__).parent / "physics" / "presets" / "prius.toml"
    assert path.is_file()
    reply = post(client, vehicle=str(path))
    assert reply.status_code == 400
    assert "no preset" in reply.json()["detail"]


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
