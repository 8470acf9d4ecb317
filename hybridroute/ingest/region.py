"""What to build: a source, heights and a box, from a region file or from options."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msgspec

from hybridroute._files import StrPath, nearest_word, read_toml
from hybridroute.errors import InputError

Box = tuple[float, float, float, float]  # west, south, east, north


@dataclass(frozen=True)
class Region:
    """The arguments of `build_network`, and a name that replaces the source's."""

    source: Any
    dem: tuple[StrPath, ...] = ()
    flat: bool = False
    bbox: Box | None = None
    name: str = ""

    def overridden_by(self, options: "Region") -> "Region":
        """This region, with the heights and the box of `options` where it has any."""
        heights = options if options.dem or options.flat else self
        return Region(self.source, heights.dem, heights.flat, options.bbox or self.bbox, self.name)


class _RegionFile(msgspec.Struct):
    name: str = ""
    file: str = ""
    place: str = ""
    bbox: list[float] | str | None = None
    dem: list[str] | str = []
    flat: bool = False


class PlaceName(str):
    """A source that is known to be a place, however much it looks like a path."""


def read_region(path: StrPath) -> Region:
    """The region in a TOML file. Paths in it count from the file's folder."""
    table = read_toml(path, "region file")
    keys = _RegionFile.__struct_fields__
    for key in table:
        if key not in keys:
            near = nearest_word(key, keys)
            advice = f"Did you mean `{near}`?" if near else f"The keys are {', '.join(keys)}."
            raise InputError(f"The region file {path} has an unknown key `{key}`. {advice}")
    try:
        found = msgspec.convert(table, _RegionFile)
    except msgspec.ValidationError as error:
        problem = str(error).replace("`$.", "`")
        raise InputError(f"The region file {path} has a wrong value: {problem}.") from error
    if (found.file and found.place) or not (found.file or found.place or found.bbox):
        raise InputError(
            f"The region file {path} needs one source of roads: a `file`, a `place` to download, "
            "or just a `bbox` to download."
        )

    def beside(name: str) -> Path:
        if "\0" in name:
            raise InputError(f"The region file {path} has a path with a null character in it.")
        home = name.startswith(("~/", "~\\"))
        return Path.home() / name[2:] if home else Path(path).parent / name

    return Region(
        source=beside(found.file) if found.file else PlaceName(found.place) or None,
        dem=tuple(map(beside, [found.dem] if isinstance(found.dem, str) else found.dem)),
        flat=found.flat,
        bbox=None if found.bbox is None else check_box(found.bbox),
        name=found.name,
    )


def check_box(bbox: str | Sequence[float]) -> Box:
    """A box from four numbers, or from text such as `9.47,47.04,9.64,47.27`."""
    try:
        parts = re.split(r"[,;\s]+", bbox.strip("()[] ")) if isinstance(bbox, str) else bbox
        west, south, east, north = map(float, parts)
    except (TypeError, ValueError):
        west = south = east = north = math.nan
    if -180 <= east < west <= 180 and west - east > 180:
        raise InputError(
            "That box crosses longitude 180, and a network cannot. Build one side at a time."
        )
    if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
        raise InputError(
            f"{bbox!r} is not a box. Give west, south, east and north in degrees, such as "
            "9.47,47.04,9.64,47.27."
        )
    return west, south, east, north
