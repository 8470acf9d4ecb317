"""Arrays that take seconds to make, kept in the user's cache and mapped from there."""

import contextlib
import hashlib
import mmap
import os
import shutil
import tempfile
import threading
import weakref
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from hybridroute._compute.jit import source_digest
from hybridroute._files import cache_root

_Table = TypeVar("_Table", bound=tuple[Any, ...])

_MOST_BYTES = 6_000_000_000  # beyond this, what was used longest ago is removed
_maps: weakref.WeakSet[mmap.mmap] = weakref.WeakSet()
_listing = threading.Lock()


def fingerprint(*parts: Any) -> str:
    """A name for arrays, plain values and tuples of them, and for the code that will read them."""
    digest = hashlib.sha256(source_digest().encode())
    for part in parts:
        if isinstance(part, np.ndarray):
            part = part.shape, zlib.crc32(np.ascontiguousarray(part).data)
        elif isinstance(part, tuple):
            part = fingerprint(*part)
        digest.update(f"{part!r},".encode())
    return digest.hexdigest()[:32]


def stashed(kind: type[_Table], name: str | None, make: Callable[[], _Table]) -> _Table:
    """A named tuple of read-only arrays: the one kept under a name, or else a new one.

    With no name, or no room in the cache, it is only made.
    """
    if name is None:
        return _read_only(make())
    _release_pages()
    folder = Path(cache_root(), "weights", name)
    with contextlib.suppress(OSError, ValueError, EOFError):
        return _load(kind, folder)
    table = _read_only(make())
    with contextlib.suppress(OSError):
        _save(table, folder)
        return _load(kind, folder)  # the system can then drop what no query reads
    return table


def _release_pages() -> None:
    """Make room for new arrays. Queries map again what they need of the old ones."""
    if hasattr(mmap, "MADV_DONTNEED"):
        with _listing:
            maps = list(_maps)
        for each in maps:
            each.madvise(mmap.MADV_DONTNEED)


def _read_only(table: _Table) -> _Table:
    """Made or mapped, the arrays then have one type to numba, which compiles each kernel once."""
    for array in table:
        array.flags.writeable = False
    return table


def _load(kind: type[_Table], folder: Path) -> _Table:
    paths = (folder / f"{number}.npy" for number in range(len(kind.__annotations__)))
    arrays = [np.load(path, mmap_mode="r") for path in paths]
    with _listing:
        _maps.update(array.base for array in arrays if isinstance(array.base, mmap.mmap))
    table = kind(*map(np.asarray, arrays))
    with contextlib.suppress(OSError):
        os.utime(folder)
    return table


def _save(table: tuple[Any, ...], folder: Path) -> None:
    folder.parent.mkdir(parents=True, exist_ok=True)
    room = _MOST_BYTES - sum(array.nbytes for array in table)
    for other in sorted(folder.parent.iterdir(), key=lambda path: -path.stat().st_mtime):
        room -= sum(path.stat().st_size for path in other.rglob("*.npy"))
        if room < 0 or other == folder:
            shutil.rmtree(other, ignore_errors=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        whole = Path(scratch, "whole")
        whole.mkdir()
        for number, array in enumerate(table):
            with (whole / f"{number}.npy").open("wb") as file:
                np.save(file, array)
                file.flush()
                os.fsync(file.fileno())  # kernels check no index, so a crash must leave no holes
        whole.rename(folder)
