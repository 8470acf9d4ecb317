import asyncio
import json

import httpx
import pytest
from starlette.responses import PlainTextResponse

from hybridroute.web.guard import MAX_BODY_BYTES, Guard
from tests.web.conftest import TRIP


@pytest.mark.parametrize(
    ("listens_on", "header", "status"),
    [
        ("127.0.0.1", "127.0.0.1:8000", 200),
        ("127.0.0.1", "LOCALHOST", 200),
        ("127.0.0.1", "[::1]:8000", 200),
        ("127.0.0.1", "car.test:8000", 200),
        ("127.0.0.1", "other.test", 400),
        ("127.0.0.1", "localhost.other.test", 400),
        ("127.0.0.1", "127.0.0.1.other.test", 400),
        ("127.0.0.1", "localhost:80@other.test", 400),
        ("127.0.0.1", "192.0.2.7", 400),
        ("127.0.0.1", "", 400),
        ("0.0.0.0", "192.0.2.7:8000", 200),
        ("0.0.0.0", "other.test", 400),
    ],
)
def test_only_our_own_host_names_are_answered(listens_on, header, status):
    guard = Guard(PlainTextResponse("ok"), host=listens_on, more_hosts=["Car.test"])
    request = httpx.Request("GET", "http://127.0.0.1/", headers={"Host": header})
    reply = asyncio.run(httpx.ASGITransport(guard).handle_async_request(request))
    assert reply.status_code == status


def test_the_server_checks_the_host_of_the_page_too(client):
    assert client.get("/", headers={"Host": "other.test"}).status_code == 400


@pytest.mark.parametrize("chunked", [False, True])
@pytest.mark.parametrize(("size", "status"), [(MAX_BODY_BYTES, 200), (MAX_BODY_BYTES + 1, 413)])
def test_a_request_may_be_as_large_as_the_limit_and_no_larger(client, size, status, chunked):
    body = json.dumps(TRIP).encode().rjust(size)
    content = iter([body[:1000], body[1000:]]) if chunked else body
    reply = client.post("/api/route", content=content, headers={"Content-Type": "application/json"})
    assert reply.status_code == status
