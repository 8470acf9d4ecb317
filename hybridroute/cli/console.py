"""Where the commands write. Markup is off, so that users' text stays text."""

from collections.abc import Iterable

from rich.console import Console

from hybridroute.export.names import printable

stdout = Console(markup=False, emoji=False, highlight=False)
stderr = Console(markup=False, emoji=False, highlight=False, stderr=True)


def tell(line: str) -> None:
    """A line on standard error. It is not wrapped, so that a path in it can be copied."""
    stderr.print(line, soft_wrap=True)


def warn(warnings: Iterable[str]) -> None:
    """A line for each warning."""
    for warning in warnings:
        tell(f"Warning: {printable(warning)}")
