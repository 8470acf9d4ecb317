"""Time one peer on the trips in a JSON job, and write the seconds as JSON.

benchmark.py runs this with the peers' own interpreter, so it does not import hybridroute.
"""

import json
import shutil
import subprocess
import sys
import time
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

Point = list[float]  # lat, lon
Query = Callable[[Point, Point], object]


def _run(*command: str | Path) -> None:
    subprocess.run(command, check=True, capture_output=True)


def valhalla_router(job: dict[str, Any], folder: Path) -> Query:
    """Build Valhalla's tiles on one thread. No service is started."""
    import valhalla

    config = valhalla.get_config(tile_extract="", tile_dir=str(folder))
    config.pop("statsd", None)
    text = json.dumps(config).replace("/data/valhalla", str(folder))
    config = json.loads(text)
    config["mjolnir"]["concurrency"] = 1
    (folder / "config.json").write_text(json.dumps(config))
    builder = Path(valhalla.__file__).parent / "bin" / "valhalla_build_tiles"
    _run(builder, "-c", folder / "config.json", job["osm"])
    actor = valhalla.Actor(config)
    return lambda *ends: actor.route(
        {
            "locations": [{"lat": lat, "lon": lon} for lat, lon in ends],
            "costing": "auto",
            "directions_type": "none",
        }
    )


def osrm_router(job: dict[str, Any], folder: Path) -> Query:
    """Build OSRM's contraction hierarchy."""
    import osrm

    home = Path(osrm.__file__).parent
    source = shutil.copyfile(job["osm"], folder / "map.osm.pbf")
    _run(home / "bin/osrm-extract", "-p", home / "share/profiles/car.lua", source)
    _run(home / "bin/osrm-contract", folder / "map.osrm")
    engine = osrm.OSRM(
        storage_config=str(folder / "map.osrm"), algorithm="CH", use_shared_memory=False
    )
    return lambda *ends: engine.Route(
        osrm.RouteParameters(coordinates=[(lon, lat) for lat, lon in ends], overview="full")
    )


def compass_router(job: dict[str, Any], folder: Path) -> Query:
    """Give RouteE Compass our roads and grades, and route its plug-in, the Volt, at 30 %."""
    import osmnx
    from nrel.routee import compass
    from nrel.routee.compass.io.generate_dataset import GeneratePipelinePhase as Phase
    from nrel.routee.compass.io.generate_dataset import generate_compass_dataset

    def write_grades(made: Any) -> None:
        made.edges.grade.to_csv(folder / "edges-grade-enumerated.txt.gz", index=False, header=False)

    graph = osmnx.truncate.largest_component(osmnx.load_graphml(job["graphml"]), strongly=True)
    generate_compass_dataset(
        graph, folder, fallback=40, phases=[Phase.GRAPH, Phase.CONFIG], hooks=[write_grades]
    )
    resources = Path(compass.__file__).parent / "resources"
    for name in ("models", "vehicles"):
        shutil.copytree(resources / name, folder / name)
    config = tomllib.loads((resources / "osm_default_energy.toml").read_text())
    config["parallelism"] = 1
    config["plugin"]["input_plugins"] = []
    config["search"]["constraint"] = {"type": "no_restriction"}
    config["search"]["traversal"]["models"][-1]["vehicle_input_files"] = [
        "vehicles/2016_CHEVROLET_Volt.json"
    ]
    del config["map_matching"]
    app = compass.CompassApp.from_dict(config, folder / "config.toml")

    def query(start: Point, end: Point) -> None:
        answer = app.run(
            {
                **{"origin_y": start[0], "origin_x": start[1]},
                **{"destination_y": end[0], "destination_x": end[1]},
                "model_name": "2016_CHEVROLET_Volt",
                "weights": {"trip_energy_liquid": 1, "trip_energy_electric": 1},
                "starting_soc_percent": 30,
            }
        )
        if "error" in answer:
            raise RuntimeError(answer["error"])

    return query


def main(peer: str, job_file: str) -> None:
    """Write the result beside the job: peers print on standard output."""
    job = json.loads(Path(job_file).read_text())
    folder = Path(job_file).with_name(peer)
    folder.mkdir()
    routers = {"valhalla": valhalla_router, "osrm": osrm_router, "compass": compass_router}
    start = time.perf_counter()
    query = routers[peer](job, folder)
    build_s = time.perf_counter() - start
    query_s = []
    for trip in job["trips"] * 2:  # the first pass warms the caches
        start = time.perf_counter()
        query(*trip)
        query_s.append(time.perf_counter() - start)
    result = {"build_s": build_s, "query_s": query_s[len(job["trips"]) :]}
    folder.with_suffix(".json").write_text(json.dumps(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
