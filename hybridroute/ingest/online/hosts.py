"""A host name that stands for several servers, of which one may be busy while another is not."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit


class Host:
    """The addresses of a URL's host, in the order in which they are tried."""

    def __init__(self, url: str) -> None:
        self._name = urlsplit(url).hostname
        self._addresses: list[Any] = []  # as getaddrinfo gives them; none behind a proxy
        self._tried = 1

    @contextmanager
    def in_order(self) -> Iterator[None]:
        """Make connections to this host follow our order. One that is refused goes on down it."""
        resolver = socket.getaddrinfo

        def resolve(host: Any, *arguments: Any, **keywords: Any) -> Any:
            found = resolver(host, *arguments, **keywords)
            if host != self._name:
                return found
            self._addresses = self._addresses or found
            order = [_target(address) for address in self._addresses]
            return sorted(
                found, key=lambda address: [*order, _target(address)].index(_target(address))
            )

        socket.getaddrinfo = resolve
        try:
            yield
        finally:
            socket.getaddrinfo = resolver

    def turn(self) -> bool:
        """Put the first address last. True if the one that is now first has not been tried."""
        if not self._addresses:
            return False
        # An address of the other family is most likely the same server again.
        family = self._addresses[0][0]
        alike = [address for address in self._addresses if address[0] == family]
        self._addresses = [*alike[1:], alike[0], *(a for a in self._addresses if a not in alike)]
        self._tried += 1
        return self._tried <= len({_target(address) for address in alike})


def _target(address: Any) -> object:
    return address[4]
