"""Hold the directions and the phone link against OSRM, on seeded trips across a region.

    python -m scripts.compare_directions REGION.hrn --osrm REGION.osrm --peers PYTHON

PYTHON has `osrm-bindings`, and REGION.osrm is what osrm-extract and osrm-contract make of the same
extract with OSRM's car profile. OSRM is sent through the points of each route's link.
"""

import argparse
import collections
import json
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import parse_qs, urlsplit

import numpy as np
import shapely

import hybridroute as hr
from hybridroute.network.earth import plane_m
from hybridroute.network.graph import RoadClass

_SHORTEST_TRIP_M = 3000.0
_SAME_ROAD_M = 3.0
_SAME_TURN_M = 30.0
_AROUND_M = 60.0  # a step is compared if both routes share this much road before and after it
_NO_TURNS = ("depart", "arrive", "new name", "notification", "exit roundabout", "exit rotary")


class Step(NamedTuple):
    """A step of either router."""

    point: shapely.Point
    type: str
    modifier: str
    exit: int | None


class Drawn(NamedTuple):
    """A route in metres on a plane."""

    line: shapely.LineString
    steps: list[Step]


def seeded_routes(router: hr.Router, count: int, seed: int) -> Iterator[hr.Route]:
    """Routes between the middles of streets."""
    links, points = router.network.links, router.network.points
    road_class = router.network.ways.road_class[links.way]
    streets = np.flatnonzero((road_class > RoadClass.TRUNK) & (road_class < RoadClass.SERVICE))
    random = np.random.default_rng(seed)
    while count:
        start, end = (
            (points.lat[first : first + 2].mean(), points.lon[first : first + 2].mean())
            for first in links.first_point[random.choice(streets, 2)]
        )
        try:
            route = router.route(start, end)
        except hr.NoRouteError:
            continue
        if route.distance_m >= _SHORTEST_TRIP_M:
            count -= 1
            yield route


def link_points(url: str) -> list[list[float]]:
    """Each as [lon, lat]."""
    query = {key: values[0] for key, values in parse_qs(urlsplit(url).query).items()}
    texts = [query["origin"], *query.get("waypoints", "").split("|"), query["destination"]]
    return [[float(part) for part in reversed(text.split(","))] for text in texts if text]


def ask_osrm(python: str, data: str, trips: list[list[list[float]]]) -> list[Any]:
    """OSRM's route through each list of points; None where it finds none."""
    command = [python, "-I", str(Path(__file__).with_name("osrm_routes.py")), data]
    reply = subprocess.run(
        command, input=json.dumps(trips), stdout=subprocess.PIPE, text=True, check=True
    )
    return list(json.loads(reply.stdout))


def drawn(route: hr.Route, theirs: dict[str, Any]) -> tuple[Drawn, Drawn]:
    """Our route and OSRM's."""

    def flat(points: Any) -> Any:
        lon, lat = np.array(points, ndmin=2).T[:2]
        return plane_m(lon, lat, route.origin.lat)

    def step(location: Any, kind: str, modifier: str | None, number: int | None) -> Step:
        return Step(shapely.Point(flat(location)[0]), kind, modifier or "", number)

    ours = Drawn(
        shapely.LineString(flat([at for part in route.segments for at in part.coordinates])),
        [step((s.lon, s.lat), s.type, s.modifier, s.exit) for s in route.directions],
    )
    steps = [
        step(s["location"], s["type"], s.get("modifier"), s.get("exit")) for s in theirs["steps"]
    ]
    return ours, Drawn(shapely.LineString(flat(theirs["line"])), steps)


def followed_share(line: shapely.LineString, by: shapely.LineString) -> float:
    """How much of a line's length lies on another."""
    samples = shapely.points(shapely.get_coordinates(_every(line, 20.0)))
    shapely.prepare(by)
    return float(shapely.dwithin(by, samples, _SAME_ROAD_M).mean())


