import shutil

import pytest


@pytest.fixture(scope="session")
def cache_with_table(data, tmp_path_factory):
    cache = tmp_path_factory.mktemp("cache")
    (cache / "fueleconomy").mkdir()
    shutil.copy(data / "catalogue" / "vehicles.csv.zip", cache / "fueleconomy")
    return cache


@pytest.fixture
def fetched(cache_with_table, monkeypatch):
    """The real table is in the cache."""
    monkeypatch.setenv("HYBRIDROUTE_CACHE", str(cache_with_table))
