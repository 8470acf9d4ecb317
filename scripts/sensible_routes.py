"""How often routes leave a motorway or trunk road and join it again, and what avoiding that costs.

Roads are told by their OSM tags, which are read apart from the network.
"""

import argparse
import itertools
from pathlib import Path

import numpy as np
import osmium
from regions import build_region, files_of, random_trips

import hybridroute as hr

Tags = dict[int, tuple[str, set[str]]]  # each way's `highway`, and its road numbers or its name
AT_ONCE_M = 3000.0


def read_tags(path: Path) -> Tags:
    """What the check needs of each road."""
    roads = osmium.FileProcessor(path, osmium.osm.WAY).with_filter(
        osmium.filter.KeyFilter("highway")
    )
    return {
        way.id: (
            way.tags["highway"],
            set((way.tags.get("ref") or way.tags.get("name") or "").replace(" ", "").split(";")),
        )
        for way in roads
    }


def excursions_m(route: hr.Route, tags: Tags) -> list[float]:
    """The length of each part between leaving a motorway or trunk road and joining the same one."""

    def is_fast(way_id: int | None) -> bool:
        return tags.get(way_id or 0, ("",))[0] in ("motorway", "trunk")

    runs = [
        (fast, list(run))
        for fast, run in itertools.groupby(route.segments, lambda each: is_fast(each.way_id))
    ]
    return [
        sum(segment.distance_m for segment in off)
        for (_, before), (fast, off), (_, after) in zip(runs, runs[1:], runs[2:], strict=False)
        if not fast and tags[before[-1].way_id or 0][1] & tags[after[0].way_id or 0][1]
    ]


def main() -> None:
    """Print a line for each car and objective."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("region", help="a name in regions.py")
    parser.add_argument("--network", type=Path, help="its network, if that is built already")
    parser.add_argument("--trips", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    region = arguments.region
    network = hr.load_network(arguments.network) if arguments.network else build_region(region)
    tags, trips = (
        read_tags(files_of(region)[0]),
        random_trips(network, arguments.trips, arguments.seed),
    )
    print(f"Trips that go off and on again: within {AT_ONCE_M / 1000:g} km (at all)")
    for vehicle, charge, objective in (
        ("prius", 0.5, "fuel"),
        ("prius-prime", 0.3, "fuel"),
        ("prius", 0.5, "time"),
    ):
        router, fuels_l, cells = hr.Router(network, vehicle), [], []
        for gain_ml in (0, 10):
            options = {"charge": charge, "objective": objective, "min_gain_ml": gain_ml}
            routes = [router.route(*trip, **options) for trip in trips]  # type: ignore[arg-type]
            shortest_m = np.array(
                [min(excursions_m(each, tags), default=np.inf) for each in routes]
            )
            fuels_l.append(sum(route.fuel_l for route in routes))
            at_once, at_all = (shortest_m < AT_ONCE_M).sum(), np.isfinite(shortest_m).sum()
            cells.append(f"{at_once} ({at_all}) at {gain_ml} mL")
        print(
            f"{vehicle:12} {objective:5}",
            *cells,
            f"fuel {fuels_l[1] / fuels_l[0] - 1:+.2%}",
            sep="   ",
        )


if __name__ == "__main__":
    main()
