import datetime
import functools
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import geopandas
import openpyxl
import psutil
import pyarrow
import pyarrow.parquet
import pytest

from hybridroute import InputError, Router
from hybridroute.batch.fleet import Fleet
from hybridroute.batch.results import RESULT_COLUMNS
from tests.batch.conftest import read_rows, stop_after
from tests.processes import COMMAND

EXAMPLE = Path(__file__).resolve().parents[2] / "config" / "trips.csv"


def test_the_example_table_routes_and_its_figures_are_those_of_the_route_document(
    run, demo_network, tmp_path
):
    totals = run(EXAMPLE, tmp_path / "out.csv")
    rows = read_rows(tmp_path / "out.csv")
    assert [row["status"] for row in rows] == ["ok"] * len(read_rows(EXAMPLE))
    driven_l = sum(float(row["driven.fuel_l"]) for row in rows)
    assert totals.whole.sums["driven.fuel_l"] == pytest.approx(driven_l)
    route = Router(demo_network).route(rows[0]["from"], rows[0]["to"], charge=0.6)
    document = route.to_dict()
    assert float(rows[0]["driven.fuel_l"]) == route.plan.fuel_l
    assert rows[0]["cruise_kmh"] == ""
    for name, kind in RESULT_COLUMNS.items():
        if kind is float and not name.startswith(("driven.", "cruise")):
            assert float(rows[0][name]) == functools.reduce(dict.get, name.split("."), document)


def test_a_row_s_departure_and_the_options_for_easing_off_reach_the_router(
    run, table, tmp_path, monkeypatch
):
    asked, route = {}, Router.route

    def spy(router, origin, destination, **wishes):
        asked[origin] = wishes
        return route(router, origin, destination, **wishes)

    monkeypatch.setattr(Router, "route", spy)
    trips = table("from,to,depart\nEllenbruck,Wildbad Orsa,2027-01-15 07:30\nKlamm,Tessau,\n")
    noon = datetime.datetime(2027, 6, 1, 12)
    easing = {"ease_off": True, "min_cruise_kmh": 70, "min_gain_ml": 2}
    run(trips, tmp_path / "out.csv", settings={"depart": noon, **easing})
    assert asked["Ellenbruck"]["depart"] == datetime.datetime(2027, 1, 15, 7, 30)
    assert asked["Klamm"].items() >= {"depart": noon, **easing}.items()
    assert float(read_rows(tmp_path / "out.csv")[0]["cruise_kmh"]) >= 70


def test_a_bad_option_is_refused_before_the_table_is_read(run, tmp_path):
    with pytest.raises(InputError, match="least gain"):
        run(tmp_path / "missing.csv", tmp_path / "out.csv", settings={"min_gain_ml": -1})


def test_the_electric_distance_is_what_charge_from_a_plug_drove(run, table, tmp_path):
    starts = ["prius,50", "leaf,90", "prius-prime,0", "prius-prime,25", "prius-prime,50"]
    trips = table(
        "vehicle,charge,from,to\n" + "".join(f"{s},Ellenbruck,Wildbad Orsa\n" for s in starts)
    )
    run(trips, tmp_path / "out.csv")
    hybrid, battery_car, empty, quarter, half = (
        float(row["driven.electric_m"]) / float(row["distance_m"])
        for row in read_rows(tmp_path / "out.csv")
    )
    assert (hybrid, battery_car, empty) == (0, 1, 0)
    assert 0 < half < 1
    assert half == pytest.approx(2 * quarter, rel=0.1)


def test_each_row_gives_one_row_in_order_whatever_goes_wrong(run, table, tmp_path):
    trips = table(
        "id,from,to,vehicle,charge,Status\n"
        "007,Tessau,Tessau,,,new\n2,Marktgasse,Tessau,,,\n3,Ellenbruck,Falkenjoch,leaf,11,\n"
        "4,Tessau,Erlenmoos,,,old\n"
    )
    totals = run(trips, tmp_path / "out.csv", settings={"charge": 0.3})
    rows = read_rows(tmp_path / "out.csv")
    assert [(row["id"], row["input_Status"], row["status"]) for row in rows] == [
        ("007", "new", "ok"),
        ("2", "", "error"),
        ("3", "", "error"),
        ("4", "old", "ok"),
    ]
    assert "; Marktgasse, " in rows[1]["error"]
    assert (rows[2]["fuel_l"], float(rows[3]["charge_start"])) == ("", 0.3)
    assert (totals.rows, totals.whole.failed) == (4, 2)


