"""Replies kept on disk. Only a reply that has passed its checks is ever written."""

import gzip
import hashlib
import math
import time
import zlib
from pathlib import Path
from typing import TypeVar

import msgspec

from hybridroute._files import replacing
from hybridroute.ingest.online.services import Services

_Value = TypeVar("_Value")


def entry(services: Services, folder: str, question: str) -> Path:
    """The file for the answer to a question, whichever server gives it."""
    digest = hashlib.sha256(question.encode(errors="replace")).hexdigest()[:32]
    return services.folder(folder) / f"{digest}.json.gz"


def is_fresh(path: Path, max_age_s: float) -> bool:
    """Whether a file is there, and no older than that."""
    try:
        return time.time() - path.stat().st_mtime <= max_age_s
    except OSError:
        return False


def load(path: Path, kind: type[_Value], *, max_age_s: float = math.inf) -> _Value | None:
    """The stored value, or None if it is absent, damaged or too old."""
    if not is_fresh(path, max_age_s):
        return None
    try:
        return msgspec.json.decode(gzip.decompress(path.read_bytes()), type=kind)
    except (OSError, EOFError, zlib.error, msgspec.MsgspecError):
        return None


def store(path: Path, value: object) -> None:
    """Keep a value."""
    with replacing(path) as scratch:
        scratch.write_bytes(gzip.compress(msgspec.json.encode(value), compresslevel=1))
