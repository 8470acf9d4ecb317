"""Towns that grow as old ones did: lanes branch off the through roads, and off each other."""

import cmath
import math
import random
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from itertools import pairwise

from hybridroute.demo.geography import Town
from hybridroute.demo.sheet import Sheet, Way
from hybridroute.demo.terrain import Terrain

STEP_KM = 0.03
JOIN_KM = 0.032  # so near that a lane cannot step across a road unseen
_ELBOW_ROOM_KM = 0.052
_SETBACK_KM = 0.013
_OLD_TOWN_KM = 0.35

_FIRST_NAMES = ("Marktgasse", "Kirchgasse", "Lindenweg", "Schulstrasse", "Mühlgasse", "Postgasse")
_STEMS = """
    Ahorn Alpen Amsel Anger Arven Au Bach Berg Birken Blumen Brunnen Buchen Burg Drossel Eichen
    Enzian Erlen Eschen Falken Feld Fichten Finken Flur Föhren Garten Gerber Halden Hasel Heu Hirten
    Hof Holunder Kapellen Kirsch Kloster Küfer Lärchen Lerchen Matten Moos Nelken Quellen Rain Reben
    Ried Rosen Säge Schmiede Sennen Sonnen Stein Tannen Tobel Ulmen Wald Weber Weiden Weiher Wiesen
    Winkel Ziegel
"""


def grow_town(sheet: Sheet, town: Town, terrain: Terrain, rng: random.Random) -> None:
    """Add a town's lanes, houses and name, and a larger town's one-ways, signals and turn ban."""
    sheet.add_feature(town.centre, {"place": town.place, "name": town.name})
    inside = set(sheet.near(town.centre, town.radius_km)) - sheet.closed
    through = [way for way in sheet.ways if inside.intersection(way.nodes)]
    buds = [bud for way in through for bud in _buds(sheet, way.nodes, rng) if bud[0] in inside]
    queue = deque(sorted(buds, key=lambda bud: abs(sheet.points[bud[0]] - town.centre)))
    names, first_lane = _street_names(rng), len(sheet.ways)
    while queue:
        nodes, joined = _grow_lane(sheet, town, terrain, *queue.popleft(), rng)
        if not nodes:
            continue
        tags = {"highway": "residential", "name": next(names, ""), "maxspeed": "30"}
        is_old = abs(sheet.points[nodes[-1]] - town.centre) < _OLD_TOWN_KM and town.place == "town"
        # A lane with both ends on earlier streets cuts nothing off by being one-way.
        if joined and is_old and rng.random() < 0.4:
            tags["oneway"] = "yes"
        sheet.ways.append(Way(nodes, {key: value for key, value in tags.items() if value}))
        queue.extend(_buds(sheet, nodes, rng))

    lanes = sheet.ways[first_lane:]
    high_streets = [way for way in through if way.tags["maxspeed"] == "50"]
    _number_houses(sheet, town, high_streets + lanes)
    if town.place == "town":
        for lane in lanes[1:12:5]:
            sheet.node_tags[lane.nodes[0]] = {"highway": "traffic_signals"}
        _ban_left_turn(sheet, first_lane + 2)


def _buds(sheet: Sheet, nodes: Sequence[int], rng: random.Random) -> Iterator[tuple[int, complex]]:
    """The nodes at which lanes may branch off a street, each with a heading."""
    at = rng.randint(2, 4)
    while at < len(nodes) - 1:
        along = sheet.points[nodes[at + 1]] - sheet.points[nodes[at - 1]]
        for side in (1j, -1j):
            if rng.random() < 0.8:
                yield nodes[at], side * along / abs(along) * cmath.rect(1, rng.gauss(0, 0.16))
        at += rng.randint(3, 6)


def _grow_lane(
    sheet: Sheet, town: Town, terrain: Terrain, start: int, heading: complex, rng: random.Random
) -> tuple[list[int], bool]:
    """A lane's nodes, none if there is no room, and whether it ends on another street."""
    point, line, end = sheet.points[start], [], []
    if sheet.near(point + heading * (_ELBOW_ROOM_KM + 0.012), _ELBOW_ROOM_KM):
        return [], False
    curl = rng.gauss(0, 0.045)
    for step in range(rng.randint(7, 20)):
        point += heading * STEP_KM
        heading *= cmath.rect(1, curl + rng.gauss(0, 0.04))
        if not (_within(town, point) and terrain.is_building_land(point)):
            break
        if sheet.closed.intersection(sheet.near(point, 0.08)):
            break
        if step > 1 and (end := sheet.near(point, JOIN_KM)[:1]):
            break
        line.append(point)
    if len(line) < 3 - len(end):
        return [], False
    return [start, *map(sheet.add_road_node, line), *end], bool(end)


def _within(town: Town, point: complex) -> bool:
    """Whether a point is inside a town's ragged edge."""
    distance_km, bearing = cmath.polar(point - town.centre)
    lobes = sum(cmath.rect(0.25 / n, n * (bearing + town.centre.real)).real for n in (2, 3, 5))
    return distance_km < town.radius_km * (0.85 + lobes + 0.15 * math.cos(2 * bearing))


def _street_names(rng: random.Random) -> Iterator[str]:
    yield from _FIRST_NAMES
    names = [stem + ending for stem in _STEMS.split() for ending in ("weg", "strasse", "gasse")]
    yield from rng.sample(names, len(names))


def _number_houses(sheet: Sheet, town: Town, streets: Sequence[Way]) -> None:
    """Odd numbers on the left, even ones on the right."""
    plots: Counter[str] = Counter()
    for way in streets:
        if "name" not in way.tags:
            continue
        address = {"addr:street": way.tags["name"], "addr:postcode": town.postcode}
        for one, other in pairwise(sheet.points[node] for node in way.nodes):
            plots[way.tags["name"]] += 1
            plot = plots[way.tags["name"]]
            left = 1j * (other - one) / abs(other - one) * _SETBACK_KM
            for number, side in ((2 * plot - 1, left), (2 * plot, -left)):
                tags = address | {"addr:housenumber": str(number), "addr:city": town.name}
                sheet.add_feature((one + other) / 2 + side, tags)


def _ban_left_turn(sheet: Sheet, lane: int) -> None:
    """Ban the left turn from the street that a lane branches off, into the lane."""
    if lane >= len(sheet.ways):
        return
    via, onward = sheet.ways[lane].nodes[:2]
    street = next(number for number, way in enumerate(sheet.ways) if via in way.nodes[1:-1])
    nodes, tags = sheet.ways[street]
    at = nodes.index(via)
    # A restriction's ways must end at its node.
    sheet.ways[street] = Way(nodes[: at + 1], tags)
    sheet.ways.append(Way(nodes[at:], tags))
    before, here, after = (sheet.points[node] for node in (nodes[at - 1], via, onward))
    is_left = ((after - here) / (here - before)).imag > 0
    sheet.bans.append((street if is_left else len(sheet.ways) - 1, via, lane))
