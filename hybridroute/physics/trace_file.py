"""Reading a speed trace from a CSV file, however a spreadsheet saved it."""

import csv
import math
import re

import numpy as np

from hybridroute._compute.arrays import Bools
from hybridroute._files import CSV_DELIMITERS, StrPath, read_text, split_row
from hybridroute.errors import InputError
from hybridroute.physics.trace import Trace

MAX_TRACE_BYTES = 20_000_000

_LINES_ABOVE_HEADER = 20
_MAX_SPEED_MPS = 90.0
_MAX_GRADE = 0.5
_MAX_ACCELERATION_MPS2 = 12.0
_MAX_STEP_S = 86_400.0
_MIN_DISTANCE_M = 1.0


def read_trace(path: StrPath) -> Trace:
    """The trace in a file with the columns time_s, speed_mps and, if there are hills, grade."""
    lines = read_text(path, "speed trace", max_bytes=MAX_TRACE_BYTES).split("\n")
    try:
        line_numbers, rows = _read_rows(lines)
        return _checked(Trace(*np.array(rows).T), line_numbers)
    except (InputError, csv.Error) as error:
        raise InputError(f"In the speed trace {path}: {str(error).rstrip('.')}.") from error


def _find_header(lines: list[str]) -> tuple[int, str, list[str]]:
    """The header's index, its delimiter and its names in lower case."""
    for index, line in enumerate(lines[:_LINES_ABOVE_HEADER]):
        for delimiter in CSV_DELIMITERS:
            cells = split_row(line, delimiter)
            names = ["_".join(re.findall(r"[^\W_]+", cell.lower())) for cell in cells]
            if {"time_s", "speed_mps"} <= set(names):
                _check_names(names)
                return index, delimiter, names
    raise InputError(
        "there is no header with the columns time_s and speed_mps (seconds, metres per second)."
    )


def _check_names(names: list[str]) -> None:
    for name in names:
        if name in Trace._fields and names.count(name) > 1:
            raise InputError(f"there are two columns named {name}. Remove one.")
        if "grade" not in names and re.search("grad|slope|incline", name):
            raise InputError(f"rename the column {name!r} to grade, and give it as rise over run.")


def _read_rows(lines: list[str]) -> tuple[list[int], list[list[float]]]:
    header, delimiter, names = _find_header(lines)
    reader = csv.reader(lines[header + 1 :], delimiter=delimiter, skipinitialspace=True)
    line_numbers, rows = [], []
    for cells in reader:
        line = header + 1 + reader.line_num
        if not "".join(cells).strip() or cells[0].startswith("#"):
            continue
        if "".join(cells[len(names) :]).strip():
            raise InputError(f"line {line} has more values than the header has columns.")
        row = {"grade": "" if "grade" in names else "0"} | dict(zip(names, cells, strict=False))
        rows.append([_number(row.get(name, ""), name, line) for name in Trace._fields])
        line_numbers.append(line)
    if len(rows) < 2:
        raise InputError("there must be at least two rows below the header.")
    return line_numbers, rows


def _number(cell: str, name: str, line: int) -> float:
    if name == "time_s" and re.fullmatch(r"\s*[1-9]\d{0,2},\d{3}\s*", cell):
        raise InputError(f"line {line}: time_s {cell!r} is ambiguous. Write it with no comma.")
    try:
        value = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        value = math.nan
    if not abs(value) < 1e12:
        raise InputError(f"line {line}: {name} must be a number, not {cell[:40]!r}.")
    return value


def _checked(trace: Trace, line_numbers: list[int]) -> Trace:
    def refuse(faults: Bools, cause: str) -> None:
        if faults.any():  # differences are one shorter, and belong to the later row
            raise InputError(f"line {line_numbers[int(faults.argmax()) - len(faults)]}: {cause}")

    step_s = np.diff(trace.time_s)
    refuse((step_s < 1e-6) | (step_s > _MAX_STEP_S), "time_s must rise, by at most a day a row.")
    refuse(
        (trace.speed_mps < 0) | (trace.speed_mps > _MAX_SPEED_MPS),
        f"speed_mps must be from 0 to {_MAX_SPEED_MPS:g}. Divide km/h by 3.6, and mph by 2.237.",
    )
    refuse(np.abs(trace.grade) > _MAX_GRADE, "grade is rise over run. Write 5 % as 0.05.")
    refuse(
        np.abs(np.diff(trace.speed_mps)) > _MAX_ACCELERATION_MPS2 * step_s,
        "no car changes speed this fast. Check the units: seconds, and metres per second.",
    )
    if trace.distance_m < _MIN_DISTANCE_M:
        raise InputError("the car never moves.")
    return trace
