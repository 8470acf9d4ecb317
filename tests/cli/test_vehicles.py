import csv
import io
import zipfile

import pytest
from typer.testing import CliRunner

from hybridroute import load_vehicle
from hybridroute.cli.app import make_app
from hybridroute.errors import InputError, ServiceError
from tests.stand_in import StandIn

PATH = "/fueleconomy/vehicles.csv.zip"
ROW = dict.fromkeys(
    ["eng_dscr", "tCharger", "sCharger", "range", "rangeA", "combE", "comb08U"], ""
) | {
    **{"id": "1", "year": "2030", "make": "Acme", "model": "Comet", "baseModel": "Comet"},
    **{"atvType": "Hybrid", "fuelType1": "Regular Gasoline", "VClass": "Midsize Cars"},
    **{"drive": "Front-Wheel Drive", "trany": "Automatic", "displ": "1.8", "evMotor": "200V"},
    **{"comb08": "50", "city08": "52", "highway08": "48", "UCity": "72", "UHighway": "68"},
}


def table(*changes):
    text, packed = io.StringIO(), io.BytesIO()
    writer = csv.DictWriter(text, ROW)
    writer.writeheader()
    writer.writerows(ROW | change for change in changes)
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("vehicles.csv", text.getvalue())
    return packed.getvalue()


def vehicles(*arguments):
    result = CliRunner().invoke(make_app(), ["vehicles", *arguments], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return " ".join(result.output.split())


@pytest.fixture
def server(tmp_path, monkeypatch):
    with StandIn(tmp_path) as server:
        for name, value in server.environment().items():
            monkeypatch.setenv(name, value)
        server.files[PATH] = table({}, {"atvType": "", "model": "Comet Cross"}, {"year": "soon"})
        assert "Fetched 2 cars" in vehicles("--fetch")
        yield server


def test_a_fetched_car_is_shown_with_its_estimates_and_their_error(server):
    del server.files[PATH]
    shown = vehicles("acme", "comet", "hybrid")
    for part in ("kg with the driver (estimated)", "Expected error About", "the newest year"):
        assert part in shown


def test_words_that_fit_several_cars_list_them(server):
    assert "2030 Acme Comet hev 2030 2030 Acme Comet Cross ice" in vehicles("acme")


def test_fetching_again_brings_the_new_cars(server):
    server.files[PATH] = table({"year": "2031"})
    vehicles("--fetch")
    assert load_vehicle("acme comet").name == "2031 Acme Comet"


@pytest.mark.parametrize("reply", [b"<html>Down for maintenance</html>", table()])
def test_a_bad_reply_leaves_the_earlier_table(server, reply):
    server.files[PATH] = reply
    with pytest.raises(ServiceError, match="other than its table"):
        vehicles("--fetch")
    assert load_vehicle("acme comet").name == "2030 Acme Comet"


def test_a_damaged_table_says_how_to_mend_it_and_leaves_the_presets(server, tmp_path):
    (tmp_path / "fueleconomy" / "vehicles.csv.zip").write_bytes(b"PK")
    with pytest.raises(InputError, match=r"again with .*--fetch"):
        load_vehicle("acme comet")
    assert load_vehicle("prius").kind == "hev"


def test_a_file_shows_what_was_given_and_what_was_estimated(tmp_path):
    (tmp_path / "car.toml").write_text('kind = "hev"\nbody = "suv"\nengine_kw = 90')
    shown = vehicles(str(tmp_path / "car.toml"))
    assert "90 kW (given)" in shown
    assert "Rolling resistance 0.0081 (estimated)" in shown
