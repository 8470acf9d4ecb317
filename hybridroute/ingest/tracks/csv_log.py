"""Reading a CSV log with a position in each row, as OBD apps and GPS loggers write it."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hybridroute._columns import (
    Header,
    check_width,
    column_names,
    find_header,
    read_large_number,
    read_number,
    rows_below,
)
from hybridroute._files import StrPath
from hybridroute.errors import InputError
from hybridroute.ingest.tracks.fixes import MAX_POINTS, Fixes, Track, fixes_from
from hybridroute.ingest.tracks.times import read_times_s

_FOOT_M = 0.3048
_GAPS = frozenset(("", "-", "--", "n/a", "na", "nan", "null", "none"))
_DEGREES = r"(?:_(?:deg|degrees|n_s|e_w))?"
_NAMES = {
    "lon": re.compile(rf"(?:gps_)?(?:lon|lng|long|longt?itude){_DEGREES}"),
    "lat": re.compile(rf"(?:gps_)?(?:lat|latitude){_DEGREES}"),
    "height": re.compile(
        r"(?:gps_)?(?:alt|altitude|ele|elevation|height)(?:_gps)?(?:_(?:m|meters|metres|ft|feet))?"
    ),
    "time": re.compile(
        r"(?:(?:gps|device|utc|local|unix|elapsed|date)_?)?time(?:_?stamp)?"
        r"(?:_(?:utc|s|secs?|seconds|ms))?"
    ),
    "date": re.compile(r"(?:(?:gps|utc|local)_)?date"),
}


class _Row(NamedTuple):
    """A row that has a position."""

    line: int
    lon: float
    lat: float
    height_m: float
    time: str


def read_csv_log(text: str, path: StrPath) -> list[Track]:
    """The log as one track. Rows without a position are passed over."""
    lines = re.split(r"\r\n?|\n", text.rstrip("\x1a"))  # DOS ends a file with this
    try:
        header = find_header(lines, _is_header)
        fixes = _read(lines, header) if header else None
    except InputError as error:
        raise InputError(f"In the log {path}: {error}") from error
    if fixes is None:
        raise InputError(
            f"{path} is neither GPX nor a CSV log with columns named latitude and longitude. "
            "For a log of speeds alone, use `hybridroute cycle`."
        )
    return [Track("", fixes)]


def _is_header(names: list[str]) -> bool:
    return {"lon", "lat"} <= _columns(names).keys()


def _columns(names: list[str]) -> dict[str, int]:
    """The first column for each quantity."""
    return {
        quantity: column
        for column, name in reversed(list(enumerate(names)))
        for quantity, pattern in _NAMES.items()
        if pattern.fullmatch(name)
    }


def _read(lines: list[str], header: Header) -> Fixes:
    rows = list(_rows(lines, header))
    if len(rows) < 2:
        raise InputError("fewer than two rows have a position. Was the GPS on?")
    if len(rows) > MAX_POINTS:
        raise InputError(f"there are more than {MAX_POINTS:,} positions. Split the log.")
    time = _columns(header.names).get("time")
    time_s = read_times_s(
        {row.line: row.time for row in rows}, "date" if time is None else header.names[time]
    )
    fixes = fixes_from(
        (row.lon, row.lat, row.height_m, at_s) for row, at_s in zip(rows, time_s, strict=True)
    )
    # An app that logs faster than its receiver repeats the last position until there is a new one.
    fresh = np.append(True, fixes.legs_m() > 0)
    fresh[-1] = True
    return fixes.take(fresh)


def _rows(lines: list[str], header: Header) -> Iterator[_Row]:
    names, columns = header.names, _columns(header.names)
    for line, cells in rows_below(lines, header):
        # An app that starts again writes a new header, perhaps with other columns.
        if not any(map(str.isdigit, cells[0])) and _is_header(again := column_names(cells)):
            names, columns = again, _columns(again)
            continue
        if line == len(lines) and len(cells) < len(names):
            break  # cut off while it was written
        check_width(cells, names, line)
        values = {
            quantity: cells[column].strip()
            for quantity, column in columns.items()
            if column < len(cells) and cells[column].strip().lower() not in _GAPS
        }
        if "lon" not in values or "lat" not in values:
            continue
        lon = _degrees(values["lon"], "longitude", line, limit=180, hemispheres="EW")
        lat = _degrees(values["lat"], "latitude", line, limit=90, hemispheres="NS")
        height_m = math.nan
        if "height" in values:
            name = names[columns["height"]]
            unit_m = _FOOT_M if name.endswith(("_ft", "_feet")) else 1.0
            height_m = unit_m * read_large_number(values["height"], name, line)
        time = values.get("time", "")
        if "date" in values and (":" in time or "time" not in columns) and len(time) < 16:
            time = f"{values['date']} {time}".strip()
        if lon or lat:  # 0, 0 stands for no fix
            yield _Row(line, lon, lat, height_m, time)


def _degrees(cell: str, name: str, line: int, *, limit: int, hemispheres: str) -> float:
    degrees = read_number(cell.strip(f"° {hemispheres}") or cell, name, line)
    if abs(degrees) > limit:
        raise InputError(f"line {line}: {name} must be from -{limit} to {limit}, not {cell[:40]}.")
    return -abs(degrees) if hemispheres[1] in cell else degrees
