"""Telling what kind of source the user gave, and reading it into an extract."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeGuard

from hybridroute._files import StrPath
from hybridroute.errors import InputError
from hybridroute.ingest.online.services import Services
from hybridroute.ingest.osm.extract import Extract
from hybridroute.ingest.region import Box, PlaceName

# Text like this is a file, even if there is none: a mistyped path must not be sent out as a place.
# "Biel/Bienne" is the price: it takes a comma, as in "Biel/Bienne, Switzerland".
_PATH = re.compile(r"^[.~/]|\\|^[^,]*/[^,]*$|\.(gz|[a-z]\w{2,6})$", re.IGNORECASE)


def is_region_file(source: object) -> TypeGuard[StrPath]:
    """Whether a source is a TOML file."""
    return isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".toml"


def read_source(source: Any, bbox: Box | None, services: Services) -> Extract:
    """The OSM data of a source, or of the box if the source is absent or only a name."""
    if isinstance(source, Extract):
        return source
    if source is None or _is_place(source):
        from hybridroute.ingest.online.roads import download_box, download_place

        if bbox:
            extract = download_box(bbox, services)
            return replace(extract, name=str(source or extract.name))
        if not source:
            raise InputError("Nothing to build. Give an OSM file, a place name or --bbox.")
        return download_place(str(source), services)
    if isinstance(source, str | os.PathLike) and ".graphml" not in Path(source).name.lower():
        from hybridroute.ingest.osm.osm_file import read_osm_file

        return read_osm_file(Path(source))
    from hybridroute.ingest.osm.osmnx_graph import read_graph, read_graphml

    return read_graphml(source) if isinstance(source, str | os.PathLike) else read_graph(source)


def _is_place(source: object) -> bool:
    if isinstance(source, PlaceName):
        return True
    # os.path, unlike Path, takes a name that is too long for a file as simply absent.
    return isinstance(source, str) and not (_PATH.search(source) or os.path.isfile(source))  # noqa: PTH113
