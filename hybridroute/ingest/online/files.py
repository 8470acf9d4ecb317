"""Downloading a file into the cache: resumed if it breaks off, and checked before it is kept."""

import hashlib
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import requests
from filelock import FileLock

from hybridroute.errors import InputError
from hybridroute.ingest.online.client import ATTEMPTS, Client, ReplyError, refusal
from hybridroute.ingest.online.services import Services

Check = Callable[[Path], object]  # raises ReplyError if a file is not what was asked for

_MOST_RESUMES = 20
_RESUME_WAIT_S = 2.0
_LEAST_BYTES_PER_S = 1000
_MAX_UNANNOUNCED_BYTES = 100_000_000_000  # more than the whole planet takes
_RANGE = re.compile(r"bytes (\d+)-\d+/(\d+)")


def fetch(services: Services, service: str, name: str, *, check: Check) -> Path:
    """Download a file that lies below a service's URL, into that service's folder of the cache.

    An earlier copy is replaced only by one that has passed `check`. It fails with ServiceError.
    """
    client = Client(services, service)
    target = services.folder(service) / name
    try:
        download_file(client, f"{client.url}/{name}", target, check=check)
    except ReplyError as error:
        raise client.failure(client.describe(error)) from error
    return target


def remote_bytes(client: Client, url: str) -> int | None:
    """The size of a file that is not yet downloaded, if the server tells."""

    def request() -> int | None:
        response = client.open("HEAD", url, {})
        if response.status_code in (405, 501):  # HEAD is not spoken here
            response.close()
            response = client.open("GET", url, {"Range": "bytes=0-0"})
        with response:
            return _span(response).whole_bytes

    return client.retrying(request)


def arrived_bytes(services: Services, target: Path) -> int:
    """How much of a file an earlier download has left to go on from."""
    return _Partial.of(services, target).size_bytes


def download_file(client: Client, url: str, target: Path, *, check: Check, md5: str = "") -> None:
    """Put the file at `url`, which has that checksum if one is given, in the place of `target`.

    It fails with ReplyError. What has arrived by then is kept for the next call.
    """
    partial = _Partial.of(client.services, target)
    was_there = target.exists()
    try:
        with FileLock(f"{partial.path}.lock"):
            if target.exists() and not was_there:  # another run fetched it while this one waited
                return
            try:
                _complete(client, url, partial, md5)
            except ReplyError:
                if not (partial.size_bytes and partial.version):
                    partial.discard()
                raise
            try:
                if md5 and md5_of(partial.path) != md5:
                    raise ChecksumError(f"sent {target.name} with a wrong checksum", damaged=True)
                check(partial.path)
                partial.path.replace(target)
            finally:
                partial.discard()
    except OSError as error:
        raise _cannot_write(target, error) from error


class ChecksumError(ReplyError):
    """A file arrived whole, but is not the one that its checksum stands for."""


@dataclass(frozen=True)
class _Partial:
    """The start of a file, and a note of the version that it belongs to."""

    path: Path

    @classmethod
    def of(cls, services: Services, target: Path) -> "_Partial":
        return cls(services.folder("partial") / target.name)

    @property
    def size_bytes(self) -> int:
        return self.path.stat().st_size if self.path.exists() else 0

    @property
    def version(self) -> str:
        return self._note.read_text("utf-8", errors="replace") if self._note.exists() else ""

    @property
    def _note(self) -> Path:
        return Path(f"{self.path}.version")

    def begin(self, version: str) -> None:
        self.path.write_bytes(b"")
        self._note.write_text(version, "utf-8")

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)
        self._note.unlink(missing_ok=True)


@dataclass(frozen=True)
class _Span:
    """Where in a file a reply begins."""

    first_byte: int
    whole_bytes: int | None


def _complete(client: Client, url: str, partial: _Partial, md5: str) -> None:
    """Ask until the file is whole. An attempt that gets further than any before is no failure."""
    failures, most_bytes = 0, partial.size_bytes
    for _ in range(_MOST_RESUMES):
        try:
            return client.attempt(lambda: _transfer(client, url, partial, md5))
        except ReplyError as error:
            got_further = bool(partial.version) and partial.size_bytes > most_bytes
            most_bytes = max(most_bytes, partial.size_bytes)
            failures += not got_further
            wait_s = _RESUME_WAIT_S if got_further else error.wait_s
            if wait_s is None or failures == ATTEMPTS:
                raise
            client.pause(error, wait_s)
    return client.attempt(lambda: _transfer(client, url, partial, md5))


def _transfer(client: Client, url: str, partial: _Partial, md5: str) -> None:
    """Ask for the rest of a file, and take the whole of it if the server sends that."""
    start = partial.size_bytes if partial.version else 0
    with client.open("GET", url, {"Range": f"bytes={start}-"} if start else {}) as response:
        # Two versions of a file must never be joined, so one that cannot be told is not resumed.
        version = md5 or response.headers.get("ETag") or response.headers.get("Last-Modified", "")
        if response.status_code != 416 or not start:
            span = _span(response)
            if not span.first_byte:
                try:
                    partial.begin(version)
                except OSError as error:
                    raise _cannot_write(partial.path, error) from error
            if (span.first_byte, version) == (partial.size_bytes, partial.version):
                return _append(client, response, partial.path, span)
    if not start:
        raise ReplyError("sent a part of the file instead of the whole", damaged=True)
    partial.discard()
    return _transfer(client, url, partial, md5)


def _span(response: requests.Response) -> _Span:
    headers = response.headers
    if response.status_code == 206 and (part := _RANGE.fullmatch(headers.get("Content-Range", ""))):
        return _Span(int(part[1]), int(part[2]))
    if response.status_code != 200:
        raise refusal(response)
    length = headers.get("Content-Length", "")
    return _Span(0, int(length) if length.isdecimal() else None)


def _append(client: Client, response: requests.Response, path: Path, span: _Span) -> None:
    began_at, done_bytes = time.monotonic(), span.first_byte
    while chunk := response.raw.read1(1 << 20):
        try:
            with path.open("ab") as file:
                file.write(chunk)
        except OSError as error:  # or a full disk would be blamed on the server
            raise _cannot_write(path, error) from error
        done_bytes += len(chunk)
        client.services.show_transfer(path.name, done_bytes, span.whole_bytes)
        allowed_s = client.patience_s + (done_bytes - span.first_byte) / _LEAST_BYTES_PER_S
        if time.monotonic() - began_at > allowed_s:
            raise ReplyError("is sending too slowly")
        if done_bytes > _MAX_UNANNOUNCED_BYTES:
            path.unlink()
            raise ReplyError("sent a file without end")
    if not done_bytes:
        raise ReplyError("sent an empty reply", damaged=True)
    if done_bytes < (span.whole_bytes or 0):
        raise ReplyError("broke off its reply", wait_s=_RESUME_WAIT_S, damaged=True)


def md5_of(path: Path) -> str:
    """A file's checksum, of the kind that Geofabrik publishes."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, lambda: hashlib.md5(usedforsecurity=False)).hexdigest()


def _cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(
        f"Cannot write {path}: {error.strerror or error}. "
        "Make room, or name another folder in HYBRIDROUTE_CACHE."
    )
