"""The progress bar of a build."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from hybridroute.cli.console import stderr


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
