"""The cars that a server knows: those it was started with, the presets and the fetched table."""

import functools
from collections.abc import Iterable
from pathlib import Path

from hybridroute.errors import InputError
from hybridroute.export.summary import car_name
from hybridroute.physics.vehicle import Vehicle
from hybridroute.physics.vehicles.loading import load_vehicle, preset_names, vehicle_named
from hybridroute.physics.vehicles.presets import preset_file, slug
from hybridroute.physics.vehicles.search import search_vehicles
from hybridroute.web.schema import Preset

_NAMES_KEPT = 64
_MOST_FOUND = 20


class Garage:
    """Finds a car by a request's text, which is never taken for the path of a file."""

    def __init__(self, sources: Iterable[str] = ()) -> None:
        """`sources` are files or names, from whoever starts the server."""
        self.own: list[Preset] = []
        self._cars: dict[str, Vehicle] = {}
        self._named = functools.lru_cache(_NAMES_KEPT)(vehicle_named)
        for source in dict.fromkeys(sources):
            self._add(source, load_vehicle(source))

    def _add(self, source: str, car: Vehicle) -> None:
        """A car answers to its file's name and to its own, but a preset keeps its name."""
        is_file = Path(source).is_file()
        if not is_file and preset_file(car.name):
            self.own.append(_listed(car.name, car))
            return
        wanted = map(slug, (Path(source).stem if is_file else source, car.name))
        names = [name for name in wanted if name not in self._cars and not preset_file(name)]
        if not names:
            raise InputError(
                f"The name of the car {source} is taken, by a preset or by another --vehicle. "
                "Rename its file, or give it another `name`."
            )
        self._cars |= dict.fromkeys(names, car)
        self.own.append(Preset(preset=names[0], name=car.name, kind=car.kind))

    def owns(self, name: str) -> bool:
        """Whether the server was started with a car of this name."""
        return slug(name) in self._cars

    def car(self, name: str) -> Vehicle:
        """The car with this name."""
        try:
            return self._cars[slug(name)] if self.owns(name) else self._named(name)
        except InputError as error:
            raise InputError(
                f"{error} A server takes files only with `serve --vehicle`."
            ) from error

    def entry(self, name: str) -> Preset:
        """The car with this name, as a list shows it."""
        return _listed(name, self.car(name))

    def entries(self) -> list[Preset]:
        """The server's own cars, then the other presets."""
        own = {car.preset for car in self.own}
        return [*self.own, *(self.entry(name) for name in preset_names() if name not in own)]

    def search(self, text: str) -> list[Preset]:
        """The first cars that have these words, those of the fetched table among them."""
        found = [car for car in self.own if slug(text) in slug(car.name)] + [
            Preset(preset=match.name, name=match.title, kind=match.kind)
            for match in search_vehicles(text)
        ]
        return list({car.preset: car for car in found}.values())[:_MOST_FOUND]


def _listed(name: str, car: Vehicle) -> Preset:
    return Preset(preset=name, name=car_name(car), kind=car.kind)
