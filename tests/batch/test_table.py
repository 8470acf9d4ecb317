from collections import namedtuple
from datetime import datetime

import openpyxl
import pyarrow
import pyarrow.parquet
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybridroute import InputError, load_vehicle
from hybridroute.batch.reading.header import Naming
from hybridroute.batch.reading.table import Table

Read = namedtuple("Read", "origin destination arrive depart vehicle charge")

CLEAN = """\
from,to_lat,to_lon,vehicle,charge
"Schulstraße 2, Mühlfurt",46.5,-29.75,prius,62.5
Tessau,46.25,-29.5,,
"""
TRIPS = [
    Read("Schulstraße 2, Mühlfurt", (46.5, -29.75), None, None, load_vehicle("prius"), 0.625),
    Read("Tessau", (46.25, -29.5), None, None, None, None),
]
BODY = CLEAN.partition("\n")[2]
SEMICOLONS = """\
from;to_lat;to_lon;vehicle;charge
Schulstraße 2, Mühlfurt;46,5;-29,75;prius;62,5 %
Tessau;46,25;-29,5;;
"""


def read(columns, row):
    try:
        return Read(*columns.trip(row), columns.vehicle(row), columns.charge(row))
    except InputError as error:
        return str(error)


def trips_in(path, content=None, tell=lambda _: None, **options):
    if content is not None:
        path = path / "trips.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    table = Table(path, tell=tell, **options)
    trips = [read(table.columns, row) for row in table.rows()]
    assert len(trips) == table.row_count
    return trips


