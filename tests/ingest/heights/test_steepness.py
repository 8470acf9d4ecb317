import numpy as np
import pytest

from hybridroute.ingest.heights.road_graph import RoadGraph, continuations
from hybridroute.ingest.heights.steepness import parse_incline, steepness
from hybridroute.network.graph import RoadClass


@pytest.mark.parametrize(
    ("value", "grade"),
    [
        ("18%", 0.18),
        ("-12.5 %", 0.125),
        ("7,5%", 0.075),
        ("14", 0.14),
        ("10°", 0.176),
        ("10-15%", 0.15),
        ("up", 0),
        ("", 0),
        ("100%", 0),
        ("200°", 0),
    ],
)
def test_an_incline_is_read_as_mappers_write_it(value, grade):
    assert parse_incline(value) == pytest.approx(grade, abs=0.001)


def plain_limits(along_m, ground_m, section_m):
    """Three sections from every point of one road, climbing forwards."""
    limit = np.full(len(along_m) - 1, 0.13)
    for start in range(len(limit)):
        end, grades = start, []
        for _ in range(3):
            begin, end = end, min(np.searchsorted(along_m, along_m[end] + section_m), len(limit))
            run_m = max(along_m[end] - along_m[begin], section_m)
            grades.append((ground_m[end] - ground_m[begin]) / run_m)
        if min(grades) > 0.13:
            limit[start:end] = limit[start:end].clip(min(1.2 * min(grades), 0.38))
    return limit


@pytest.mark.parametrize("seed", range(5))
def test_limits_match_a_plain_walk_whichever_way_the_pieces_point(seed):
    rng = np.random.default_rng(seed)
    length_m = rng.uniform(1, 50, 300)
    grade = np.repeat(rng.uniform(-0.3, 0.3, 15), 20) + rng.normal(0, 0.08, 300)
    along_m, ground_m = (np.append(0, values.cumsum()) for values in (length_m, grade * length_m))
    flipped = rng.integers(2, size=300)
    roads = RoadGraph(
        lon=along_m / 111_195,
        lat=np.zeros(301),
        tail=np.arange(300) + flipped,
        head=np.arange(300) + 1 - flipped,
        length_m=length_m,
        road_class=np.full(300, RoadClass.RESIDENTIAL),
        incline=np.zeros(300),
    )
    forwards = plain_limits(along_m, ground_m, 100)
    backwards = plain_limits(-along_m[::-1], ground_m[::-1], 100)[::-1]
    limit = steepness(roads, continuations(roads), ground_m, np.full(300, 100.0)).limit
    assert limit == pytest.approx(np.maximum(forwards, backwards))
    assert limit.max() > 0.2
