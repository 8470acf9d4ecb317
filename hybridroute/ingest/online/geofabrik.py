"""The roads of an area from Geofabrik's extracts, which are downloaded whole and kept."""

import re
import shutil
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import msgspec
import shapely

from hybridroute._files import write_text
from hybridroute.errors import InputError
from hybridroute.ingest.online import cache, files
from hybridroute.ingest.online.areas import Area, area_km2
from hybridroute.ingest.online.client import Client, ReplyError, expecting
from hybridroute.ingest.online.coverage import Cover, Offer, choose_extracts
from hybridroute.ingest.online.cutting import cut_area
from hybridroute.ingest.online.download import Download
from hybridroute.ingest.online.services import DEFAULT_URLS

ASK_ABOVE_BYTES = 200_000_000

_INDEX = "index-v1.json"
_INDEX_FRESH_S = 30 * 86_400.0
_CONTINENT_BYTES = 5_000_000_000
_SUFFIX = ".osm.pbf"


class _Properties(msgspec.Struct):
    id: str
    name: str = ""
    urls: dict[str, str] = {}


class _Feature(msgspec.Struct):
    properties: _Properties
    geometry: msgspec.Raw = msgspec.Raw(b"null")


class _Index(msgspec.Struct):
    features: list[_Feature]


def is_cached(client: Client, area: Area) -> bool:
    """Whether the extracts for an area are all here."""
    try:
        offers = _choose(client, area).offers
    except ReplyError:
        return False
    return all(_path(client, offer).exists() for offer in offers)


def download(client: Client, area: Area) -> Download:
    """The roads of an area. It fails with ReplyError."""
    notify = client.services.notify
    cover = _provide(client, area)
    if cover.passed_over:
        notify(f"The rim of the area lies in {_names(cover.passed_over)}, and is left out.")
    notify(f"Cutting {area_km2(area.shape):,.0f} km² out of {_names(cover.offers)}.")
    paths = [_path(client, offer) for offer in cover.offers]
    paths.sort(key=lambda path: -path.stat().st_mtime)  # a border road is taken from the newest
    extract = cut_area(paths, area.shape, area.name)
    return Download(extract, area.shape - cover.left_out, paths[-1].stat().st_mtime)


def _provide(client: Client, area: Area) -> Cover:
    """See to it that the extracts for an area are in the cache."""
    index = _index_path(client)
    if index.exists():
        is_fresh = cache.is_fresh(index, _INDEX_FRESH_S)
        try:
            cover = _choose(client, area)
        except ReplyError:  # the index is damaged, or older than the region
            pass
        else:
            missing = _missing(client, cover)
            try:
                if is_fresh or not missing:
                    _download_all(client, missing)
                    return cover
            except ReplyError as error:
                if error.status != 404:  # paths move, and a new index will know
                    raise
    client.services.notify("Downloading Geofabrik's list of extracts.")
    url = f"{client.url}/{_INDEX}"
    files.download_file(client, url, index, check=lambda path: _read_index(client, path))
    cover = _choose(client, area)
    _download_all(client, _missing(client, cover))
    return cover


def _choose(client: Client, area: Area) -> Cover:
    index = _read_index(client, _index_path(client))
    kept = {offer.key for offer in index if _path(client, offer).exists()}
    cover = choose_extracts(index, area, kept)
    if not cover.offers:
        raise ReplyError(f"has no extract for {area.name} (is it at sea?)")
    return cover


def _read_index(client: Client, path: Path) -> list[Offer]:
    if not path.is_file():
        raise ReplyError("has not yet sent its list of extracts")
    with expecting("its list of extracts"):
        features = msgspec.json.decode(path.read_bytes(), type=_Index).features
        offers = [
            _offer(client, feature)
            for feature in features
            if "pbf" in feature.properties.urls and bytes(feature.geometry) != b"null"
        ]
        if not offers:
            raise ValueError("the list has no outlines")
    return offers


def _offer(client: Client, feature: _Feature) -> Offer:
    about = feature.properties
    # A mirror's index names Geofabrik's own addresses, but the user chose the mirror.
    url = about.urls["pbf"]
    if urlsplit(url).hostname == urlsplit(DEFAULT_URLS["geofabrik"]).hostname:
        url = urlsplit(url).path.lstrip("/")
    name = re.sub(r"<.*?>", " ", about.name or about.id)
    return Offer(
        key=re.sub(r"[^a-zA-Z0-9_-]", "-", about.id)[:100],
        name=" ".join("".join(filter(str.isprintable, name)).split()),
        url=urljoin(f"{client.url}/", url),
        outline=shapely.from_geojson(bytes(feature.geometry)).buffer(0),  # mends a crossed outline
    )


