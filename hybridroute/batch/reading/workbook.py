"""Reading an xlsx workbook, row by row."""

import functools
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from itertools import islice
from pathlib import Path
from typing import Any

from hybridroute._extras import require_extra
from hybridroute.batch.reading.cells import Percentage, Row, as_text
from hybridroute.batch.reading.header import ROWS_ABOVE_HEADER, Naming
from hybridroute.errors import InputError

MAX_UNPACKED_BYTES = 2_000_000_000
MAX_ROWS = 1_048_576  # Excel's own limit


def read_workbook(path: Path, naming: Naming, tell: Callable[[str], None]) -> Iterator[Row]:
    """The header and the rows of the first sheet with the surest header."""
    require_extra("openpyxl", "tables", "Reading xlsx")
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError("it unpacks to over 2 GB. Save it as CSV.")
        with ExitStack() as stack:
            yield from _read(functools.partial(_open, stack, path), naming, tell)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged file happens to cause
        raise InputError(f"it is not a whole xlsx workbook ({error}). Save it again.") from error


def _open(stack: ExitStack, path: Path, *, results: bool) -> Any:
    import openpyxl

    file = stack.enter_context(path.open("rb"))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # of styles and extensions, which we skip
        book = openpyxl.load_workbook(file, read_only=True, data_only=results)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state them wrongly, which would cut rows off
    return stack.enter_context(closing(book))


def _read(
    open_book: Callable[..., Any], naming: Naming, tell: Callable[[str], None]
) -> Iterator[Row]:
    found = [
        (*header, sheet)
        for sheet in open_book(results=False).worksheets
        if (header := min(_headers(sheet, naming), default=None))
    ]
    if not found:
        raise naming.no_header()
    _, first, sheet = min(found, key=lambda each: each[0])
    if found[1:]:
        tell(f"Several sheets hold trips. Reading only {sheet.title!r}.")

    # A formula's result is in a second view of the file, opened only if there is a formula.
    results = None
    for number, cells in enumerate(islice(sheet.iter_rows(min_row=first), MAX_ROWS), first):
        if results is None and any(cell.data_type == "f" for cell in cells):
            results = open_book(results=True)[sheet.title].iter_rows(min_row=number)
        saved = next(results) if results else cells
        values = [_value(*pair) for pair in zip(cells, saved, strict=True)]
        while values and not as_text(values[-1]):
            values.pop()
        yield Row(values)


def _headers(sheet: Any, naming: Naming) -> Iterator[tuple[int, int]]:
    """The doubt and the number of each row that could be the header."""
    for number, cells in enumerate(sheet.iter_rows(max_row=ROWS_ABOVE_HEADER, values_only=True), 1):
        if (doubt := naming.doubt(cells)) is not None:
            yield doubt, number


def _value(cell: Any, saved: Any) -> object:
    if saved.value is None and saved.data_type == "n":
        return cell.value  # empty, or a formula that was never calculated
    is_number = saved.data_type == "n"
    if is_number and "%" in re.sub(r'"[^"]*"|\\.', "", saved.number_format or ""):
        return Percentage(saved.value)
    return saved.value