def test_a_fault_in_one_trip_does_not_end_the_run(run, table, tmp_path, monkeypatch):
    monkeypatch.setattr(Router, "route", lambda *_, **__: 1 / 0)
    assert run(table("from,to\nA,B\nC,D\n"), tmp_path / "out.csv").whole.failed == 2
    assert "ZeroDivisionError" in read_rows(tmp_path / "out.csv")[1]["error"]


def test_formulas_stay_text_and_numbers_stay_numbers(run, table, tmp_path):
    notes = ["=1+1", "+SUM(A1)", "-2+3", "@A1", "\t=1", "-29.5", "a=b"]
    trips = table("from,to,=note\n" + "".join(f"Tessau,Tessau,{note}\n" for note in notes))
    run(trips, tmp_path / "out.csv")
    written = [row["'=note"] for row in read_rows(tmp_path / "out.csv")]
    assert written == [f"'{note}" for note in notes[:5]] + notes[5:]


def test_a_workbook_of_results_keeps_each_cell_s_type_and_runs_no_text(run, tmp_path):
    own = ["007", "=1+1", "#N/A", "1E5", 12.5, datetime.datetime(2027, 1, 2, 7, 30), True, 0.6]
    book = openpyxl.Workbook()
    book.active.append([*"abcdefg", "charge", "from", "to"])
    book.active.append([*own, "Tessau", "Klamm"])
    book.active["B2"].data_type = book.active["C2"].data_type = "s"
    book.active["H2"].number_format = "0%"
    book.save(tmp_path / "trips.xlsx")
    run(tmp_path / "trips.xlsx", tmp_path / "out.xlsx")
    header, row = openpyxl.load_workbook(tmp_path / "out.xlsx").active.rows
    assert [cell.value for cell in row[: len(own)]] == own
    assert "".join(cell.data_type for cell in row[: len(own)]) == "ssssndbn"
    assert {name.value: cell.value for name, cell in zip(header, row, strict=True)}[
        "charge_start"
    ] == 0.6

    run(tmp_path / "out.xlsx", tmp_path / "again.parquet")
    again = pyarrow.parquet.read_table(tmp_path / "again.parquet").to_pylist()[0]
    assert (again["e"], again["charge"], again["charge_start"]) == ("12.5", "60%", 0.6)


def test_a_workbook_takes_control_characters_but_not_too_many_rows(
    run, table, tmp_path, monkeypatch
):
    trips = table('from,to,note\nA,B,"a\x07b\nc"\n')
    run(trips, tmp_path / "out.xlsx")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").active["C2"].value == "a b\nc"
    monkeypatch.setattr("hybridroute.batch.writers.MAX_ROWS", 1)
    with pytest.raises(InputError, match="cannot hold"):
        run(trips, tmp_path / "out.xlsx")


def test_parquet_keeps_its_column_types(run, tmp_path):
    own = {"id": [7, 8], "from": ["Tessau", None], "to": ["Erlenmoos", "Klamm"]}
    own = pyarrow.table(own | {"day": [datetime.date(2024, 5, 1), None]})
    pyarrow.parquet.write_table(own, tmp_path / "trips.parquet")
    run(tmp_path / "trips.parquet", tmp_path / "out.parquet")
    results = pyarrow.parquet.read_table(tmp_path / "out.parquet")
    assert results.select(own.column_names).equals(own)
    assert results["distance_m"].is_null().to_pylist() == [False, True]


def test_a_geopackage_has_each_route_s_line(run, table, tmp_path, monkeypatch):
    monkeypatch.setattr("hybridroute.batch.writers._BLOCK_ROWS", 2)
    trips = table("fid,from,to\na,Nowhere,Tessau\na,Tessau,Tessau\nb,Tessau,Sonnegg\n")
    run(trips, tmp_path / "out.gpkg")
    frame = geopandas.read_file(tmp_path / "out.gpkg")
    assert list(frame["input_fid"]) == ["a", "a", "b"]
    assert list(frame.geometry.isna()) == [True, False, False]
    lengths_m = frame.to_crs("EPSG:32626").length
    assert list(lengths_m[1:]) == pytest.approx(list(frame["distance_m"][1:]), rel=0.01)