def _missing(client: Client, cover: Cover) -> list[Offer]:
    """The extracts that are not in the cache, after dropping any that was damaged there."""
    for path in (_path(client, offer) for offer in cover.offers):
        record = _checksum_path(path)
        if path.exists() and record.exists() and record.read_bytes() != files.md5_of(path).encode():
            client.services.notify(f"{path} is damaged.")
            path.unlink()
    return [offer for offer in cover.offers if not _path(client, offer).exists()]


def _download_all(client: Client, offers: list[Offer]) -> None:
    if offers:
        _announce(client, offers)
    for offer in offers:
        try:
            _download_one(client, offer)
        except files.ChecksumError as error:  # the daily rebuild may have come in between
            client.services.notify(f"{client.describe(error)}. Trying once more.")
            _download_one(client, offer)


def _announce(client: Client, offers: list[Offer]) -> None:
    """Say how much is to come, and go on only if there is room and, for much, consent."""
    services = client.services
    listed, to_come_bytes, is_known = [], 0, True
    for offer in offers:
        size_bytes = files.remote_bytes(client, offer.url)
        if size_bytes is None:
            listed.append(f"{offer.name} (of unknown size)")
            is_known = False
            continue
        if size_bytes > _CONTINENT_BYTES:
            raise ReplyError(
                f"has a part of this area only in all of {offer.name}, which takes "
                f"{_size(size_bytes)} (is a place at sea?)"
            )
        listed.append(f"{offer.name} ({_size(size_bytes)})")
        to_come_bytes += max(size_bytes - files.arrived_bytes(services, _path(client, offer)), 0)
    folder = services.folder(client.name)
    amount = _size(to_come_bytes) if is_known else "an unknown amount"
    services.notify(f"The roads are in {', '.join(listed)}: {amount} to download into {folder}.")
    if to_come_bytes > (free_bytes := shutil.disk_usage(folder).free):
        raise InputError(
            f"The roads take {amount}, but {folder} has only {_size(free_bytes)} free. "
            "Make room, or name another folder in HYBRIDROUTE_CACHE."
        )
    if to_come_bytes > ASK_ABOVE_BYTES or not is_known:
        services.confirm_large(amount)


def _download_one(client: Client, offer: Offer) -> None:
    path, md5 = _path(client, offer), _published_md5(client, offer)
    _checksum_path(path).unlink(missing_ok=True)
    files.download_file(client, offer.url, path, check=_check_pbf, md5=md5)
    write_text(_checksum_path(path), md5 or files.md5_of(path))


def _published_md5(client: Client, offer: Offer) -> str:
    try:
        text = client.retrying(lambda: client.get(f"{offer.url}.md5"))
    except ReplyError as error:
        if error.status != 404:
            raise
        client.services.notify(f"The server has no checksum for {offer.name}, so none is checked.")
        return ""
    if not (md5 := re.match(rb"\s*([0-9a-fA-F]{32})\b", text)):
        raise ReplyError(f"sent something other than the checksum of {offer.name}", damaged=True)
    return md5[1].decode().lower()


def _check_pbf(path: Path) -> None:
    with path.open("rb") as file:
        if b"OSMHeader" not in file.read(32):
            raise ReplyError(f"sent something other than {path.name}", damaged=True)


def _index_path(client: Client) -> Path:
    return client.services.folder(client.name) / _INDEX


def _path(client: Client, offer: Offer) -> Path:
    return client.services.folder(client.name) / f"{offer.key}{_SUFFIX}"


def _checksum_path(path: Path) -> Path:
    return Path(f"{path}.md5")


def _names(offers: list[Offer]) -> str:
    return ", ".join(offer.name for offer in offers)


def _size(size_bytes: int) -> str:
    if size_bytes >= 1e9:
        return f"{size_bytes / 1e9:,.1f} GB"
    return f"{size_bytes / 1e6:.0f} MB" if size_bytes >= 1e7 else f"{size_bytes / 1e6:.1f} MB"
