"""OSM's turn restrictions as bans: sequences of arcs that a car may not drive."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Ints
from hybridroute.ingest.osm.extract import ACCESS_KEYS, Relation, Tags
from hybridroute.ingest.roads.links import Arcs
from hybridroute.ingest.roads.raw_turns import RawTurns
from hybridroute.ingest.roads.tags.conditional import Clause, Condition, clause_for, read_clauses
from hybridroute.ingest.roads.tags.measures import listed
from hybridroute.network.conditions import Subject
from hybridroute.network.graph import Access

Path = tuple[int, ...]

_CAR_MODES = ACCESS_KEYS[:-1]
_BANS = ("no_", "only_")
_NOWHERE = -1  # in place of an arc
_MAX_STEPS = 10_000  # in following one relation's via ways; a real one takes a few dozen


class Rule(NamedTuple):
    """What a restriction demands of a car."""

    value: str  # such as "no_left_turn" or "only_straight_on"
    condition: Condition  # CLOSED while it holds


class Bans(NamedTuple):
    """The banned paths, each with the conditions under which it is."""

    paths: dict[Path, list[Condition]]
    applied: int
    skipped: int


def rules_for_cars(tags: Tags) -> list[Rule]:
    """The rules in a restriction's tags that bind a car: none for one that binds only others."""
    if tags.get("type") not in ("restriction", *(f"restriction:{mode}" for mode in _CAR_MODES)):
        return []
    if not set(listed(tags.get("except", ""))).isdisjoint(_CAR_MODES):
        return []
    keys = [*(f"restriction:{mode}" for mode in _CAR_MODES), "restriction"]
    plain = next((tags[key].strip().lower() for key in keys if key in tags), "none")
    found = [
        each for key in keys[::-1] for each in read_clauses(tags.get(f"{key}:conditional", ""))
    ]
    if not found and (clause := _old_style_hours(tags)):
        plain, found = "none", [(plain, clause._replace(usually=True))]

    rules = []
    for value in dict.fromkeys([plain, *(value for value, _ in found)]):
        # Only `none` lifts a ban: one that holds at some hours may come on top of another.
        clauses = [
            clause._replace(value=Access.CLOSED if other == value else Access.OPEN)
            for other, clause in found
            if other == value or not other.startswith(_BANS)
        ]
        condition = Condition.of(
            Subject.TURN, Access.CLOSED if plain == value else Access.OPEN, clauses
        )
        ever_holds = condition.clauses or condition.plain == Access.CLOSED
        if ever_holds and value.startswith(_BANS) and not value.endswith("_on_red"):
            rules.append(Rule(value, condition))
    return rules


def _old_style_hours(tags: Tags) -> Clause | None:
    """The hours in `hour_on`, `day_on` and their like, if they are one plain span."""
    days = "-".join(tags[key].strip()[:2] for key in ("day_on", "day_off") if key in tags)
    times = [tags[key].strip() for key in ("hour_on", "hour_off") if key in tags]
    hours = "-".join(time if ":" in time else f"{time}:00" for time in times)
    is_plain = len(times) != 1 and ";" not in hours
    return clause_for(f"{days} {hours}".strip()) if is_plain and (days or hours) else None


def find_bans(
    relations: Sequence[Relation], arcs: Arcs, raw_turns: RawTurns, *, way_id: Ints, node_id: Ints
) -> Bans:
    """The bans of all the restrictions that bind cars and fit the roads."""
    roads = _Roads(arcs, raw_turns, way_id, node_id)
    banned: dict[Path, list[Condition]] = {}
    applied = skipped = 0
    for relation in relations:
        for rule in rules_for_cars(relation.tags):
            paths = list(roads.paths(relation, rule))
            applied += bool(paths)
            skipped += not paths
            for path in roads.departures(paths) if rule.value.startswith("only_") else paths:
                banned.setdefault(path, []).append(rule.condition)
    return Bans(banned, applied, skipped)


class _Roads:
    """Looks up arcs by the OSM ids that relations use."""

    def __init__(self, arcs: Arcs, raw_turns: RawTurns, way_id: Ints, node_id: Ints) -> None:
        self._arcs = arcs
        self._node_id = node_id
        self._way_id = way_id[arcs.way]
        self._by_way = np.argsort(self._way_id, kind="stable")
        self._sorted_way_id = self._way_id[self._by_way]
        self._first_out, self._after = raw_turns.first_out(), raw_turns.after

    def paths(self, relation: Relation, rule: Rule) -> Iterator[Path]:
        """Every way of driving from the relation's `from`, through its `via`, onto its `to`."""
        starts, via_ways, ends, via_nodes = (
            {m.osm_id for m in relation.members if (m.kind, m.role) == wanted}
            for wanted in (("w", "from"), ("w", "via"), ("w", "to"), ("n", "via"))
        )
        arcs_of = {way: self._arcs_of(way) for way in starts | ends}
        for way in starts:
            for arc in arcs_of[way]:
                if via_ways:
                    yield from self._through_ways(arc, via_ways, ends)
                elif self._head_id(arc) in via_nodes or not (via_nodes or way in ends):
                    yield from self._through_node(arc, ends, back=rule.value.endswith("u_turn"))
                    # The one permitted exit may be closed, or off the map. The others stay banned.
                    if (
                        rule.value.startswith("only_")
                        and via_nodes
                        and any(
                            not arcs_of[end]
                            or self._arcs.head[arc] in self._arcs.head[arcs_of[end]]
                            for end in ends
                        )
                    ):
                        yield arc, _NOWHERE

    def departures(self, paths: Sequence[Path]) -> Iterator[Path]:
        """Every way of leaving some paths once they are begun."""
        begun = {path[:length] for path in paths for length in range(1, len(path) + 1)}
        for start in begun.difference(paths):
            steps = ((*start, arc) for arc in self._exits(start[-1]))
            yield from (step for step in steps if step not in begun)

    def _through_node(self, arc: int, ends: set[int], *, back: bool) -> Iterator[Path]:
        for after in self._exits(arc):
            # From a way onto itself can mean back or onwards: the restriction's value tells which.
            other_way = self._way_id[after] != self._way_id[arc]
            goes_back = self._arcs.link[after] == self._arcs.link[arc]
            if self._way_id[after] in ends and (other_way or goes_back == back):
                yield arc, after

    def _through_ways(self, arc: int, via: set[int], ends: set[int]) -> Iterator[Path]:
        """The via ways may be listed in any order, but a path must use them all."""
        link = self._arcs.link
        stack: list[Path] = [(arc,)]
        for _ in range(_MAX_STEPS):
            if not stack:
                return
            path = stack.pop()
            done = via.issubset(self._way_id[list(path[1:])].tolist())
            for after in self._exits(path[-1]):
                if link[after] in link[list(path)]:
                    continue
                if self._way_id[after] in via:
                    stack.append((*path, after))
                elif done and self._way_id[after] in ends:
                    yield (*path, after)

    def _arcs_of(self, way: int) -> list[int]:
        first, last = (
            np.searchsorted(self._sorted_way_id, way, side) for side in ("left", "right")
        )
        return list(self._by_way[first:last].tolist())

    def _exits(self, arc: int) -> list[int]:
        return list(self._after[self._first_out[arc] : self._first_out[arc + 1]].tolist())

    def _head_id(self, arc: int) -> int | None:
        vertex = self._arcs.head[arc]
        return int(self._node_id[vertex]) if vertex < len(self._node_id) else None
