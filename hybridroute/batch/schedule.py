"""The order of the work. A chain's trips follow one another, and all else can run at once.

Rows are taken a *window* at a time, and each chain in it is cut into stints. A *round* holds at
most one stint of each chain and car, so its chunks are independent, and later rounds start from
its charges. A row that is in no chain is a chain of one trip.

All the trips of a round find the roads in the same state. Getting a city's roads ready for another
time of day takes as long as fifty trips, and a worker keeps only a few states and cars ready.
"""

import dataclasses
import functools
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import islice, takewhile
from typing import NamedTuple

from hybridroute.batch.fleet import Chunk, Settings, Stint, Task, charge_left
from hybridroute.batch.journal import Journal
from hybridroute.batch.reading.cells import Row
from hybridroute.batch.reading.columns import RowTrip
from hybridroute.batch.reading.table import Table
from hybridroute.errors import InputError
from hybridroute.network.model import Network
from hybridroute.physics.vehicle import Vehicle
from hybridroute.planning.request.road_state import Occasion, RoadState, road_state
from hybridroute.planning.request.trip import starting_charge

CHUNK_TRIPS = 25
WINDOW_ROWS = 10_000


@dataclass
class Assumptions:
    """What the table left open, or said in vain."""

    without_car: int = 0  # trips
    # The chains and single trips that gave no charge, by the one that they got.
    without_charge: Counter[float] = field(default_factory=Counter)
    highest_charge: float = 0.0  # that was given
    unused_charges: int = 0  # in the later rows of chains


@dataclass(slots=True)
class _Chain:
    """What its first row says of a chain, and how far it has come."""

    name: str  # empty for a single trip
    vehicle: Vehicle | None = None
    charge: float | None = None
    fault: str = ""  # why its car or charge is unknown
    rows: int = 0
    last_row: int | None = None


class _Entry(NamedTuple):
    row: int
    previous_row: int | None  # in its chain
    trip: RowTrip | str
    plug_kwh: float
    depart: datetime  # by the local clock
    state: RoadState | None  # a row with no trip fits any round


class _Piece(NamedTuple):
    chain: _Chain
    entries: list[_Entry]


