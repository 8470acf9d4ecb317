"""A request to OSRM's route service, read from its URL."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from hybridroute.network.places.locate import MAX_PLACE_LENGTH
from hybridroute.web.schema import MAX_VIA

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?"
_PAIR = re.compile(f"({_NUMBER}),({_NUMBER})", re.ASCII)
_POLYLINE = re.compile(r"polyline(6?)\(((?:[_-~]{0,6}[?-^])+)\)")
_ANNOTATION = "(?:duration|distance|speed|weight|nodes|datasources)"
_CLASSES = {"toll": "tolls", "motorway": "motorways", "ferry": "ferries", "unpaved": "unpaved"}

# What the whole value of an option may be, and what one item may be in a list with one a place.
_OPTIONS = {
    "alternatives": r"true|false|\d{1,3}",
    "steps": "true|false",
    "geometries": "polyline|polyline6|geojson",
    "overview": "simplified|full|false",
    "annotations": f"true|false|{_ANNOTATION}(?:,{_ANNOTATION})*",
    "continue_straight": "default|true|false",
    "exclude": r"\w+(?:,\w+)*",
    "waypoints": r"\d{1,3}(?:;\d{1,3})*",
    "skip_waypoints": "true|false",
    "generate_hints": "true|false",
    "snapping": "default|any",
    "charge": _NUMBER,
}
_FOR_EACH_PLACE = {
    "radiuses": f"|unlimited|(?!-){_NUMBER}",
    "bearings": r"|\d{1,3},\d{1,3}",
    "approaches": "|unrestricted|curb|opposite",
    "hints": ".*",
}


class OsrmError(Exception):
    """A refusal with one of OSRM's codes."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class OsrmRequest(NamedTuple):
    """What was asked."""

    profile: str
    places: list[tuple[float, float]]  # lat, lon
    radiuses_m: list[float]
    avoid: list[str]
    charge: float | None
    alternatives: int
    steps: bool
    geometries: str
    overview: str
    annotations: list[str]
    skip_waypoints: bool
    ignored: list[str]  # options that are sound, but which the search cannot follow


def read_request(path: str, query: Iterable[tuple[str, str]]) -> OsrmRequest:
    """The request at a path such as `v1/driving/8.5,49.4;8.6,49.5`."""
    version, profile, coordinates = (*path.split("/", 2), "", "")[:3]
    if not (
        re.fullmatch(r"v\d+", version) and 0 < len(profile) <= MAX_PLACE_LENGTH and coordinates
    ):
        raise OsrmError("InvalidUrl", "Ask for /route/v1/driving/LON,LAT;LON,LAT.")
    if version != "v1":
        raise OsrmError("InvalidVersion", "Only v1 is served.")
    places = _places(coordinates.removesuffix(".json"))
    options = dict(query)
    for name, value in options.items():
        _check_option(name, value, len(places))
    every_place = ";".join(map(str, range(len(places))))
    if options.get("waypoints", every_place) != every_place:
        raise OsrmError("InvalidOptions", "Every coordinate is a stop here. Leave out waypoints.")
    alternatives = options.get("alternatives", "false")
    return OsrmRequest(
        profile=profile,
        places=places,
        radiuses_m=[
            math.inf if radius in ("", "unlimited") else float(radius)
            for radius in options.get("radiuses", ";" * (len(places) - 1)).split(";")
        ],
        avoid=_avoided(options.get("exclude", "")),
        charge=float(options["charge"]) if "charge" in options else None,
        alternatives=int({"false": "0", "true": "1"}.get(alternatives, alternatives)),
        steps=options.get("steps") == "true",
        geometries=options.get("geometries", "polyline"),
        overview=options.get("overview", "simplified"),
        annotations=_annotations(options.get("annotations", "false")),
        skip_waypoints=options.get("skip_waypoints") == "true",
        ignored=_ignored(options),
    )


def _places(text: str) -> list[tuple[float, float]]:
    if packed := _POLYLINE.fullmatch(text):
        places = _unpacked(packed[2], 1e6 if packed[1] else 1e5)
    else:
        pairs = [_PAIR.fullmatch(pair) for pair in text.split(";")]
        places = [(float(pair[2]), float(pair[1])) for pair in pairs if pair]
        if len(places) < len(pairs):
            raise OsrmError("InvalidQuery", "Give coordinates as LON,LAT;LON,LAT or polyline(...).")
    if len(places) < 2:
        raise OsrmError("InvalidOptions", "A route needs two coordinates or more.")
    if len(places) > MAX_VIA + 2:
        raise OsrmError("TooBig", f"A route can have {MAX_VIA + 2} coordinates at most.")
    if any(abs(lat) > 90 or abs(lon) > 180 for lat, lon in places):
        raise OsrmError("InvalidValue", "A coordinate is off the globe. Longitude comes first.")
    return places


def _unpacked(letters: str, scale: float) -> list[tuple[float, float]]:
    """The points of an encoded polyline: changes of latitude and longitude, five bits a letter."""
    totals = [0, 0]
    for word in re.findall("[_-~]*[?-^]", letters):
        folded = sum((ord(letter) - 63 & 31) << 5 * place for place, letter in enumerate(word))
        totals.append(totals[-2] + (~(folded >> 1) if folded & 1 else folded >> 1))
    if len(totals) % 2:
        raise OsrmError("InvalidQuery", "The polyline ends in the middle of a point.")
    return [(lat / scale, lon / scale) for lat, lon in zip(totals[2::2], totals[3::2], strict=True)]


def _check_option(name: str, value: str, places: int) -> None:
    pattern = _OPTIONS.get(name) or _FOR_EACH_PLACE.get(name)
    if pattern is None:
        raise OsrmError("InvalidQuery", f"There is no option {name!r:.40}.")
    items = [value] if name in _OPTIONS else value.split(";")
    if not all(re.fullmatch(pattern, item, re.ASCII) for item in items):
        raise OsrmError("InvalidQuery", f"The option {name} cannot be {value!r:.40}.")
    if name in _FOR_EACH_PLACE and len(items) != places:
        raise OsrmError("InvalidOptions", f"The option {name} needs one item for each coordinate.")


def _avoided(classes: str) -> list[str]:
    try:
        return [_CLASSES[name] for name in classes.split(",") if name]
    except KeyError as error:
        raise OsrmError("InvalidValue", f"Only {', '.join(_CLASSES)} can be excluded.") from error


def _annotations(value: str) -> list[str]:
    """A network keeps no OSM node ids, and has one source of speeds."""
    served = ("distance", "duration", "speed", "weight")
    return [name for name in served if value == "true" or name in value.split(",")]


def _ignored(options: dict[str, str]) -> list[str]:
    asked = {
        "bearings": options.get("bearings", "").strip(";"),
        "approaches": re.search("curb|opposite", options.get("approaches", "")),
        "continue_straight=true": options.get("continue_straight") == "true",
        "annotations=nodes": "nodes" in options.get("annotations", ""),
        "annotations=datasources": "datasources" in options.get("annotations", ""),
    }
    return [name for name, value in asked.items() if value]
