import re
import signal
import socket
import subprocess
import sys

import httpx
import pytest

from hybridroute.cli.serve import serve
from hybridroute.errors import InputError
from tests.processes import COMMAND


def test_it_serves_a_network_file_on_loopback_until_interrupted(
    demo_network, network_file, tmp_path
):
    command = [*COMMAND, "serve", "--network", network_file, "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, **pipes) as process:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0]
            start = httpx.get(f"{url}page/start", timeout=60, trust_env=False).json()
            process.send_signal(signal.SIGINT)
            _, errors = process.communicate(timeout=60)
        finally:
            process.kill()
    assert start["region"]["name"] == demo_network.name
    assert start["example"] is None
    assert "Traceback" not in errors


def test_a_busy_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"port {port}.*another --port"):
            serve(port=port)


def test_an_empty_host_does_not_open_the_server_to_everyone():
    with pytest.raises(InputError, match="--host is empty"):
        serve(host="")


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "fastapi", None)
    with pytest.raises(InputError, match=re.escape(".[web]")):
        serve()
