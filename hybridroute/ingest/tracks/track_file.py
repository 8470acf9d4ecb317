"""Telling what kind of file a recording is, by its content, and reading its tracks."""

import gzip
import io
import re
import zlib

from hybridroute._files import StrPath, detect_encoding, read_bytes
from hybridroute.errors import InputError
from hybridroute.ingest.tracks.csv_log import read_csv_log
from hybridroute.ingest.tracks.fixes import Track
from hybridroute.ingest.tracks.gpx import read_gpx

MAX_FILE_BYTES = 100_000_000

# Each format that is not read: GPSBabel's name for it, and how such a file begins.
_XML_PROLOG = r"\s*(?:<[?!][^>]*>\s*)*<(?:\w+:)?"
_OTHER_FORMATS = {
    "FIT": ("garmin_fit", r".{8}\.FIT"),
    "TCX": ("gtrnctr", _XML_PROLOG + "TrainingCenterDatabase"),
    "KML": ("kml", _XML_PROLOG + "kml"),
    "NMEA": ("nmea", r"(?:.*\n)?\$G[A-Z]{4},"),
    "GeoJSON": ("geojson", r'\s*\{.*"(?:Feature|FeatureCollection|LineString)"'),
}


def read_tracks(path: StrPath) -> list[Track]:
    """The tracks of a GPX file or a CSV log, which may be gzipped."""
    content = read_bytes(path, "track", max_bytes=MAX_FILE_BYTES)
    if content.startswith(b"\x1f\x8b"):
        content = _unpacked(content, path)
    # Only numbers matter, so a name in an old code page may lose its accents.
    text = content.decode(detect_encoding(content), errors="replace")
    if not text.strip():
        raise InputError(f"The track {path} is empty.")
    _refuse_other_formats(path, content[:2000].decode("latin-1"), text[:2000])
    if text.lstrip().startswith("<"):
        return read_gpx(text, path)
    return read_csv_log(text, path)


def _unpacked(content: bytes, path: StrPath) -> bytes:
    try:
        with gzip.open(io.BytesIO(content)) as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"The gzipped track {path} is cut short or damaged.") from error
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"The track {path} unpacks to over {MAX_FILE_BYTES / 1e6:g} MB.")
    return content


def _refuse_other_formats(path: StrPath, *starts: str) -> None:
    for name, (gpsbabel, pattern) in _OTHER_FORMATS.items():
        if any(re.match(pattern, start, re.DOTALL) for start in starts):
            raise InputError(
                f"{path} is in {name} format, and `plan` reads GPX and CSV. Export it as GPX, or "
                f'convert it with GPSBabel: gpsbabel -i {gpsbabel} -f "{path}" -o gpx -F track.gpx'
            )
    if starts[0].startswith("PK\x03\x04"):
        raise InputError(
            f"{path} is a zip archive, such as a KMZ file or a workbook, and `plan` reads GPX and "
            "CSV. Save a workbook as CSV. Unzip anything else, and convert the KML inside a KMZ "
            "with GPSBabel: gpsbabel -i kml -f doc.kml -o gpx -F track.gpx"
        )
