"""Whether a car may use a way or pass a barrier, from its tags."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hybridroute.ingest.osm.extract import ACCESS_KEYS, FERRIES, Tags
from hybridroute.ingest.roads.tags.conditional import Clause, Condition, read_clauses
from hybridroute.ingest.roads.tags.fitness import fitness
from hybridroute.ingest.roads.tags.measures import listed
from hybridroute.network.conditions import CarSize, Subject
from hybridroute.network.graph import Access
from hybridroute.network.hours import SEASONS, months_by_day

DIRECTIONS = ("forward", "backward")

_VALUES = {
    **dict.fromkeys(("yes", "designated", "permissive", "public", "motorcar"), Access.OPEN),
    **dict.fromkeys(("destination", "customers", "customer"), Access.DESTINATION),
    **dict.fromkeys(("residents", "discouraged"), Access.DESTINATION),
    **dict.fromkeys(("private", "delivery", "agricultural", "forestry"), Access.PRIVATE),
    **dict.fromkeys(("permit", "employees", "restricted"), Access.PRIVATE),
    **dict.fromkeys(("no", "psv", "bus", "taxi", "emergency", "military"), Access.CLOSED),
    **dict.fromkeys(("official", "foot", "bicycle", "hgv", "hov"), Access.CLOSED),
}
_SERVICES = {
    **dict.fromkeys(("driveway", "parking_aisle", "parking", "drive-through"), Access.DESTINATION),
    **dict.fromkeys(("emergency_access", "bus"), Access.CLOSED),
}
GATES = frozenset({"gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "sally_port"})
_PASSABLE = GATES | {
    *("no", "entrance", "toll_booth", "border_control", "cattle_grid", "height_restrictor", "arch")
}
_ONE_WAYS = {
    **dict.fromkeys(("yes", "true", "1"), ("forward",)),
    **dict.fromkeys(("-1", "reverse"), ("backward",)),
    **dict.fromkeys(("no", "false", "0", "alternating"), DIRECTIONS),
    "reversible": (),
}
_ONE_WAY_KEYS = ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway")
_VAGUE_SEASONS = ("yes", "dry_season", "wet_season")


class Passage(NamedTuple):
    """How freely a car may go along a way in one direction, or through a node."""

    freest: Access  # for any car at any time
    conditions: tuple[Condition, ...] = ()

    @classmethod
    def under(cls, conditions: Iterable[Condition]) -> "Passage":
        """The passage that the strictest of some conditions allows."""
        conditions = list(conditions)
        freest = Access(int(min(condition.highest for condition in conditions)))
        return cls(freest, tuple(each for each in conditions if each.clauses and freest))

    @property
    def usual(self) -> Access:
        """For an ordinary car with no time of departure."""
        return Access(int(min([self.freest, *(each.usual for each in self.conditions)])))


def way_passage(tags: Tags, direction: str) -> Passage:
    """Along a road in one of the DIRECTIONS, which follow the order of its nodes."""
    if (
        tags.get("area") == "yes"
        or tags.get("impassable") == "yes"
        or tags.get("smoothness") == "impassable"
        or tags.get("hov") == "designated"
    ):
        return Passage(Access.CLOSED)
    # Whoever may use a forecourt or a car park, it is no way to get somewhere else.
    purpose = Access.SERVICE if tags.get("highway") == "service" else Access.OPEN
    return Passage.under(
        [
            Condition(Subject.ACCESS, purpose),
            _one_way(tags, direction),
            _tagged(tags, direction, _default_access(tags)),
            *_seasons(tags),
            *fitness(tags, direction),
        ]
    )


def node_passage(tags: Tags) -> Passage:
    """Through a node, such as a gate or a ford."""
    seasons = _seasons(tags) if "barrier" in tags else ()
    return Passage.under([_barrier(tags), *seasons, *fitness(tags, "")])


def is_toll(tags: Tags, directions: Iterable[str]) -> bool:
    """Whether a car pays on a way, or at a booth, in any of some directions or at any time."""

    def pays(direction: str) -> bool:
        for key in ("toll:M1", *(f"toll:{mode}" for mode in ACCESS_KEYS[:-1]), "toll"):
            timed = read_clauses(tags.get(f"{key}:conditional", ""))
            if any(value != "no" and clause.fits(CarSize()) for value, clause in timed):
                return True
            if plain := tags.get(f"{key}:{direction}", tags.get(key)):
                return plain != "no"
        return tags.get("barrier") == "toll_booth"

    return any(map(pays, directions))


def _barrier(tags: Tags) -> Condition:
    barrier = tags.get("barrier")
    if barrier is None:
        # On a crossing, access tags describe the path across the road. On a bare node, all but a
        # flat "no" mark a sign, and the ways behind it say what holds.
        access = _tagged(tags, "", Access.OPEN)
        closes = Access.CLOSED in (access.plain, *(clause.value for clause in access.clauses))
        bare = "highway" not in tags and "railway" not in tags
        return access if bare and closes else Condition(Subject.ACCESS, Access.OPEN)
    if barrier == "kerb":
        default = Access.CLOSED if tags.get("kerb") == "raised" else Access.OPEN
    elif tags.get("bollard") == "rising" or (barrier in GATES and tags.get("locked") == "yes"):
        default = Access.PRIVATE
    else:
        default = Access.OPEN if _PASSABLE.issuperset(listed(barrier)) else Access.CLOSED
    access = _tagged(tags, "", default)
    # `access=private` on a boulder speaks of walkers: only a tag for vehicles opens one.
    if default == Access.CLOSED and Access.CLOSED < access.plain < Access.OPEN:
        return _tagged({**tags, "access": "no"}, "", default)
    if barrier in GATES and "opening_hours" in tags and not access.clauses:
        return _open_only(tags["opening_hours"], access.plain)
    return access


def _tagged(tags: Tags, direction: str, default: Access) -> Condition:
    """What the most specific access tag says. Of a list of values, the freest counts."""
    plain, found = None, list[tuple[str, Clause]]()
    for key in (key for mode in ACCESS_KEYS for key in (f"{mode}:{direction}", mode)):
        clauses = list(read_clauses(tags.get(f"{key}:conditional", "")))
        if plain is not None:  # overruled, but a pass is shut to those who may use it, too
            clauses = [(v, clause) for v, clause in clauses if v == "no" and clause.hours]
        found[:0] = clauses
        if plain is None and key in tags:
            plain = max((_VALUES[v] for v in listed(tags[key]) if v in _VALUES), default=None)
    plain = default if plain is None else plain
    known = [_with_access(value, clause, plain) for value, clause in found if value in _VALUES]
    # Hours for deliveries do not make a road of a street that is closed otherwise.
    kept = [c for c in known if not plain < c.value == Access.PRIVATE or not c.hours]
    return Condition.of(Subject.ACCESS, plain, kept)


def _with_access(value: str, clause: Clause, plain: float) -> Clause:
    """Without a time of departure, a road is open if it is so by day in some season."""
    access = _VALUES[value]
    if access > plain and clause.hours.lower() in _VALUES:  # as in `yes @ delivery`
        return Clause(max(plain, min(access, _VALUES[clause.hours.lower()])), clause.quote)
    usually = clause.usually or (access > plain and months_by_day(clause.hours) > 0)
    return clause._replace(value=access, usually=usually)


def _open_only(hours: str, access: float) -> Condition:
    """Shut outside some hours. They are taken to hold if they cannot be read."""
    clauses = (c._replace(value=access, usually=True) for _, c in read_clauses(f"yes @ {hours}"))
    return Condition.of(Subject.ACCESS, Access.CLOSED, clauses)


def _seasons(tags: Tags) -> Iterator[Condition]:
    """A road that is there for part of the year only. A conditional tag says it better."""
    if any(f"{key}:conditional" in tags for key in ACCESS_KEYS):
        return
    # On a ford, `seasonal` is about the water.
    seasons = listed(tags.get("seasonal", "").replace("fall", "autumn")) * ("ford" not in tags)
    if "yes" in (tags.get("ice_road"), tags.get("winter_road")):
        seasons = ["winter"]
    if known := [season for season in seasons if season in SEASONS or season in _VAGUE_SEASONS]:
        texts = ["seasonal" if season == "yes" else season for season in known]
        clauses = tuple(Clause(Access.OPEN, text, text) for text in texts)
        yield Condition(Subject.ACCESS, Access.CLOSED, clauses)


def _default_access(tags: Tags) -> Access:
    if tags.get("route") in FERRIES and "highway" not in tags:
        for_walkers = "foot" in tags or "bicycle" in tags or tags.get("ferry") == "footway"
        return Access.CLOSED if for_walkers else Access.OPEN
    if tags.get("highway") == "track":
        return Access.CLOSED if tags.get("tracktype") in ("grade4", "grade5") else Access.PRIVATE
    service = tags.get("service", "") if tags.get("highway") == "service" else ""
    return _SERVICES.get(service, Access.OPEN)


def _one_way(tags: Tags, direction: str) -> Condition:
    def access(value: str) -> Access:
        return Access.OPEN if direction in _ONE_WAYS[value] else Access.CLOSED

    circle = tags.get("junction") in ("roundabout", "circular")
    motorway = tags.get("highway") in ("motorway", "motorway_link")
    plain, found = "yes" if circle or motorway else "no", list[tuple[str, Clause]]()
    for key in _ONE_WAY_KEYS:
        found[:0] = read_clauses(tags.get(f"{key}:conditional", ""))
        if (value := tags.get(key, "").strip().lower()) in _ONE_WAYS:
            plain = value
            break
    clauses = (clause._replace(value=access(v)) for v, clause in found if v in _ONE_WAYS)
    return Condition.of(Subject.ONE_WAY, access(plain), clauses)
