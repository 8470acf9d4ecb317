"""Reading a speed trace from a CSV file, however a spreadsheet saved it."""

import re

import numpy as np

from hybridroute._columns import (
    check_width,
    find_header,
    read_large_number,
    read_number,
    rows_below,
)
from hybridroute._compute.arrays import Bools
from hybridroute._files import StrPath, read_text
from hybridroute.errors import InputError
from hybridroute.physics.trace import Trace

MAX_TRACE_BYTES = 20_000_000

_UNITS_MPS = {
    **dict.fromkeys(("mps", "m_s", "meters_second"), 1.0),
    **dict.fromkeys(("kmh", "km_h", "kph", "kmph"), 1 / 3.6),
    **dict.fromkeys(("mph", "mi_h"), 0.44704),
}
_SPEED = re.compile(rf"(?:(?:vehicle|target|gps)_)?speed_(?:obd_|in_)?({'|'.join(_UNITS_MPS)})")
_TIME = re.compile(r"(?:test_)?time_(?:in_)?(?:s|secs?|seconds)")
_MAX_SPEED_MPS = 90.0
_MAX_GRADE = 0.5
_MAX_ACCELERATION_MPS2 = 12.0
_MAX_STEP_S = 86_400.0
_MIN_DISTANCE_M = 1.0


def read_trace(path: StrPath) -> Trace:
    """The trace in a file with columns of time, of speed and, if there are hills, of grade."""
    lines = read_text(path, "speed trace", max_bytes=MAX_TRACE_BYTES).split("\n")
    try:
        return _read(lines)
    except InputError as error:
        raise InputError(f"In the speed trace {path}: {error}") from error


def _read(lines: list[str]) -> Trace:
    header = find_header(lines, lambda names: all(_time_and_speed(names)))
    if not header:
        raise InputError(
            "there is no header with the columns time_s and speed_mps, speed_kmh or speed_mph. "
            "The names must hold their units."
        )
    names = header.names
    time, speed = _time_and_speed(names)
    _check_names(names, used=(time, speed, "grade"))
    unit_mps = _UNITS_MPS[_SPEED.sub(r"\1", speed)]
    line_numbers, samples = [], []
    for line, cells in rows_below(lines, header):
        check_width(cells, names, line)
        row = dict(zip(names, cells, strict=False))
        time_s = read_large_number(row.get(time, ""), time, line)
        speed_mps = unit_mps * read_number(row.get(speed, ""), speed, line)
        grade = read_number(row.get("grade", ""), "grade", line) if "grade" in names else 0.0
        samples.append((time_s, speed_mps, grade))
        line_numbers.append(line)
    if len(samples) < 2:
        raise InputError("there must be at least two rows below the header.")
    trace = Trace(*np.array(samples).T)
    _check_samples(trace, line_numbers, speed, unit_mps)
    return trace


def _time_and_speed(names: list[str]) -> tuple[str, str]:
    """The names of the two columns; empty where there is none."""

    def first(pattern: re.Pattern[str], preferred: str) -> str:
        return preferred if preferred in names else next(filter(pattern.fullmatch, names), "")

    return first(_TIME, "time_s"), first(_SPEED, "speed_mps")


def _check_names(names: list[str], used: tuple[str, ...]) -> None:
    for name in names:
        if name in used and names.count(name) > 1:
            raise InputError(f"there are two columns named {name}. Remove one.")
        if "grade" not in names and re.search("grad|slope|incline", name):
            raise InputError(f"rename the column {name!r} to grade, and give it as rise over run.")


def _check_samples(trace: Trace, line_numbers: list[int], speed: str, unit_mps: float) -> None:
    def refuse(faults: Bools, cause: str) -> None:
        if faults.any():  # differences are one shorter, and belong to the later row
            raise InputError(f"line {line_numbers[int(faults.argmax()) - len(faults)]}: {cause}")

    step_s = np.diff(trace.time_s)
    refuse((step_s < 1e-6) | (step_s > _MAX_STEP_S), "time_s must rise, by at most a day a row.")
    units = "Name the column for its unit: speed_mps, speed_kmh (km/h) or speed_mph."
    refuse(
        (trace.speed_mps < 0) | (trace.speed_mps > _MAX_SPEED_MPS),
        f"{speed} must be from 0 to {_MAX_SPEED_MPS / unit_mps:.0f}. {units}",
    )
    refuse(np.abs(trace.grade) > _MAX_GRADE, "grade is rise over run. Write 5 % as 0.05.")
    refuse(
        np.abs(np.diff(trace.speed_mps)) > _MAX_ACCELERATION_MPS2 * step_s,
        f"no car changes speed this fast. Times must be in seconds. {units}",
    )
    if trace.distance_m < _MIN_DISTANCE_M:
        raise InputError("the car never moves.")
