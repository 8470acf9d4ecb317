"""The progress of a build, and of a batch."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)

from hybridroute.cli.console import stderr

_REDRAW_S = 0.1


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Yield a `progress` for `build_network`. It draws on standard error; a log gets lines."""
    columns = TextColumn("{task.description:<24}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=stderr, transient=True, disable=not stderr.is_terminal) as bar:
        task = bar.add_task("", total=1.0)

        def show(stage: str, share: float) -> None:
            bar.update(task, description=stage, completed=share)
            if bar.disable:
                stderr.print(f"{share:4.0%} {stage}")

        yield show


@contextmanager
def trip_counter() -> Iterator[Callable[[int, int], None]]:
    """Yield a `progress` for `run_batch`: a bar on a terminal, a line for each tenth in a log."""
    columns = BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    drawn_at, tenths = 0.0, 0
    # There is no thread to redraw it, because worker processes are forked meanwhile.
    with Progress(
        *columns, console=stderr, transient=True, auto_refresh=False, disable=not stderr.is_terminal
    ) as bar:
        task = bar.add_task("", total=None)

        def show(done: int, rows: int) -> None:
            nonlocal drawn_at, tenths
            if bar.disable and done and 10 * done // rows > tenths:
                tenths = 10 * done // rows
                stderr.print(f"{done:,} of {rows:,} trips")
            elif time.monotonic() - drawn_at > _REDRAW_S:
                drawn_at = time.monotonic()
                bar.update(task, completed=done, total=rows, refresh=True)

        try:
            yield show
        except KeyboardInterrupt:
            stderr.print("Stopped. The same command goes on from here.")
            raise
