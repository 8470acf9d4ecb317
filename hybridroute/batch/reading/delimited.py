"""Reading CSV as spreadsheets and people write it."""

import csv
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

from hybridroute._files import CSV_DELIMITERS, split_row
from hybridroute.batch.reading.cells import Row
from hybridroute.batch.reading.header import ROWS_ABOVE_HEADER, Naming
from hybridroute.errors import InputError

MAX_LINE_LENGTH = 100_000


def read_csv(path: Path, encoding: str, naming: Naming) -> Iterator[Row]:
    """The surest header, and then every row below it."""
    with path.open(encoding=encoding, errors="surrogateescape", newline=None) as file:
        lines = _lines(file, encoding)
        top = list(islice(lines, ROWS_ABOVE_HEADER))
        found = [
            (doubt, at, delimiter, header)
            for at, line in enumerate(top)
            for delimiter in CSV_DELIMITERS
            if (doubt := naming.doubt(header := split_row(line.lstrip("\ufeff"), delimiter)))
            is not None
        ]
        if not found:
            raise naming.no_header()
        _, at, delimiter, header = min(found, key=lambda each: each[:2])
        yield Row(header)
        yield from _records(chain(top[at + 1 :], lines), delimiter)


def _lines(file: TextIO, encoding: str) -> Iterator[str]:
    number = 1
    try:
        while line := file.readline(MAX_LINE_LENGTH + 1):
            if len(line) > MAX_LINE_LENGTH:
                raise InputError(f"line {number} has over {MAX_LINE_LENGTH:,} characters.")
            line.encode()  # fails on the stand-ins for bytes that could not be decoded
            yield line.rstrip("\x1a")  # DOS ends a file with this
            number += 1
    except UnicodeError as error:
        raise InputError(
            f"line {number} is not {encoding.removesuffix('-sig')} text. Save it as CSV UTF-8, or "
            "name its encoding with --encoding."
        ) from error


def _records(lines: Iterator[str], delimiter: str) -> Iterator[Row]:
    """Rows, which may span lines. A stray quotation mark spoils one row, not those after it."""
    taken: list[str] = []
    put_back: deque[str] = deque()

    def take() -> str | None:
        line = put_back.popleft() if put_back else next(lines, None)
        taken.extend([line] if line else [])
        return line

    while True:
        taken.clear()
        reader = csv.reader(
            iter(take, None), delimiter=delimiter, skipinitialspace=True, strict=True
        )
        try:
            yield Row(next(reader))
        except StopIteration:
            return
        except csv.Error:
            line, *later = taken
            put_back.extendleft(reversed(later))
            fault = "The row has a quotation mark that is never closed." * (line.count('"') % 2)
            yield Row(split_row(line, delimiter), fault)