def _every(line: shapely.LineString, step_m: float) -> Any:
    return shapely.line_interpolate_point(line, np.arange(0, line.length, step_m))


def shared_steps(route: Drawn, other: Drawn) -> list[Step]:
    """The steps of a route around which the other takes the same roads, in the same direction."""
    shared = []
    for step in route.steps:
        offsets_m = np.linspace(-_AROUND_M, _AROUND_M, 7)
        ours, theirs = (
            shapely.line_interpolate_point(line, (line.project(step.point) + offsets_m).clip(0))
            for line in (route.line, other.line)
        )
        if shapely.dwithin(ours, theirs, _SAME_ROAD_M).all():
            shared.append(step)
    return shared


def is_real_turn(step: Step) -> bool:
    """Whether the driver has to do more than follow the road."""
    straight_on = step.modifier == "straight" and step.type in ("turn", "continue")
    return step.type not in _NO_TURNS and not straight_on


def partner(step: Step, others: list[Step]) -> Step | None:
    """The other router's manoeuvre at the same junction."""
    near = (other for other in others if other.type not in _NO_TURNS)
    nearest = min(near, key=lambda other: other.point.distance(step.point), default=None)
    return nearest if nearest and nearest.point.distance(step.point) <= _SAME_TURN_M else None


def count_steps(ours: Drawn, theirs: Drawn) -> collections.Counter[str]:
    """The steps on the roads that both routes take, by how they compare."""
    our_steps, their_steps = shared_steps(ours, theirs), shared_steps(theirs, ours)
    counts = collections.Counter(ours=len(our_steps), theirs=len(their_steps))
    counts["longer lists"] = len(our_steps) > len(their_steps)
    counts["our turns"] = sum(map(is_real_turn, our_steps))
    for turn in filter(is_real_turn, their_steps):
        counts["turns"] += 1
        if not (found := partner(turn, ours.steps)):
            continue
        counts["found"] += 1
        if turn.exit and found.exit:
            counts["roundabouts"] += 1
            counts["same exit"] += turn.exit == found.exit
        elif sides := {turn.modifier.split()[-1], found.modifier.split()[-1]}:
            counts["opposite"] += sides == {"left", "right"}
    return counts


def main() -> None:
    """Print the figures for one region."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("network")
    parser.add_argument("--osrm", required=True)
    parser.add_argument("--peers", required=True)
    parser.add_argument("--vehicle", default="prius")
    parser.add_argument("--trips", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()

    router = hr.Router(hr.load_network(options.network), options.vehicle)
    routes = list(seeded_routes(router, options.trips, options.seed))
    links = [link_points(route.navigation_url) for route in routes]
    counts: collections.Counter[str] = collections.Counter()
    for route, through, direct in zip(
        routes,
        ask_osrm(options.peers, options.osrm, links),
        ask_osrm(options.peers, options.osrm, [[link[0], link[-1]] for link in links]),
        strict=True,
    ):
        if through and direct:
            ours, theirs = drawn(route, through)
            counts += count_steps(ours, theirs)
            counts["followed"] += followed_share(ours.line, theirs.line) >= 0.9
            counts["unaided"] += followed_share(ours.line, drawn(route, direct)[1].line) >= 0.9
            counts["much longer"] += theirs.line.length > 1.1 * ours.line.length
    print(
        f"OSRM drives 90 % of the route on {counts['followed']} of {len(routes)} trips, and on "
        f"{counts['unaided']} without the link's points. It is over 10 % longer on "
        f"{counts['much longer']}.\n"
        f"Of its {counts['turns']} real turns, {counts['found'] / counts['turns']:.1%} are ours "
        f"too ({counts['opposite']} to the other side). We have {counts['our turns']}.\n"
        f"The exit is the same at {counts['same exit']} of {counts['roundabouts']} roundabouts.\n"
        f"Steps: we have {counts['ours']}, OSRM has {counts['theirs']}. Our list is the longer on "
        f"{counts['longer lists']} trips."
    )


if __name__ == "__main__":
    main()
