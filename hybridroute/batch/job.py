"""One batch run, from the table of trips to the file of results."""

import dataclasses
import hashlib
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from hybridroute import __version__
from hybridroute._extras import require_extra
from hybridroute.batch.columns import vehicle_named
from hybridroute.batch.journal import open_journal
from hybridroute.batch.processes import route_locally
from hybridroute.batch.results import RESULT_COLUMNS, Chunk, Fleet, Result, Settings
from hybridroute.batch.table import Table, file_digest
from hybridroute.batch.writers import Record, check_output, holds_lines, write_results
from hybridroute.errors import InputError
from hybridroute.network.model import load_network

CHUNK_ROWS = 25

_SUMMED = ("distance_m", "duration_s", "fuel_l", "battery_kwh", "cost", "co2_kg")


@dataclass
class Totals:
    """Sums over the trips that were routed."""

    rows: int = 0
    failed: int = 0
    first_error: str = ""
    sums: dict[str, float] = field(default_factory=lambda: dict.fromkeys(_SUMMED, 0.0))
    saved_l: float = 0.0  # against the usual drive, at equal final charge

    def count(self, records: Iterable[Record]) -> Iterator[Record]:
        """Add records up as they pass."""
        for record in records:
            result = dict(zip(RESULT_COLUMNS, record[1][0], strict=True))
            self.rows += 1
            if result["status"] == "ok":
                self.sums = {name: total + result[name] for name, total in self.sums.items()}
                if (usual_l := result["baselines.usual.fuel_equal_charge_l"]) is not None:
                    self.saved_l += usual_l - result["fuel_l"]
            else:
                self.failed += 1
                self.first_error = self.first_error or f"trip {self.rows:,}: {result['error']}"
            yield record


def run_batch(
    trips: Path,
    network: Path,
    output: Path,
    settings: Settings,
    *,
    encoding: str | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    tell: Callable[[str], None] = lambda _notice: None,
    progress: Callable[[int, int], None] = lambda _done, _rows: None,
) -> Totals:
    """Route every row, or those that an earlier run left, and write the results."""
    check_output(output)
    if output.exists() and any(
        path.exists() and path.samefile(output) for path in (trips, network)
    ):
        raise InputError(f"{output} is an input of this run. Give another name with -o.")
    if scheduler is not None:
        require_extra("distributed", "cluster", "--scheduler")
    fleet = Fleet(load_network(network), settings, with_lines=holds_lines(output))
    names = fleet.network.addresses.texts.utf8.tobytes()
    vehicle_named.cache_clear()
    table = Table(trips, encoding=encoding, place_names=names, tell=tell)
    fleet.router(settings.vehicle)  # a bad option is refused once, and not in every row
    tell(f"{table.row_count:,} trips, from the columns {', '.join(table.columns.position)}.")

    job, totals = _fingerprint(table, network, fleet), Totals()
    with open_journal(output, job) as journal:
        if journal.done:
            tell(f"Resuming after {journal.done:,} trips.")
        elif journal.has_other_jobs():
            tell("An unfinished run had another table, network or options. Starting afresh.")
        progress(journal.done, table.row_count)
        name = f"hybridroute-{_digest(job, output.resolve())}"
        chunks = _chunks(table, journal.done)
        with closing(_route(fleet, chunks, workers, scheduler, name)) as routed:
            for results in routed:
                journal.append(results)
                progress(journal.done, table.row_count)
        if not trips.exists() or file_digest(trips) != table.digest:
            raise InputError(f"{trips} changed while its trips were routed. Run the command again.")
        own = (row.cells for row in table.rows())
        write_results(output, table, totals.count(zip(own, journal, strict=True)))
    return totals


def _chunks(table: Table, skip: int) -> Iterator[Chunk]:
    trips = map(table.columns.trip, islice(table.rows(), skip, None))
    while chunk := list(islice(trips, CHUNK_ROWS)):
        yield chunk


def _route(
    fleet: Fleet, chunks: Iterator[Chunk], workers: int, scheduler: str | None, name: str
) -> Generator[list[Result], None, None]:
    if scheduler is None:
        return route_locally(fleet, chunks, workers)
    from hybridroute.batch.cluster import route_on_cluster

    return route_on_cluster(fleet, chunks, scheduler, name)


def _fingerprint(table: Table, network: Path, fleet: Fleet) -> str:
    """Everything that the results depend on. The number of workers is not among it."""
    zones = fleet.settings.zones
    return _digest(
        (__version__, table.digest, table.encoding, file_digest(network), fleet.with_lines),
        dataclasses.replace(fleet.settings, zones=None if zones is None else zones.wkb),
        [vehicle_named(name) for name in sorted(table.vehicle_files)],
    )


def _digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]
