"""The container of a network file: a header and named arrays. See docs/network-format.md."""

import math
import mmap
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec
import numpy as np
from numpy.typing import NDArray

from hybridroute._files import StrPath
from hybridroute.errors import InputError

Arrays = dict[str, NDArray[Any]]
Content = bytes | mmap.mmap

FORMAT = 2
MAGIC = b"\x89HRN\r\n\x1a\n"  # like PNG's, it shows a transfer that mangled line ends
PREFIX = struct.Struct("<8sIIQQ")  # magic, format, checksum, file size, header size
CHECKED_FROM = 16  # the checksum covers all that follows it
ALIGNMENT = 64
MAX_HEADER_BYTES = 1_000_000

_REBUILD = "Copy it again, or make a new one with `hybridroute build`."
_Count = Annotated[int, msgspec.Meta(ge=0, le=2**48)]


class _Entry(msgspec.Struct):
    dtype: Literal["|b1", "|u1", "<u2", "<u4", "<i4", "<i8", "<f4", "<f8"]
    shape: Annotated[tuple[_Count, ...], msgspec.Meta(min_length=1, max_length=2)]
    offset: Annotated[int, msgspec.Meta(ge=0, le=2**48, multiple_of=ALIGNMENT)]


class _Header(msgspec.Struct):
    network: dict[str, Any]
    arrays: dict[str, _Entry]


def encode(about: dict[str, Any], arrays: Arrays) -> list[bytes | memoryview]:
    """The parts of a file, in order. The arrays are not copied."""
    body: list[bytes | memoryview] = []
    entries, offset = {}, 0
    for name, array in arrays.items():
        entries[name] = {"dtype": array.dtype.str, "shape": array.shape, "offset": offset}
        padding = bytes(-array.nbytes % ALIGNMENT)
        body += [np.ascontiguousarray(array).reshape(-1).view(np.uint8).data, padding]
        offset += array.nbytes + len(padding)
    header = msgspec.json.encode({"network": about, "arrays": entries})
    header += b" " * (-(PREFIX.size + len(header)) % ALIGNMENT)
    sizes = PREFIX.size + len(header) + offset, len(header)
    checksum = zlib.crc32(PREFIX.pack(MAGIC, FORMAT, 0, *sizes)[CHECKED_FROM:] + header)
    for part in body:
        checksum = zlib.crc32(part, checksum)
    return [PREFIX.pack(MAGIC, FORMAT, checksum, *sizes), header, *body]


def map_file(path: StrPath) -> Content:
    """A file's content, which the system reads on demand and shares between processes."""
    try:
        with Path(path).open("rb") as file:
            return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) if file.peek(1) else b""
    except OSError as error:
        raise InputError(
            f"Cannot read the network file {path}: {error.strerror}. "
            "Check the path, or make the file with `hybridroute build`."
        ) from error


def format_of(content: Content) -> int:
    """The format of a file that is known to open."""
    return int(PREFIX.unpack_from(content)[1])


def release(content: Content) -> None:
    """Hand back the pages that checking touched. A query maps again the few that it needs."""
    if isinstance(content, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
        content.madvise(mmap.MADV_DONTNEED)


@contextmanager
def reading(label: str) -> Iterator[None]:
    """Turn what a check finds into one message about the file."""
    try:
        yield
    except (ValueError, RecursionError, msgspec.MsgspecError) as error:
        raise InputError(f"The network file {label} is damaged ({error}). {_REBUILD}") from error


def decode(content: Content, label: str) -> tuple[dict[str, Any], Arrays]:
    """What a file says of its network, and its arrays as views of the content."""
    start = PREFIX.size + _check_prefix(content, label)
    header = msgspec.json.decode(content[PREFIX.size : start], type=_Header)
    arrays = {}
    for name, entry in header.arrays.items():
        count = math.prod(entry.shape)
        if start + entry.offset + count * np.dtype(entry.dtype).itemsize > len(content):
            raise ValueError(f"{name} runs past the end")
        flat = np.frombuffer(content, entry.dtype, count, start + entry.offset)
        arrays[name] = flat.reshape(entry.shape)
    return header.network, arrays


def _check_prefix(content: Content, label: str) -> int:
    """The size of the header, if the file is whole and of a known format."""
    if not len(content):
        raise InputError(f"The network file {label} is empty. {_REBUILD}")
    if not MAGIC.startswith(content[: len(MAGIC)]):
        raise InputError(
            f"{label} is not a network file. Make one from OSM data with "
            "`hybridroute build SOURCE -o FILE.hrn`."
        )
    if len(content) < PREFIX.size:
        raise InputError(f"The network file {label} is cut short. {_REBUILD}")
    _, version, checksum, size, header_size = PREFIX.unpack_from(content)
    if version > FORMAT:
        raise InputError(
            f"The network file {label} has format {version}, from a newer hybridroute; this one "
            f"reads up to format {FORMAT}. Upgrade hybridroute, or build the network again."
        )
    if len(content) < size:
        raise InputError(
            f"The network file {label} is cut short: it has {len(content):,} of its {size:,} "
            f"bytes. {_REBUILD}"
        )
    if zlib.crc32(memoryview(content)[CHECKED_FROM:]) != checksum:
        raise ValueError("its checksum does not match")
    if version < 1 or header_size > MAX_HEADER_BYTES or (PREFIX.size + header_size) % ALIGNMENT:
        raise ValueError("bad prefix")
    return int(header_size)
