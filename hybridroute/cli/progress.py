"""The progress of a download and a build, and of a batch."""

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

from hybridroute.cli.console import stderr, tell

_REDRAW_S = 0.1
_LEAST_LOGGED_BYTES = 1_000_000


class Bar:
    """A `progress` for `build_network`, which shows downloads too. A log gets lines instead."""

    def __init__(self) -> None:
        text = TextColumn("{task.description:<24}", markup=False)
        columns = text, BarColumn(), TimeElapsedColumn()
        self._bar = Progress(*columns, console=stderr, transient=True)
        self._task = self._bar.add_task("", total=1.0)
        self._stage = "", 0.0
        self._logged = "", 0

    def __call__(self, stage: str, share: float) -> None:
        """Show that a stage begins, with this share of the work done."""
        self._stage = stage, share
        if stderr.is_terminal:
            self._draw(stage, share)
        else:
            stderr.print(f"{share:4.0%} {stage}")

    def transfer(self, name: str, done_bytes: int, whole_bytes: int | None) -> None:
        """Show how much of a file has arrived."""
        share = done_bytes / whole_bytes if whole_bytes else 0.0
        whole = f" of {whole_bytes / 1e6:,.1f}" if whole_bytes else ""
        text = f"{name}: {done_bytes / 1e6:,.1f}{whole} MB"
        tenths = int(10 * share)
        if stderr.is_terminal:
            self._draw(*((text, share) if share < 1 else self._stage))
        elif tenths and (name, tenths) != self._logged and done_bytes > _LEAST_LOGGED_BYTES:
            self._logged = name, tenths
            tell(f"{share:4.0%} {text}")

    def hide(self) -> None:
        """Take the bar away until there is more to show, as it would wipe out a question."""
        if self._bar.live.is_started:
            self._bar.stop()

    def _draw(self, text: str, share: float) -> None:
        self._bar.update(self._task, description=text, completed=share)
        self._bar.start()


@contextmanager
def progress_bar() -> Iterator[Bar]:
    """Yield a bar on standard error, which appears when it first has something to show."""
    bar = Bar()
    try:
        yield bar
    finally:
        bar.hide()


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
