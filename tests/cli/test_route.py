"""`route`, `range` and `demo`, through the command's own entry point."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hybridroute as hr
from hybridroute.cli.plugs import parse_plugs
from hybridroute.demo.region import DESTINATION, ORIGIN
from tests.maps import Map

CONFIG = Path(__file__).parents[2] / "config"


@pytest.fixture
def route(run, network_file):
    return lambda *words: run("route", ORIGIN, DESTINATION, "--network", network_file, *words)


def test_the_demo_says_that_it_is_invented_and_draws_a_map(run):
    result = run("demo")
    assert result.status == 0
    assert "invented" in result.err
    assert "Against the usual drive" in result.out
    assert Path("maps/demo.html").stat().st_size > 100_000


def test_json_is_the_route_document_alone_and_writes_no_map(route, demo_network):
    result = route("--charge", "60%", "--json")
    assert (
        json.loads(result.out)
        == hr.Router(demo_network).route(ORIGIN, DESTINATION, charge=0.6).to_dict()
    )
    assert not Path("maps").exists()


def test_a_map_goes_under_maps_unless_told_otherwise(route):
    assert route("--no-map").status == 0
    assert not Path("maps").exists()
    shown = route().out
    (page,) = Path("maps").iterdir()
    assert str(page) in shown


def test_every_file_that_is_asked_for_is_written(route):
    files = {"--map": "a.html", "--geojson": "a.geojson", "--gpx": "a.gpx", "--problem": "a.json"}
    result = route("--json", "--charge", "20", "--max-delay", "none", *sum(files.items(), ()))
    assert sorted(path.name for path in Path().iterdir()) == sorted(files.values())
    assert hr.solve("a.json").fuel == pytest.approx(json.loads(result.out)["fuel_l"], abs=1e-3)


def test_a_track_is_written_as_an_instance_too(route, run):
    route("--gpx", "a.gpx", "--no-map")
    planned = json.loads(
        run("plan", "a.gpx", "--charge", "20", "--json", "--problem", "a.json").out
    )
    assert hr.solve("a.json").fuel == pytest.approx(planned["fuel_l"], abs=1e-3)


def test_a_whole_day_reaches_the_router(route, demo_network):
    result = route(
        *("--round-trip", "--via", "Tessau", "--plug", "2:3.7kW,1h@0.2", "--objective", "cost"),
        *("--prices", CONFIG / "prices.toml", "--fuel-price", "2.5", "--avoid", "tolls,ferries"),
        *("--zones", CONFIG / "zones.geojson", "--temperature", "-5", "--load", "200", "--json"),
    )
    router = hr.Router(
        demo_network, prices=hr.Prices(fuel_per_l=2.5), temperature_c=-5, load_kg=200
    )
    expected = router.route(
        ORIGIN,
        hr.Stop(DESTINATION, plug_kwh=3.7, price_per_kwh=0.2),
        via=["Tessau"],
        round_trip=True,
        objective="cost",
        avoid=["tolls", "ferries"],
        zones=CONFIG / "zones.geojson",
    )
    assert json.loads(result.out) == expected.to_dict()
    assert expected.via[1].plugged_kwh > 0


def test_us_units_are_for_the_text(route):
    shown = route("--units", "us", "--no-map", "--charge", "0").out
    assert " mi " in shown
    assert "mpg" in shown
    assert " km" not in shown


def test_a_southern_place_works_as_typed(run):
    cape = Map(origin=(-33.9, 18.4), A=(0, 0), B=(900, 0)).way("AB")
    cape.build().save("cape.hrn")
    result = run("route", "-33.9,18.4", "-33.9,18.405", "--network", "cape.hrn", "--json")
    assert json.loads(result.out)["distance_m"] == pytest.approx(461, abs=2)


def test_range_prints_and_draws_both_reaches(run, network_file):
    result = run(
        "range", ORIGIN, "--network", network_file, "--charge", "30", "--json", "--map", "r.html"
    )
    reach = json.loads(result.out)
    assert 0 < reach["round_trip_m"] < reach["one_way_m"]
    assert Path("r.html").exists()


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (["--charge", "0.6"], 2, "ambiguous"),
        (["--charge", "1.0"], 2, "ambiguous"),
        (["--charge", "120"], 2, "from 0 to 100"),
        (["--max-delay", "soon"], 2, "percentage"),
        (["--plug", "5kWh"], 2, "needs a stop"),
        (["--via", "Tessau", "--plug", "5"], 2, "Cannot read --plug"),
        (["--gpx", "absent/a.gpx"], 2, "does not exist"),
        (["--gpx", "a", "--geojson", "a"], 2, "named twice"),
        (["--vehicle", "pruis"], 2, "prius"),
        (["--vehicle", "leaf", "--charge", "5"], 3, "start with a charge of"),
    ],
)
def test_a_failure_is_one_message_and_leaves_no_file(route, words, status, cause):
    result = route(*words)
    assert (result.status, result.out) == (status, "")
    assert result.err.count("Error:") == 1
    assert cause in result.err
    assert not list(Path().iterdir())


def test_the_network_is_never_written_over(route, network_file):
    assert route("--map", network_file).status == 2


def test_the_version_is_shown(run):
    assert run("--version").out == f"hybridroute {hr.__version__}\n"


@given(st.text("0123456789.,:@% kKwWhmin-²", max_size=14))
def test_any_text_is_a_plug_or_is_refused(text):
    try:
        (plug,) = parse_plugs([text], 1)
    except hr.InputError:
        return
    assert hr.Stop("here", **plug) != hr.Stop("here")


@pytest.mark.parametrize(
    "slip",
    [
        "--temperature=-400",
        "--load=-5",
        "--max-speed=0",
        "--avoid=bridges",
        "--zones=absent.geojson",
        "--max-changes=-1",
        "--min-cruise=-1",
        "--min-gain=-1",
        "--depart=soon",
        "--vehicle=prius --via=47.1,9.52 --plug=5kWh",
    ],
)
def test_a_bad_option_is_refused_before_any_download(run, slip):
    assert run("route", "47.1,9.5", "47.1,9.51", "--online", *slip.split()).status == 2
