"""A loopback server that plays every outside service."""

import gzip
import hashlib
import json
import re
import threading
from collections import defaultdict
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import osmium
import shapely
from rasterio import MemoryFile
from rasterio.transform import Affine

from hybridroute.ingest.online.services import DEFAULT_URLS, Services
from tests.overpass_ql import run_query

NOWHERE = "http://127.0.0.1:9"  # a closed port
ERROR_PAGE = b"<html><body>Something went wrong</body></html>"


class Request(NamedTuple):
    service: str
    path: str
    fields: dict
    headers: dict
    method: str


class Reply(NamedTuple):
    body: bytes = b""
    status: int = 200
    headers: tuple = ()
    sent_share: float = 1.0  # of the body, before the connection closes
    stall_s: float = 0.0  # before each byte of the body


class StandIn:
    """Set `places`, `osm_file`, `files`, `tiles` and `ground`.

    `faults` are answered first. They are listed by service, or by "METHOD /path".
    """

    def __init__(self, cache):
        self.cache = cache
        self.places = {}
        self.osm_file = None
        self.files = {}  # bytes or a Reply, by path
        self.tiles = {}  # by file name
        self.ground = None  # a function of lon and lat, for Open Topo Data
        self.faults = defaultdict(list)  # a Reply, or a function from the right Reply to one
        self.requests = []
        self.notices = []
        self.stopped = threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.stand_in = self
        root = f"http://127.0.0.1:{self._server.server_port}"
        self.urls = {service: f"{root}/{service}" for service in DEFAULT_URLS}

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.stopped.set()
        self._server.shutdown()
        self._server.server_close()

    def services(self, *, offline=False, **options):
        urls = dict.fromkeys(self.urls, NOWHERE) if offline else self.urls
        return Services(urls=urls, cache=self.cache, notify=self.notices.append, **options)

    def environment(self, *, offline=False):
        urls = dict.fromkeys(self.urls, NOWHERE) if offline else self.urls
        names = {f"HYBRIDROUTE_{service.upper()}_URL": url for service, url in urls.items()}
        return {**names, "HYBRIDROUTE_CACHE": str(self.cache)}

    def offer(self, index, extracts):
        """Play Geofabrik, with the bytes of an index and of extracts by their ids."""
        self.files["/geofabrik/index-v1.json"] = index
        urls = {
            f["properties"]["id"]: f["properties"]["urls"] for f in json.loads(index)["features"]
        }
        for name, content in extracts.items():
            latest = f"/geofabrik{urlsplit(urls[name]['pbf']).path}"
            dated = latest.replace("latest", "261220")
            self.files[latest], self.files[dated] = redirect(dated), content
            self.files[f"{latest}.md5"] = f"{hashlib.md5(content).hexdigest()}  {name}\n".encode()

    def asked(self, service):
        return [request for request in self.requests if request.service == service]

    def cached(self, folder=""):
        paths = (self.cache / folder).rglob("*")
        return [path for path in paths if path.is_file() and path.suffix != ".lock"]

    def answer(self, request):
        self.requests.append(request)
        faults = self.faults[f"{request.method} {request.path}"] or self.faults[request.service]
        if not faults:
            return self._right_answer(request)
        fault = faults.pop(0)
        return fault if isinstance(fault, Reply) else fault(self._right_answer(request))

    def _right_answer(self, request):
        if (file := self.files.get(request.path)) is not None:
            return file if isinstance(file, Reply) else _file_reply(file, request.headers["Range"])
        if request.path == "/nominatim/search":
            return as_json(self.places.get(request.fields["q"], []))
        if request.path == "/overpass/interpreter":
            return as_json({"elements": run_query(request.fields["data"], self.osm_file)})
        if request.path == "/opentopodata" and self.ground:
            pairs = [pair.split(",") for pair in request.fields["locations"].split("|")]
            results = [{"elevation": self.ground(float(lon), float(lat))} for lat, lon in pairs]
            return as_json({"results": results}) if len(pairs) <= 100 else Reply(status=400)
        tile = self.tiles.get(request.path.rpartition("/")[2])
        return Reply(tile) if tile else Reply(b"<Error>NoSuchKey</Error>", 404)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url, stand_in = urlsplit(self.path), self.server.stand_in
        form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        fields = dict(parse_qsl(url.query or form))
        service = url.path.split("/")[1]
        reply = stand_in.answer(Request(service, url.path, fields, self.headers, self.command))
        self.send_response(reply.status)
        for header in {"Content-Length": len(reply.body), **dict(reply.headers)}.items():
            self.send_header(*header)
        self.end_headers()
        if self.command == "HEAD":
            return
        body = reply.body[: int(len(reply.body) * reply.sent_share)]
        with suppress(OSError):  # the client may give up
            for chunk in [bytes([byte]) for byte in body] if reply.stall_s else [body]:
                if not stand_in.stopped.wait(reply.stall_s):
                    self.wfile.write(chunk)

    def do_POST(self):
        self.do_GET()

    def do_HEAD(self):
        self.do_GET()

    def log_message(self, *_):
        pass


