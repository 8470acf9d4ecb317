"""Writing the results, a block of rows at a time, as CSV, xlsx, Parquet or GeoPackage."""

import csv
import datetime
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, count, islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hybridroute._extras import require_extra
from hybridroute._files import check_writable, replacing
from hybridroute.batch.reading.cells import Percentage, as_text
from hybridroute.batch.reading.table import Table
from hybridroute.batch.reading.workbook import MAX_ROWS
from hybridroute.batch.results import RESULT_COLUMNS, Result
from hybridroute.errors import InputError
from hybridroute.export.names import printable

_BLOCK_ROWS = 1000
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"\s*[-+]?\d*[.,]?\d+([eE][-+]?\d+)?\s*%?")
_EXACT_DIGITS = 15  # of a number in a spreadsheet
_FIRST_YEAR = 1900  # of its dates


class Record(NamedTuple):
    """One row of the output."""

    own: Sequence[object]  # the table's cells
    result: Result


def check_output(path: Path) -> None:
    """Refuse an output that could not be written, before any trip is routed."""
    check_writable(path)
    if path.suffix.lower() not in _WRITERS:
        raise InputError(
            f"Cannot write {path}: its name must end in .csv, .xlsx, .parquet or .gpkg."
        )
    if path.suffix.lower() == ".parquet":
        require_extra("pyarrow", "tables", "Writing Parquet")
    if path.suffix.lower() == ".xlsx":
        require_extra("openpyxl", "tables", "Writing xlsx")


def check_room(path: Path, records: int) -> None:
    """Refuse an output that cannot hold so many rows."""
    if path.suffix.lower() == ".xlsx" and records >= MAX_ROWS:
        raise InputError(f"A sheet cannot hold {records:,} results. Write .csv or .parquet.")


def holds_lines(path: Path) -> bool:
    """Whether an output has the routes' geometry."""
    return path.suffix.lower() == ".gpkg"


def write_results(path: Path, table: Table, records: Iterable[Record]) -> None:
    """Write every record. Until that is done, any file already there stays as it is."""
    with replacing(path) as scratch:
        _WRITERS[path.suffix.lower()](scratch, table, iter(records))


def _names(header: Sequence[str], reserved: Sequence[str] = ()) -> list[str]:
    """The table's own names, changed only where they would clash, and then the results' names."""
    taken, names = {*RESULT_COLUMNS, *reserved}, []
    for number, name in enumerate(header, 1):
        name = name or f"column_{number}"
        first = f"input_{name}" if name.casefold() in (*RESULT_COLUMNS, *reserved) else name
        choices = chain([first], (f"{first}_{copy}" for copy in count(2)))
        names.append(next(choice for choice in choices if choice.casefold() not in taken))
        taken.add(names[-1].casefold())
    return [*names, *RESULT_COLUMNS]


def _blocks(records: Iterator[Record]) -> Iterator[list[Record]]:
    """At least one block, so that a table with no rows still gets its columns."""
    yield list(islice(records, _BLOCK_ROWS))
    while block := list(islice(records, _BLOCK_ROWS)):
        yield block


def _inert(text: str) -> str:
    """A cell that no spreadsheet will run."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def _write_csv(path: Path, table: Table, records: Iterator[Record]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_inert, _names(table.header)))
        for own, result in records:
            cells = (*map(as_text, own), *result.values)
            writer.writerow(_inert(cell) if isinstance(cell, str) else cell for cell in cells)


def _write_workbook(path: Path, table: Table, records: Iterator[Record]) -> None:
    import openpyxl
    from openpyxl.utils import get_column_letter

    book, names = openpyxl.Workbook(write_only=True), _names(table.header)
    sheet = book.create_sheet("trips")
    sheet.freeze_panes = "A2"
    for number, name in enumerate(names, 1):
        least = 20 if number <= len(table.header) else 12  # a narrower date shows as ####
        sheet.column_dimensions[get_column_letter(number)].width = min(
            max(len(name) + 2, least), 50
        )
    for row in chain([names], ((*own, *result.values) for own, result in records)):
        sheet.append([_sheet_cell(sheet, value) for value in row])
    book.save(path)


def _sheet_cell(sheet: Any, value: object) -> object:
    """A value in its own type if a spreadsheet can hold it exactly, and else as text."""
    from openpyxl.cell import WriteOnlyCell

    match value:
        case Percentage():
            cell = WriteOnlyCell(sheet, float(value))
            cell.number_format = "0.0%"
            return cell
        case float() if math.isfinite(value):
            return value
        case int() if abs(value) < 10**_EXACT_DIGITS:
            return value
        case datetime.date() | datetime.time() if not getattr(value, "tzinfo", None):
            if getattr(value, "year", _FIRST_YEAR) >= _FIRST_YEAR:
                return value
    if not (text := as_text(value)):
        return None
    cell = WriteOnlyCell(sheet, re.sub(r"[^\t\r\n]+", lambda run: printable(run[0]), text))
    cell.data_type = "s"  # or openpyxl makes a formula of "=1+1", and an error of "#N/A"
    if _FORMULA.match(text):
        cell.quotePrefix = True  # so that it stays text when it is edited
    return cell


def _write_parquet(path: Path, table: Table, records: Iterator[Record]) -> None:
    import pyarrow.parquet

    text, number, own = pyarrow.string(), pyarrow.float64(), len(table.header)
    types = table.arrow_schema.types[:own] if table.arrow_schema else [text] * own
    types += [text if kind is str else number for kind in RESULT_COLUMNS.values()]
    schema = pyarrow.schema(zip(_names(table.header), types, strict=True))
    with pyarrow.parquet.ParquetWriter(path, schema) as writer:
        for block in _blocks(records):
            rows = [
                (*(cells if table.arrow_schema else map(_text_or_none, cells)), *result.values)
                for cells, result in block
            ]
            columns = [[row[at] for row in rows] for at in range(len(types))]
            writer.write_table(pyarrow.table(columns, schema=schema))


def _text_or_none(cell: object) -> str | None:
    return None if cell is None else as_text(cell)


def _write_geopackage(path: Path, table: Table, records: Iterator[Record]) -> None:
    import pyogrio.raw
    from pyogrio.errors import DataLayerError, DataSourceError

    kinds = [str] * len(table.header) + list(RESULT_COLUMNS.values())
    for number, block in enumerate(_blocks(records)):
        rows: list[tuple[Any, ...]] = [(*map(as_text, own), *each.values) for own, each in block]
        columns = [
            np.array([row[at] for row in rows], dtype=object if kind is str else float)
            for at, kind in enumerate(kinds)
        ]
        try:
            pyogrio.raw.write(
                str(path),
                np.array([record.result.line for record in block], dtype=object),
                columns,
                _names(table.header, reserved=("fid", "geom", "geometry")),
                layer="trips",
                driver="GPKG",
                geometry_type="LineString Z",
                crs="EPSG:4326",
                append=number > 0,
            )
        except (DataLayerError, DataSourceError) as error:
            raise OSError(str(error)) from error


_WRITERS: dict[str, Callable[[Path, Table, Iterator[Record]], None]] = {
    ".csv": _write_csv,
    ".xlsx": _write_workbook,
    ".parquet": _write_parquet,
    ".gpkg": _write_geopackage,
}
