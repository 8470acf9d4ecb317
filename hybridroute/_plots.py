"""Writing a picture with matplotlib, which comes with the `plot` extra."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from hybridroute._extras import require_extra
from hybridroute._files import StrPath, replacing
from hybridroute.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = (".png", ".svg", ".pdf")


@contextmanager
def drawing(path: StrPath | None, size_inches: tuple[float, float]) -> Iterator["Figure"]:
    """Yield an empty figure, and write it to `path`, if any, when the block ends well."""
    if path is not None and Path(path).suffix.lower() not in FORMATS:
        raise InputError(f"Cannot plot to {path}: the name must end in {', '.join(FORMATS)}.")
    require_extra("matplotlib", "plot", "A plot")
    from matplotlib.figure import Figure

    figure = Figure(figsize=size_inches, layout="constrained")
    yield figure
    if path is not None:
        with replacing(path) as scratch:
            figure.savefig(scratch, dpi=150)
