import dataclasses
import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

from hybridroute import InputError, load_vehicle
from hybridroute.cli.app import make_app
from tests.batch.conftest import read_rows

ROOT = Path(__file__).parents[2]


@pytest.fixture
def command(network_file, table, tmp_path):
    """A function from a table's text and options to what is printed, and the rows."""

    def command(text, *options):
        arguments = ["batch", table(text), "--network", network_file, "-o", tmp_path / "out.csv"]
        result = CliRunner().invoke(
            make_app(["batch"]), [*map(str, arguments), *options], catch_exceptions=False
        )
        return result.output, read_rows(tmp_path / "out.csv")

    return command


def line(text, start):
    return re.split(r"  +", re.findall(rf"^{start}  .*", text, re.MULTILINE)[-1])[1:]


def total(rows, column):
    return sum(float(row[column] or 0) for row in rows)


def test_the_totals_are_those_as_driven_and_only_money_and_co2_get_a_percentage(command):
    text, rows = command("from,to\nEllenbruck,Wildbad Orsa\nEllenbruck,Sankt Aurin\n")
    cost, saved = total(rows, "driven.cost"), total(rows, "saving.cost")
    assert line(text, "Cost") == [
        f"{cost:.2f} EUR",
        f"{cost + saved:.2f} EUR",
        f"{saved:.2f} EUR ({100 * saved / (cost + saved):.1f} %)",
    ]
    assert line(text, "Fuel")[2] == f"{total(rows, 'saving.fuel_l'):.2f} L"
    assert "prius-prime for 2 trips with no car given" in text
    assert "a full battery at the start of 2 trips" in text


def test_next_to_nothing_gets_no_percentage(command):
    text, _ = command("from,to,vehicle,charge\nTessau,Tessau,leaf,50\n")
    assert "%" not in text
    assert "Assumed" not in text


def test_a_car_that_fails_a_trip_is_also_compared_on_the_trips_that_all_made(command):
    text, rows = command(
        "tour,from,to,charge\nShort,Ellenbruck,Erlenmoos,30\nShort,Erlenmoos,Nowhere,\n"
        "Long,Ellenbruck,Hospiz Falkenjoch,15\n",
        *("--chain", "tour", "--vehicle", "camry", "--compare", "leaf", "--compare", "Leaf"),
    )
    costs = [f"{float(row['driven.cost'] or 0):.2f} EUR" for row in rows]
    assert [row["vehicle_name"] for row in rows] == ["camry", "leaf"] * 3
    assert line(text, "Short, but for 1 trip") == costs[:2]
    assert line(text, "Long") == [costs[4], "fails 1 trip"]
    own, _, common = text.partition("Trips that all made")
    assert [line(own, car)[:2] for car in ("camry", "leaf")] == [["2", "1"], ["1", "2"]]
    assert [line(common, car)[3::4] for car in ("camry", "leaf")] == [
        [costs[0], "none"],
        [costs[1], "all"],
    ]


def test_the_manual_s_comparison_comes_out_about_as_shown(command):
    page = (ROOT / "docs" / "fleets.md").read_text(encoding="utf-8")
    options = re.search(r"--column charge=SoC --chain .*", page)[0].split()
    text, _ = command((ROOT / "config" / "tours.csv").read_text(encoding="utf-8"), *options)
    shown, printed = (
        re.search(r"(?s)Cost of each chain.*?all\n", each)[0] for each in (page, text)
    )
    figure = re.compile(r"\d+\.\d+")
    assert figure.sub("", printed).split() == figure.sub("", shown).split()
    expected = pytest.approx([*map(float, figure.findall(shown))], rel=0.05)
    assert [*map(float, figure.findall(printed))] == expected


def test_two_different_cars_of_one_name_are_not_compared(command, tmp_path):
    (tmp_path / "car.toml").write_text('name = "leaf"\nkind = "hev"\nbody = "suv"\n')
    with pytest.raises(InputError, match="Rename one"):
        command("from,to\n", "--compare", "leaf", "--compare", str(tmp_path / "car.toml"))


def test_a_place_s_warning_reaches_its_row_and_is_counted(command):
    text, rows = command('from,to\n"Lindenweg 999, Ellenbruck",Erlenmoos\nEllenbruck,Erlenmoos\n')
    assert "999" in rows[0]["warnings"]
    assert line(text, "Warnings") == ["for 1 trip, in the column `warnings`"]


def test_what_was_assumed_of_a_car_is_told_once_and_is_in_its_rows(command, monkeypatch):
    car = dataclasses.replace(load_vehicle("prius"), assumed=("It is the newest.",))
    monkeypatch.setattr("hybridroute.batch.reading.columns.load_vehicle", lambda _: car)
    text, rows = command("from,to,vehicle\nEllenbruck,Erlenmoos,a\nErlenmoos,Ellenbruck,b\n")
    assert text.count("It is the newest.") == 1
    assert all("It is the newest." in row["warnings"] for row in rows)
