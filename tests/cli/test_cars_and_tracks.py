import json

import pytest
from typer.testing import CliRunner

from hybridroute.cli.app import make_app
from hybridroute.errors import InputError
from hybridroute.physics.vehicles.loading import preset_names
from tests.tracks import drive, gpx_text


def run(*arguments):
    result = CliRunner().invoke(make_app(), list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_vehicles_lists_every_preset():
    assert [line.split()[0] for line in run("vehicles").splitlines()[1:]] == list(preset_names())


def test_vehicles_shows_a_users_name_as_text(tmp_path):
    (tmp_path / "car.toml").write_text('base = "leaf"\nname = "[bold]mine[/]"')
    assert "[bold]mine[/]" in run("vehicles", tmp_path / "car.toml")


@pytest.mark.parametrize("name", ["prius", "leaf", "camry"])
def test_vehicles_plots_the_curves_of_any_kind_of_car(tmp_path, name):
    run("vehicles", name, "--plot", tmp_path / "curves.svg")
    assert "100 km/h" in (tmp_path / "curves.svg").read_text(encoding="utf-8")


def test_cycle_prints_null_for_what_does_not_apply(tmp_path):
    (tmp_path / "trace.csv").write_text("time_s,speed_mps\n0,25\n100,25\n")
    document = json.loads(run("cycle", tmp_path / "trace.csv", "--vehicle", "prius", "--json"))
    assert 2.5 < document["fuel_l_per_100km"] < 4
    assert document["wall_kwh_per_100km"] is None


def test_plan_gives_a_route_document_and_a_track_that_it_reads_again(tmp_path):
    recorded, written, page = (tmp_path / name for name in ("in.gpx", "out.gpx", "map.html"))
    recorded.write_text(gpx_text(drive(noise_m=2)))
    first = json.loads(
        run("plan", recorded, "--charge", "10", "--json", "--gpx", written, "--map", page)
    )
    again = json.loads(run("plan", written, "--charge", "10", "--json", "--speed", "72"))
    assert first["plan"]["fuel_l"] >= first["fuel_l"] > 0
    assert again["fuel_l"] == pytest.approx(first["fuel_l"], rel=0.05)
    assert "Start of in.gpx" in page.read_text(encoding="utf-8")


def test_plan_lists_tracks_that_lie_apart_and_takes_the_one_that_is_picked(tmp_path):
    path = tmp_path / "log.gpx"
    path.write_text(gpx_text(drive(), drive(lon=12).take(slice(251))))
    with pytest.raises(InputError, match=r"--track N.*\n +1  10.0 km in 8 min.*\n +2  5.0 km"):
        run("plan", path)
    document = json.loads(run("plan", path, "--track", 2, "--json"))
    assert document["distance_m"] == pytest.approx(5000, rel=0.01)


def test_plan_never_writes_over_its_track(tmp_path):
    with pytest.raises(InputError, match="named twice"):
        run("plan", tmp_path / "in.gpx", "--gpx", tmp_path / "in.gpx")
