"""Reading the points of a GPX file. Entities are refused, so it cannot expand or read others."""

import codecs
import math
import re
from datetime import UTC, datetime
from typing import NamedTuple
from xml.parsers import expat

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute._files import StrPath, detect_encoding, read_bytes
from hybridroute.errors import InputError

MAX_GPX_BYTES = 100_000_000
MAX_POINTS = 500_000
MAX_DEPTH = 50


class Fixes(NamedTuple):
    """Positions in the order driven. A missing height or time is NaN."""

    lon: Floats
    lat: Floats
    height_m: Floats
    time_s: Floats


def read_gpx(path: StrPath) -> Fixes:
    """The points of all tracks and their segments in file order, or else of all routes."""
    content = read_bytes(path, "GPX file", max_bytes=MAX_GPX_BYTES)
    # Only numbers are read, so the code page of the names does not matter.
    text = codecs.decode(content, detect_encoding(content), errors="replace")
    reader = _Reader()
    try:
        # Blank lines may not come before an XML declaration, but editors put them there.
        reader.parser.Parse(re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text), True)
    except expat.ExpatError as error:
        raise InputError(f"The GPX file {path} is damaged, or is not GPX: {error}.") from error
    except InputError as error:
        line = reader.parser.CurrentLineNumber
        raise InputError(f"In the GPX file {path}, line {line}: {error}") from error
    points = reader.points["trkpt"] or reader.points["rtept"]
    if len(points) < 2:
        raise InputError(
            f"The GPX file {path} has no track or route of two points or more. "
            "To join waypoints by road, use `hybridroute route` with --via."
        )
    return Fixes(*np.array(points).T)


class _Reader:
    """Collects points as the parser meets them, whatever their namespace."""

    def __init__(self) -> None:
        self.points: dict[str, list[list[float]]] = {"trkpt": [], "rtept": []}
        self._open: list[str] = []
        self._text: list[str] = []
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text.append
        self.parser.StartDoctypeDeclHandler = self._doctype

    def _doctype(self, _name: str, _system: object, _public: object, has_subset: bool) -> None:
        if has_subset:
            raise InputError("GPX has no declarations in a DOCTYPE. Remove it.")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if not self._open and tag != "gpx":
            raise InputError(f"the file holds {tag[:40]!r}, not 'gpx'. Export it as GPX.")
        if len(self._open) >= MAX_DEPTH:
            raise InputError(f"elements are nested more than {MAX_DEPTH} deep.")
        self._open.append(tag)
        self._text.clear()
        if tag in self.points:
            if len(self.points[tag]) >= MAX_POINTS:
                raise InputError(f"there are more than {MAX_POINTS:,} points. Split the track.")
            lon, lat = _degrees(attributes, "lon", 180), _degrees(attributes, "lat", 90)
            self.points[tag].append([lon, lat, math.nan, math.nan])

    def _end(self, _name: str) -> None:
        tag = self._open.pop()
        if tag in ("ele", "time") and self._open[-1] in self.points:
            point, text = self.points[self._open[-1]][-1], "".join(self._text).strip()
            if text and tag == "ele":
                point[2] = _number(text, "ele")
            elif text:
                point[3] = _seconds(text)


def _number(text: str, what: str) -> float:
    try:
        return float(text if what == "ele" else text.replace(",", "."))
    except ValueError:
        raise InputError(f"{what} must be a number such as 47.1, not {text[:40]!r}.") from None


def _degrees(attributes: dict[str, str], name: str, limit: float) -> float:
    degrees = _number(attributes.get(name, ""), name)
    if not abs(degrees) <= limit:
        raise InputError(f"{name} must be from -{limit} to {limit}, not {degrees:g}.")
    return degrees


def _seconds(text: str) -> float:
    try:
        moment = datetime.fromisoformat(text.upper())
    except ValueError:
        raise InputError(f"a time looks like 2024-05-31T08:00:00Z, not {text[:40]!r}.") from None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
