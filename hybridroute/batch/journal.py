"""The results so far, kept beside the output so that a killed run can go on where it stopped."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import msgspec

from hybridroute.batch.results import Result
from hybridroute.errors import InputError


class Journal:
    """One job's results. Other jobs' are left alone: a mistyped option loses nothing."""

    def __init__(self, database: sqlite3.Connection, job: str) -> None:
        self._database, self._job = database, job
        query = "SELECT count(*) FROM results WHERE job = ?"
        self.done: int = database.execute(query, (job,)).fetchone()[0]

    def notice(self) -> str:
        """What becomes of the results that it was opened with; empty if there were none."""
        if self.done:
            return f"Resuming after {self.done:,} trips."
        if self._database.execute("SELECT 1 FROM results").fetchone():
            return "An unfinished run had another table, network or options. Starting afresh."
        if self._database.execute("SELECT 1 FROM sqlite_master WHERE name = 'chunks'").fetchone():
            return (
                "An unfinished run is from an older hybridroute, whose results cannot be mixed "
                "with this one's. Starting afresh."
            )
        return ""

    def append(self, results: list[Result]) -> None:
        """Keep some results: all of them, or after a crash none."""
        rows = [(self._job, result.number, msgspec.msgpack.encode(result)) for result in results]
        with self._database:
            self._database.executemany("INSERT INTO results VALUES (?, ?, ?)", rows)
        self.done += len(results)

    def result(self, number: int) -> Result | None:
        """One result, if it is there."""
        query = "SELECT result FROM results WHERE job = ? AND number = ?"
        found = self._database.execute(query, (self._job, number)).fetchone()
        return msgspec.msgpack.decode(found[0], type=Result) if found else None

    def __iter__(self) -> Iterator[Result]:
        query = "SELECT result FROM results WHERE job = ? ORDER BY number"
        for (result,) in self._database.execute(query, (self._job,)):
            yield msgspec.msgpack.decode(result, type=Result)


@contextmanager
def open_journal(output: Path, job: str) -> Iterator[Journal]:
    """The journal of an output file. It is removed if the block ends well."""
    path = output.with_name(f"{output.name}.partial")
    try:
        with closing(sqlite3.connect(path, timeout=2)) as database:
            # The lock keeps a second run out, and lets the log work without shared memory.
            database.executescript("""
                PRAGMA locking_mode = EXCLUSIVE;
                PRAGMA journal_mode = WAL;
                PRAGMA synchronous = NORMAL;
                CREATE TABLE IF NOT EXISTS results (job, number, result, PRIMARY KEY (job, number));
            """)
            yield Journal(database, job)
    except (sqlite3.Error, msgspec.DecodeError) as error:
        code = getattr(error, "sqlite_errorcode", None)
        if code == sqlite3.SQLITE_BUSY:
            raise InputError(f"Another run is writing {output}. Wait, or change -o.") from error
        advice = "Free some space" if code == sqlite3.SQLITE_FULL else "Delete it"
        raise InputError(f"Cannot use {path}: {error}. {advice}, and run again.") from error
    path.unlink(missing_ok=True)
