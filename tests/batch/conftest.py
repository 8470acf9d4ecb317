import csv
import random

import pytest

from hybridroute import load_vehicle
from hybridroute.batch.fleet import Settings
from hybridroute.batch.job import run_batch
from hybridroute.batch.reading.header import Naming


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


@pytest.fixture(scope="session")
def tours(run, tmp_path_factory):
    """Three long chains with mixed rows, the options that compare two cars, and the results."""
    folder, rng = tmp_path_factory.mktemp("tours"), random.Random(2)
    places = ["Erlenmoos", "Untervalz", "Ellenbruck"] * 4 + ["Nowhere"]
    rows = [
        f"{rng.choice('ABC')},{rng.choice(places)},{rng.choice(places)},70,{rng.choice('0003')}\n"
        for _ in range(120)
    ]
    (folder / "trips.csv").write_text("tour,from,to,charge,plug_kwh\n" + "".join(rows))
    cars = load_vehicle("prius-prime"), load_vehicle("leaf")
    options = {"naming": Naming(chain="tour"), "settings": {"compare": cars}}
    run(folder / "trips.csv", folder / "results.csv", **options)
    return folder / "trips.csv", options, folder / "results.csv"


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "trips.csv").write_text(text, encoding="utf-8")
        return tmp_path / "trips.csv"

    return write


def stop_after(rows):
    def progress(done, _):
        if done >= rows:
            raise KeyboardInterrupt

    return progress


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
