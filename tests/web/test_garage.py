import httpx
import pytest

from hybridroute.errors import InputError
from hybridroute.router import Router
from hybridroute.web.garage import Garage
from tests.web.conftest import TRIP


def test_an_own_car_is_listed_first_and_answers_to_both_names(
    server_with_car, demo_network, own_car
):
    route = Router(demo_network, own_car).route(**TRIP)
    with httpx.Client(base_url=server_with_car, timeout=120, trust_env=False) as client:
        first = client.get("/api/vehicles").json()[0]
        assert first == {"preset": "blue-one", "name": "Family van", "kind": "hev"}
        for name in ("blue-one", "family VAN"):
            assert (
                client.post("/api/route", json=TRIP | {"vehicle": name}).json() == route.to_dict()
            )
        assert client.post("/api/route", json=TRIP).json()["vehicle"] == "prius-prime"
        assert client.post("/api/route", json=TRIP | {"vehicle": str(own_car)}).status_code == 400
        ends = ";".join(f"{end.lon},{end.lat}" for end in (route.origin, route.destination))
        [as_osrm] = client.get(f"/route/v1/blue-one/{ends}").json()["routes"]
        assert as_osrm["fuel_l"] == pytest.approx(route.fuel_l, rel=0.01)


def test_a_preset_keeps_its_name(tmp_path):
    path = tmp_path / "volt.toml"
    path.write_text('kind = "hev"\nbody = "van"\n')
    with pytest.raises(InputError, match="is taken"):
        Garage([str(path)])
    path.write_text('name = "Mine"\nkind = "hev"\nbody = "van"\n')
    garage = Garage([str(path)])
    assert (garage.car("volt").kind, garage.car("mine").kind) == ("phev", "hev")


def test_a_preset_can_be_put_first():
    listed = [car.preset for car in Garage(["Volt"]).entries()]
    assert (listed[0], listed.count("volt")) == ("volt", 1)
