"""Reading a log's column of times: seconds, times of day, or dates in any common spelling."""

import functools
import math
import re
from collections.abc import Mapping
from datetime import UTC

import numpy as np

from hybridroute._columns import read_large_number
from hybridroute._compute.arrays import Floats
from hybridroute.errors import InputError

_DAY_S = 86_400
_SHEET_DAYS = 25_569, 73_000  # the years 1970 to 2099, as spreadsheets count days

_CLOCK = re.compile(
    r"T?(?<![\d:])(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::(?P<second>[0-6]\d(?:[.,]\d+)?))?"
    r"(?:\s*(?P<half>[ap])\.?m\.?)?"
    r"(?:\s*(?-i:[A-Z]{1,5}(?![a-z]))?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?)",
    re.IGNORECASE,
)


def read_times_s(cells: Mapping[int, str], name: str) -> Floats:
    """Seconds for the cells, which are keyed by line. An empty cell gives NaN."""
    if not any(":" in cell for cell in cells.values()):
        return _counted_s(cells, name)
    dates, clock_s = zip(*(_split(cell, line) for line, cell in cells.items()), strict=True)
    if not any(dates):
        known = np.isfinite(time_s := np.array(clock_s))
        time_s[known] = np.unwrap(time_s[known], period=_DAY_S)  # past midnight
        return time_s
    # 01/02 may be either of two days. The right reading keeps the log's days together.
    dotted = any(re.match(r"\d+\.\d+\.", date) for date in set(dates))
    readings = [
        _days_s(dates, list(cells), day_first) + clock_s for day_first in (dotted, not dotted)
    ]
    return np.asarray(min(readings, key=lambda time_s: np.nanmax(time_s) - np.nanmin(time_s)))


def _counted_s(cells: Mapping[int, str], name: str) -> Floats:
    counts = np.array(
        [read_large_number(cell, name, line) if cell else math.nan for line, cell in cells.items()]
    )
    largest = np.nan_to_num(counts).max()
    if largest > 1e11:  # thousandths, millionths or billionths of a second since 1970
        return np.asarray(counts / 1000 ** (math.log10(largest / 1e8) // 3))
    steps = np.diff(np.unique(counts[np.isfinite(counts)]))
    if len(steps) and _SHEET_DAYS[0] < largest < _SHEET_DAYS[1] and np.median(steps) < 0.005:
        return np.asarray((counts - _SHEET_DAYS[0]) * _DAY_S)
    return counts / 1000 if name.endswith("_ms") else counts


def _split(cell: str, line: int) -> tuple[str, float]:
    """The date as it is written, and the seconds since that day began in UTC."""
    if not cell:
        return "", math.nan
    clock = _CLOCK.search(cell)
    if not clock or not clock["second"]:
        raise InputError(
            f"line {line}: a time needs hours, minutes and seconds, as in 2024-05-31 08:00:00, "
            f"not {cell[:40]!r}."
        )
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] in "pP")
    ahead_s = 3600 * int(clock["hours"] or 0) + 60 * int(clock["minutes"] or 0)
    clock_s = 3600 * hour + 60 * int(clock["minute"]) + float(clock["second"].replace(",", "."))
    date = f"{cell[: clock.start()]} {cell[clock.end() :]}".strip(", ")
    return date, clock_s + (ahead_s if clock["sign"] == "-" else -ahead_s)


def _days_s(dates: tuple[str, ...], lines: list[int], day_first: bool) -> Floats:
    days_s = []
    for date, line in zip(dates, lines, strict=True):
        try:
            days_s.append(_day_s(date, day_first) if date else math.nan)
        except (ValueError, OverflowError):
            raise InputError(
                f"line {line}: a date looks like 2024-05-31, not {date[:40]!r}."
            ) from None
    return np.array(days_s)


@functools.lru_cache(maxsize=16)
def _day_s(date: str, day_first: bool) -> float:
    from dateutil.parser import parse

    year_first = bool(re.match(r"\d{4}", date))
    day = parse(date, dayfirst=day_first and not year_first, ignoretz=True)
    return day.replace(tzinfo=UTC).timestamp()
