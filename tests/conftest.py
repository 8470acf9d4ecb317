"""Fixtures and rules that every test shares."""

import functools
import ipaddress
import os
import socket
import sys
import tempfile

import pytest
from hypothesis import HealthCheck, settings

from hybridroute import load_network
from hybridroute.ingest.online.services import DEFAULT_URLS
from scripts.regions import DATA, build_region

# Commands run as new processes inherit these, so not even a mistake can reach a real service.
for service in DEFAULT_URLS:
    os.environ[f"HYBRIDROUTE_{service.upper()}_URL"] = "http://127.0.0.1:9"
_cache = tempfile.TemporaryDirectory()
os.environ["HYBRIDROUTE_CACHE"] = _cache.name

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def unavailable(reason):
    """Skip for want of data or a browser, except in CI, where both must be there."""
    if os.environ.get("CI"):
        pytest.fail(f"{reason}, and CI may not skip")
    pytest.skip(reason)


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        unavailable("../shared/data is absent")
    return DATA


@pytest.fixture(scope="session")
def built_once(tmp_path_factory):
    """A function from a name and a builder to a network file, which xdist's workers share."""
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        folder = folder.parent

    def file_of(name, build):
        # Saving is atomic, so two workers that race lose only time.
        path = folder / f"{name}.hrn"
        if not path.exists():
            build().save(path)
        return path

    return file_of


@pytest.fixture(scope="session")
def region(data, built_once):
    """A function from a name in scripts/regions.py to its network."""
    return functools.cache(lambda name: load_network(built_once(name, lambda: build_region(name))))


@pytest.fixture(scope="session")
def network_file(built_once):
    """The demo region's."""
    from hybridroute.demo.region import build_demo_network

    return built_once("demo", build_demo_network)


@pytest.fixture(scope="session")
def demo_network(network_file):
    return load_network(network_file)


def _refuse_outside_addresses(event, arguments):
    if event == "socket.getaddrinfo":
        host = arguments[0]
    elif event == "socket.connect" and arguments[0].family in (socket.AF_INET, socket.AF_INET6):
        host = arguments[1][0]
    else:
        return
    if host in (None, "localhost"):
        return
    try:
        if ipaddress.ip_address(host).is_loopback:
            return
    except ValueError:
        pass
    raise OSError(f"tests use loopback only, not {host}")


sys.addaudithook(_refuse_outside_addresses)
