"""Showing an answer, and writing the files that were asked for."""

import json
import re
import webbrowser
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from hybridroute._files import check_writable, write_text
from hybridroute.cli.console import stderr, stdout, warn
from hybridroute.errors import InputError
from hybridroute.export.units import UnitSystem

if TYPE_CHECKING:
    import folium

    from hybridroute.route import Route

_MAPS = Path("maps")
_MAX_NAME_LENGTH = 80


@dataclass(frozen=True, kw_only=True)
class Outputs:
    """Making one checks every path, so that a bad one is refused before the work is done."""

    map_file: Path | None = None
    no_map: bool = False
    open_map: bool = False
    as_json: bool = False
    geojson: Path | None = None
    gpx: Path | None = None
    problem: Path | None = None
    units: UnitSystem = "metric"
    directions: bool = False
    inputs: tuple[Path | None, ...] = ()  # never written over

    def __post_init__(self) -> None:
        if self.open_map and self.no_map and not self.map_file:
            raise InputError("--open needs a map. Leave out --no-map.")
        taken = {path.resolve() for path in self.inputs if path}
        for path in filter(None, (self.map_file, self.geojson, self.gpx, self.problem)):
            check_writable(path)
            if path.resolve() in taken:
                raise InputError(f"{path} is named twice. Give each output a file of its own.")
            taken.add(path.resolve())

    @property
    def wants_map(self) -> bool:
        """Whether a map is to be written."""
        return bool(self.map_file) or self.open_map or not (self.no_map or self.as_json)

    def show(self, route: "Route", *, map_name: str = "") -> None:
        """Write the route's files, then print it."""
        written = self._write_exports(route)
        if self.wants_map:
            name = map_name or f"{route.origin.label} to {route.destination.label}"
            written["Map"] = self.write_map(route.to_map(units=self.units), name)
        warn(route.warnings)
        if self.as_json:
            print(json.dumps(route.to_dict()))
        else:
            from hybridroute.export.directions import LINK_REMARK
            from hybridroute.export.text import route_text

            stdout.print(route_text(route, units=self.units, directions=self.directions))
            if self.directions:  # not wrapped, so that the link can be copied
                stdout.print(f"\nOn a phone: {route.navigation_url}", soft_wrap=True)
                stdout.print(LINK_REMARK, style="dim")
        self.name_files(written)

    def write_map(self, drawing: "folium.Map", name: str) -> Path:
        """Write a map where it was asked for, or else under maps/, and open it if asked."""
        path = self.map_file
        if path is None:
            try:
                _MAPS.mkdir(exist_ok=True)
            except OSError as error:
                raise InputError(
                    f"Cannot make the folder {_MAPS}: {error.strerror}. Give --map or --no-map."
                ) from error
            stem = "-".join(re.findall(r"\w+", name.lower()))[:_MAX_NAME_LENGTH]
            path = _MAPS / f"{stem}.html"
        write_text(path, drawing.get_root().render())
        if self.open_map and not webbrowser.open(path.resolve().as_uri()):
            warn(["no browser was found to open the map in."])
        return path

    def name_files(self, written: dict[str, Path]) -> None:
        """Say where the files are, apart from any JSON."""
        for kind, path in written.items():
            (stderr if self.as_json else stdout).print(f"{kind}: {path}", soft_wrap=True)

    def _write_exports(self, route: "Route") -> dict[str, Path]:
        from hybridroute.export.geo import route_geojson
        from hybridroute.export.gpx import route_gpx

        exports: dict[str, tuple[Path | None, Callable[[], str]]] = {
            "GeoJSON": (self.geojson, lambda: json.dumps(route_geojson(route))),
            "GPX": (self.gpx, lambda: route_gpx(route)),
            "Problem": (self.problem, lambda: json.dumps(route.to_instance())),
        }
        written = {}
        for kind, (path, text) in exports.items():
            if path:
                write_text(path, text())
                written[kind] = path
        return written
