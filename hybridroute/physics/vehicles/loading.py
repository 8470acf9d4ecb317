"""The way in: from what a user typed to a Vehicle."""

import functools
import os
import re
from pathlib import Path

from hybridroute._files import StrPath
from hybridroute.errors import InputError
from hybridroute.physics.vehicle import Vehicle
from hybridroute.physics.vehicles.file import read_vehicle
from hybridroute.physics.vehicles.presets import preset_file, preset_names

__all__ = ["load_vehicle", "preset_names", "vehicle_named"]

# "ID.4" and "Prius XLE/LTD" are names.
_PATH = re.compile(r"\.toml\s*$|^[.~/]|\\|^[^\s]*/[^\s]*$", re.IGNORECASE)


def load_vehicle(vehicle: StrPath | Vehicle) -> Vehicle:
    """The car with this name, or in this TOML file.

    A name is a preset's, or that of any car in the table that `hybridroute vehicles --fetch` gets.
    """
    if isinstance(vehicle, Vehicle):
        return vehicle
    if not isinstance(vehicle, str | os.PathLike):
        raise InputError(f"A vehicle is a car's name, a TOML file or a Vehicle: {vehicle!r}.")
    text, path = str(os.fspath(vehicle)), Path(vehicle)
    if isinstance(vehicle, str) and preset_file(text):
        return vehicle_named(text)
    if _PATH.search(text) or os.path.isfile(path):  # noqa: PTH113
        return read_vehicle(path, vehicle_named)
    from hybridroute.physics.vehicles.lookup import UnclearNameError

    try:
        return vehicle_named(text)
    except UnclearNameError:
        if not path.suffix[1:].isalpha():
            raise
    return read_vehicle(path, vehicle_named)


def vehicle_named(name: str) -> Vehicle:
    """The preset or listed car with this name. No name is ever taken for a file's."""
    if path := preset_file(name):
        return _preset(path)
    # Imported here, so that a preset does not wait for it.
    from hybridroute.physics.vehicles.lookup import look_up

    return look_up(name, vehicle_named, is_path=bool(_PATH.search(name)))


@functools.cache
def _preset(path: Path) -> Vehicle:
    return read_vehicle(path, vehicle_named)
