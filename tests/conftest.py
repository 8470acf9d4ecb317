"""Fixtures and rules that every test shares."""

import functools
import ipaddress
import os
import socket
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
REGIONS = {
    "andorra": ("andorra/andorra.osm.pbf", ["andorra/N42E001.hgt.zip"]),
    "liechtenstein": ("liechtenstein/liechtenstein.osm.pbf", ["liechtenstein/N47E009.hgt"]),
    "mannheim": ("mannheim/mannheim.osm.pbf", ["mannheim/N49E008.hgt.gz"]),
    "portland": ("portland/portland.osm.pbf", ["portland/portland-ned.tif"]),
    "monaco": ("monaco/monaco.osm.pbf", ["monaco/N43E007.hgt.zip"]),
    "bayreuth": (
        "bayreuth/bayreuth.osm.gz",
        ["bayreuth/N49E011.hgt.zip", "bayreuth/N50E011.hgt.zip"],
    ),
    "milan": ("flat/milan.osm.pbf", []),
    "porto": ("flat/porto.osm.pbf", []),
    "isle-of-man": ("flat/isle-of-man.osm.pbf", []),
    "campo-grande": ("flat/campo-grande.osm.gz", []),
}

# Commands run as new processes inherit these, so not even a mistake can reach a real service.
for service in ("NOMINATIM", "OVERPASS", "COPERNICUS", "SKADI", "OPENTOPODATA"):
    os.environ[f"HYBRIDROUTE_{service}_URL"] = "http://127.0.0.1:9"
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
def region(data):
    """A function from a name in REGIONS to its network, each built once."""
    from hybridroute.ingest.build import build_network

    @functools.cache
    def build(name):
        source, rasters = REGIONS[name]
        dem = [data / "regions" / raster for raster in rasters]
        return build_network(data / "regions" / source, dem=dem, flat=not dem)

    return build


@pytest.fixture(scope="session")
def demo_network():
    from hybridroute.demo.region import build_demo_network

    return build_demo_network()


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
