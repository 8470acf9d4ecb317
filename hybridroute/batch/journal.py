"""The results so far, kept beside the output so that a killed run can go on where it stopped."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import msgspec

from hybridroute.batch.results import Result
from hybridroute.errors import InputError


class Journal:
    """One job's results in order. Other jobs' are left alone: a mistyped option loses nothing."""

    def __init__(self, database: sqlite3.Connection, job: str) -> None:
        self._database, self._job = database, job
        query = "SELECT coalesce(max(done), 0) FROM chunks WHERE job = ?"
        self.done: int = database.execute(query, (job,)).fetchone()[0]

    def has_other_jobs(self) -> bool:
        """Whether it holds results for another table, network or set of options."""
        query = "SELECT 1 FROM chunks WHERE job != ?"
        return self._database.execute(query, (self._job,)).fetchone() is not None

    def append(self, results: list[Result]) -> None:
        """Keep the next results: all of them, or after a crash none."""
        self.done += len(results)
        row = (self._job, self.done, msgspec.msgpack.encode(results))
        self._database.execute("INSERT INTO chunks VALUES (?, ?, ?)", row)

    def __iter__(self) -> Iterator[Result]:
        query = "SELECT results FROM chunks WHERE job = ? ORDER BY done"
        for (results,) in self._database.execute(query, (self._job,)):
            yield from msgspec.msgpack.decode(results, type=list[Result])


@contextmanager
def open_journal(output: Path, job: str) -> Iterator[Journal]:
    """The journal of an output file. It is removed if the block ends well."""
    path = output.with_name(f"{output.name}.partial")
    try:
        with closing(sqlite3.connect(path, timeout=2, isolation_level=None)) as database:
            # The lock keeps a second run out, and lets the log work without shared memory.
            database.executescript("""
                PRAGMA locking_mode = EXCLUSIVE;
                PRAGMA journal_mode = WAL;
                PRAGMA synchronous = NORMAL;
                CREATE TABLE IF NOT EXISTS chunks (job, done, results, PRIMARY KEY (job, done));
            """)
            yield Journal(database, job)
    except (sqlite3.Error, msgspec.DecodeError) as error:
        code = getattr(error, "sqlite_errorcode", None)
        if code == sqlite3.SQLITE_BUSY:
            raise InputError(f"Another run is writing {output}. Wait, or change -o.") from error
        advice = "Free some space" if code == sqlite3.SQLITE_FULL else "Delete it"
        raise InputError(f"Cannot use {path}: {error}. {advice}, and run again.") from error
    path.unlink(missing_ok=True)
