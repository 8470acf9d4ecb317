"""How a row's cells become a trip."""

import functools
import re
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from hybridroute.batch.reading.cells import Row, as_text, without_exponent
from hybridroute.batch.reading.departures import Departures
from hybridroute.errors import InputError
from hybridroute.network.places.coordinates import parse_coordinates
from hybridroute.network.places.locate import Place
from hybridroute.physics.vehicle import Vehicle
from hybridroute.physics.vehicles.loading import load_vehicle
from hybridroute.planning.request.checks import parse_charge
from hybridroute.planning.request.depart import parse_depart

_ENERGY = re.compile(r"(\d*[.,]?\d+)\s*(kwh)?", re.IGNORECASE)


class RowTrip(NamedTuple):
    """What one row asks of any car. None stands for the run's default."""

    origin: Place
    destination: Place
    arrive: float | None
    depart: datetime | None


@dataclass
class Columns:
    """Where a table keeps each part of a trip. A cell that cannot be used raises InputError."""

    position: dict[str, int]
    # Columns with a bare 0.6 in them. There a bare 1 may mean a full battery, and not 1 %.
    with_fractions: set[str] = field(default_factory=set)
    departures: Departures = field(default_factory=Departures)
    vehicle_names: set[str] = field(default_factory=set)

    def survey(self, row: Row) -> None:
        """Take note of what one row tells about the others."""
        for role in ("charge", "arrive"):
            if re.fullmatch(r"0?[.,]0*[1-9]\d*", self._number(row, role)):
                self.with_fractions.add(role)
        if name := self.text(row, "vehicle"):
            self.vehicle_names.add(name)
        self.departures.survey(self.text(row, "depart"))

    def text(self, row: Row, role: str) -> str:
        """The text in one column; empty if there is no such column."""
        # An apostrophe in front is how spreadsheets, and our own results, mark a cell as text.
        return as_text(self._cell(row, role)).strip().removeprefix("'")

    def trip(self, row: Row) -> RowTrip:
        """A row's trip."""
        if row.fault:
            raise InputError(row.fault)
        ends = self._place(row, "from"), self._place(row, "to")
        return RowTrip(*ends, self.charge(row, "arrive"), self._depart(row))

    def vehicle(self, row: Row) -> Vehicle | None:
        """A row's car, if it names one."""
        found = vehicle_in_cell(name) if (name := self.text(row, "vehicle")) else None
        if isinstance(found, str):
            raise InputError(found)
        return found

    def charge(self, row: Row, role: str = "charge") -> float | None:
        """A row's charge at the start, or on arrival, as a fraction."""
        text = self._number(row, role)
        if role in self.with_fractions and re.fullmatch(r"1([.,]0*)?", text):
            raise InputError(
                f"{role} {text} is ambiguous, as other rows hold fractions. Write 100, or 1%."
            )
        return parse_charge(text, role) if text else None

    def plug_kwh(self, row: Row) -> float:
        """What a plug offers before a row's trip, at the wall."""
        text = self._number(row, "plug_kwh") or "0"
        if match := _ENERGY.fullmatch(text):
            return float(match[1].replace(",", "."))
        raise InputError(f"plug_kwh must be a number of at least 0, not {text[:40]!r}.")

    def _cell(self, row: Row, role: str) -> object:
        at = self.position.get(role, len(row.cells))
        return row.cells[at] if at < len(row.cells) else None

    def _number(self, row: Row, role: str) -> str:
        return without_exponent(self.text(row, role))

    def _place(self, row: Row, end: str) -> Place:
        lat, lon = self._number(row, f"{end}_lat"), self._number(row, f"{end}_lon")
        if lat or lon:
            if position := parse_coordinates(f"{lat}; {lon}".replace(",", ".")):
                return position
            raise InputError(
                f"{end}_lat and {end}_lon must be degrees, not {lat[:40]!r} and {lon[:40]!r}."
            )
        if text := self.text(row, end):
            return text
        raise InputError(f"The row does not say where the trip is {end}.")

    def _depart(self, row: Row) -> datetime | None:
        # A workbook stores a bare date as midnight. Only among other times is it meant as that.
        if isinstance(cell := self._cell(row, "depart"), datetime) and self.departures.has_times:
            return parse_depart(cell)
        return self.departures.read(text) if (text := self.text(row, "depart")) else None


@functools.lru_cache(maxsize=4096)
def vehicle_in_cell(text: str) -> Vehicle | str:
    """The car with a name or in a file, or why it cannot be used."""
    try:
        return load_vehicle(text)
    except (InputError, ValueError) as error:  # a ValueError for text that no path can hold
        return str(error)
