"""What every request passes first: the check of its Host header, and the limit on its size."""

import ipaddress
import re
from collections.abc import Collection

from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MAX_BODY_BYTES = 65_536

_HOST_HEADER = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::[0-9]+)?")


def is_loopback(host: str) -> bool:
    """Whether a name or an address can only mean this machine."""
    address = _address(host)
    return host == "localhost" if address is None else address.is_loopback


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


class Guard:
    """Refuses a request for a host that is not ours, and one that is too large.

    Another site can point its own name at this machine and then read the answers (DNS
    rebinding). It cannot do so with a bare address, so a server that is open to others takes any.
    """

    def __init__(self, app: ASGIApp, *, host: str, more_hosts: Collection[str]) -> None:
        self._app = app
        self._names = {name.lower() for name in (host, *more_hosts)}
        self._is_open = not is_loopback(host)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Handle one request."""
        if scope["type"] != "http":
            await self._app(scope, receive, send)
        elif not self._is_ours(Headers(scope=scope).get("host", "")):
            detail = "This server does not answer to that host name. Start it with --allow-host."
            await JSONResponse({"detail": detail}, 400)(scope, receive, send)
        elif (body := await _read_body(receive)) is None:
            detail = f"The request is larger than the limit of {MAX_BODY_BYTES:,} bytes."
            await JSONResponse({"detail": detail}, 413)(scope, receive, send)
        else:
            await self._app(scope, _replaying(body, receive), send)

    def _is_ours(self, header: str) -> bool:
        match = _HOST_HEADER.fullmatch(header.lower())
        if match is None:
            return False
        host = match[1] or match[2]
        is_address = _address(host) is not None
        return is_loopback(host) or host in self._names or (self._is_open and is_address)


async def _read_body(receive: Receive) -> bytes | None:
    """The body, or None once it passes the limit. A chunked one states no length beforehand."""
    body = b""
    while len(body) <= MAX_BODY_BYTES:
        message = await receive()
        body += message.get("body", b"")
        if not message.get("more_body"):
            break
    return body if len(body) <= MAX_BODY_BYTES else None


def _replaying(body: bytes, receive: Receive) -> Receive:
    waiting: list[Message] = [{"type": "http.request", "body": body}]

    async def replay() -> Message:
        return waiting.pop() if waiting else await receive()

    return replay
