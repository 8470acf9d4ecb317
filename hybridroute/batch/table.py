"""A table of trips in any format: checked once from end to end, then read as often as needed."""

import codecs
import hashlib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hybridroute._extras import require_extra
from hybridroute.batch.code_pages import find_encoding
from hybridroute.batch.columns import NO_HEADER, Columns, Row, as_text, is_header
from hybridroute.batch.delimited import read_csv
from hybridroute.batch.workbook import read_workbook
from hybridroute.errors import InputError

MAX_COLUMNS = 1000

_XLSX, _PARQUET, _OLD_EXCEL = b"PK\3\4", b"PAR1", b"\xd0\xcf\x11\xe0"


class Table:
    """A trip table. Its first bytes give its format, whatever its name says."""

    def __init__(
        self,
        path: Path,
        *,
        encoding: str | None = None,
        place_names: bytes = b"",
        tell: Callable[[str], None],
    ) -> None:
        self.path = path
        self.arrow_schema: Any = None  # a Parquet table's column types
        with self._reading():
            if path.exists() and not path.is_file():
                raise InputError("it is not a plain file, which is needed to read it twice.")
            with path.open("rb") as file:
                self._mark = file.read(4)
            if not self._mark:
                raise InputError("it is empty.")
            if self._mark == _OLD_EXCEL:
                raise InputError("it is an old or locked Excel file. Save it as xlsx or CSV.")
            self.encoding = ""
            if self._mark not in (_XLSX, _PARQUET):
                self.encoding = _known(encoding) or find_encoding(path, place_names, tell)
            self.digest = file_digest(path)
            self._survey(self._read(tell))

    def rows(self) -> Iterator[Row]:
        """The rows that are not empty, each with one cell for each name in the header."""
        with self._reading():
            rows = self._read(lambda _: None)
            next(rows)
            for cells, fault in filter(_has_content, rows):
                if len(cells) > self._width or any(map(_is_filled, cells[len(self.header) :])):
                    surplus = ", ".join(map(as_text, cells[len(self.header) :]))
                    fault = (
                        f"The row has more cells than the header, and {surplus!r} is left over. "
                        "Put quotation marks around any value with a comma in it."
                    )
                yield Row([*cells, *[None] * len(self.header)][: len(self.header)], fault)

    def _survey(self, rows: Iterator[Row]) -> None:
        header = [as_text(name).strip() for name in next(rows).cells]
        if len(header) > MAX_COLUMNS:
            raise InputError(f"it has over {MAX_COLUMNS:,} columns.")
        self.columns = Columns.of(header)
        self.vehicle_files: set[str] = set()
        named = max(at for at, name in enumerate(header, 1) if name)
        widths: Counter[int] = Counter()
        for row in filter(_has_content, rows):
            widths[len(row.cells)] += 1
            self.columns.look_for_fractions(row)
            if (vehicle := self.columns.cell(row, "vehicle")).lower().endswith(".toml"):
                self.vehicle_files.add(vehicle)
            if self._mark == _XLSX:  # there a cell cannot slip sideways, so all of them are kept
                named = max(named, min(len(row.cells), MAX_COLUMNS))
            elif any(map(_is_filled, row.cells[named : len(header)])):
                named = len(header)
        self.row_count = widths.total()
        self.header = (header + [""] * named)[:named]
        # Some programs end every row with a delimiter. In just a few rows, that is a slip.
        self._width = max(named, len(header), *(width for width, _ in widths.most_common(1)))

    def _read(self, tell: Callable[[str], None]) -> Iterator[Row]:
        if self._mark == _XLSX:
            return read_workbook(self.path, tell)
        if self._mark == _PARQUET:
            return self._read_parquet()
        return read_csv(self.path, self.encoding)

    def _read_parquet(self) -> Iterator[Row]:
        require_extra("pyarrow", "tables", "Reading Parquet")
        import pyarrow.parquet

        try:
            with pyarrow.parquet.ParquetFile(self.path, buffer_size=1 << 16) as file:
                self.arrow_schema = file.schema_arrow
                if not is_header(file.schema_arrow.names):
                    raise InputError(NO_HEADER)
                yield Row(file.schema_arrow.names)
                for batch in file.iter_batches(1000, use_threads=False):
                    yield from map(Row, zip(*(c.to_pylist() for c in batch.columns), strict=True))
        except (pyarrow.ArrowException, ValueError, OverflowError) as error:
            raise InputError(f"it is not a whole Parquet file ({error}).") from error

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"Cannot read the trips in {self.path}: {error}") from error
        except OSError as error:
            cause = error.strerror or error
            raise InputError(f"Cannot read the trips in {self.path}: {cause}.") from error


def file_digest(path: Path) -> str:
    """The SHA-256 of a file."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _known(encoding: str | None) -> str | None:
    try:
        if encoding:
            "".encode(codecs.lookup(encoding).name)
    except LookupError as error:
        raise InputError(f"there is no encoding {encoding!r}. Try cp1252 or utf-8.") from error
    return encoding


def _is_filled(cell: object) -> bool:
    return bool(as_text(cell).strip())


def _has_content(row: Row) -> bool:
    """Whether a row is neither empty nor a comment."""
    if any(map(_is_filled, row.cells[1:])):
        return True
    first = "".join(map(as_text, row.cells[:1])).strip()
    return bool(first) and not first.startswith("#")
