"""Writing the results, a block of rows at a time, as CSV, Parquet or GeoPackage."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, count, islice
from pathlib import Path
from typing import Any

import numpy as np

from hybridroute._extras import require_extra
from hybridroute._files import check_writable, replacing
from hybridroute.batch.columns import as_text
from hybridroute.batch.results import RESULT_COLUMNS, Result
from hybridroute.batch.table import Table
from hybridroute.errors import InputError

Record = tuple[Sequence[object], Result]  # a row's own cells, and its result

_BLOCK_ROWS = 1000
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"\s*[-+]?\d*[.,]?\d+([eE][-+]?\d+)?\s*%?")


def check_output(path: Path) -> None:
    """Refuse an output that could not be written, before any trip is routed."""
    check_writable(path)
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"Cannot write {path}: its name must end in .csv, .parquet or .gpkg.")
    if path.suffix.lower() == ".parquet":
        require_extra("pyarrow", "tables", "Writing Parquet")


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
        for own, (values, _) in records:
            cells = (*map(as_text, own), *values)
            writer.writerow(_inert(cell) if isinstance(cell, str) else cell for cell in cells)


def _write_parquet(path: Path, table: Table, records: Iterator[Record]) -> None:
    import pyarrow.parquet

    text, number, own = pyarrow.string(), pyarrow.float64(), len(table.header)
    types = table.arrow_schema.types[:own] if table.arrow_schema else [text] * own
    types += [text if kind is str else number for kind in RESULT_COLUMNS.values()]
    schema = pyarrow.schema(zip(_names(table.header), types, strict=True))
    with pyarrow.parquet.ParquetWriter(path, schema) as writer:
        for block in _blocks(records):
            rows = [(*cells, *values) for cells, (values, _) in block]
            columns = [[row[at] for row in rows] for at in range(len(types))]
            writer.write_table(pyarrow.table(columns, schema=schema))


def _write_geopackage(path: Path, table: Table, records: Iterator[Record]) -> None:
    import pyogrio.raw
    from pyogrio.errors import DataLayerError, DataSourceError

    kinds = [str] * len(table.header) + list(RESULT_COLUMNS.values())
    for number, block in enumerate(_blocks(records)):
        rows: list[tuple[Any, ...]] = [(*map(as_text, own), *values) for own, (values, _) in block]
        columns = [
            np.array([row[at] for row in rows], dtype=object if kind is str else float)
            for at, kind in enumerate(kinds)
        ]
        try:
            pyogrio.raw.write(
                str(path),
                np.array([line for _, (_, line) in block], dtype=object),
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
    ".parquet": _write_parquet,
    ".gpkg": _write_geopackage,
}