class Schedule:
    """The tasks of a table that a journal lacks."""

    def __init__(
        self, table: Table, network: Network, settings: Settings, journal: Journal
    ) -> None:
        self._table, self._settings, self._journal = table, settings, journal
        self._road_state = functools.lru_cache(1024)(functools.partial(road_state, network))
        self._chains: dict[str, _Chain] = {}
        self.assumptions = Assumptions()  # complete after the last round

    def rounds(self) -> Iterator[Iterator[Chunk]]:
        """Each round's results must be in the journal before the next round is begun."""
        rows = enumerate(self._table.rows())
        while window := self._by_chain(islice(rows, WINDOW_ROWS)):
            for pieces in _rounds_of(window):
                yield _chunks(self._stints(pieces))

    def _by_chain(self, window: Iterable[tuple[int, Row]]) -> list[_Piece]:
        by_chain: dict[str | int, _Piece] = {}
        for number, row in window:
            chain = self._chain_of(row)
            piece = by_chain.setdefault(chain.name or number, _Piece(chain, []))
            piece.entries.append(self._entry(number, row, chain))
            chain.rows, chain.last_row = chain.rows + 1, number
        return list(by_chain.values())

    def _chain_of(self, row: Row) -> _Chain:
        columns, settings = self._table.columns, self._settings
        name = columns.text(row, "chain")
        if name in self._chains:
            self.assumptions.unused_charges += bool(columns.text(row, "charge"))
            return self._chains[name]
        chain = _Chain(name)
        if name:
            self._chains[name] = chain
        try:
            chain.vehicle, charge = columns.vehicle(row), columns.charge(row)
        except InputError as error:
            chain.fault = row.fault or str(error)
            return chain
        chain.charge = settings.charge if charge is None else charge
        self.assumptions.highest_charge = max(self.assumptions.highest_charge, chain.charge or 0)
        if charge is None:
            cars = [chain.vehicle] if chain.vehicle else settings.cars
            charges = {starting_charge(car, chain.charge) for car in cars if car.has_plug}
            self.assumptions.without_charge.update(charges)
        return chain

    def _entry(self, number: int, row: Row, chain: _Chain) -> _Entry:
        columns, settings, plug_kwh = self._table.columns, self._settings, 0.0
        try:
            if chain.fault:
                later = f"The first row of {chain.name!r} leaves its car or charge unknown. "
                raise InputError(later * bool(chain.rows) + chain.fault)
            if chain.name and not row.fault:
                plug_kwh = columns.plug_kwh(row)
            trip = columns.trip(row)
            self._check_car(row, chain)
        except InputError as error:
            return _Entry(number, chain.last_row, str(error), plug_kwh, datetime.max, None)
        self.assumptions.without_car += not (chain.vehicle or settings.compare)
        state = self._road_state(Occasion.of(settings.vehicle, settings.load_kg, trip.depart))
        depart = (trip.depart or datetime.min).replace(tzinfo=None)
        return _Entry(number, chain.last_row, trip, plug_kwh, depart, state)

    def _check_car(self, row: Row, chain: _Chain) -> None:
        first, named = chain.vehicle or self._settings.vehicle, self._table.columns.vehicle(row)
        if named and named is not first and not is_same_car(named, first):
            raise InputError(
                f"A chain is one car's trips, but {chain.name!r} began with {first.name} "
                f"and this row has {named.name}."
            )

    def _stints(self, pieces: Sequence[_Piece]) -> Iterator[Stint]:
        cars = self._settings.cars
        pieces = sorted(pieces, key=lambda each: (each.chain.vehicle or cars[0]).name)
        for car_number, car in enumerate(cars):
            for chain, entries in pieces:
                tasks = [
                    Task(entry.row * len(cars) + car_number, entry.trip, entry.plug_kwh)
                    for entry in entries
                ]
                if self._journal.result(tasks[0].number):
                    continue
                previous = None
                if (row := entries[0].previous_row) is not None:
                    previous = self._journal.result(row * len(cars) + car_number)
                    assert previous
                stint = self._stint(chain, chain.vehicle or car, tasks)
                yield stint._replace(charge=charge_left(previous)) if previous else stint

    def _stint(self, chain: _Chain, vehicle: Vehicle, tasks: list[Task]) -> Stint:
        if chain.fault:
            known = vehicle if chain.vehicle or self._settings.compare else None
            return Stint(known, 0.0, None, tasks, is_chained=False)
        charge, arrive = starting_charge(vehicle, chain.charge), self._settings.arrive
        if arrive is None and vehicle.kind == "hev":
            # Held to each trip's own start, a hybrid could never spend what a descent gave it.
            arrive = charge
        return Stint(vehicle, charge, arrive, tasks, is_chained=bool(chain.name))


def is_same_car(one: Vehicle, other: Vehicle) -> bool:
    """Whether two cars differ at most in how they were asked for."""
    return dataclasses.replace(one, assumed=other.assumed) == other


def _rounds_of(pending: list[_Piece]) -> Iterator[list[_Piece]]:
    """The chains go through time together, from one state of the roads to the next."""
    while pending:
        earliest = min((piece.entries[0] for piece in pending), key=lambda entry: entry.depart)
        fronts = [_front(piece, earliest.state) for piece in pending]
        yield [front for front in fronts if front.entries]
        pending = [
            piece._replace(entries=rest)
            for piece, front in zip(pending, fronts, strict=True)
            if (rest := piece.entries[len(front.entries) :])
        ]


def _front(piece: _Piece, state: RoadState | None) -> _Piece:
    entries = takewhile(lambda entry: entry.state in (state, None), piece.entries[:CHUNK_TRIPS])
    return piece._replace(entries=list(entries))


def _chunks(stints: Iterator[Stint]) -> Iterator[Chunk]:
    chunk: list[Stint] = []
    for stint in stints:
        chunk.append(stint)
        if sum(len(each.tasks) for each in chunk) >= CHUNK_TRIPS:
            yield chunk
            chunk = []
    if chunk:
        yield chunk
