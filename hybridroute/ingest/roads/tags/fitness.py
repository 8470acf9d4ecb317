"""Roads and barriers that are unfit for some cars: too weak, narrow or low, flooded or rough."""

from collections.abc import Iterator

from hybridroute.ingest.osm.extract import ACCESS_KEYS, Tags
from hybridroute.ingest.roads.tags.conditional import Clause, Condition, read_clauses
from hybridroute.ingest.roads.tags.measures import length_m, weight_kg
from hybridroute.network.conditions import Measure, Subject
from hybridroute.network.graph import Access

WADING_M = 0.2  # the deepest water that an ordinary car is sent through
ON_MAIN_ROAD = "on main road"  # not OSM's: a key given to a ford's node

_WIDE_ENOUGH_M = 2.5
_LIMITS = {
    "maxweight": Measure.WEIGHT,
    "maxweightrating": Measure.WEIGHT,
    "maxwidth": Measure.WIDTH,
    "maxwidth:physical": Measure.WIDTH,
    "maxheight": Measure.HEIGHT,
    "maxheight:physical": Measure.HEIGHT,
}
_LOCAL_TRAFFIC = ("destination", "delivery", "private", "residents", "customers")
_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")


def fitness(tags: Tags, direction: str) -> Iterator[Condition]:
    """What a way's or a node's build means for a car that goes in one direction."""
    for key, measure in _LIMITS.items():
        if any(each.startswith(key) for each in tags):
            yield Condition.of(Subject.SIZE, Access.OPEN, _limit(tags, key, measure, direction))
    # A width is often a guess, so it bars no one from their own door.
    is_main = ON_MAIN_ROAD in tags or tags.get("highway", "").removesuffix("_link") in _MAIN_ROADS
    if not is_main and 0 < (width_m := length_m(tags.get("width", "")) or 0) < _WIDE_ENOUGH_M:
        quote = f"width={tags['width']}"
        narrow = Clause(Access.PRIVATE, quote, measure=Measure.WIDTH, over=width_m)
        yield Condition(Subject.SIZE, Access.OPEN, (narrow,))
    if tags.get("ford", "no") != "no":
        # On a main road, a ford of no stated depth is mostly a dip that floods now and then.
        depth_m = length_m(tags.get("depth", ""))
        avoid = depth_m > WADING_M if depth_m else not is_main
        yield _hazard(Subject.FORD, tags, "depth" if depth_m else "ford", avoid=avoid)
    if tags.get("4wd_only") in ("yes", "recommended"):
        yield _hazard(Subject.ROUGH, tags, "4wd_only", avoid=tags["4wd_only"] == "yes")
    elif tags.get("smoothness") in ("very_bad", "horrible", "very_horrible"):
        yield _hazard(Subject.ROUGH, tags, "smoothness", avoid=tags["smoothness"] != "very_bad")


def _limit(tags: Tags, key: str, measure: Measure, direction: str) -> Iterator[Clause]:
    read = weight_kg if measure == Measure.WEIGHT else length_m
    keys = (f"{key}:motorcar", f"{key}:{direction}", key)
    value = next((tags[each] for each in keys if each in tags), "")
    exceptions = list(read_clauses(tags.get(f"{key}:conditional", "")))
    spares_locals = tags.get(f"{key}:destination") == "none" or any(
        word in clause.quote.lower() for _, clause in exceptions for word in _LOCAL_TRAFFIC
    )
    # "Except for access" under a weight limit is often mapped as a tag of its own.
    if measure == Measure.WEIGHT and tags.get("bridge", "no") == "no":
        spares_locals |= any(tags.get(each) == "destination" for each in ACCESS_KEYS)
    barred = Access.DESTINATION if spares_locals else Access.CLOSED
    if size := read(value):
        yield Clause(barred, f"{key}={value}", measure=measure, over=size)
    for value, clause in exceptions:
        if any(word in clause.quote.lower() for word in _LOCAL_TRAFFIC):
            continue
        clause = clause._replace(quote=f"{key}={value} @ {clause.quote}")
        yield clause._replace(value=Access.OPEN)  # in those hours, it replaces the plain limit
        if size := read(value):
            yield clause._replace(value=barred, measure=measure, over=size)


def _hazard(subject: Subject, tags: Tags, key: str, *, avoid: bool) -> Condition:
    """A condition that always holds. It is kept so that the driver can be told."""
    access = Access.PRIVATE if avoid else Access.OPEN
    return Condition(subject, access, (Clause(access, f"{key}={tags[key]}"),))