@pytest.mark.parametrize("suffix", [".csv", ".parquet", ".gpkg"])
def test_a_table_with_no_rows_gives_a_file_with_columns(run, table, tmp_path, suffix):
    assert run(table("from,to\n"), tmp_path / f"out{suffix}").rows == 0
    assert b"baselines.usual.fuel_l" in (tmp_path / f"out{suffix}").read_bytes()


@pytest.mark.parametrize(
    ("output", "cause"),
    [("trips.csv", "is an input"), ("out.ods", "must end in"), ("no/out.csv", "does not exist")],
)
def test_a_bad_output_is_refused_and_nothing_is_written(run, table, tmp_path, output, cause):
    trips = table("from,to\nTessau,Klamm\n")
    with pytest.raises(InputError, match=cause):
        run(trips, tmp_path / output)
    assert list(tmp_path.iterdir()) == [trips]
    assert trips.read_text() == "from,to\nTessau,Klamm\n"


def test_an_interrupted_run_keeps_the_old_output_and_routes_no_row_twice(
    run, fleet, tmp_path, monkeypatch
):
    (trips, expected), output, routed = fleet, tmp_path / "out.csv", []
    route = Fleet.route
    monkeypatch.setattr(Fleet, "route", lambda self, rows: routed.extend(rows) or route(self, rows))
    output.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        run(trips, output, progress=stop_after(100))
    assert output.read_text() == "old"
    run(trips, output)
    assert (output.read_bytes(), len(routed)) == (expected, 400)
    assert list(tmp_path.iterdir()) == [output]


def test_results_under_other_options_are_neither_reused_nor_lost(run, fleet, tmp_path):
    notices = []
    for max_delay in (0.1, 0.2, 0.1):
        with pytest.raises(KeyboardInterrupt):
            run(
                fleet[0],
                tmp_path / "out.csv",
                settings={"max_delay": max_delay},
                progress=stop_after(25),
                tell=notices.append,
            )
    assert "Starting afresh" in notices[2]
    assert notices[-1] == "Resuming after 25 trips."


def test_an_older_version_s_unfinished_run_is_not_mixed_in(run, table, tmp_path):
    with closing(sqlite3.connect(tmp_path / "out.csv.partial")) as database:
        database.execute("CREATE TABLE chunks (job, done, results, PRIMARY KEY (job, done))")
    notices = []
    totals = run(table("from,to\nTessau,Klamm\n"), tmp_path / "out.csv", tell=notices.append)
    assert "older hybridroute" in notices[-1]
    assert totals.whole.routed == 1


def test_a_table_that_changes_during_the_run_is_not_paired_with_its_old_results(
    run, table, tmp_path
):
    def progress(done, _):
        if done:
            table("from,to\nKlamm,Sonnegg\n")

    with pytest.raises(InputError, match="changed while"):
        run(table("from,to\nTessau,Klamm\n"), tmp_path / "out.csv", progress=progress)


def test_a_second_run_to_the_same_output_is_refused(run, table, tmp_path):
    trips, refusals = table("from,to\nTessau,Klamm\n"), []

    def progress(done, _):
        if done:
            with pytest.raises(InputError) as caught:
                run(trips, tmp_path / "out.csv")
            refusals.append(str(caught.value))

    run(trips, tmp_path / "out.csv", progress=progress)
    assert "Another run" in refusals[0]


def test_a_killed_command_leaves_no_workers_and_resumes_to_the_same_file(
    network_file, fleet, tmp_path
):
    shutil.copy(fleet[0], tmp_path)
    command = [*COMMAND, "batch", "trips.csv", "-o", "out.csv"]
    command += ["--network", network_file, "--workers", "2"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as first:
        next(line for line in first.stderr if " of 400 trips" in line)
        workers = psutil.Process(first.pid).children()
        first.kill()
        first.stderr.read()  # ends only once the workers, which share it, have ended too
    assert len(workers) >= 2
    assert not (tmp_path / "out.csv").exists()

    second = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "Resuming after" in second.stderr
    assert "routed" in second.stdout
    assert (tmp_path / "out.csv").read_bytes() == fleet[1]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.csv", "trips.csv"]
