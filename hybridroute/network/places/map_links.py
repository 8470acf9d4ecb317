"""The place that a pasted map link or `geo:` URI points to, read without going online."""

import re
from urllib.parse import SplitResult, parse_qsl, unquote, unquote_plus, urlsplit

from hybridroute.errors import InputError
from hybridroute.network.places.coordinates import parse_coordinates

_LINK = re.compile(
    r"(?:\bhttps?://|\bgeo: ?|^(?:[a-z\d-]+\.)+(?:com|org|net|gl|ly|codes)/"
    r"|^(?:www|maps)\.[a-z.]+/)\S+",
    re.IGNORECASE,
)
_SHORTENED = re.compile(
    r"(?:[\w.-]+\.)?(?:goo\.gl|g\.co|g\.page|share\.google|bit\.ly|tinyurl\.com|t\.co|binged\.it"
    r"|maps\.apple|w3w\.co|what3words\.com|omaps\.app|ge0\.me|her\.is)/|[\w.]*mapy\.c\w+/s/"
    r"|[\w.]*yandex\.\w+/maps/-/|[\w.]*waze\.com/ul/h|maps\.apple\.com/p/"
)
_DEGREES = r"([-+]?\d{1,3}(?:\.\d+)?)"
_PAIR = re.compile(rf"(?:loc:|ll\.|point\.)?\s*{_DEGREES}\s*[,~_ ]\s*{_DEGREES}(?:$|[,;_ (].*)")
_GOOGLE_PIN = re.compile(rf"!3d{_DEGREES}!4d{_DEGREES}")
_GOOGLE_WORDS = re.compile(r"/maps/(place|search)/([^/@][^/]*)")
_GOOGLE_VIEW = re.compile(rf"/@{_DEGREES},{_DEGREES}")
_OSM_VIEW = re.compile(rf"(?:^|map=)\d+(?:\.\d+)?/{_DEGREES}/{_DEGREES}")
_OSM_SHORT = re.compile(r"/go/([\w~@]+)", re.ASCII)
_OSM_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_~"

# Parameters that mark a point, those that may hold words instead, and those that centre the view.
_PINS = ("coordinate", "pin", "marker", "sp", "pt", "whatshere[point]", "to")
_SEARCHES = ("destination", "daddr", "query", "q", "address", "where1", "text")
_VIEWS = ("ll", "center", "cp", "viewpoint")
_COPY_POSITION = "or copy the place's coordinates."


def has_link(text: str) -> bool:
    """Whether a text holds a web address or a `geo:` URI."""
    return ("/" in text or ":" in text) and _LINK.search(text) is not None


def follow_link(text: str) -> tuple[float, float] | str:
    """The (lat, lon) of the link in a text, or else the words that it searches for.

    A marker counts before the middle of the view. A text with no link comes back as it is.
    """
    if not has_link(text) or not (found := _LINK.search(text)):
        return text
    link = found[0].rstrip(">.")
    if link.lower().startswith("geo:"):
        return _follow_geo(text[found.start() + len("geo:") :])
    try:
        url = urlsplit(link if "://" in link[:8] else f"https://{link}")
    except ValueError as error:
        raise InputError(f"This link is damaged ({error}). Paste it again.") from error
    if _SHORTENED.match(f"{url.netloc.lower()}{url.path}"):
        raise InputError(
            f"A link to {url.netloc[:60]} is shortened: only that site knows where it leads. "
            f"Open it in a browser and paste the full address, {_COPY_POSITION}"
        )
    if place := _place_of(url):
        return place
    raise InputError(
        f"This link to {url.netloc[:60]} names no single position. Share a marker on the place, "
        f"{_COPY_POSITION}"
    )


def _follow_geo(body: str) -> tuple[float, float] | str:
    """RFC 5870, and Android's `geo:0,0?q=...`."""
    path, _, query = body.partition("?")
    words = dict(parse_qsl(query)).get("q", "")
    position = _pair(words) or _pair(unquote(path))
    if words and position in (None, (0, 0)):
        return words
    if position is None:
        raise InputError("This geo: link has no position. It should read like geo:47.14,9.52.")
    return position


def _place_of(url: SplitResult) -> tuple[float, float] | str | None:
    values, path = dict(parse_qsl(url.query)), unquote(url.path)
    order = -1 if re.search(r"\b(?:yandex|2gis)\.", url.netloc) else 1  # these put longitude first

    def pair_in(*keys: str) -> tuple[float, float] | None:
        pairs = (_pair(values.get(key, ""), order) for key in keys)
        return next(filter(None, pairs), None)

    def pair_of(lat: str, lon: str) -> tuple[float, float] | None:
        return _pair(f"{values.get(lat)},{values.get(lon)}")

    if re.search(r"/dir/[^?]|/directions", path) and "destination" not in values:
        return None  # the view of a route is centred on neither of its ends
    if pins := _GOOGLE_PIN.findall(f"{path}?{unquote(url.query)}"):
        return _pair(",".join(pins[-1]))
    words = next((values[key] for key in _SEARCHES if key in values), "")
    if in_path := _GOOGLE_WORDS.search(url.path):
        words = unquote_plus(in_path[2])
        is_centred = in_path[1] == "place" and _GOOGLE_VIEW.search(path)
        if is_centred and not parse_coordinates(words):
            words = ""  # the view is on the place, whose name this map may lack
    if pin := pair_of("mlat", "mlon") or pair_in(*_PINS) or _pair(words):
        return pin
    if words:  # on Apple's maps, the words are only the label of a marker at `ll`
        return ("apple." in url.netloc and pair_in("ll")) or words
    if url.netloc.endswith("plus.codes"):
        return path.strip("/")
    if short := _OSM_SHORT.match(path):
        return _unpack_osm(short[1])
    if view := _GOOGLE_VIEW.search(path) or _OSM_VIEW.search(url.fragment):
        return float(view[1]), float(view[2])
    return pair_in(*_VIEWS) or pair_of("lat", "lon") or pair_of("lat", "lng") or pair_of("y", "x")


def _pair(text: str, order: int = 1) -> tuple[float, float] | None:
    if not (found := _PAIR.fullmatch(text)) or not re.search("[.,]", text[: found.end(2)]):
        return None
    lat, lon = found.groups()[::order]
    return float(lat), float(lon)


def _unpack_osm(code: str) -> tuple[float, float]:
    """OpenStreetMap's own short link holds the position: the bits of x and y take turns."""
    bits = "".join(f"{_OSM_DIGITS.index(digit):06b}" for digit in code[:12].replace("@", "~"))
    x, y = ((int(half, 2) + 0.5) / 2 ** len(half) for half in (bits[::2], bits[1::2]))
    return y * 180 - 90, x * 360 - 180
