"""Reading the tracks of a GPX file. Entities are refused, so it cannot expand or read others."""

import math
import re
from dataclasses import dataclass, field
from datetime import UTC, datetime
from xml.parsers import expat

from hybridroute._files import StrPath
from hybridroute.errors import InputError
from hybridroute.ingest.tracks.fixes import MAX_POINTS, Track, fixes_from

MAX_DEPTH = 50

_PARENTS = {"trkpt": "trk", "rtept": "rte"}


def read_gpx(text: str, path: StrPath) -> list[Track]:
    """The tracks in file order, each with its segments joined; or else the routes."""
    reader = _Reader()
    try:
        # Blank lines may not come before an XML declaration, but editors put them there.
        reader.parser.Parse(re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text), True)
    except expat.ExpatError as error:
        raise InputError(f"The GPX file {path} is damaged, or is not GPX: {error}.") from error
    except InputError as error:
        line = reader.parser.CurrentLineNumber
        raise InputError(f"In the GPX file {path}, line {line}: {error}") from error
    for lines in reader.lines.values():
        if sum(len(line.points) for line in lines) >= 2:
            return [Track(line.name, fixes_from(line.points)) for line in lines]
    raise InputError(
        f"The GPX file {path} has no track or route of two points or more. "
        "To join waypoints by road, use `hybridroute route` with --via."
    )


@dataclass
class _Line:
    """A track or a route, while it is read."""

    name: str = ""
    points: list[list[float]] = field(default_factory=list)


class _Reader:
    """Collects points as the parser meets them, whatever their namespace."""

    def __init__(self) -> None:
        self.lines: dict[str, list[_Line]] = {"trk": [], "rte": []}
        self._count = 0
        self._point: list[float] = []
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
        if tag in self.lines:
            self.lines[tag].append(_Line())
        elif tag in _PARENTS:
            self._add_point(self.lines[_PARENTS[tag]], attributes)

    def _add_point(self, lines: list[_Line], attributes: dict[str, str]) -> None:
        self._count += 1
        if self._count > MAX_POINTS:
            raise InputError(f"there are more than {MAX_POINTS:,} points. Split the track.")
        if not lines:
            lines.append(_Line())
        lon, lat = _degrees(attributes, "lon", 180), _degrees(attributes, "lat", 90)
        self._point = [lon, lat, math.nan, math.nan]
        lines[-1].points.append(self._point)

    def _end(self, _name: str) -> None:
        tag = self._open.pop()
        if tag not in ("name", "ele", "time") or not (text := "".join(self._text).strip()):
            return
        parent = self._open[-1]
        if tag == "name" and parent in self.lines:
            self.lines[parent][-1].name = text
        elif tag == "ele" and parent in _PARENTS:
            self._point[2] = _number(text, "ele")
        elif tag == "time" and parent in _PARENTS:
            self._point[3] = _seconds(text)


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
