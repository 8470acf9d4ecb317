"""Time one peer on the trips in a JSON job, and write the seconds as JSON.

benchmark.py runs this with the peers' own interpreter, so it does not import hybridroute.
"""

import json
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Point = list[float]  # lat, lon
Query = Callable[[Point, Point], object]


def _run(*command: str | Path) -> None:
    subprocess.run(command, check=True, capture_output=True)


def valhalla_router(job: dict[str, Any], folder: Path) -> Query:
    """Build Valhalla's tiles on one thread. Its answer has the shape and the directions."""
    import valhalla

    config = valhalla.get_config(tile_extract="", tile_dir=str(folder))
    config.pop("statsd", None)
    text = json.dumps(config).replace("/data/valhalla", str(folder))
    config = json.loads(text)
    config["mjolnir"]["concurrency"] = 1
    (folder / "config.json").write_text(json.dumps(config))
    builder = Path(valhalla.__file__).parent / "bin" / "valhalla_build_tiles"
    if not any(folder.rglob("*.gph")):
        _run(builder, "-c", folder / "config.json", job["osm"])
    actor = valhalla.Actor(config)
    return lambda *ends: actor.route(
        {
            "locations": [{"lat": lat, "lon": lon} for lat, lon in ends],
            "costing": "auto",
        }
    )


def osrm_router(job: dict[str, Any], folder: Path) -> Query:
    """Build OSRM's contraction hierarchy. Its answer has the full shape."""
    import osrm

    home = Path(osrm.__file__).parent
    if not (folder / "map.osrm.hsgr").exists():
        source = shutil.copyfile(job["osm"], folder / "map.osm.pbf")
        _run(home / "bin/osrm-extract", "-p", home / "share/profiles/car.lua", source)
        _run(home / "bin/osrm-contract", folder / "map.osrm")
    engine = osrm.OSRM(
        storage_config=str(folder / "map.osrm"), algorithm="CH", use_shared_memory=False
    )
    return lambda *ends: engine.Route(
        osrm.RouteParameters(coordinates=[(lon, lat) for lat, lon in ends], overview="full")
    )


def main(peer: str, job_file: str) -> None:
    """Write the result beside the job: peers print on standard output."""
    job = json.loads(Path(job_file).read_text())
    folder = Path(job_file).with_name(peer)
    folder.mkdir(exist_ok=True)
    routers = {"valhalla": valhalla_router, "osrm": osrm_router}
    query = routers[peer](job, folder)
    query_s = []
    for trip in job["trips"] * 2:  # the first pass warms the caches
        start = time.perf_counter()
        query(*trip)
        query_s.append(time.perf_counter() - start)
    result = {"query_s": query_s[len(job["trips"]) :]}
    folder.with_suffix(".json").write_text(json.dumps(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
