"""Manners towards outside services: who we are, how long we wait, and how often we ask again.

osmnx on its own retries for ever, takes half an answer for a whole one and keeps empty replies. So
its requests run under `osmnx_settings`, whose hook sees each reply before osmnx does.
"""

import io
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar
from urllib.parse import urlsplit

import msgspec
import requests
import urllib3
from shapely.errors import ShapelyError

from hybridroute import __version__
from hybridroute.errors import ServiceError
from hybridroute.ingest.online.services import Services

_Reply = TypeVar("_Reply")

USER_AGENT = f"hybridroute/{__version__} (route planner for hybrid cars)"
ATTEMPTS = 3
MAX_REPLY_BYTES = 1_000_000_000

_OVER_QUOTA_WAIT_S = 30.0  # what Overpass asks for
_OVERLOADED_WAIT_S = 15.0  # as long as Overpass lets a query queue
_BUSY_WAIT_S = 2.0
_LONGEST_WAIT_S = 60.0
_CONNECT_S = 15.0
_TRANSFER_PATIENCES = 10  # a whole reply may take this many times the longest silence

# Title, usual patience in seconds, and what to do without the service.
_WITHOUT_ROADS = "build from a .osm.pbf file of the region"
_WITHOUT_HEIGHTS = "build with --dem or --flat"
_SERVICES = {
    "nominatim": ("Nominatim", 30, "give coordinates instead of names (lat,lon or --bbox)"),
    "geofabrik": ("Geofabrik", 60, _WITHOUT_ROADS),
    "overpass": ("Overpass", 200, _WITHOUT_ROADS),
    "copernicus": ("Copernicus GLO-30", 30, _WITHOUT_HEIGHTS),
    "skadi": ("AWS Terrain Tiles", 30, _WITHOUT_HEIGHTS),
    "opentopodata": ("Open Topo Data", 30, _WITHOUT_HEIGHTS),
    "fueleconomy": ("fueleconomy.gov", 30, "describe your car in a vehicle file"),
}

_UNREADABLE = ValueError, TypeError, LookupError, RecursionError, msgspec.MsgspecError, ShapelyError

# osmnx's settings are global, and the services ask for one request at a time.
_one_at_a_time = threading.RLock()


class ReplyError(Exception):
    """One request went wrong. The message completes a sentence about the service."""

    def __init__(
        self, what: str, *, wait_s: float | None = None, damaged: bool = False, status: int = 0
    ) -> None:
        super().__init__(what)
        self.wait_s = wait_s  # None if asking again is of no use
        self.damaged = damaged  # the service claimed success, but sent something else
        self.status = status  # HTTP's, if that is what was wrong


