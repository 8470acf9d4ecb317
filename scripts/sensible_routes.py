"""How often routes leave a motorway or trunk road and join it again, and what avoiding that costs.

Those roads are told by their OSM tags, which are read apart from the network. Leaving counts only
where the route could have stayed on: a slip road is often the one way through an interchange.
"""

import argparse
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx
import numpy as np
import osmium
from regions import build_region, files_of, random_trips

import hybridroute as hr
from hybridroute.network.earth import Coordinate, apart_m
from hybridroute.planning.request.checks import MIN_GAIN_ML

CASES = (("prius", 0.5, "fuel"), ("prius-prime", 0.3, "fuel"), ("prius", 0.5, "time"))
AT_ONCE_M = 5000.0
LONGER = 1.5  # where staying on is this much longer, leaving is a short cut to another road


class FastRoads:
    """The carriageways of motorways and trunk roads, between their (lat, lon)."""

    def __init__(self, path: Path) -> None:
        self.ways: set[int] = set()
        self.graph = networkx.DiGraph()
        tagged = osmium.filter.TagFilter(("highway", "motorway"), ("highway", "trunk"))
        for way in osmium.FileProcessor(path).with_locations().with_filter(tagged):
            if not isinstance(way, osmium.osm.Way):
                continue
            self.ways.add(way.id)
            usual = "yes" if way.tags["highway"] == "motorway" else "no"
            points = [(node.lat, node.lon) for node in way.nodes if node.location.valid()]
            for one, other in itertools.pairwise((round(y, 6), round(x, 6)) for y, x in points):
                self.graph.add_edge(one, other, weight=apart_m(one, other))
                if way.tags.get("oneway", usual) == "no":
                    self.graph.add_edge(other, one, weight=apart_m(one, other))

    def excursions_m(self, route: hr.Route) -> Iterator[float]:
        """The length of each part off these roads that staying on them would have replaced."""
        runs = itertools.groupby(route.segments, lambda segment: segment.way_id in self.ways)
        for is_on, run in [(is_on, list(run)) for is_on, run in runs][1:-1]:
            length_m = sum(segment.distance_m for segment in run)
            ends = run[0].coordinates[0], run[-1].coordinates[-1]
            if not is_on and self._joins(*ends, within_m=LONGER * length_m):
                yield length_m

    def _joins(self, start: Coordinate, end: Coordinate, *, within_m: float) -> bool:
        left, joined = ((round(lat, 6), round(lon, 6)) for lon, lat, _ in (start, end))
        return joined in networkx.single_source_dijkstra_path_length(self.graph, left, within_m)


def main() -> None:
    """Print a line for each car and objective."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("region", help="a name in regions.py")
    parser.add_argument("--network", type=Path, help="its network, if that is built already")
    parser.add_argument("--min-gain", type=float, nargs="+", default=[MIN_GAIN_ML])
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    region = arguments.region
    network = hr.load_network(arguments.network) if arguments.network else build_region(region)
    roads, trips = FastRoads(files_of(region)[0]), random_trips(network, 200, arguments.seed)
    print(f"Of 200 trips, those that go off and on again within {AT_ONCE_M / 1000:g} km (at all)")
    for vehicle, charge, objective in CASES:
        router, pure_l = hr.Router(network, vehicle), 0.0
        for gain_ml in (0, *arguments.min_gain):
            options: dict[str, Any] = {
                "charge": charge,
                "objective": objective,
                "min_gain_ml": gain_ml,
            }
            routes = [router.route(*trip, **options) for trip in trips]
            off_m = np.array([min(roads.excursions_m(each), default=np.inf) for each in routes])
            fuel_l = sum(route.fuel_l for route in routes)
            pure_l = pure_l or fuel_l
            print(
                f"{vehicle:12} {objective:5} {gain_ml:4g} mL: {(off_m < AT_ONCE_M).sum():3} "
                f"({np.isfinite(off_m).sum():3}), fuel {fuel_l / pure_l - 1:+.2%}"
            )


if __name__ == "__main__":
    main()
