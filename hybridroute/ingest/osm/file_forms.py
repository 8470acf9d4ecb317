"""The forms that an OSM file comes in, and what each needs before it can be read as a map."""

import bz2
import gzip
import re
import tempfile
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import osmium

from hybridroute._compute.arrays import Bools
from hybridroute.errors import InputError

_CHUNK_BYTES = 1 << 22
_KINDS = "nwr"
# libosmium passes over all of these.
_REMARK = re.compile(rb"<(?:remark|error)>\s*(?!\s|runtime remark)([^<]+)")
_WAY_LOCATION = re.compile(rb"<nd\s[^>]*\blat=")
_REMOVED = re.compile(rb"""\b(?:action=["']delete|visible=["']false)""")
_OBJECT = re.compile(
    rb"""<([nwr])(?:ode|ay|elation)(?=[^>]*?\sid=["'](-?\d{1,18})\b)"""
    rb"""(?=[^>]*?\sversion=["'](\d{1,9})|)([^>]*)"""
)


class OsmFile(NamedTuple):
    """A file with one version of each object, and nothing that was deleted."""

    file: Any  # osmium's
    has_way_locations: bool  # its ways carry their nodes' positions


@dataclass
class _Survey:
    has_way_locations: bool = False
    has_history: bool = False
    deleted: set[tuple[str, int]] = field(default_factory=set)  # in an editor


@contextmanager
def open_osm_file(path: Path, *, has_history: bool = False) -> Iterator[OsmFile]:
    """The file itself, or a copy of its newest state if it has a history, declared or not."""
    form = _format(path)
    file = osmium.io.File(str(path.absolute()), form)
    survey = _survey_pbf(file) if form == "pbf" else _survey_xml(path, form)
    if not (has_history or survey.has_history or survey.deleted):
        yield OsmFile(file, survey.has_way_locations)
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = osmium.io.File(str(Path(folder, "newest.osm.pbf")), "pbf,locations_on_ways=true")
        _copy_newest(file, copy, survey.deleted)
        yield OsmFile(copy, survey.has_way_locations)


def _survey_pbf(file: Any) -> _Survey:
    with osmium.io.Reader(file, osmium.osm.NOTHING) as reader:
        header = reader.header()
    features = [header.get(f"pbf_optional_feature_{number}") for number in range(8)]
    return _Survey("LocationsOnWays" in features, header.has_multiple_object_versions)


def _survey_xml(path: Path, form: str) -> _Survey:
    survey, objects = _Survey(), array("q")
    for text in _chunks(path, form):
        if remark := _REMARK.search(text):
            raise InputError(
                f"The OSM file {path} is incomplete: the server that made it said "
                f"{remark[1].decode(errors='replace').strip()!r:.200}. Download it again, or a "
                "smaller area."
            )
        survey.has_way_locations |= bool(_WAY_LOCATION.search(text))
        has_removed = b"delete" in text or b"false" in text
        for kind, osm_id, version, rest in _OBJECT.findall(text):
            objects.extend((kind[0], int(osm_id), int(version or 0)))
            if has_removed and (mark := _REMOVED.search(rest)):
                survey.has_history = True
                if mark[0].startswith(b"action"):
                    survey.deleted.add((kind.decode(), int(osm_id)))
    survey.has_history |= not _are_newest(objects).all()
    return survey


def _chunks(path: Path, form: str) -> Iterator[bytes]:
    """The XML in parts that end between two elements. Of UTF-16, the ASCII stays readable."""
    opener: Any = {"osm.gz": gzip.open, "osm.bz2": bz2.open}.get(form, open)
    with opener(path, "rb") as file:
        rest = b""
        while chunk := file.read(_CHUNK_BYTES):
            text, bracket, last = (rest + chunk.replace(b"\0", b"")).rpartition(b"<")
            rest = bracket + last[:_CHUNK_BYTES]
            yield text
        yield rest


def _are_newest(objects: "array[int]") -> Bools:
    """For each kind, id and version in turn: whether no later version is listed. 0 is unknown."""
    kind, osm_id, version = np.asarray(objects).reshape(-1, 3).T
    order = np.lexsort((-version, osm_id, kind))
    is_first = np.ones(len(order), bool)
    is_first[1:] = (np.diff(kind[order]) != 0) | (np.diff(osm_id[order]) != 0)
    newest = np.empty_like(version)
    newest[order] = version[order][is_first][np.cumsum(is_first) - 1]
    return np.asarray((version == newest) | (version == 0))


def _copy_newest(file: Any, copy: Any, deleted: set[tuple[str, int]]) -> None:
    objects, kinds = array("q"), osmium.osm.OBJECT
    item: Any
    for item in osmium.FileProcessor(file, kinds):
        objects.extend((_KINDS.find(item.type_str()), item.id, item.version))
    with osmium.SimpleWriter(copy) as writer:
        items = osmium.FileProcessor(file, kinds)
        for item, is_newest in zip(items, _are_newest(objects), strict=True):
            if is_newest and item.visible and (item.type_str(), item.id) not in deleted:
                writer.add(item)


def _format(path: Path) -> str:
    """The format that a file's first bytes show, whatever its name says."""
    try:
        with path.open("rb") as file:
            start = file.read(256)
    except OSError as error:
        raise InputError(
            f"Cannot read the OSM file {path}: {error.strerror}. Check the path. If it is a place "
            "to download, add a comma and its country."
        ) from error
    if not start:
        raise InputError(f"The OSM file {path} is empty. Download or export it again.")
    if b"OSMHeader" in start[:32]:
        return "pbf"
    if start.startswith((b"\x1f\x8b", b"BZh")):
        return "osm.bz2" if start.startswith(b"BZh") else "osm.gz"
    if start.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<"):
        return "osm"
    raise InputError(
        f"{path} is not an OSM file. Give a .osm.pbf, .osm, .osm.gz or .osm.bz2 file, such as "
        "those at https://download.geofabrik.de."
    )
