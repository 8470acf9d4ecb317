"""How steep each piece of road may be, by its class, its `incline` tag and the terrain.

A cliff beside the road shows in a raster as a short, sharp rise. A steep street keeps climbing.
"""

import math
import re
from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute.ingest.heights.road_graph import RoadGraph
from hybridroute.ingest.osm.extract import OsmWays
from hybridroute.network.graph import RoadClass

USUAL_GRADE = 0.13  # anything steeper needs evidence
STEEPEST_GRADE = 0.38  # the steepest streets in the world have 35 to 37 %

# The most that the terrain alone can prove of a main road.
_MAIN_ROAD_GRADES = {
    RoadClass.MOTORWAY: USUAL_GRADE,
    RoadClass.TRUNK: 0.20,
    RoadClass.PRIMARY: 0.22,
    RoadClass.SECONDARY: 0.26,
    RoadClass.TERTIARY: 0.30,
}
_PROVABLE_GRADES = np.array([_MAIN_ROAD_GRADES.get(kind, STEEPEST_GRADE) for kind in RoadClass])
_STEEP_INCLINE = 0.10
_SECTIONS = 3
_MARGIN = 1.2  # a climb is steeper in places than its gentlest section
_INCLINE = re.compile(r"(\d+(?:\.\d+)?)\s*(°?)")


class Steepness(NamedTuple):
    """A value for each piece."""

    limit: Floats  # the grade beyond which the terrain is doubted
    is_steep: Bools  # its tag or the terrain shows it to be


def read_inclines(ways: OsmWays) -> Floats:
    """The mapped grade of each way, without its sign; 0 where none is."""
    inclines = [parse_incline(tags.get("incline", "")) for tags in ways.tag_sets]
    return np.array(inclines, np.float32)[ways.tag_set]


def parse_incline(value: str) -> float:
    """The steepest grade in `-12%`, `12`, `7°` or `10-15 %`; 0 for `up`, or what no road has."""
    grades = [
        math.tan(math.radians(min(float(number), 90))) if degrees else float(number) / 100
        for number, degrees in _INCLINE.findall(value.replace(",", "."))
    ]
    return max((grade for grade in grades if grade <= STEEPEST_GRADE), default=0.0)


def steepness(roads: RoadGraph, onward: Ints, ground_m: Floats, section_m: Floats) -> Steepness:
    """What is known of each piece. `section_m` is the least length over which a grade is real."""
    provable = _PROVABLE_GRADES[roads.road_class]
    sustained = _sustained_grades(roads, onward, ground_m, section_m)
    proved = np.clip(_MARGIN * sustained, USUAL_GRADE, provable)
    return Steepness(
        limit=np.maximum(proved, roads.incline),
        is_steep=((sustained > 0) & (sustained < provable)) | (roads.incline >= _STEEP_INCLINE),
    )


def _sustained_grades(
    roads: RoadGraph, onward: Ints, ground_m: Floats, section_m: Floats
) -> Floats:
    """For each piece, the most that the ground climbs in each of three sections in a row over it.

    It is 0 where that is no more than the usual grade.
    A piece is entered by one of its ends, so an end stands for a piece and a direction.
    """
    count = len(roads.tail)
    point = np.concatenate([roads.tail, roads.head])
    length_m, section_m = np.tile(roads.length_m, 2), np.tile(section_m, 2)
    far = np.roll(np.arange(2 * count), count)
    following = np.where(onward[far] == far, -1, onward[far])

    # The section that begins at each end: its last piece, its length and its grade.
    last, run_m = np.arange(2 * count), length_m.copy()
    short = last.copy()
    while len(short := short[(run_m[short] < section_m[short]) & (following[last[short]] >= 0)]):
        last[short] = following[last[short]]
        run_m[short] += length_m[last[short]]
    rise_m = np.nan_to_num(ground_m[point[far[last]]] - ground_m[point])
    grade = np.append(rise_m / np.maximum(run_m, section_m), 0.0)  # -1 is past the road's end
    next_section = np.append(following[last], -1)

    sections = [np.flatnonzero(grade > USUAL_GRADE)]
    while len(sections) < _SECTIONS:
        sections.append(next_section[sections[-1]])
    gentlest = np.tile(grade[sections].min(axis=0), _SECTIONS)

    sustained = np.zeros(count)
    steep = gentlest > USUAL_GRADE
    at, gentlest = np.concatenate(sections)[steep], gentlest[steep]
    stop = last[at]
    while len(at):
        np.maximum.at(sustained, at % count, gentlest)
        going = at != stop
        at, stop, gentlest = following[at[going]], stop[going], gentlest[going]
    return sustained
