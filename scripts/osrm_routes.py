"""OSRM's routes through lists of [lon, lat], from JSON on standard input to JSON on the output.

compare_directions.py runs this with the peers' own interpreter, so it does not import hybridroute.
"""

import json
import sys
from typing import Any

import osrm


def _route(engine: Any, points: list[list[float]]) -> dict[str, Any] | None:
    """One leg, so that the points in between add no steps."""
    asked = osrm.RouteParameters(
        coordinates=[tuple(point) for point in points],
        waypoints=[0, len(points) - 1],
        steps=True,
        overview="full",
        geometries="geojson",
    )
    try:
        route = engine.Route(asked)["routes"][0]
    except RuntimeError:  # no route
        return None
    return {
        "line": [list(point) for point in route["geometry"]["coordinates"]],
        "steps": [_step(step) for step in route["legs"][0]["steps"]],
    }


def _step(step: Any) -> dict[str, Any]:
    manoeuvre = step["maneuver"]
    words = {key: manoeuvre[key] for key in ("type", "modifier", "exit") if key in manoeuvre}
    return {**words, "location": list(manoeuvre["location"]), "name": step["name"]}


if __name__ == "__main__":
    peer = osrm.OSRM(storage_config=sys.argv[1], algorithm="CH", use_shared_memory=False)
    json.dump([_route(peer, points) for points in json.load(sys.stdin)], sys.stdout)
