"""The columns of a trip table, and how a row's cells become a trip."""

import datetime
import functools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hybridroute.errors import InputError
from hybridroute.network.coordinates import parse_coordinates
from hybridroute.network.places import Place
from hybridroute.physics.vehicle import Vehicle, load_vehicle
from hybridroute.planning.request.checks import parse_charge

ROWS_ABOVE_HEADER = 50
NO_HEADER = (
    f"none of its first {ROWS_ABOVE_HEADER} rows is a header with the columns from and to, "
    "or from_lat, from_lon, to_lat and to_lon."
)

_ENDS = ("from", "to")
_AXES = {
    "lat": "lat",
    "latitude": "lat",
    **dict.fromkeys(("lon", "lng", "long", "longitude"), "lon"),
}
_ROLES = {
    **{role: role for role in (*_ENDS, "vehicle", "charge", "arrive")},
    **{role + unit: role for role in ("charge", "arrive") for unit in ("percent", "pct")},
    **{end + word: f"{end}_{axis}" for end in _ENDS for word, axis in _AXES.items()},
}


class Row(NamedTuple):
    """The cells of one row, and what is wrong with its form, if anything."""

    cells: Sequence[object]
    fault: str = ""


class RowTrip(NamedTuple):
    """What one row asks for. None stands for the run's default."""

    origin: Place
    destination: Place
    vehicle: Vehicle | None
    charge: float | None
    arrive: float | None


def as_text(cell: object) -> str:
    """A cell of any type as a spreadsheet would show it."""
    match cell:
        case None:
            return ""
        case float() if math.isnan(cell):
            return ""
        case float():
            return repr(cell).removesuffix(".0")
        case datetime.datetime() if cell.time() == datetime.time() and not cell.tzinfo:
            return cell.date().isoformat()
        case bytes():
            return cell.decode(errors="backslashreplace")
    return str(cell)


def _role(name: object) -> str | None:
    return _ROLES.get(re.sub(r"[\W_]", "", as_text(name).casefold()))


def is_header(cells: Sequence[object]) -> bool:
    """Whether a row names a column for each end of a trip."""
    roles = set(map(_role, cells))
    return all(end in roles or {f"{end}_lat", f"{end}_lon"} <= roles for end in _ENDS)


@dataclass
class Columns:
    """Where a table keeps each part of a trip."""

    position: dict[str, int]
    # Columns with a bare 0.6 in them. There a bare 1 may mean a full battery, and not 1 %.
    with_fractions: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, header: Sequence[str]) -> "Columns":
        """The columns that a header names, in any letter case and with any spacing."""
        position: dict[str, int] = {}
        for at, name in enumerate(header):
            if (role := _role(name)) and position.setdefault(role, at) != at:
                first = header[position[role]]
                raise InputError(f"the columns {first!r} and {name!r} mean the same. Rename one.")
        return cls(position)

    def cell(self, row: Row, role: str) -> str:
        """The text in one column; empty if there is no such column."""
        at = self.position.get(role, len(row.cells))
        # An apostrophe in front is how spreadsheets, and our own results, mark a cell as text.
        return as_text(row.cells[at]).strip().removeprefix("'") if at < len(row.cells) else ""

    def look_for_fractions(self, row: Row) -> None:
        """Note whether a row gives a charge as a fraction."""
        for role in ("charge", "arrive"):
            if re.fullmatch(r"0?[.,]0*[1-9]\d*", self.cell(row, role)):
                self.with_fractions.add(role)

    def trip(self, row: Row) -> RowTrip | str:
        """A row's trip, or why it has none."""
        if row.fault:
            return row.fault
        try:
            ends = self._place(row, "from"), self._place(row, "to")
            vehicle = vehicle_named(name) if (name := self.cell(row, "vehicle")) else None
            if isinstance(vehicle, str):
                return vehicle
            return RowTrip(*ends, vehicle, self._charge(row, "charge"), self._charge(row, "arrive"))
        except InputError as error:
            return str(error)

    def _place(self, row: Row, end: str) -> Place:
        lat, lon = self.cell(row, f"{end}_lat"), self.cell(row, f"{end}_lon")
        if lat or lon:
            if position := parse_coordinates(f"{lat}; {lon}".replace(",", ".")):
                return position
            raise InputError(
                f"{end}_lat and {end}_lon must be degrees, not {lat[:40]!r} and {lon[:40]!r}."
            )
        if text := self.cell(row, end):
            return text
        raise InputError(f"The row does not say where the trip is {end}.")

    def _charge(self, row: Row, role: str) -> float | None:
        text = self.cell(row, role)
        if role in self.with_fractions and re.fullmatch(r"1([.,]0*)?", text):
            raise InputError(
                f"{role} {text} is ambiguous, as other rows hold fractions. Write 100, or 1%."
            )
        return parse_charge(text, role) if text else None


@functools.lru_cache(maxsize=1024)
def vehicle_named(name: str) -> Vehicle | str:
    """A preset or a vehicle file, or why it cannot be used."""
    try:
        return load_vehicle(name)
    except (InputError, ValueError) as error:  # a ValueError for text that no path can hold
        return str(error)