def save_workbook(path, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


SAVED_FORMS = {
    "clean": CLEAN,
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "windows": SEMICOLONS.replace("\n", "\r\n").encode("cp1252"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "tabs": SEMICOLONS.replace(";", "\t"),
    "separator line": "sep=;\n" + SEMICOLONS,
    "title": 'Trips, "May\n,,,,\n\n' + CLEAN,
    "loose header": " FROM ,To Lat,to-Longitude,Vehicle,Charge (%)\n" + BODY,
    "empty rows and comments": CLEAN.replace("\n", "\n\n , ,,,\n# a remark\n"),
    "origin": "Origin,Destination lat,Destination lon,Vehicle,Charge\n" + BODY,
    "start": "Start address,lat_end,lng_end,Vehicle,Charge\n" + BODY,
    "a title that could be a header": "Start,1 May,End,31 May\n" + CLEAN,
    "exponents": CLEAN.replace("62.5", "6.25E+01").replace("-29.75", "-2.975e1"),
    "padding": SEMICOLONS.replace(";", " ; "),
    "delimiter after each row": CLEAN.replace("62.5", "62.5,").replace(",,\n", ",,,\n"),
    "short last row": CLEAN.removesuffix(",,\n"),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_a_table_as_people_save_it_gives_the_same_trips(tmp_path, form):
    assert trips_in(tmp_path, SAVED_FORMS[form]) == TRIPS


@pytest.mark.parametrize(("name", "page"), [("Łódź", "cp1250"), ("Тверь", "cp1251")])
def test_a_code_page_is_told_by_the_map_s_names_or_by_the_user_and_never_guessed(
    tmp_path, name, page
):
    content, notices = f"from,to\n{name},B\n".encode(page), []
    assert trips_in(tmp_path, content, notices.append, place_names=name.encode())[0].origin == name
    assert page in notices[0]
    assert trips_in(tmp_path, content, encoding=page)[0].origin == name
    with pytest.raises(InputError, match="--encoding"):
        trips_in(tmp_path, content)


def test_a_workbook_gives_its_percent_cells_and_skips_sheets_without_trips(tmp_path):
    rows = [["May"], [], ["From", "To lat", "To lon", "Vehicle", "Charge"]]
    rows += [[TRIPS[0].origin, 46.5, -29.75, "prius", 0.625], [], ["Tessau", "46,25", -29.5]]
    book = save_workbook(tmp_path / "trips.xlsx", [["notes"]], rows)
    book.worksheets[-1]["E4"].number_format = "0.0%"
    book.save(tmp_path / "trips.xlsx")
    assert trips_in(tmp_path / "trips.xlsx") == TRIPS


def test_a_formula_with_no_saved_result_is_not_taken_for_an_empty_cell(tmp_path):
    save_workbook(tmp_path / "trips.xlsx", [["from", "to", "charge"], ["A", "B", "=30+30"]])
    assert "=30+30" in trips_in(tmp_path / "trips.xlsx")[0]


def test_parquet_gives_the_same_trips(tmp_path):
    columns = {"from": [trip.origin for trip in TRIPS], "to_lat": [46.5, 46.25]}
    columns |= {"to_lon": [-29.75, -29.5], "vehicle": ["prius", None]}
    columns |= {"charge": [62.5, float("nan")]}
    pyarrow.parquet.write_table(pyarrow.table(columns), tmp_path / "trips.parquet")
    assert trips_in(tmp_path / "trips.parquet") == TRIPS


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Hauptstrasse 1, Tessau,46,-29,,", "more cells than the header"),
        ('"Tessau,46,-29,,', "never closed"),
        (",46,-29,,", "where the trip is from"),
        ("Tessau,46,,,", "to_lat and to_lon must be degrees"),
        ("Tessau,46.512.345,-29,,", "must be degrees"),
        ("Tessau,46,-29,pruis,", "prius"),
        ("Tessau,46,-29,,0.6", "ambiguous"),
        ("Tessau,46,-29,,6.0E-01", "ambiguous"),
        ("Tessau,46,-29,,160", "from 0 to 100"),
    ],
)
def test_a_bad_row_names_its_cause_and_spoils_no_other(tmp_path, row, cause):
    header, _, rows = CLEAN.partition("\n")
    bad, *good = trips_in(tmp_path, f"{header}\n{row}\n{rows}")
    assert cause in bad
    assert good == TRIPS


def test_an_origin_s_text_counts_where_its_degrees_are_empty(tmp_path):
    trips = trips_in(tmp_path, "Origin,Origin lat,Origin lon,End\nA,,,B\nA,46,-29,B\n")
    assert [trip.origin for trip in trips] == ["A", (46, -29)]


def test_a_charge_of_one_is_ambiguous_only_beside_fractions(tmp_path):
    assert trips_in(tmp_path, "from,to,charge\nA,B,1\nA,B,60\n")[0].charge == 0.01
    assert "ambiguous" in trips_in(tmp_path, "from,to,charge\nA,B,1\nA,B,0.6\n")[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"here,there\nA,B\n", "header with the columns from and to.*--column"),
        (b"from,to,From\n", "mean the same"),
        (b"PK\3\4 cut short", "not a whole xlsx"),
        (b"PAR1 cut short", "not a whole Parquet"),
        (b"\xd0\xcf\x11\xe0", "old or locked Excel"),
        (b"\xef\xbb\xbffrom,to\nA,B\nM\xfchle,B\n", "line 3 is not utf-8"),
        ("from,to\nMühle,B\n".encode() + b"M\xfchle,B\n", "mixes UTF-8"),
        pytest.param(b"from,to\n" + b"x" * 200_000, "line 2 has over", id="long line"),
        pytest.param(b"from,to" + b",x" * 1000, "over 1,000 columns", id="many columns"),
    ],
)
def test_an_unusable_table_is_refused_with_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        trips_in(tmp_path, content)


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("from,to,Origin,Destination", []),
        ("Origin,Destination,Start,End", []),
        ("Start address,End address,Start,End", []),
        ("From address,To address,Departure,Arrival", []),
        ("from,to,origin.lat,origin.lon", []),
        ("from,to,depart,plug_kwh", []),
        ("Depot,Kunde Nr.,from,to", ["from=depot", "destination=Kunde Nr."]),
        ("to,from,x,y", ["from=to", "to=from"]),
        ("from,End,vehicle,charge", ["vehicle=", "charge="]),
    ],
)
def test_the_surest_columns_count_and_the_others_are_only_copied(tmp_path, header, options):
    trips = trips_in(tmp_path, f"{header}\nA,B,07:30,08:15\n", naming=Naming.parse(options))
    assert trips == [Read("A", "B", None, None, None, None)]


