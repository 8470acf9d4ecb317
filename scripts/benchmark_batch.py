"""Time `hybridroute batch` on seeded trips: trips a second, peak memory, and the gain from workers.

Example: python scripts/benchmark_batch.py demo.hrn --trips 10000 --workers 1 2
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import hybridroute as hr


def write_trips(network: Path, path: Path, count: int) -> None:
    """Trips between random points on the roads, for a plug-in with a random charge."""
    points, rng = hr.load_network(network).points, np.random.default_rng(1)
    start, end = rng.integers(len(points.lat), size=(2, count))
    ends = points.lat[start], points.lon[start], points.lat[end], points.lon[end]
    rows = np.column_stack((*ends, rng.integers(5, 101, count)))
    header = "from_lat,from_lon,to_lat,to_lon,charge"
    np.savetxt(path, rows, "%.6f,%.6f,%.6f,%.6f,%d", header=header, comments="")


def run_batch(network: Path, trips: Path, workers: int) -> tuple[float, float, float]:
    """The whole command's seconds on the clock and on the CPU, and its largest process's MB."""
    output = trips.with_name("results.csv")
    command = [sys.executable, "-m", "hybridroute", "batch", str(trips), "-o", str(output)]
    command += ["--network", str(network), "--workers", str(workers)]
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("The batch failed.")
    peak_mb = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak_mb


def main() -> None:
    """Print one row for each number of trips and of workers."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", type=Path)
    parser.add_argument("--trips", type=int, nargs="+", default=[10_000])
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 2])
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        trips = Path(folder, "trips.csv")
        write_trips(arguments.network, trips, 100)
        run_batch(arguments.network, trips, 1)  # so that no compiling is timed
        print("| Trips | Workers | Trips/s | Speed-up | Trips/s of CPU | Peak MB |")
        print("|---:|---:|---:|---:|---:|---:|")
        for count in arguments.trips:
            write_trips(arguments.network, trips, count)
            first_s = 0.0
            for workers in arguments.workers:
                clock_s, cpu_s, peak_mb = run_batch(arguments.network, trips, workers)
                first_s = first_s or clock_s
                print(
                    f"| {count:,} | {workers} | {count / clock_s:.0f} | {first_s / clock_s:.2f} "
                    f"| {count / cpu_s:.0f} | {peak_mb:.0f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
