"""What a driver should know of the conditions along a route: closures, limits and fords."""

from collections.abc import Iterator

import numpy as np

from hybridroute.network.conditions import Conditions, Subject
from hybridroute.network.graph import Access
from hybridroute.planning.corridor.moves import Moves
from hybridroute.planning.request.closures import quoted, road_name, spots_along, subject_of
from hybridroute.planning.request.road_state import Occasion, Roads, judge_hours

_AT_TIMES = {
    Subject.ACCESS: "closed at times",
    Subject.ONE_WAY: "one-way against this route at times",
    Subject.TURN: "banned at some hours",
    Subject.SIZE: "closed to this car at times",
}
_HAZARDS = {
    Subject.FORD: "The route crosses a ford on {road} ({quote}). Check the water before you do.",
    Subject.ROUGH: "The route uses {road}, which may be too rough for a car ({quote}).",
}


def on_conditions(roads: Roads, occasion: Occasion, moves: Moves) -> Iterator[str]:
    """Whole sentences, in the order of the route."""
    if not (conditions := roads.stored.conditions):
        return
    next_edges = np.append(np.where(moves.turn[1:] >= 0, moves.edge[1:], -1), -1)
    is_driven = (moves.edge >= 0) & ((moves.end > moves.start) | (next_edges >= 0))
    spots, seen = conditions.spots, set()
    for spot in spots_along(conditions, moves.edge[is_driven], next_edges[is_driven]).tolist():
        condition = spots.condition.item(spot)
        road = road_name(roads.stored, spots.edge.item(spot))
        if conditions.subject[condition] != Subject.SPEED and (condition, road) not in seen:
            seen.add((condition, road))
            yield from _on_spot(roads, conditions, occasion, spot)


def _on_spot(roads: Roads, conditions: Conditions, occasion: Occasion, spot: int) -> Iterator[str]:
    network, condition = roads.stored, conditions.spots.condition[spot]
    subject, value = Subject(conditions.subject[condition]), roads.values[condition]
    clauses = np.arange(*conditions.first_clause[condition : condition + 2])
    clauses = clauses[conditions.clauses.fit(occasion.car)[clauses]]
    road = road_name(network, conditions.spots.edge[spot])
    if subject in _HAZARDS:
        yield _HAZARDS[subject].format(road=road, quote=quoted(conditions, clauses))
        return
    holds, is_guess = judge_hours(network, clauses, occasion.depart)
    what, quote = subject_of(network, conditions, spot), quoted(conditions, clauses[holds][-1:])
    what = what[0].upper() + what[1:]
    if value < Access.SERVICE and subject == Subject.SIZE:
        yield f"{what} is too weak, narrow or low for this car ({quote}). Check the signs."
    elif value < Access.SERVICE and (
        quote or conditions.clauses.value[clauses].max(initial=0) > value
    ):
        yield f"The route uses {road}, where access is restricted{f' ({quote})' if quote else ''}."

    advice = "Check the signs." if occasion.depart else "Check the signs, or give --depart."
    others = conditions.clauses.value[clauses]
    if len(stricter := clauses[is_guess & (others < value)]):
        is_shut = conditions.clauses.value[stricter].min() == Access.CLOSED
        state = _AT_TIMES[subject] if is_shut else "closed to through traffic at times"
        yield f"{what} is {state} ({quoted(conditions, stricter)}). {advice}"
    if conditions.plain[condition] < value and is_guess[holds].all():
        opening = clauses[others > conditions.plain[condition]]
        yield f"{what} is open only at times ({quoted(conditions, opening)}). {advice}"
