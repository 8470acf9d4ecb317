"""Finding places by name with Nominatim, whose first hit is often not the one meant."""

import re
import unicodedata
from collections import OrderedDict
from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple

import msgspec
import shapely
import shapely.geometry

from hybridroute._text import without_accents
from hybridroute.errors import InputError
from hybridroute.ingest.online import cache
from hybridroute.ingest.online.client import Client, ReplyError, expecting
from hybridroute.ingest.online.services import Services
from hybridroute.network.earth import apart_m

MAX_QUERY_CHARACTERS = 300

_HITS = 20
_SAME_PLACE_M = 30_000.0
_CLEAR_LEAD = 0.1  # in Nominatim's importance, which runs from 0 to 1
_REGION_CLASSES = ("boundary", "place")


class Found(NamedTuple):
    """Where a place is, and its full name."""

    label: str
    lat: float
    lon: float

    @property
    def place(self) -> str:
        """A text that a router takes as this very point, on its street and under this name."""
        return f"{self.label[:250]} ({self.lat:.7f},{self.lon:.7f})"

    def is_called(self, label: str) -> bool:
        """Whether a label such as "Mill Lane 7, Dorf" names this place, "7, Mill Lane, Dorf"."""
        own, other = (set(_words(name.partition(",")[0])) for name in (self.label, label))
        return own <= other <= set(_words(self.label))


class Hit(msgspec.Struct, frozen=True):
    """One of Nominatim's results."""

    display_name: str
    lat: Annotated[float, msgspec.Meta(ge=-90, le=90)]
    lon: Annotated[float, msgspec.Meta(ge=-180, le=180)]
    importance: float | None = None
    kind: str = msgspec.field(name="class", default="place")
    geojson: dict[str, Any] | None = None

    @property
    def found(self) -> Found:
        """The hit as a point, under a name that is safe to print."""
        label = "".join(c if c.isprintable() else " " for c in self.display_name)
        return Found(label, self.lat, self.lon)

    def outline(self) -> shapely.Geometry:
        """The boundary, or the point of a place that has none."""
        if self.geojson and self.geojson.get("type") in ("Polygon", "MultiPolygon"):
            outline = shapely.geometry.shape(self.geojson)
            if not (abs(shapely.get_coordinates(outline)) <= (180, 90)).all() or outline.is_empty:
                raise ValueError("the outline is not on Earth")
            return outline
        return shapely.Point(self.lon, self.lat)


def is_cached(query: str, services: Services) -> bool:
    """Whether a search needs no request."""
    return cache.load(cache.entry(services, "nominatim", _tidy(query)), list[Hit]) is not None


def find_region(query: str, services: Services) -> Hit:
    """The town, district or country of a name. Distant namesakes of like standing are listed."""
    hits = _search(query, services)
    best, *rivals = _contenders(query, [hit for hit in hits if hit.kind in _REGION_CLASSES] or hits)
    if rivals:
        names = "".join(f"\n  {hit.found.label}" for hit in [best, *rivals][:8])
        raise InputError(f"{query!r} fits several places. Give one of these names in full:{names}")
    services.notify(f"Found {best.found.label}. If you meant another place, add its country.")
    return best


def find_stops(places: Sequence[str | Found], services: Services) -> list[Found]:
    """The stops of one trip. Of namesakes, those are taken that lie closest together."""
    choices = [
        [hit.found for hit in _contenders(place, _search(place, services))]
        if isinstance(place, str)
        else [place]
        for place in places
    ]

    def nearest_to(start: Found) -> list[Found]:
        return [min(found, key=lambda stop: _apart_m(start, stop)) for found in choices]

    trips = [nearest_to(start) for start in choices[0]]
    # Among trips that are all local, Nominatim's ranking knows better than a few kilometres do.
    return min(trips, key=lambda trip: sum(_apart_m(trip[0], s) for s in trip) // _SAME_PLACE_M)


def _apart_m(one: Found | Hit, other: Found | Hit) -> float:
    return apart_m((one.lat, one.lon), (other.lat, other.lon))


def _contenders(query: str, hits: list[Hit]) -> list[Hit]:
    """The best hit, then any that fit the words as well, rank about as high and lie elsewhere."""
    wanted = _words(query)

    def fit(hit: Hit) -> tuple[bool, int]:
        words = _words(hit.display_name)
        # A single word may be in the local language, which the English names do not show.
        return words == wanted, len(set(wanted) & set(words)) if len(wanted) > 1 else 0

    hits = sorted(hits, key=lambda hit: (fit(hit), hit.importance or 0), reverse=True)
    least = (hits[0].importance or 0) - _CLEAR_LEAD
    contenders: list[Hit] = []
    for hit in hits:
        elsewhere = all(_apart_m(hit, other) > _SAME_PLACE_M for other in contenders)
        if elsewhere and fit(hit) == fit(hits[0]) and (hit.importance or 0) >= least:
            contenders.append(hit)
    return contenders


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", without_accents(text.casefold()))


def _tidy(query: str) -> str:
    tidy = " ".join(unicodedata.normalize("NFC", query).lower().split())
    if not _words(tidy) or len(tidy) > MAX_QUERY_CHARACTERS:
        raise InputError(
            f"{query[:40]!r} is not the name of a place. "
            f"Give an address or a name of at most {MAX_QUERY_CHARACTERS} characters."
        )
    return tidy.encode(errors="replace").decode()


def _search(query: str, services: Services) -> list[Hit]:
    path = cache.entry(services, "nominatim", _tidy(query))
    if hits := cache.load(path, list[Hit]):
        return hits
    client = Client(services, "nominatim")
    try:
        hits = client.retrying(lambda: _request(client, " ".join(query.split())))
    except ReplyError as error:
        raise client.failure(client.describe(error)) from error
    if not hits:
        raise InputError(
            f"Nominatim knows no place called {query!r}. Check the spelling, try fewer words, "
            "or give coordinates."
        )
    cache.store(path, hits)
    return hits


def _request(client: Client, query: str) -> list[Hit]:
    """One search. osmnx's public geocoder would show one hit only; it pauses a second first."""
    from osmnx._nominatim import _nominatim_request

    parameters: OrderedDict[str, int | str] = OrderedDict(
        q=query.encode(errors="replace").decode(),
        format="json",
        limit=_HITS,
        polygon_geojson=1,
        polygon_threshold="0.002",
    )
    with client.osmnx_settings(nominatim_url=client.url), expecting("a list of places"):
        hits = msgspec.convert(_nominatim_request(parameters), list[Hit], strict=False)
        for hit in hits:
            hit.outline()  # a shape that cannot be read must not be cached
    return hits
