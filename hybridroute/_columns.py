"""Reading the columns of a CSV file of measurements, however a logger or spreadsheet saved it."""

import csv
import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from hybridroute._files import CSV_DELIMITERS, split_row
from hybridroute.errors import InputError

_LINES_ABOVE_HEADER = 20


class Header(NamedTuple):
    """The row that names the columns."""

    line: int  # counted from 1
    delimiter: str
    names: list[str]


def column_names(cells: Sequence[str]) -> list[str]:
    """Names in one spelling: ` Speed (km/h)` becomes `speed_km_h`."""
    return ["_".join(re.findall(r"[^\W_]+", cell.lower())) for cell in cells]


def find_header(lines: Sequence[str], is_header: Callable[[list[str]], bool]) -> Header | None:
    """The first line near the top that, split at some delimiter, has the wanted names."""
    for number, line in enumerate(lines[:_LINES_ABOVE_HEADER], start=1):
        for delimiter in CSV_DELIMITERS:
            if is_header(names := column_names(_cells(line, delimiter, number))):
                return Header(number, delimiter, names)
    return None


def rows_below(lines: Sequence[str], header: Header) -> Iterator[tuple[int, list[str]]]:
    """The line number and the cells of each row that is neither blank nor a comment."""
    reader = csv.reader(lines[header.line :], delimiter=header.delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if "".join(cells).strip() and not cells[0].startswith("#"):
                yield header.line + reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"line {header.line + reader.line_num}: {error}.") from error


def check_width(cells: Sequence[str], names: Sequence[str], line: int) -> None:
    """Refuse a row whose values cannot be told apart, as with decimal commas between commas."""
    if "".join(cells[len(names) :]).strip():
        raise InputError(f"line {line} has more values than the header has columns.")


def read_number(cell: str, name: str, line: int) -> float:
    """A finite number, with a decimal point or comma."""
    try:
        value = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        value = math.nan
    if not abs(value) < 1e20:
        raise InputError(f"line {line}: {name} must be a number, not {cell[:40]!r}.")
    return value


def read_large_number(cell: str, name: str, line: int) -> float:
    """A number that may well pass 1,000, where a comma could as well group its digits."""
    if re.fullmatch(r"\s*[1-9]\d{0,2},\d{3}\s*", cell):
        raise InputError(f"line {line}: {name} {cell!r} is ambiguous. Write it with no comma.")
    return read_number(cell, name, line)


def _cells(line: str, delimiter: str, number: int) -> list[str]:
    try:
        return split_row(line, delimiter)
    except csv.Error as error:
        raise InputError(f"line {number}: {error}.") from error
