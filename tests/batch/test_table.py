import openpyxl
import pyarrow
import pyarrow.parquet
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybridroute import InputError, load_vehicle
from hybridroute.batch.columns import RowTrip
from hybridroute.batch.table import Table

CLEAN = """\
from,to_lat,to_lon,vehicle,charge
"Schulstraße 2, Mühlfurt",46.5,-29.75,prius,62.5
Tessau,46.25,-29.5,,
"""
TRIPS = [
    RowTrip("Schulstraße 2, Mühlfurt", (46.5, -29.75), load_vehicle("prius"), 0.625, None),
    RowTrip("Tessau", (46.25, -29.5), None, None, None),
]
SEMICOLONS = """\
from;to_lat;to_lon;vehicle;charge
Schulstraße 2, Mühlfurt;46,5;-29,75;prius;62,5 %
Tessau;46,25;-29,5;;
"""


def trips_in(path, content=None, tell=lambda _: None, **options):
    if content is not None:
        path = path / "trips.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    table = Table(path, tell=tell, **options)
    trips = [table.columns.trip(row) for row in table.rows()]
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
    "loose header": " FROM ,To Lat,to-Longitude,Vehicle,Charge (%)\n" + CLEAN.partition("\n")[2],
    "empty rows and comments": CLEAN.replace("\n", "\n\n , ,,,\n# a remark\n"),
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
        ("Tessau,46,-29,,160", "from 0 to 100"),
    ],
)
def test_a_bad_row_names_its_cause_and_spoils_no_other(tmp_path, row, cause):
    header, _, rows = CLEAN.partition("\n")
    bad, *good = trips_in(tmp_path, f"{header}\n{row}\n{rows}")
    assert cause in bad
    assert good == TRIPS


def test_a_charge_of_one_is_ambiguous_only_beside_fractions(tmp_path):
    assert trips_in(tmp_path, "from,to,charge\nA,B,1\nA,B,60\n")[0].charge == 0.01
    assert "ambiguous" in trips_in(tmp_path, "from,to,charge\nA,B,1\nA,B,0.6\n")[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"start,end\nA,B\n", "header with the columns from and to"),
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
    assert all(trip and isinstance(trip, RowTrip | str) for trip in trips)
