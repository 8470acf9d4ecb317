"""Saying what a condition does to a road, and what becomes of a trip that a closure stops."""

import itertools
from collections.abc import Sequence

import numpy as np

from hybridroute._compute.arrays import Bools, Ints
from hybridroute._compute.ragged import ranges
from hybridroute.errors import InputError, NoRouteError
from hybridroute.network.conditions import Conditions, Subject
from hybridroute.network.graph import Access
from hybridroute.network.model import Network
from hybridroute.network.places.locate import Located, Place, locate
from hybridroute.planning.request.road_state import Occasion, Roads, every_turn, judge_hours

_NOTICEABLE_M = 10.0
_SHUT_S = 1e7  # what a closure costs in the search for the one to blame


def road_name(network: Network, edge: int) -> str:
    """What to call an edge's road within a sentence."""
    way = network.links.way.item(network.edges.link.item(edge))
    return network.ways.name.get(way) or "an unnamed road"


def spots_along(conditions: Conditions, edges: Ints, next_edges: Ints) -> Ints:
    """The spots on some edges, and on the turns from each to its next edge."""
    spots, edges = conditions.spots, edges.astype(np.int32)
    first = np.searchsorted(spots.edge, edges)
    counts = np.searchsorted(spots.edge, edges, side="right") - first
    spot = ranges(first, counts)
    to_edge = spots.to_edge[spot]
    return np.asarray(spot[(to_edge < 0) | (to_edge == next_edges.repeat(counts))])


def subject_of(network: Network, conditions: Conditions, spot: int) -> str:
    """The road, gate or turn at a spot."""
    spots = conditions.spots
    if spots.to_edge[spot] < 0:
        return road_name(network, spots.edge[spot])
    road = road_name(network, spots.to_edge[spot])
    is_turn = conditions.subject[spots.condition[spot]] == Subject.TURN
    return f"the turn into {road}" if is_turn else f"a barrier on {road}"


def quoted(conditions: Conditions, clauses: Ints) -> str:
    """Some clauses as they are mapped."""
    quotes = (conditions.texts.get(text) for text in conditions.clauses.quote[clauses])
    return "; ".join(dict.fromkeys(quotes))


def locate_on_open_road(
    roads: Roads, occasion: Occasion, place: Place, *, avoid: Bools | None, **needs: bool
) -> Located:
    """As `locate`. A place on a closed road moves to the nearest open one, with a warning."""
    network = roads.network
    found = locate(network, place, avoid=avoid, **needs)
    snaps = [snap for snap in (found.passed_over, found.snap) if snap]
    closed = [snap for snap in snaps if roads.closed_ways[network.links.way[snap.link]]]
    if not closed:
        return found
    reason = _reason(roads, occasion, int(network.links.first_edge[closed[0].link]), -1)
    avoid = roads.closed_ways if avoid is None else avoid | roads.closed_ways
    try:
        moved = locate(network, place, avoid=avoid, **needs)
    except InputError:
        raise NoRouteError(
            f"{found.label} cannot be reached, as {reason}. No open road is near it."
        ) from None
    if moved.snap.distance_m < closed[0].distance_m + _NOTICEABLE_M:
        return moved
    warning = f"The route uses the open road nearest to {found.label}, as {reason}."
    return moved._replace(warnings=(*moved.warnings, warning))


def why_closed(roads: Roads, occasion: Occasion, places: Sequence[Located]) -> str:
    """The message for a trip that only a closure stops. Empty if something else does."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    network, conditions = roads.stored, roads.stored.conditions
    if roads.network is network or not (conditions and network.enclaves):
        return ""
    access = conditions.access(roads.values, network.enclaves.access)
    before, after = every_turn(network, conditions)
    shut = conditions.shut_turns(roads.values, access, before, after)
    weight_s = network.edges.duration_s[after] + _SHUT_S * shut
    graph = coo_array((weight_s, (before, after)), shape=(len(access),) * 2).tocsr()
    for start, end in itertools.pairwise(places):
        first, last = (
            np.arange(*network.links.first_edge[each.snap.link :][:2]) for each in (start, end)
        )
        cost_s, parent, _ = dijkstra(graph, indices=first, min_only=True, return_predecessors=True)
        edge = last[np.argmin(cost_s[last] + _SHUT_S * roads.closed_edges[last])]
        next_edge = -1
        while edge >= 0 and np.isfinite(cost_s[edge]):
            if reason := _reason(roads, occasion, edge, next_edge):
                other = "place or time" if occasion.depart else "place"
                return (
                    f"No open road leads from {start.label} to {end.label}, as {reason}. "
                    f"Choose another {other}, or build a network of a larger area."
                )
            edge, next_edge = parent[edge], edge
    return ""


def _reason(roads: Roads, occasion: Occasion, edge: int, next_edge: int) -> str:
    """What closes an edge, or the turn from it: "Pass Road is closed (Nov-May)". Or nothing."""
    network, conditions = roads.stored, roads.stored.conditions
    assert conditions
    for spot in spots_along(conditions, np.array([edge]), np.array([next_edge])):
        condition = conditions.spots.condition[spot]
        if roads.values[condition] != Access.CLOSED:
            continue
        clauses = np.arange(*conditions.first_clause[condition : condition + 2])
        holds = judge_hours(network, clauses, occasion.depart)[0]
        deciding = clauses[holds & conditions.clauses.fit(occasion.car)[clauses]][-1:]
        opening = clauses[conditions.clauses.value[clauses] > Access.CLOSED]
        state = {
            Subject.ONE_WAY: "one-way",
            Subject.TURN: "banned",
            Subject.SIZE: "closed to this car",
        }.get(Subject(conditions.subject[condition]), "closed")
        when = quoted(conditions, deciding) or f"except for {quoted(conditions, opening)}"
        return f"{subject_of(network, conditions, spot)} is {state} ({when})"
    return ""