def _file_reply(content, wanted):
    """A file, or the range of it that is wanted, as a web server sends it."""
    version = "ETag", f'"{hashlib.md5(content).hexdigest()}"'
    if not wanted:
        return Reply(content, headers=[version])
    first, last = re.fullmatch(r"bytes=(\d+)-(\d*)", wanted).groups()
    first, last = int(first), int(last or len(content) - 1)
    if first >= len(content):
        return Reply(status=416)
    span = "Content-Range", f"bytes {first}-{last}/{len(content)}"
    return Reply(content[first : last + 1], 206, [version, span])


def redirect(path):
    return Reply(status=302, headers=[("Location", path)])


def cut_off(share):
    """A fault: the connection closes after a share of the right reply."""
    return lambda right: right._replace(sent_share=share)


def as_json(value):
    return Reply(json.dumps(value).encode())


def hit(name, lat, lon, *, kind="boundary", importance=0.5, radius=0.0):
    """One of Nominatim's results, with a square outline if it has a radius in degrees."""
    shape = shapely.Point(lon, lat)
    shape = shape.buffer(radius, cap_style="square") if radius else shape
    found = {"display_name": name, "lat": str(lat), "lon": str(lon), "class": kind}
    return {**found, "importance": importance, "geojson": shape.__geo_interface__}


def index_of(**outlines):
    """An index of extracts in Geofabrik's form."""
    features = [
        {
            "properties": {
                "id": name,
                "name": name.title(),
                "urls": {"pbf": f"{DEFAULT_URLS['geofabrik']}/{name}-latest.osm.pbf"},
            },
            "geometry": outline.__geo_interface__,
        }
        for name, outline in outlines.items()
    ]
    return json.dumps({"features": features}).encode()


def extract_of(source, outline, folder):
    """A file's ways that touch an outline, each whole, with their relations and the nodes in it."""
    path = folder / "extract.osm.pbf"
    shapely.prepare(outline)
    inside = osmium.IdTracker()
    with osmium.BackReferenceWriter(
        str(path), str(source), overwrite=True, remove_tags=False
    ) as writer:
        for item in osmium.FileProcessor(str(source)):
            if item.is_node() and shapely.contains_xy(outline, item.lon, item.lat):
                inside.add_node(item.id)
                writer.add(item)
            elif not item.is_node() and inside.contains_any_references(item):
                if item.is_way():
                    inside.add_way(item.id)
                writer.add(item)
    return path.read_bytes()


def copernicus_tile(west, south, grid):
    """A GeoTIFF laid out as GLO-30 is: without the last row and column of an .hgt tile."""
    cells = np.asarray(grid, np.float32)[:-1, :-1]
    step = 1 / len(cells)
    transform = Affine(step, 0, west - step / 2, 0, -step, south + 1 + step / 2)
    with MemoryFile() as memory:
        with memory.open("GTiff", *cells.shape, 1, "EPSG:4326", transform, "float32") as file:
            file.write(cells, 1)
        return memory.read()


def skadi_tile(grid):
    return gzip.compress(np.asarray(grid).astype(">i2").tobytes(), 1)
