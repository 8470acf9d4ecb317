"""One batch run, from the table of trips to the file of results."""

import dataclasses
import hashlib
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path

from hybridroute import __version__
from hybridroute._extras import require_extra
from hybridroute.batch.fleet import Chunk, Fleet, Settings
from hybridroute.batch.journal import Journal, open_journal
from hybridroute.batch.processes import route_locally
from hybridroute.batch.reading.columns import vehicle_in_cell
from hybridroute.batch.reading.header import Naming
from hybridroute.batch.reading.table import Table, file_digest
from hybridroute.batch.results import RESULT_COLUMNS, Result
from hybridroute.batch.schedule import Schedule
from hybridroute.batch.totals import Totals
from hybridroute.batch.writers import Record, check_output, check_room, holds_lines, write_results
from hybridroute.errors import InputError
from hybridroute.network.model import load_network
from hybridroute.physics.vehicle import Vehicle


def run_batch(
    trips: Path,
    network: Path,
    output: Path,
    settings: Settings,
    *,
    naming: Naming | None = None,
    encoding: str | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    tell: Callable[[str], None] = lambda _notice: None,
    progress: Callable[[int, int], None] = lambda _done, _rows: None,
) -> Totals:
    """Route every row, or those that an earlier run left, and write the results."""
    settings.check()
    check_output(output)
    if output.exists() and any(
        path.exists() and path.samefile(output) for path in (trips, network)
    ):
        raise InputError(f"{output} is an input of this run. Give another name with -o.")
    if scheduler is not None:
        require_extra("distributed", "cluster", "--scheduler")
    fleet = Fleet(load_network(network), settings, with_lines=holds_lines(output))
    names = fleet.network.addresses.texts.utf8.tobytes()
    table = Table(trips, naming=naming, encoding=encoding, place_names=names, tell=tell)
    tasks = table.row_count * len(settings.cars)
    check_room(output, tasks)
    fleet.car(settings.cars[0])  # a bad top speed is refused here, and forked workers share the car
    cars = _choose_cars(table, settings, tell)

    job = _fingerprint(table, network, fleet, cars)
    with open_journal(output, job) as journal:
        if notice := journal.notice():
            tell(notice)
        progress(journal.done, tasks)
        name = f"hybridroute-{_digest(job, output.resolve())}"
        schedule = Schedule(table, fleet.network, settings, journal)
        with closing(_route(fleet, schedule.rounds(), workers, scheduler, name)) as routed:
            for results in routed:
                journal.append(results)
                progress(journal.done, tasks)
        if not trips.exists() or file_digest(trips) != table.digest:
            raise InputError(f"{trips} changed while its trips were routed. Run the command again.")
        totals = Totals(schedule.assumptions)
        write_results(output, table, _records(table, journal, len(settings.cars), totals))
    return totals


def _choose_cars(
    table: Table, settings: Settings, tell: Callable[[str], None]
) -> list[Vehicle | str]:
    """The cars that the table's rows name. Tells which columns count, and what was assumed."""
    columns, notices = table.columns, []
    if settings.compare:
        if (at := columns.position.pop("vehicle", None)) is not None:
            notices.append(f"--compare takes the place of the column {table.header[at]!r}.")
        columns.vehicle_names.clear()
    vehicle_in_cell.cache_clear()
    named = [vehicle_in_cell(name) for name in sorted(columns.vehicle_names)]
    for car in (*settings.cars, *named):
        notices += car.assumed if isinstance(car, Vehicle) else []
    for notice in dict.fromkeys([*table.notices(with_cars=not settings.compare), *notices]):
        tell(notice)
    return named


def _route(
    fleet: Fleet, rounds: Iterator[Iterator[Chunk]], workers: int, scheduler: str | None, name: str
) -> Generator[list[Result], None, None]:
    if scheduler is None:
        return route_locally(fleet, rounds, workers)
    from hybridroute.batch.cluster import route_on_cluster

    return route_on_cluster(fleet, rounds, scheduler, name)


def _records(table: Table, journal: Journal, cars: int, totals: Totals) -> Iterator[Record]:
    """Each row with each of its results, which are added up as they pass."""
    results = iter(journal)
    for row in table.rows():
        own = list(islice(results, cars))
        totals.add(table.columns.text(row, "chain"), own)
        yield from (Record(row.cells, result) for result in own)


def _fingerprint(table: Table, network: Path, fleet: Fleet, cars: list[Vehicle | str]) -> str:
    """Everything that the results depend on. The number of workers is not among it."""
    zones = fleet.settings.zones
    return _digest(
        (__version__, list(RESULT_COLUMNS), file_digest(network), fleet.with_lines),
        (table.digest, table.encoding, sorted(table.columns.position.items())),
        dataclasses.replace(fleet.settings, zones=None if zones is None else zones.wkb),
        cars,
    )


def _digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]
