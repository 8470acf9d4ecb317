"""Whether a car may use a way or pass a barrier, from its tags."""

import enum
import itertools
import re

from hybridroute.ingest.osm.extract import ACCESS_KEYS, FERRIES, Tags

DIRECTIONS = ("forward", "backward")
CAR_WIDTH_M = 1.8
CAR_HEIGHT_M = 1.6


class Access(enum.IntEnum):
    """How freely a car may pass."""

    CLOSED = 0
    ENDS_ONLY = 1  # only to start or end a trip
    OPEN = 2


_VALUES = {
    **dict.fromkeys(("yes", "designated", "permissive", "public", "motorcar"), Access.OPEN),
    **dict.fromkeys(("private", "destination", "customers", "customer"), Access.ENDS_ONLY),
    **dict.fromkeys(("delivery", "agricultural", "forestry", "permit"), Access.ENDS_ONLY),
    **dict.fromkeys(("residents", "employees", "discouraged", "restricted"), Access.ENDS_ONLY),
    **dict.fromkeys(("no", "psv", "bus", "taxi", "emergency", "military"), Access.CLOSED),
    **dict.fromkeys(("official", "foot", "bicycle", "hgv", "hov"), Access.CLOSED),
}
_SERVICES = {
    **dict.fromkeys(("driveway", "parking_aisle", "parking", "drive-through"), Access.ENDS_ONLY),
    **dict.fromkeys(("emergency_access", "bus"), Access.CLOSED),
}
GATES = frozenset({"gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "sally_port"})
_PASSABLE = GATES | {
    *("no", "entrance", "toll_booth", "border_control", "cattle_grid", "height_restrictor", "arch")
}
_METRES = re.compile(r"(\d{1,3}(?:[.,]\d{1,9})?) ?m?")
_FEET = re.compile(r"(\d{1,3}) ?(?:'|ft) ?(?:(\d{1,2}) ?(?:\"|''|in))?")
_ALWAYS = re.compile(r"24/7|(mo-su )?0?0:00-24:00")
_OTHER_VEHICLES = re.compile(r"(weight|length|width|height|axleload)\w* ?>|hgv|trailer|hazmat")


def listed(value: str) -> list[str]:
    """The items of a tag value such as `agricultural; Forestry`."""
    return [item.strip() for item in re.split(r"[;,|]", value.lower())]


def conditions(value: str) -> list[tuple[str, bool]]:
    """The values in a `:conditional` tag that can bind a car, and whether each always does."""
    return [
        (before.rpartition(";")[2].strip(), bool(_ALWAYS.fullmatch(when)))
        for before, after in itertools.pairwise(value.lower().split("@"))
        if not _OTHER_VEHICLES.search(when := _condition(after))
    ]


def _condition(text: str) -> str:
    """The condition at the start of what follows an `@`."""
    text = text.strip()
    return (text[1:].partition(")") if text.startswith("(") else text.partition(";"))[0].strip()


def length_m(value: str) -> float | None:
    """A width or height such as `2.1`, `2,1 m` or `6'6"`; None if it is not one."""
    if match := _METRES.fullmatch(value.strip()):
        return float(match[1].replace(",", "."))
    if match := _FEET.fullmatch(value.strip()):
        return 0.3048 * int(match[1]) + 0.0254 * int(match[2] or 0)
    return None


def way_access(tags: Tags, direction: str) -> Access:
    """The access to a road in one of the DIRECTIONS, which follow the order of its nodes."""
    unusable = (
        tags.get("area") == "yes"
        or tags.get("impassable") == "yes"
        or tags.get("smoothness") == "impassable"
        or tags.get("hov") == "designated"
    )
    if unusable or _too_tight(tags) or direction not in _directions(tags):
        return Access.CLOSED
    return _tagged(tags, direction, default=_default_access(tags))


def is_timed(tags: Tags) -> bool:
    """Whether a road is closed to through traffic, or one-way, at some times."""
    closures = (conditions(tags.get(f"{key}:conditional", "")) for key in ACCESS_KEYS)
    return any(
        _VALUES.get(value, Access.OPEN) < Access.OPEN for found in closures for value, _ in found
    ) or any(value != "no" for value, _ in conditions(tags.get("oneway:conditional", "")))


def barrier_access(tags: Tags) -> Access:
    """The access through a node."""
    barrier = tags.get("barrier")
    if barrier is None:
        # On a crossing, access tags describe the path across the road. On a bare node, all but a
        # flat "no" mark a sign, and the ways behind it say what holds.
        bare = "highway" not in tags and "railway" not in tags
        return Access.CLOSED if bare and _tagged(tags, "") == Access.CLOSED else Access.OPEN
    if _too_tight(tags):
        return Access.CLOSED
    if barrier == "kerb":
        default = Access.CLOSED if tags.get("kerb") == "raised" else Access.OPEN
    elif tags.get("bollard") == "rising" or (barrier in GATES and tags.get("locked") == "yes"):
        default = Access.ENDS_ONLY
    else:
        default = Access.OPEN if _PASSABLE.issuperset(listed(barrier)) else Access.CLOSED
    access = _tagged(tags, "", default=default)
    # `access=private` on a boulder speaks of walkers: only a tag for vehicles opens one.
    if default == Access.CLOSED and access == Access.ENDS_ONLY:
        return _tagged({**tags, "access": "no"}, "")
    return access


def _tagged(tags: Tags, direction: str, *, default: Access = Access.OPEN) -> Access:
    """What the most specific access tag says. Of a list of values, the freest counts."""
    for mode in ACCESS_KEYS:
        always = [value for value, on in conditions(tags.get(f"{mode}:conditional", "")) if on]
        for values in (always, *(listed(tags.get(k, "")) for k in (f"{mode}:{direction}", mode))):
            if known := [_VALUES[value] for value in values if value in _VALUES]:
                return max(known)
    return default


def _default_access(tags: Tags) -> Access:
    if tags.get("route") in FERRIES and "highway" not in tags:
        for_walkers = "foot" in tags or "bicycle" in tags or tags.get("ferry") == "footway"
        return Access.CLOSED if for_walkers else Access.OPEN
    if tags.get("highway") == "track":
        return Access.CLOSED if tags.get("tracktype") in ("grade4", "grade5") else Access.ENDS_ONLY
    service = tags.get("service", "") if tags.get("highway") == "service" else ""
    return _SERVICES.get(service, Access.OPEN)


def _directions(tags: Tags) -> tuple[str, ...]:
    for key in ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"):
        match tags.get(key, "").strip().lower():
            case "yes" | "true" | "1":
                return ("forward",)
            case "-1" | "reverse":
                return ("backward",)
            case "no" | "false" | "0" | "alternating":
                return DIRECTIONS
            case "reversible":
                return ()
    circle = tags.get("junction") in ("roundabout", "circular")
    motorway = tags.get("highway") in ("motorway", "motorway_link")
    return ("forward",) if circle or motorway else DIRECTIONS


def _too_tight(tags: Tags) -> bool:
    return any(
        0 < (length_m(tags.get(key + suffix, "")) or 0) < needed_m
        for key, needed_m in (("maxwidth", CAR_WIDTH_M), ("maxheight", CAR_HEIGHT_M))
        for suffix in ("", ":physical")
    )
