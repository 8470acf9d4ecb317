"""A table of trips in any format: checked once from end to end, then read as often as needed."""

import codecs
import hashlib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from hybridroute._extras import require_extra
from hybridroute.batch.reading.cells import Row, as_text
from hybridroute.batch.reading.code_pages import find_encoding
from hybridroute.batch.reading.columns import Columns
from hybridroute.batch.reading.delimited import read_csv
from hybridroute.batch.reading.header import Naming, lookalike_notices
from hybridroute.batch.reading.workbook import read_workbook
from hybridroute.errors import InputError
from hybridroute.physics.vehicles.loading import preset_names

MAX_COLUMNS = 1000
_SAMPLE_ROWS = 100

_XLSX, _PARQUET, _OLD_EXCEL = b"PK\3\4", b"PAR1", b"\xd0\xcf\x11\xe0"


class Table:
    """A trip table. Its first bytes give its format, whatever its name says."""

    def __init__(
        self,
        path: Path,
        *,
        naming: Naming | None = None,
        encoding: str | None = None,
        place_names: bytes = b"",
        tell: Callable[[str], None],
    ) -> None:
        self.path, self.naming = path, naming or Naming()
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
        if not self.columns.departures.has_times and "depart" not in self.naming.headers:
            self.columns.position.pop("depart", None)  # it holds days, hours or towns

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

    def notices(self, *, with_cars: bool = True) -> Iterator[str]:
        """The columns that are used, and the unused ones that look as if they should be."""
        position, header = self.columns.position, self.header
        used = [
            role if header[at].casefold() == role else f"{header[at]!r} as {role}"
            for role, at in sorted(position.items(), key=lambda each: each[1])
        ]
        yield f"{self.row_count:,} trips, from the columns {', '.join(used)}."
        presets = set(preset_names())
        cars_in = {
            at
            for row in islice(self.rows(), _SAMPLE_ROWS)
            for at, cell in enumerate(row.cells)
            if as_text(cell).strip().lower() in presets
        }
        settled = {*self.naming.headers, *([] if with_cars else ["vehicle"])}
        yield from lookalike_notices(header, position, settled, cars_in)

    def _survey(self, rows: Iterator[Row]) -> None:
        header = [as_text(name).strip() for name in next(rows).cells]
        if len(header) > MAX_COLUMNS:
            raise InputError(f"it has over {MAX_COLUMNS:,} columns.")
        self.columns = Columns(self.naming.positions(header))
        named = max(at for at, name in enumerate(header, 1) if name)
        widths: Counter[int] = Counter()
        for row in filter(_has_content, rows):
            widths[len(row.cells)] += 1
            self.columns.survey(row)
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
            return read_workbook(self.path, self.naming, tell)
        if self._mark == _PARQUET:
            return self._read_parquet()
        return read_csv(self.path, self.encoding, self.naming)

    def _read_parquet(self) -> Iterator[Row]:
        require_extra("pyarrow", "tables", "Reading Parquet")
        import pyarrow.parquet

        try:
            with pyarrow.parquet.ParquetFile(self.path, buffer_size=1 << 16) as file:
                self.arrow_schema = file.schema_arrow
                if self.naming.doubt(file.schema_arrow.names) is None:
                    raise self.naming.no_header()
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
