import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from hybridroute.errors import InputError, ServiceError
from hybridroute.ingest.online.client import Client, ReplyError
from hybridroute.ingest.online.files import fetch, remote_bytes
from tests.stand_in import ERROR_PAGE, Reply, cut_off, redirect

PATH = "/fueleconomy/cars.zip"
CONTENT = b"PK" + random.Random(1).randbytes(99_998)


@pytest.fixture
def server(server):
    server.files[PATH] = CONTENT
    return server


def check(path):
    if not path.read_bytes().startswith(b"PK"):
        raise ReplyError("sent no zip file")


def fetched(server, **options):
    return fetch(server.services(**options), "fueleconomy", "cars.zip", check=check).read_bytes()


def ranges(server):
    return [request.headers["Range"] for request in server.requests]


def test_a_file_is_fetched_through_a_redirect_under_our_name(server):
    server.files = {PATH: redirect("/fueleconomy/new.zip"), "/fueleconomy/new.zip": CONTENT}
    assert fetched(server) == CONTENT
    assert [path.name for path in server.cached()] == ["cars.zip"]
    assert all(asked.headers["User-Agent"].startswith("hybridroute/") for asked in server.requests)


def test_a_download_goes_on_from_each_cut_as_long_as_it_gets_further(server):
    server.faults["fueleconomy"] = [cut_off(0.5)] * 4
    assert fetched(server) == CONTENT
    assert ranges(server) == [None, *(f"bytes={at}-" for at in (50_000, 75_000, 87_500, 93_750))]


def break_off(server):
    server.faults["fueleconomy"] = [cut_off(0.3), *[Reply(status=503)] * 3]
    with pytest.raises(ServiceError, match=r"fueleconomy\.gov at 127.*busy"):
        fetched(server)
    assert not server.cached("fueleconomy")
    server.requests.clear()


def test_a_later_run_goes_on_where_one_failed(server):
    break_off(server)
    assert fetched(server) == CONTENT
    assert ranges(server) == ["bytes=30000-"]


@pytest.mark.parametrize("newer", [b"PK" + bytes(120_000), b"PK"], ids=["longer", "shorter"])
def test_two_versions_of_a_file_are_never_joined(server, newer):
    break_off(server)
    server.files[PATH] = newer
    assert fetched(server) == newer


def test_a_server_that_knows_no_ranges_sends_the_whole_again(server):
    break_off(server)
    server.files[PATH] = Reply(CONTENT)
    assert fetched(server) == CONTENT


def test_a_server_that_always_breaks_off_at_the_same_byte_is_given_up(server):
    server.files[PATH] = Reply(CONTENT, headers=[("ETag", "1")], sent_share=0.5)
    with pytest.raises(ServiceError, match="broke off"):
        fetched(server)
    assert len(server.requests) == 4


def test_a_dripping_server_is_given_up(server):
    server.files[PATH] = Reply(CONTENT, stall_s=0.02)
    with pytest.raises(ServiceError, match=r"too slowly|did not answer"):
        fetched(server, timeout_s=0.2)


@pytest.mark.parametrize("fault", [Reply(ERROR_PAGE), Reply(), Reply(status=404)])
def test_a_failed_download_leaves_the_earlier_copy(server, fault):
    fetched(server)
    server.files[PATH] = fault
    with pytest.raises(ServiceError):
        fetched(server)
    assert [path.read_bytes() for path in server.cached()] == [CONTENT]


def test_runs_that_want_one_file_at_once_all_get_it_whole(server):
    server.faults["fueleconomy"] = [cut_off(0.5)] * 2
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(fetched, [server] * 3)) == [CONTENT] * 3


def test_a_cache_that_cannot_be_written_is_not_blamed_on_the_server(server):
    (server.cache / "fueleconomy" / "cars.zip").mkdir(parents=True)
    with pytest.raises(InputError, match=r"Cannot write.*HYBRIDROUTE_CACHE"):
        fetched(server)


@pytest.mark.parametrize("faults", [[], [Reply(status=501)]], ids=["HEAD", "one byte"])
def test_the_size_is_learnt_without_the_file(server, faults):
    server.faults["fueleconomy"] = list(faults)
    client = Client(server.services(), "fueleconomy")
    assert remote_bytes(client, f"{client.url}/cars.zip") == len(CONTENT)
    assert ranges(server) == [None, "bytes=0-0"][: 1 + len(faults)]
