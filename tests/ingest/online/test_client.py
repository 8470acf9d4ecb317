import copy
import gzip
import socket
from contextlib import nullcontext

import osmnx
import pytest

from hybridroute.errors import InputError, ServiceError
from hybridroute.ingest.online import client
from hybridroute.ingest.online.roads import download_place
from hybridroute.ingest.online.services import Services
from tests.stand_in import ERROR_PAGE, NOWHERE, Reply, as_json

FAULTS = {
    "429": (Reply(ERROR_PAGE, 429), "too many requests"),
    "504": (Reply(ERROR_PAGE, 504), "busy or broken"),
    "403": (Reply(ERROR_PAGE, 403), "refused the request"),
    "error page with 200": (Reply(ERROR_PAGE), "an error page"),
    "empty body": (Reply(), "empty reply"),
    "connection lost": (lambda right: right._replace(sent_share=0.5), "broke off"),
    "half the JSON": (lambda right: Reply(right.body[: len(right.body) // 2]), "cut short"),
    "other JSON": (as_json({"error": "no"}), "something other than"),
    "JSON of junk": (as_json([{"lat": "NaN"}]), "something other than"),
    "endless nesting": (Reply(b"[" * 100_000), "something other than"),
    "bad compression": (Reply(b"junk", headers=[("Content-Encoding", "gzip")]), "broke off"),
}


@pytest.mark.parametrize("service", ["nominatim", "overpass"])
@pytest.mark.parametrize(("fault", "cause"), FAULTS.values(), ids=FAULTS)
def test_a_bad_reply_is_named_soon_and_never_cached(server, pauses_s, service, fault, cause):
    server.faults[service] = [fault] * 10
    with pytest.raises(ServiceError, match=f"(?i)^{service} at 127.0.0.1[^;]*{cause}.*Try again"):
        download_place("Dorf", server.services())
    assert len(server.asked(service)) <= client.ATTEMPTS
    assert sum(pauses_s) < 65
    assert not server.cached(service)


@pytest.mark.parametrize(("headers", "pause_s"), [((), 30), ([("Retry-After", "7")], 7)])
def test_a_server_over_quota_is_asked_again_after_a_pause(server, pauses_s, headers, pause_s):
    server.faults["overpass"] = [Reply(ERROR_PAGE, 429, headers)]
    assert "Bypass" in download_place("Dorf", server.services()).roads.name
    assert max(pauses_s) == pause_s


def test_a_server_that_asks_for_a_long_pause_is_left_alone(server):
    server.faults["overpass"] = [Reply(ERROR_PAGE, 429, [("Retry-After", "3600")])]
    with pytest.raises(ServiceError, match="pause of 3600 s"):
        download_place("Dorf", server.services())
    assert len(server.asked("overpass")) == 1


@pytest.mark.parametrize("stall_s", [30, 0.01])
def test_a_silent_or_dripping_server_is_given_up(server, stall_s):
    server.faults["nominatim"] = [Reply(b" " * 100_000, stall_s=stall_s)]
    with pytest.raises(ServiceError, match=r"did not answer within|too slowly"):
        download_place("Dorf", server.services(timeout_s=0.1))


def test_a_reply_of_endless_size_is_given_up(server, monkeypatch):
    monkeypatch.setattr(client, "MAX_REPLY_BYTES", 10)
    with pytest.raises(ServiceError, match="sent more than"):
        download_place("Dorf", server.services())


def test_redirects_are_followed_and_compressed_replies_unpacked(server):
    server.faults["nominatim"] = [
        Reply(status=302, headers=[("Location", "/nominatim/search?q=Dorf")]),
        lambda right: Reply(gzip.compress(right.body), headers=[("Content-Encoding", "gzip")]),
    ]
    assert download_place("Dorf", server.services()).name == "Dorf, Oberland"


def test_having_no_network_fails_without_retries(server, pauses_s):
    with pytest.raises(ServiceError, match="cannot be reached"):
        download_place("Dorf", server.services(offline=True))
    assert pauses_s == [1]


def test_every_request_names_the_application(server):
    download_place("Dorf", server.services())
    agents = [request.headers["User-Agent"].partition("/")[0] for request in server.requests]
    assert agents == ["hybridroute"] * 2


@pytest.mark.parametrize("faults", [[], [Reply(status=400)]])
def test_osmnx_and_the_sockets_are_left_as_they_were(server, monkeypatch, tmp_path, faults):
    def settings():
        names = osmnx.settings.__annotations__
        return {name: copy.deepcopy(getattr(osmnx.settings, name)) for name in names}

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(osmnx.settings, "cache_folder", "mine")
    before, resolver = settings(), socket.getaddrinfo
    server.faults["overpass"] = list(faults)
    with pytest.raises(ServiceError) if faults else nullcontext():
        download_place("Dorf", server.services())
    assert settings() == before
    assert socket.getaddrinfo is resolver
    assert [path.name for path in tmp_path.iterdir()] == ["cache"]


def test_a_failed_name_lookup_is_not_taken_to_a_public_resolver(server, monkeypatch):
    def fail(_):
        raise socket.gaierror

    monkeypatch.setattr(osmnx.settings, "doh_url_template", server.urls["skadi"] + "/{hostname}")
    monkeypatch.setattr(socket, "gethostbyname", fail)
    download_place("Dorf", server.services())
    assert [request.service for request in server.requests] == ["nominatim", "overpass"]


def test_a_url_comes_from_the_option_before_the_environment(monkeypatch):
    monkeypatch.setenv("HYBRIDROUTE_OVERPASS_URL", f"{NOWHERE}/api/interpreter")
    assert Services().url("overpass") == f"{NOWHERE}/api"
    assert Services(urls={"overpass": f"{NOWHERE}/mine/"}).url("overpass") == f"{NOWHERE}/mine"


@pytest.mark.parametrize(
    "options",
    [
        {"urls": {"overpas": NOWHERE}},
        {"urls": {"skadi": "127.0.0.1:9"}},
        {"urls": {"skadi": "file:///tiles"}},
        {"urls": {"skadi": "http://127.0.0.1:port"}},
        {"elevation": "srtm"},
    ],
)
def test_a_mistyped_setting_is_refused(options):
    with pytest.raises(InputError):
        Services(**options)


@pytest.mark.parametrize("seconds", ["soon", "0", "nan"])
def test_a_mistyped_time_out_is_refused(server, monkeypatch, seconds):
    monkeypatch.setenv("HYBRIDROUTE_TIMEOUT_S", seconds)
    with pytest.raises(InputError, match="HYBRIDROUTE_TIMEOUT_S"):
        download_place("Dorf", server.services())


def test_a_cache_folder_that_cannot_be_made_is_named(server):
    server.cache.write_text("a file")
    with pytest.raises(InputError, match="HYBRIDROUTE_CACHE"):
        download_place("Dorf", server.services())
