"""A real server on the demo region, on a free port of loopback."""

import contextlib
import socket
import threading

import httpx
import pytest
import uvicorn

from hybridroute.demo.region import DESTINATION, ORIGIN
from hybridroute.web.app import create_app
from hybridroute.web.garage import Garage
from tests.browser import chromium, visit

__all__ = ["chromium", "visit"]

TRIP = {"origin": ORIGIN, "destination": DESTINATION}


@pytest.fixture(scope="package")
def server(demo_network):
    """Its URL."""
    with serving(create_app(demo_network)) as url:
        yield url


@pytest.fixture(scope="package")
def own_car(tmp_path_factory):
    path = tmp_path_factory.mktemp("cars") / "Blue_one.toml"
    path.write_text('name = "Family van"\nkind = "hev"\nbody = "van"\n')
    return path


@pytest.fixture(scope="package")
def server_with_car(demo_network, own_car):
    with serving(create_app(demo_network, garage=Garage([str(own_car)]))) as url:
        yield url


@contextlib.contextmanager
def serving(app):
    runner = uvicorn.Server(uvicorn.Config(app, log_level="warning"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread = threading.Thread(target=runner.run, args=([listener],), daemon=True)
        thread.start()
        # The first route may compile kernels, for longer than a browser test waits.
        httpx.post(f"{url}/api/route", json=TRIP, timeout=300, trust_env=False)
        yield url
        runner.should_exit = True
        thread.join()


@pytest.fixture
def client(server):
    with httpx.Client(base_url=server, timeout=120, trust_env=False) as session:
        yield session
