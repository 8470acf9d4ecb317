"""A course as a driver meets it: its legs, its main roads, and the places that stand out."""

import bisect
import collections
import functools
import itertools

import numpy as np

from hybridroute._compute.arrays import Bools
from hybridroute.network.base import BaseNetwork
from hybridroute.network.graph import RoadClass
from hybridroute.planning.answer.directions import wording
from hybridroute.planning.answer.directions.junctions import FERRY, ROUNDABOUT, SLIP_ROAD, survey
from hybridroute.planning.answer.directions.manoeuvres import Roadside
from hybridroute.planning.answer.directions.signposts import Signposts
from hybridroute.planning.driving.course import Course

_NO_LENGTH_M = 1.0  # a leg that starts or ends this near a junction does not turn there
_MAIN_ROADS = 3
_MAIN_SHARE = 0.1  # of a leg's length


class Guide:
    """Looks along a course on a network once, for the plan, the directions and the link."""

    def __init__(self, network: BaseNetwork, course: Course) -> None:
        assert course.moves is not None
        self.network, self.course, self.edges = network, course, course.moves.edge
        self.along_m = np.zeros(len(self.edges) + 1)  # where each stretch begins, and the last ends
        course.distance_m.cumsum(out=self.along_m[1:])
        self.at_m: list[float] = self.along_m.tolist()  # the same, quicker to read one by one
        self.junctions = survey(network, course.moves)
        self.road, self.signs = Roadside(self.junctions, self.at_m), Signposts(network)
        stops = [-1, *(course.stop >= 0).nonzero()[0].tolist(), len(self.edges)]
        self.legs = [self._driven(stop + 1, end) for stop, end in itertools.pairwise(stops)]

    @functools.cached_property
    def cues(self) -> Bools:
        """Which stretches begin at a place that a driver can see: a junction, an exit or a stop."""
        circling = self.junctions["flags"] & ROUNDABOUT > 0
        afloat = self.junctions["road_class"] == FERRY
        cues: Bools = self.junctions["side_way"] >= 0
        cues[1:] |= (circling[1:] != circling[:-1]) | (afloat[1:] != afloat[:-1])
        cues[1:] &= ~(circling[1:] & circling[:-1])
        cues[1:] |= self.edges[:-1] < 0
        cues[self.edges < 0] = False
        cues[:1] = True
        return cues

    def where(self, stretch: int) -> str:
        """The place at which a stretch begins, as in "Switch to hold at exit 27"."""
        if stretch == 0 or self.edges[stretch - 1] < 0:
            return "as you set off"
        if self.edges[stretch] < 0:
            return "at the stop"
        before, here = self.road[stretch - 1], self.road[stretch]
        if (before.road_class == FERRY) != (here.road_class == FERRY):
            return f"as you {'board' if here.road_class == FERRY else 'leave'} the ferry"
        came_by, road = self.signs.road(before.way).label, self.signs.road(here.way).label
        if here.flags & ROUNDABOUT:
            return f"at the roundabout{wording.phrase('after', came_by)}"
        if before.flags & ROUNDABOUT:
            return f"as you leave the roundabout{wording.phrase('for', road)}"
        if before.road_class <= RoadClass.TRUNK and not before.flags & SLIP_ROAD:
            if here.flags & SLIP_ROAD:
                return f"as you take {wording.exit_words(self.signs.exit(here.node, here.way))}"
            if here.side_way >= 0 and self.network.ways.flags[here.side_way] & SLIP_ROAD:
                passed = wording.exit_words(self.signs.exit(here.node, here.side_way))
                return f"as you pass {passed}{wording.phrase('on', road)}"
        if road and road != came_by:
            return f"as you join {road}"
        side = self.signs.road(here.side_way).label if here.side_way >= 0 else ""
        if side and side != road:
            return f"at the junction with {side}"
        place = "at the junction" if here.side_way >= 0 else "here"
        return place + (wording.phrase("on", road) or wording.phrase("after", came_by))

    def main_roads(self) -> tuple[tuple[str, ...], ...]:
        """For each leg, the few roads that make up most of it, in driving order."""
        ways, lengths_m = self.junctions["way"].tolist(), self.course.distance_m.tolist()
        roads = {way: self.signs.road(way) for way in set(ways) if way >= 0}
        chosen = []
        for leg in self.legs:
            on_m: dict[str, float] = collections.defaultdict(float)
            for stretch in leg:
                road = roads[ways[stretch]]
                on_m[road.ref or road.name] += lengths_m[stretch]
            least_m = _MAIN_SHARE * sum(on_m.values())
            longest = sorted(filter(None, on_m), key=on_m.__getitem__, reverse=True)
            main = longest[:1] + [name for name in longest[1:_MAIN_ROADS] if on_m[name] >= least_m]
            chosen.append(tuple(name for name in on_m if name in main))
        return tuple(chosen)

    def first_faster_than(self, speed_kmh: float, leg: int) -> int | None:
        """The last place that a driver can see before the traffic on a leg goes faster."""
        stretches, network = self.legs[leg], self.network
        span = slice(stretches.start, stretches.stop)
        edges = self.edges[span]
        length_m = network.links.length_m[network.edges.link[edges]]
        faster = 3.6 * length_m > speed_kmh * network.edges.duration_s[edges]
        faster &= self.junctions["road_class"][span] != FERRY
        if not faster.any():
            return None
        return int(np.flatnonzero(self.cues[: stretches.start + faster.argmax() + 1])[-1])

    def stretch_at(self, at_m: float) -> int:
        """The stretch that the car is on, or about to enter, after a distance."""
        return bisect.bisect_right(self.at_m, at_m + 1e-6, hi=len(self.edges)) - 1

    def _driven(self, start: int, stop: int) -> range:
        lengths_m = self.course.distance_m
        while start < stop - 1 and lengths_m[start] < _NO_LENGTH_M:
            start += 1
        while start < stop - 1 and lengths_m[stop - 1] < _NO_LENGTH_M:
            stop -= 1
        return range(start, stop)