@pytest.mark.parametrize(
    ("options", "chain", "cause"),
    [
        (["SoC"], None, "NAME=HEADER"),
        (["SoC=charge"], None, "NAME is one of"),
        (["charge=SoCs"], None, "Did you mean 'SoC'"),
        (["charge=SoC", "charge=x"], None, "two columns"),
        (["charge=x"], None, "2 columns"),
        (["from=Depot"], None, "names 'Depot'"),
        (["plug_kwh=SoC"], None, "needs --chain"),
        ([], "tour", "no column 'tour' for --chain"),
    ],
)
def test_a_column_that_cannot_be_named_so_is_refused(tmp_path, options, chain, cause):
    with pytest.raises(InputError, match=cause):
        trips_in(tmp_path, "from,to,SoC,x,x\n", naming=Naming.parse(options, chain))


def test_an_unused_column_that_looks_useful_gets_the_option_to_type(table):
    path = table("Start,End,Car,Battery %,Typ,Cargo,Car ID\nA,B,,,Camry,,\n")

    def options(*given):
        _, *notices = Table(path, naming=Naming.parse(given), tell=print).notices()
        return [notice.partition("add --column ")[2] for notice in notices]

    assert options() == ["vehicle=Car", '"charge=Battery %"', "vehicle=Typ"]
    assert options("vehicle=Car", "charge=Battery %") == []


def test_a_known_column_that_cannot_count_says_why(table):
    _, plug, depart = Table(table("from,to,plug_kwh,depart\nA,B,3,46419.3\n"), tell=print).notices()
    assert "only with --chain" in plug
    assert "a date with a time" in depart


@pytest.mark.parametrize(
    "cells",
    [
        ["2027-02-01T19:30"],
        ["2027/2/1 19:30:00"],
        ["01.02.2027 19:30"],
        ["1 Feb 2027, 7:30 pm"],
        ["01/02/2027 19:30", "13/02/2027 08:00"],
        ["2/1/27 7:30 PM", "2/13/27 8:00 AM"],
    ],
)
def test_a_departure_is_read_as_spreadsheets_write_it(tmp_path, cells):
    trips = trips_in(tmp_path, "from;to;depart\n" + "".join(f"A;B;{cell}\n" for cell in cells))
    assert trips[0].depart == datetime(2027, 2, 1, 19, 30)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["01/02/2027 19:30"], "ambiguous"),
        (["01/02/2027 19:30", "13/02/2027 08:00", "02/13/2027 08:00"], "ambiguous"),
        (["2027-02-01", "2027-02-01 08:00"], "a date and a time"),
        (["07:30", "2027-02-01 08:00"], "a date and a time"),
        (["31.02.2027 08:00"], "a date and a time"),
        (["2027/13/02 08:00"], "a date and a time"),
    ],
)
def test_a_departure_is_never_guessed(tmp_path, cells, cause):
    trips = trips_in(tmp_path, "from;to;depart\n" + "".join(f"A;B;{cell}\n" for cell in cells))
    assert cause in trips[0]


def test_a_workbook_s_midnight_is_a_time_only_among_other_times(tmp_path):
    path, moments = tmp_path / "trips.xlsx", [datetime(2027, 2, 1), datetime(2027, 2, 1, 7, 30)]
    rows = [["from", "to", "depart"], *(["A", "B", moment] for moment in moments)]
    save_workbook(path, rows)
    assert [trip.depart for trip in trips_in(path)] == moments
    save_workbook(path, rows[:2])
    assert trips_in(path)[0].depart is None


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("hybridroute._extras.find_spec", lambda _: None)
    with pytest.raises(InputError, match=r"extra `tables`"):
        trips_in(tmp_path, b"PAR1")


PIECES = [b",", b";", b'"', b"\n", b"\r", b"46.5", b"A", b"\xfc", b"\0", b"%", b" "]


@given(body=st.lists(st.sampled_from(PIECES) | st.binary(max_size=3), max_size=30).map(b"".join))
def test_any_bytes_give_trips_or_a_refusal(tmp_path, body):
    try:
        trips = trips_in(tmp_path, b"from,to_lat,to_lon,vehicle,charge\n" + body)
    except InputError as error:
        trips = [str(error)]
    assert all(trip and isinstance(trip, Read | str) for trip in trips)
