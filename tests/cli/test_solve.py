import json
import sys
from pathlib import Path

import pytest

import hybridroute as hr
from tests.solver import naive
from tests.solver.cases import FIGURE_1B, instance

EXAMPLE = Path(__file__).parents[2] / "config" / "instance.json"


@pytest.fixture
def solve(run):
    """A function from an instance and options to the command's status, output and errors."""

    def solve(case, *options):
        Path("instance.json").write_text(json.dumps(case))
        result = run("solve", "instance.json", *options)
        return result.status, result.out, result.err

    return solve


def test_the_shipped_example_is_solved_to_its_optimum(solve):
    case = json.loads(EXAMPLE.read_text())
    status, output, _ = solve(case, "--json")
    assert status == 0
    assert naive.replay(case, json.loads(output)["path"]) == pytest.approx(naive.optimum(case))


def test_the_text_gives_the_fuel_and_the_conditions(solve):
    _, output, _ = solve(FIGURE_1B, "--method", "expanded", "--levels", "50")
    assert output.startswith("Fuel 8.8,")
    assert "Condition II: fails: the cycle of edge 2" in output


def test_a_lost_guarantee_is_a_warning_beside_clean_json(solve):
    _, output, errors = solve(FIGURE_1B, "--method", "fptas", "--epsilon", "0.02", "--json")
    assert json.loads(output)["warnings"][0] in errors


def test_node_names_stay_text(solve):
    name = "[red]\x1b[2J"
    _, output, _ = solve(instance(("s", name, [1], [0]), (name, "t", [1], [0])))
    assert repr(name) in output
    assert "\x1b" not in output


def test_the_front_comes_as_data_and_as_a_plot(solve, tmp_path):
    case = json.loads(json.dumps(FIGURE_1B).replace('"v"', '"$v^$"'))
    _, output, _ = solve(case, "--front", "$v^$", "--budget", "4", "--plot", "v.png", "--json")
    assert [segment["edges"] for segment in json.loads(output)["segments"]] == [[0], [0, 2]]
    assert (tmp_path / "v.png").read_bytes().startswith(b"\x89PNG")


def test_a_plot_without_matplotlib_names_the_extra(solve, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    status, _, errors = solve(FIGURE_1B, "--plot", "v.png")
    assert status == 2
    assert ".[plot]" in errors


@pytest.mark.parametrize(
    ("changes", "options", "status", "message"),
    [
        ({"source": "t", "target": "s"}, [], 3, "infeasible"),
        ({"initial": -1}, [], 2, "initial: "),
        ({}, ["--budget", "3"], 2, "Add --front"),
        ({}, ["--front", "v", "--method", "fptas"], 2, "always exact"),
        ({}, ["--plot", "v.txt"], 2, "must end in"),
        ({}, ["--plot", "missing/v.png"], 2, "does not exist"),
    ],
)
def test_a_failure_is_one_message_and_a_status(solve, tmp_path, changes, options, status, message):
    code, output, errors = solve(FIGURE_1B | changes, *options)
    assert (code, output) == (status, "")
    assert message in errors
    assert [path.name for path in tmp_path.iterdir()] == ["instance.json"]


@pytest.mark.parametrize(("vehicle", "charge"), [("prius", None), ("prius-prime", 0.1)])
def test_a_real_trip_as_an_instance_burns_what_its_route_burns(solve, region, vehicle, charge):
    router = hr.Router(region("andorra"), vehicle)
    route = router.route(
        (42.4646, 1.4912), (42.5766, 1.6676), charge=charge, max_delay=None, min_gain_ml=0
    )
    case = route.to_instance()
    answer = json.loads(solve(case, "--json")[1])
    assert naive.replay(case, answer["path"]) == pytest.approx(route.fuel_l, abs=0.001)
