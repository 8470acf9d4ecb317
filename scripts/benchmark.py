"""Measure hybridroute, and its peers in the same run. docs/performance.md has the method."""

import argparse
import gc
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from regions import SOURCES, Trip, files_of, random_trips, trips_in

import hybridroute as hr

CARS = (("prius", None), ("prius-prime", 0.3), ("prius-prime", 1.0))
COUNTRY_TRIPS = 40
ANSWERS: dict[str, Callable[[Callable[..., hr.Route], Trip], object]] = {
    "totals": lambda route, trip: route(*trip),
    "eased": lambda route, trip: route(*trip, ease_off=True),
    "shape": lambda route, trip: route(*trip).segments,
    "document": lambda route, trip: route(*trip).to_dict(),
}
PEER_OF = {"shape": "osrm", "document": "valhalla"}


def seconds(work: Callable[[], object]) -> float:
    """How long some work takes by the clock."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def command(*words: str | Path, cache: Path | None = None) -> tuple[float, float]:
    """The seconds and the peak MB of one command as a new process."""
    environment = {**os.environ, **({"NUMBA_CACHE_DIR": str(cache)} if cache else {})}
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", "hybridroute", *words],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=environment,
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"hybridroute {' '.join(map(str, words))} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def run_peer(python: Path, peer: str, job: dict[str, Any], folder: Path) -> list[float]:
    """A peer's query times."""
    (folder / "job.json").write_text(json.dumps(job))
    script = Path(__file__).with_name("benchmark_peers.py")
    subprocess.run([python, script, peer, folder / "job.json"], check=True, capture_output=True)
    return list(json.loads((folder / f"{peer}.json").read_text())["query_s"])


def print_times(name: str, query_s: Sequence[float], *notes: str) -> None:
    """One row of the table."""
    median_ms, tail_ms, worst_ms = 1000 * np.percentile(query_s, [50, 95, 100])
    print(f"  {name:32}{median_ms:9.2f}{tail_ms:9.2f}{worst_ms:9.2f}", *notes, sep="  ", flush=True)


def measure_queries(network: hr.Network, trips: list[Trip], peers: dict[str, list[float]]) -> None:
    """Time each car's answers, and set each kind against the peer that gives the like."""
    print(f"  {'ms':32}{'median':>9}{'95 %':>9}{'worst':>9}")
    for peer, query_s in peers.items():
        print_times(peer, query_s)
    for vehicle, charge in CARS:
        route = partial(hr.Router(network, vehicle).route, charge=charge)
        gap = max(route(*trip, ease_off=each).gap for trip in trips for each in (False, True))
        route(*trips[0]).to_dict()  # all that has warmed the caches
        for kind, answer in ANSWERS.items():
            query_s = [seconds(partial(answer, route, trip)) for trip in trips]
            notes = [f"gap {gap:.3%} at worst"] if kind == "totals" else []
            for peer in peers.keys() & {PEER_OF.get(kind), "dijkstra"}:
                notes.append(f"x {peer}: {np.median(query_s) / np.median(peers[peer]):.3g}")
            print_times(f"{vehicle} {f'{charge:.0%}' if charge else ''}, {kind}", query_s, *notes)


def measure_region(region: str, peer_python: Path | None, folder: Path) -> None:
    """Build, start-up and queries on one real region."""
    osm, *dem = files_of(region)
    file, trips = folder / "network.hrn", trips_in(region)
    build_s, build_mb = command("build", osm, "-o", file, *(["--dem", *dem] if dem else ["--flat"]))
    print(f"{region}\n  build: {build_s:.1f} s, {build_mb:.0f} MB")
    query = ["route", *(f"{lat},{lon}" for lat, lon in trips[0]), "--network", str(file), "--json"]
    print(f"  route --json, new process: {np.median([command(*query)[0] for _ in range(5)]):.2f} s")
    if region == "mannheim":
        with tempfile.TemporaryDirectory() as empty:
            print(f"  the same, first run ever: {command(*query, cache=Path(empty))[0]:.1f} s")
    network = hr.load_network(file)
    first_answer(network, "prius", trips[0])
    new_s = seconds(partial(first_answer, network, "volt", trips[0]))
    print(f"  a new car's first answer: {new_s:.2f} s")
    peers = {}
    if peer_python:
        job = {"osm": str(osm), "trips": trips}
        peers = {peer: run_peer(peer_python, peer, job, folder) for peer in PEER_OF.values()}
    measure_queries(network, trips, peers)


def first_answer(network: hr.Network, vehicle: str, trip: Trip) -> None:
    """Make a router, and have it weigh the roads."""
    hr.Router(network, vehicle).route(*trip)


def time_dijkstra(network: hr.Network) -> list[float]:
    """The seconds of a few searches over all of a network's edges and turns."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    edges, turns = network.edges, network.turns
    weight_s = turns.duration_s.astype(np.float64) + edges.duration_s[turns.to_edge]
    graph = csr_array((weight_s, turns.to_edge, turns.first_out), shape=(len(edges.link),) * 2)
    starts = np.random.default_rng(0).choice(np.flatnonzero(edges.enclave == 0), 7)
    return [seconds(partial(dijkstra, graph, indices=start)) for start in starts]


def measure_country(file: Path) -> None:
    """Seeded trips between random points of a large network, against one Dijkstra over it."""
    network = hr.load_network(file)
    print(f"{network.name}: {network.report.junctions:,} junctions")
    dijkstra_s, trips = time_dijkstra(network), random_trips(network, COUNTRY_TRIPS, seed=0)
    for when in ("first", "second"):
        del network
        gc.collect()  # or its pages would count twice
        network = hr.load_network(file)
        ready_s = seconds(partial(first_answer, network, "prius", trips[0]))
        print(f"  a car's first answer, on the {when} opening: {ready_s:.2f} s")
    measure_queries(network, trips, {"dijkstra": dijkstra_s})
    print(f"  peak memory, with the mapped files: {peak_mb():.0f} MB")


def peak_mb() -> float:
    """The most memory that this process has held."""
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("regions", nargs="*", help=f"of {', '.join(SOURCES)}")
    parser.add_argument(
        "--peers", type=Path, metavar="PYTHON", help="an interpreter with the peers"
    )
    parser.add_argument("--country", type=Path, metavar="FILE.hrn", help="measure this one instead")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for the peers' builds")
    arguments = parser.parse_args()
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    if arguments.country:
        measure_country(arguments.country)
        return
    for region in arguments.regions or ["andorra", "mannheim", "porto"]:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(arguments.keep or scratch, region)
            folder.mkdir(parents=True, exist_ok=True)
            measure_region(region, arguments.peers, folder)


if __name__ == "__main__":
    main()
