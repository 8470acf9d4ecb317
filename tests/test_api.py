"""The public surface, pinned. Lines may be added to api.txt, and none may ever leave it."""

import dataclasses
import inspect
import typing
from pathlib import Path

import typer.main

import hybridroute as hr
from hybridroute import solver
from hybridroute.cli.app import make_app
from hybridroute.demo.region import DESTINATION, ORIGIN
from tests.processes import modules_loaded_by

PINNED = Path(__file__).with_name("api.txt")
METHODS = {
    "Network": ("save", "to_geodataframe", "to_osmnx"),
    "Range": ("to_dict", "to_map"),
    "Route": ("to_dict", "to_geodataframe", "to_instance", "to_map"),
    "Router": ("route", "range"),
    "Solution": ("to_dict",),
}
MADE_BY_CALLERS = ("Prices", "Router", "Services", "Stop", "Vehicle")
ATTRIBUTES = {
    "Network": ("name", "credits", "report", "bounds"),
    "Range": ("origin", "vehicle", "charge", "one_way_m", "round_trip_m"),
}


def calls(name, function):
    """A line for each argument, with its place if it has one, and its default if that is plain."""
    yield f"{name}()"
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        position = "*" if argument.kind is argument.KEYWORD_ONLY else place
        is_plain = isinstance(argument.default, str | float | int | tuple | None)
        yield f"{name}({position}: {argument.name}{f'={argument.default!r}' if is_plain else ''})"


def python_lines():
    for module in (hr, solver):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            yield path
            if inspect.isfunction(value) or (module is hr and name in MADE_BY_CALLERS):
                yield from calls(path, value)
    for name, methods in METHODS.items():
        for method in methods:
            yield from calls(f"hybridroute.{name}.{method}", getattr(getattr(hr, name), method))
    for name, attributes in ATTRIBUTES.items():
        fields = (field.name for field in dataclasses.fields(getattr(hr, name)))
        yield from (f"hybridroute.{name}.{field}" for field in fields if field in attributes)


def command_lines():
    for name, command in typer.main.get_command(make_app()).commands.items():
        yield f"$ {name}"
        yield from (
            f"$ {name} {flag}" for each in command.params for flag in each.opts if flag[0] == "-"
        )


def key_lines(path, value):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from key_lines(f"{path}.{key}", item)
    elif isinstance(value, list) and value:
        yield from key_lines(f"{path}[]", value[0])


def surface(network):
    router = hr.Router(network)
    solution = hr.solve(Path(__file__).parents[1] / "config" / "instance.json")
    return {
        *python_lines(),
        *command_lines(),
        *key_lines("route", router.route(ORIGIN, DESTINATION, round_trip=True).to_dict()),
        *key_lines("range", router.range(ORIGIN).to_dict()),
        *key_lines("solve", solution.to_dict()),
    }


def test_the_public_surface_is_the_pinned_one(demo_network):
    assert surface(demo_network) == set(PINNED.read_text(encoding="utf-8").splitlines())


def test_a_route_has_the_keys_of_its_document_as_attributes(demo_network):
    route = hr.Router(demo_network).route(ORIGIN, DESTINATION)
    assert [key for key in route.to_dict() if not hasattr(route, key)] == []


def test_routing_imports_no_library_that_only_other_jobs_need():
    loaded = modules_loaded_by("import hybridroute.cli.route, hybridroute.router")
    heavy = {"folium", "geopandas", "osmium", "osmnx", "pandas", "rasterio", "scipy.sparse"}
    assert heavy & loaded == set()


def test_the_type_hints_of_the_public_api_can_be_read():
    for value in (getattr(module, name) for module in (hr, solver) for name in module.__all__):
        typing.get_type_hints(value)
        for name, member in inspect.getmembers(value) if inspect.isclass(value) else ():
            member = member.fget if isinstance(member, property) else member
            if inspect.isfunction(member) and (name == "__init__" or name[0] != "_"):
                assert isinstance(typing.get_type_hints(member), dict)
