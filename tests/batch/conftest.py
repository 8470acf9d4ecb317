import csv
import random

import pytest

from hybridroute import load_vehicle
from hybridroute.batch.job import run_batch
from hybridroute.batch.results import Settings


@pytest.fixture(scope="session")
def run(network_file):
    """A function that routes a table to an output file, and gives the totals."""

    def run(trips, output, *, settings=None, **options):
        settings = Settings(**{"vehicle": load_vehicle("prius-prime"), **(settings or {})})
        return run_batch(trips, network_file, output, settings, **options)

    return run


@pytest.fixture(scope="session")
def fleet(run, tmp_path_factory):
    """A table of 400 short trips, some of them bad, and its results from one process."""
    folder, rng = tmp_path_factory.mktemp("fleet"), random.Random(1)
    with (folder / "trips.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["id", "from", "to", "vehicle", "charge"])
        for number in range(400):
            start = f"{rng.uniform(46.455, 46.465):.5f},{rng.uniform(-29.94, -29.92):.5f}"
            end = rng.choice(["Erlenmoos", "Untervalz", "Untervalz", "Nowhere"])
            writer.writerow([number, start, end, rng.choice(["", "prius"]), rng.randint(5, 95)])
    run(folder / "trips.csv", folder / "results.csv")
    return folder / "trips.csv", (folder / "results.csv").read_bytes()


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
