"""Which outside services are used, and where their replies are kept."""

import logging
import math
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from hybridroute._files import StrPath, cache_root
from hybridroute.errors import InputError

DEFAULT_URLS = {
    "nominatim": "https://nominatim.openstreetmap.org",
    "geofabrik": "https://download.geofabrik.de",
    "overpass": "https://overpass-api.de/api",
    "copernicus": "https://copernicus-dem-30m.s3.amazonaws.com",
    "skadi": "https://s3.amazonaws.com/elevation-tiles-prod/skadi",
    "opentopodata": "https://api.opentopodata.org/v1/mapzen",
    "fueleconomy": "https://www.fueleconomy.gov/feg/epadata",
}
ELEVATION_SOURCES = ("copernicus", "skadi", "opentopodata")  # each falls back on the next


@dataclass(frozen=True, kw_only=True)
class Services:
    """Settings for downloads. What is not given comes from the environment, else a default."""

    urls: Mapping[str, str] = field(default_factory=dict)  # by the names in DEFAULT_URLS
    elevation: str = ELEVATION_SOURCES[0]  # the source that is tried first
    cache: StrPath | None = None
    timeout_s: float | None = None  # the longest silence of a server
    notify: Callable[[str], None] = logging.getLogger("hybridroute").info

    def __post_init__(self) -> None:
        for name in self.urls:
            if name not in DEFAULT_URLS:
                raise InputError(f"No service is called {name!r}. Use {', '.join(DEFAULT_URLS)}.")
            self.url(name)
        if self.elevation not in ELEVATION_SOURCES:
            raise InputError(
                f"No source of heights is called {self.elevation!r}. "
                f"Use {', '.join(ELEVATION_SOURCES)}."
            )

    def url(self, name: str) -> str:
        """A service's base URL, without a final slash."""
        url = self.urls.get(name)
        if url is None:
            url = os.environ.get(f"HYBRIDROUTE_{name.upper()}_URL") or DEFAULT_URLS[name]
        url = url.strip().rstrip("/").removesuffix("/interpreter")
        try:
            parts = urlsplit(url)
            if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
                parts.hostname.encode("idna")
                return url
        except ValueError:
            pass
        raise InputError(f"{url!r} is no URL for {name}. Give one such as {DEFAULT_URLS[name]}.")

    def patience_s(self, usual_s: float) -> float:
        """How long a server may stay silent."""
        setting = self.timeout_s
        try:
            if setting is None:
                setting = float(os.environ.get("HYBRIDROUTE_TIMEOUT_S") or usual_s)
        except ValueError:
            setting = math.nan
        if not 0 < setting <= 86_400:
            raise InputError("The time-out (HYBRIDROUTE_TIMEOUT_S) must be 0 to 86400 seconds.")
        return setting

    def confirm_large(self, what: str) -> None:
        """Called before a large download, which the command line may refuse by raising."""

    def show_transfer(self, name: str, done_bytes: int, whole_bytes: int | None) -> None:
        """Called while a file arrives, for the command line's progress bar."""

    def folder(self, name: str = "") -> Path:
        """A folder of the cache, made if need be."""
        root = self.cache or cache_root()
        folder = Path(root).expanduser() / name
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"Cannot make the cache folder {folder}: {error.strerror}. "
                "Name another in HYBRIDROUTE_CACHE."
            ) from error
        return folder
