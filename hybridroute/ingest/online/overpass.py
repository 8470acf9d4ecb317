"""The roads of a small area from Overpass, asked for in parts and with the manners it expects."""

import re
import time
from collections import OrderedDict
from collections.abc import Iterator
from pathlib import Path

import msgspec
import requests
import shapely

from hybridroute.ingest.online import areas, cache
from hybridroute.ingest.online.areas import Area
from hybridroute.ingest.online.client import ATTEMPTS, Client, ReplyError, expecting
from hybridroute.ingest.online.download import Download
from hybridroute.ingest.online.hosts import Host
from hybridroute.ingest.online.overpass_data import (
    Element,
    Node,
    Reply,
    Way,
    query_for,
    read_elements,
)
from hybridroute.ingest.osm.extract import is_road

MAX_AREA_KM2 = 10_000.0

_PART_KM2 = 900.0  # the most in one request
_MOST_HALVINGS = 3  # of a part that is too much for the server
_FRESH_S = 30 * 86_400.0
_TOO_MUCH = re.compile(r"timed out|out of memory")


def is_cached(client: Client, area: Area) -> bool:
    """Whether the replies for an area are all here."""
    return all(cache.is_fresh(_entry(client, part), _FRESH_S) for part in _parts(area.shape))


def download(client: Client, area: Area) -> Download:
    """The roads that touch an area, each whole. It fails with ReplyError."""
    parts = _parts(area.shape)
    extract = read_elements(_elements(client, parts), area.name)
    entries = [_entry(client, part) for part in parts]
    times = [path.stat().st_mtime for path in entries if cache.is_fresh(path, _FRESH_S)]
    return Download(extract, area.shape, min(times, default=time.time()))


def _elements(client: Client, parts: list[shapely.Polygon]) -> Iterator[Element]:
    host, without_roads = Host(client.url), {}
    for number, part in enumerate(parts, start=1):
        reply = _reply(client, host, part, f"part {number} of {len(parts)}", _MOST_HALVINGS)
        if not _has_roads(reply):
            without_roads[_entry(client, part)] = reply
        yield from reply.elements
    if len(without_roads) < len(parts):  # so the server has data, and those parts are sea or waste
        for path, reply in without_roads.items():
            if not cache.is_fresh(path, _FRESH_S):
                cache.store(path, reply)


def _parts(shape: shapely.Geometry) -> list[shapely.Polygon]:
    """An area as convex pieces, none too large for one request."""
    parts = []
    for part in shapely.get_parts(shape):
        if areas.area_km2(part) <= _PART_KM2:
            parts.append(part)
        else:
            parts += [piece for half in areas.halves(part) for piece in _parts(half)]
    return parts


def _entry(client: Client, part: shapely.Polygon) -> Path:
    return cache.entry(client.services, "overpass", query_for(part))


def _reply(client: Client, host: Host, part: shapely.Polygon, what: str, halvings: int) -> Reply:
    """All that is in a part: from the cache, from one request, or from those for its halves."""
    path = _entry(client, part)
    if reply := cache.load(path, Reply, max_age_s=_FRESH_S):
        return reply
    client.services.notify(f"Downloading roads from Overpass, {what}.")
    reply = _ask(client, host, query_for(part))
    if reply.remark:  # Overpass says "200 OK" before it knows whether it will finish
        error = ReplyError(f"gave up part-way, saying {reply.remark[:200]!r}")
        if not (halvings and _TOO_MUCH.search(reply.remark)):
            raise error
        client.services.notify(f"{client.describe(error)}. Asking for half as much.")
        reply = Reply([])
        for number, half in enumerate(areas.halves(part), start=1):
            found = _reply(client, host, half, f"{what}, half {number}", halvings - 1)
            reply.elements += found.elements
    if _has_roads(reply):
        known = {node.id for node in reply.elements if isinstance(node, Node)}
        if not any(known.intersection(e.nodes) for e in reply.elements if isinstance(e, Way)):
            raise ReplyError("sent roads without their nodes")
        cache.store(path, reply)
    return reply


def _has_roads(reply: Reply) -> bool:
    return any(isinstance(way, Way) and is_road(way.tags) for way in reply.elements)


def _ask(client: Client, host: Host, query: str) -> Reply:
    """One reply. osmnx's public functions would drop the restrictions and most tags."""
    from osmnx._overpass import _overpass_request

    def request() -> Reply:
        settings = client.osmnx_settings(overpass_url=client.url, inspect=_refuse_duplicate)
        with settings, host.in_order(), expecting("map data"):
            return msgspec.convert(_overpass_request(OrderedDict(data=query)), Reply)

    for _ in range(ATTEMPTS - 1):  # the server locks out a query that comes a fourth time
        try:
            return client.attempt(request)
        except ReplyError as error:
            # What is said about us, such as a used-up allowance, holds at the other server too.
            is_about_us = 400 <= error.status < 500 or isinstance(error, _DuplicateError)
            if not is_about_us and host.turn():
                client.services.notify(f"{client.describe(error)}. Trying its other address.")
            elif error.wait_s is None:
                raise
            else:
                client.pause(error, error.wait_s)
    return client.attempt(request)


class _DuplicateError(ReplyError):
    """The server has seen this query too often."""


def _refuse_duplicate(response: requests.Response) -> None:
    start = response.content[:5000].lstrip()
    if start.startswith(b"<") and b"duplicate_query" in start:
        raise _DuplicateError(
            "has had this same query too often (duplicate_query), and refuses it for 3 minutes"
        )
