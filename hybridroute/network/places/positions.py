"""The places that say where they are by themselves: pairs, points, links and plus codes."""

import re
from typing import Any, NamedTuple, Protocol

from hybridroute.errors import InputError
from hybridroute.network.places.coordinates import parse_coordinates
from hybridroute.network.places.map_links import follow_link

_DIGIT = "[23456789CFGHJMPQRVWX]"
_PLUS_CODE = re.compile(rf"(?<![\w+])(?:{_DIGIT}{{2}}){{2,4}}\+{_DIGIT}{{2,7}}(?![\w+])", re.I)
_FULL_CODE_DIGITS = 8  # before the plus


class Point(Protocol):
    """A shapely Point, or the like."""

    @property
    def x(self) -> float:
        """The longitude."""

    @property
    def y(self) -> float:
        """The latitude."""


# An address, a name, "lat,lon" or a link; (lat, lon); a point; or the id of an osmnx graph's node.
Place = str | tuple[float, float] | Point | int


class ShortCode(NamedTuple):
    """A plus code that leaves its first digits to a town, as in "2229+2W Wexcombe"."""

    code: str
    town: str  # may be empty

    def near(self, lat: float, lon: float) -> tuple[float, float]:
        """The nearest (lat, lon) that has this code."""
        from openlocationcode import openlocationcode

        return _decode(openlocationcode.recoverNearest(self.code, lat, lon))


def read_position(place: Place) -> tuple[float, float] | None:
    """The (lat, lon) of a place, or None for words that must be looked up. It may be off Earth."""
    if not isinstance(place, str):
        return _of_object(place)
    target = follow_link(place)
    if not isinstance(target, str):
        return target
    if (code := _find_code(target)) and code[0].index("+") == _FULL_CODE_DIGITS:
        return _decode(code[0])
    return parse_coordinates(target)


def words_of_link(text: str) -> str:
    """The words that a link searches for. Any other text stays as it is."""
    target = follow_link(text)
    return target if isinstance(target, str) else text


def short_plus_code(text: str) -> ShortCode | None:
    """The short plus code in a text, with the words around it."""
    code = _find_code(text)
    if code is None or code[0].index("+") == _FULL_CODE_DIGITS:
        return None
    return ShortCode(code[0].upper(), text[code.end() :].strip(" ,") or _before(code))


def _before(code: re.Match[str]) -> str:
    return code.string[: code.start()].strip(" ,")


def _find_code(text: str) -> re.Match[str] | None:
    return _PLUS_CODE.search(text) if "+" in text else None


def _decode(code: str) -> tuple[float, float]:
    from openlocationcode import openlocationcode

    if not openlocationcode.isFull(code):
        raise InputError(f"The plus code {code} lies outside the Earth. Check its first digits.")
    lat, lon = openlocationcode.decode(code).latlng()
    return lat, lon


def _of_object(place: Any) -> tuple[float, float]:
    try:
        is_point = not getattr(place, "is_empty", False) and hasattr(place, "x")
        lat, lon = (place.y, place.x) if is_point else place
        return float(lat), float(lon)
    except (AttributeError, TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"A place is a text, a (lat, lon) pair or a shapely Point, not {place!r:.80}."
        ) from error