@dataclass(frozen=True)
class Client:
    """One service."""

    services: Services
    name: str

    @property
    def url(self) -> str:
        """The base URL."""
        return self.services.url(self.name)

    @property
    def title(self) -> str:
        """The service's name in a sentence."""
        return _SERVICES[self.name][0]

    @property
    def patience_s(self) -> float:
        """How long the server may stay silent."""
        return self.services.patience_s(_SERVICES[self.name][1])

    def describe(self, error: ReplyError) -> str:
        """A clause on what went wrong."""
        host = urlsplit(self.url).netloc.rpartition("@")[2]
        return f"{self.title} at {host} {error}"

    def failure(self, *clauses: str) -> ServiceError:
        """The error for the user."""
        return ServiceError(
            f"{'; '.join(clauses)}. Try again later, name another server with "
            f"--url {self.name}=URL, or {_SERVICES[self.name][2]}."
        )

    def retrying(self, request: Callable[[], _Reply]) -> _Reply:
        """The result of a request, made up to ATTEMPTS times. It fails with ReplyError."""
        for _ in range(ATTEMPTS - 1):
            try:
                return self.attempt(request)
            except ReplyError as error:
                if error.wait_s is None:
                    raise
                self.pause(error, error.wait_s)
        return self.attempt(request)

    def pause(self, error: ReplyError, wait_s: float) -> None:
        """Wait before asking again, and say why."""
        self.services.notify(f"{self.describe(error)}. Waiting {wait_s:g} s.")
        time.sleep(wait_s)

    def open(self, method: str, url: str, headers: Mapping[str, str]) -> requests.Response:
        """A reply whose status is still to be checked, and whose body is still to be read."""
        # A range counts the bytes of the file itself, so it must not be compressed on the way.
        ours = {"User-Agent": USER_AGENT, "Accept-Encoding": "identity"}
        return requests.request(
            method, url, headers={**ours, **headers}, timeout=self._timeouts_s(), stream=True
        )

    def get(self, url: str) -> bytes:
        """The whole of a small file."""
        response = requests.get(
            url,
            headers={"User-Agent": USER_AGENT},
            timeout=self._timeouts_s(),
            stream=True,
            hooks={"response": self._receive},
        )
        return response.content

    @contextmanager
    def osmnx_settings(
        self, *, inspect: Callable[[requests.Response], None] = lambda _: None, **own: Any
    ) -> Iterator[None]:
        """Make osmnx behave, and leave it as it was found. `inspect` may refuse a whole reply."""
        from osmnx import _http, settings

        def receive(response: requests.Response, **_: object) -> None:
            self._receive(response)
            inspect(response)

        changes = {
            "http_referer": "",
            "http_user_agent": USER_AGENT,
            "nominatim_key": None,
            "overpass_rate_limit": False,  # its polling of /status has no end
            "requests_kwargs": {"stream": True, "hooks": {"response": receive}},
            "requests_timeout": self._timeouts_s(),
            "use_cache": False,
            **own,
        }
        with _one_at_a_time:
            before = {name: getattr(settings, name) for name in changes}
            # This would pin one of a host's addresses, and take a failed look-up to Google.
            pin_address, _http._config_dns = _http._config_dns, lambda url: None
            vars(settings).update(changes)
            try:
                yield
            finally:
                vars(settings).update(before)
                _http._config_dns = pin_address

    def _timeouts_s(self) -> tuple[float, float]:
        return min(_CONNECT_S, self.patience_s), self.patience_s

    def attempt(self, request: Callable[[], _Reply]) -> _Reply:
        """The result of a request, made once. It fails with ReplyError."""
        try:
            with _one_at_a_time:
                return request()
        except (requests.ReadTimeout, urllib3.exceptions.TimeoutError) as error:
            raise ReplyError(f"did not answer within {self.patience_s:g} s") from error
        except requests.exceptions.SSLError as error:
            raise ReplyError("could not be reached over a trusted connection") from error
        except requests.TooManyRedirects as error:
            raise ReplyError("redirects without end") from error
        except urllib3.exceptions.HTTPError as error:
            raise ReplyError("broke off its reply", wait_s=_BUSY_WAIT_S, damaged=True) from error
        except OSError as error:
            raise ReplyError("cannot be reached (is this computer online?)") from error

    def _receive(self, response: requests.Response, **_: object) -> None:
        """Refuse a bad status, and read the body within limits of time and size."""
        if response.is_redirect:
            return
        with response:
            if response.status_code != 200:
                raise refusal(response)
            deadline = time.monotonic() + _TRANSFER_PATIENCES * self.patience_s
            body = io.BytesIO()
            while chunk := response.raw.read1(1 << 20, decode_content=True):
                body.write(chunk)
                if time.monotonic() > deadline:
                    raise ReplyError("is sending too slowly")
                if body.tell() > MAX_REPLY_BYTES:
                    raise ReplyError(f"sent more than {MAX_REPLY_BYTES / 1e9:g} GB")
        if not body.tell():
            raise ReplyError("sent an empty reply", damaged=True)
        body.seek(0)
        response.raw = body


@contextmanager
def expecting(what: str) -> Iterator[None]:
    """Treat a reply that osmnx or msgspec cannot read as the service's fault."""
    try:
        yield
    except requests.RequestException:  # some of these are ValueErrors too
        raise
    except _UNREADABLE as error:
        raise ReplyError(
            f"sent something other than {what} (an error page, or a reply cut short)", damaged=True
        ) from error


def refusal(response: requests.Response) -> ReplyError:
    """What a reply with a bad status means."""
    status = response.status_code
    if status != 429 and status < 500:
        meaning = "does not have what was asked for" if status == 404 else "refused the request"
        return ReplyError(f"{meaning} (HTTP {status})", status=status)
    what = "has had too many requests from you" if status == 429 else "is busy or broken"
    asked = response.headers.get("Retry-After", "")
    usual_s = {429: _OVER_QUOTA_WAIT_S, 504: _OVERLOADED_WAIT_S}.get(status, _BUSY_WAIT_S)
    wait_s = float(asked) if asked.isdecimal() else usual_s
    if wait_s > _LONGEST_WAIT_S:
        return ReplyError(
            f"{what} (HTTP {status}) and asks for a pause of {wait_s:g} s", status=status
        )
    return ReplyError(f"{what} (HTTP {status})", wait_s=wait_s, status=status)
