"""The files of the cars that come with the package."""

import functools
from pathlib import Path

_FOLDER = Path(__file__).parents[1] / "presets"


@functools.cache
def _files() -> dict[str, Path]:
    return {path.stem: path for path in _FOLDER.glob("*/*.toml")}


def preset_names() -> tuple[str, ...]:
    """The names of the cars that come with the package."""
    return tuple(sorted(_files()))


def preset_file(name: str) -> Path | None:
    """The file of the preset with this name, in any letter case and spacing."""
    return _files().get(slug(name))


def slug(name: str) -> str:
    """A name in lower case, with hyphens between its words."""
    return "-".join(name.lower().replace("_", " ").split())
