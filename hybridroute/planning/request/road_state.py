"""The roads as one car finds them at one time: what is closed, banned, restricted or slower."""

import threading
import weakref
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.ragged import offsets, owners
from hybridroute._compute.stash import fingerprint, stashed
from hybridroute.network import hours
from hybridroute.network.conditions import CarSize, Conditions, Subject
from hybridroute.network.graph import Access, Edges, Turns
from hybridroute.network.model import Network
from hybridroute.physics.vehicle import Vehicle


class Occasion(NamedTuple):
    """What a network's conditions are held against."""

    car: CarSize
    depart: datetime | None

    @classmethod
    def of(cls, vehicle: Vehicle, load_kg: float, depart: datetime | None) -> "Occasion":
        """A car whose width or height is not known has an ordinary one's."""
        usual = CarSize()
        width_m, height_m = vehicle.width_m or usual.width_m, vehicle.height_m or usual.height_m
        return cls(CarSize(vehicle.mass_kg + load_kg, width_m, height_m), depart)


class RoadState(NamedTuple):
    """The conditions whose values are not the usual ones. Many occasions have the same state."""

    conditions: tuple[int, ...] = ()
    values: tuple[float, ...] = ()


USUAL = RoadState()
STASHED_FROM_EDGES = 500_000  # a smaller network is ready in a fraction of a second

# Routers whose cars find the roads in the same state share them, and so their hierarchy.
_VARIANTS_KEPT = 4
_variants: weakref.WeakKeyDictionary[Network, dict[RoadState, Network]] = (
    weakref.WeakKeyDictionary()
)
_making = threading.Lock()


class Roads(NamedTuple):
    """A network in one state."""

    network: Network  # the stored links and edges, with this state's costs, turns and enclaves
    stored: Network
    values: Floats  # of each condition
    closed_edges: Bools  # they have no turns, and a trip may not start or end on them either
    closed_ways: Bools  # in every direction


def judge_hours(network: Network, clauses: Ints, depart: datetime | None) -> tuple[Bools, Bools]:
    """Whether the hours of some clauses hold, and whether that is only the usual guess."""
    assert network.conditions
    table, texts = network.conditions.clauses, network.conditions.texts
    holds, is_guess = table.usually[clauses], table.hours[clauses] > 0
    if depart is None:
        return holds, is_guess
    west, south, east, north = network.bounds
    middle = (south + north) / 2, (west + east) / 2
    moment = hours.local_time(depart, middle)
    distinct, row = np.unique(table.hours[clauses], return_inverse=True)
    answers = [hours.holds(texts.get(text), moment, middle) if text else True for text in distinct]
    is_guess = np.array([answer is None for answer in answers], bool)[row]
    return np.where(is_guess, holds, np.array(answers, bool)[row]), is_guess


def road_state(network: Network, occasion: Occasion) -> RoadState:
    """Which of a network's conditions an occasion changes."""
    if not (conditions := network.conditions):
        return USUAL
    holds, _ = judge_hours(network, np.arange(len(conditions.clauses.value)), occasion.depart)
    values = conditions.values(holds & conditions.clauses.fit(occasion.car))
    changed = np.flatnonzero(values != conditions.usual_values())
    return RoadState(tuple(changed.tolist()), tuple(values[changed].tolist()))


def roads_in(network: Network, state: RoadState) -> Roads:
    """The roads in a state. In the usual one, they are the network itself."""
    conditions, links = network.conditions, network.links
    if not (conditions and network.enclaves):
        nothing = np.zeros(len(network.edges.link), bool), np.zeros(len(network.ways.flags), bool)
        return Roads(network, network, np.zeros(0, np.float32), *nothing)
    values, changed = conditions.usual_values(), np.array(state.conditions, np.int64)
    values[changed] = state.values
    access = conditions.access(values, network.enclaves.access)
    closed = access == Access.CLOSED
    closed_ways = np.zeros(len(network.ways.flags), bool)
    closed_ways[links.way[np.logical_and.reduceat(closed, links.first_edge[:-1])]] = True

    if state == USUAL:
        return Roads(network, network, values, closed, closed_ways)
    with _making:
        variants = _variants.setdefault(network, {})
        now = variants.pop(state, None) or _variant(network, conditions, values, access, changed)
        variants[state] = now
        if len(variants) > _VARIANTS_KEPT:
            del variants[next(iter(variants))]
    return Roads(now, network, values, closed, closed_ways)


def _variant(
    network: Network, conditions: Conditions, values: Floats, access: Ints, changed: Ints
) -> Network:
    subject, now = conditions.subject[changed], network
    if len(speeds := changed[subject == Subject.SPEED]):
        now = replace(now, edges=_with_speeds(network, conditions, values, speeds))
    if (subject != Subject.SPEED).any():
        name = None
        if len(access) >= STASHED_FROM_EDGES:
            name = fingerprint(network.turns, conditions, values, access)
        turns = stashed(Turns, name, lambda: _open_turns(network, conditions, values, access))
        now = replace(now, turns=turns)
    # Numbering takes seconds in a country: too long for every car that is too big for some lane.
    is_too_big = (subject == Subject.SIZE) & (values[changed] == Access.CLOSED)
    if ((subject != Subject.SPEED) & ~is_too_big).any():
        from hybridroute.ingest.roads.renumber import with_new_enclaves

        now = with_new_enclaves(now, access)
    return now


def every_turn(network: Network, conditions: Conditions) -> tuple[Ints, Ints]:
    """The edges before and after the usual turns, and then the spare ones."""
    turns, spare = network.turns, conditions.spare_turns
    before = np.append(owners(turns.first_out), spare.from_edge)
    return before, np.append(turns.to_edge, spare.to_edge)


def _open_turns(network: Network, conditions: Conditions, values: Floats, access: Ints) -> Turns:
    turns, spare = network.turns, conditions.spare_turns
    before, after = every_turn(network, conditions)
    kept = np.flatnonzero(~conditions.shut_turns(values, access, before, after))
    kept = kept[np.argsort(before[kept], kind="stable")]
    return Turns(
        first_out=offsets(np.bincount(before[kept], minlength=len(access))).astype(np.int32),
        to_edge=after[kept],
        duration_s=np.append(turns.duration_s, spare.duration_s)[kept],
        kinetic_j_per_kg=np.append(turns.kinetic_j_per_kg, spare.kinetic_j_per_kg)[kept],
        timed_ban=np.zeros(len(kept), bool),
    )


def _with_speeds(network: Network, conditions: Conditions, values: Floats, changed: Ints) -> Edges:
    """Each edge as under its highest limit, but no faster than the one that holds now."""
    edges, spots = network.edges, conditions.spots
    spot = np.flatnonzero(np.isin(spots.condition, changed))
    edge, top_s = spots.edge[spot], spots.duration_s[spot]
    held_s = network.links.length_m[edges.link[edge]] / values[spots.condition[spot]]
    duration_s, kinetic = edges.duration_s.copy(), edges.kinetic_j_per_kg.copy()
    duration_s[edge] = np.maximum(top_s, held_s)
    kinetic[edge] = spots.kinetic_j_per_kg[spot] * (top_s / duration_s[edge]) ** 2
    return edges._replace(duration_s=duration_s, kinetic_j_per_kg=kinetic)
