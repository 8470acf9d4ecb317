"""Farm lanes and forest tracks, which wander off the country roads and follow the slopes."""

import cmath
import random
from collections import deque

from hybridroute.demo.sheet import Sheet, Way
from hybridroute.demo.terrain import Terrain
from hybridroute.demo.towns import JOIN_KM, STEP_KM

_STEEPEST = 0.11
_ELBOW_ROOM_KM = 0.19
_GENERATIONS = 4
_HIGHEST_FARM_M = 1100.0
_SWERVES_RAD = (0.0, 0.2, -0.2, 0.4, -0.4, 0.6, -0.6)


def grow_countryside(sheet: Sheet, terrain: Terrain, rng: random.Random) -> None:
    """Branch lanes off the roads and off each other. Those high up are gravel tracks."""
    queue = deque(
        (way, 1) for way in sheet.ways if sheet.closed.isdisjoint(way.nodes[1:-1]) and way.nodes[9:]
    )
    while queue:
        (nodes, _), generation = queue.popleft()
        for at in range(rng.randint(5, 20), len(nodes) - 1, rng.randint(18, 32)):
            along = sheet.points[nodes[at + 1]] - sheet.points[nodes[at - 1]]
            heading = (
                along / abs(along) * cmath.rect(1, rng.choice((1, -1)) * rng.uniform(1.2, 1.9))
            )
            if lane := _wander(sheet, terrain, nodes[at], heading, rng):
                paved = terrain.height_at_m(sheet.points[lane[-1]]) < _HIGHEST_FARM_M
                tags = {"highway": "unclassified", "maxspeed": "40"}
                sheet.ways.append(Way(lane, tags if paved else {"highway": "track"}))
                if generation < _GENERATIONS:
                    queue.append((sheet.ways[-1], generation + 1))


def _wander(
    sheet: Sheet, terrain: Terrain, start: int, heading: complex, rng: random.Random
) -> list[int]:
    """A lane's nodes, or none if there is no room for one."""
    line: list[complex] = []
    point, end, curl = sheet.points[start], [], 0.0
    if sheet.near(point + heading * (_ELBOW_ROOM_KM + 0.03), _ELBOW_ROOM_KM):
        return []
    for step in range(rng.randint(25, 100)):
        curl = 0.75 * curl + rng.gauss(0, 0.045)
        choices = (heading * cmath.rect(1, curl + swerve) for swerve in _SWERVES_RAD)
        heading = next((h for h in choices if terrain.grade(point, h * STEP_KM) < _STEEPEST), 0)
        point += heading * STEP_KM
        crosses_itself = any(abs(point - earlier) < 0.06 for earlier in line[:-4])
        if not heading or crosses_itself or sheet.closed.intersection(sheet.near(point, 0.06)):
            break
        if step > 2 and (end := sheet.near(point, JOIN_KM)[:1]):
            break
        line.append(point)
    return [start, *map(sheet.add_road_node, line), *end] if len(line) > 12 else []
