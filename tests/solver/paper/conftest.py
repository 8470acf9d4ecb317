import csv
import json

import pytest


@pytest.fixture(scope="session")
def samples(data):
    """{name: (instance, optimum or None)} for the instances whose optima are known."""
    folder = data / "instances"
    with (folder / "optima.csv").open() as file:
        return {
            row["file"].removesuffix(".json"): (
                json.loads((folder / row["file"]).read_text()),
                None if row["fuel"] == "infeasible" else float(row["fuel"]),
            )
            for row in csv.DictReader(file)
        }
