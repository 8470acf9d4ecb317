"""Cars for the terminal, and a car's curves as a picture."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np
from rich.table import Column, Table
from rich.text import Text

from hybridroute._compute.arrays import Floats
from hybridroute._files import StrPath
from hybridroute._plots import drawing
from hybridroute.export.names import printable
from hybridroute.physics.air import GRAVITY_MPS2
from hybridroute.physics.operating import electric_limit_kw
from hybridroute.physics.powertrain import Powertrain, Stretches
from hybridroute.physics.vehicle import KINDS, Vehicle
from hybridroute.physics.vehicles.search import Match

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SPEEDS_KMH = (30, 60, 100)
_GRADE_COLOURS = {-0.06: "#0072b2", -0.02: "#56b4e9", 0.0: "#333", 0.02: "#e69f00", 0.06: "#d55e00"}


def vehicle_list(cars: Iterable[Vehicle]) -> Table:
    """One line for each car."""
    battery = Column("Battery", justify="right", no_wrap=True)
    table = Table(Column("Name", no_wrap=True), "Kind", "Car", battery, box=None, pad_edge=False)
    for car in cars:
        size = f"{car.battery_kwh:.1f} kWh" if car.battery_kwh else ""
        table.add_row(*map(Text, (car.name, car.kind, car.description, size)))
    return table


def match_list(matches: Iterable[Match]) -> Table:
    """One line for each car that a search found."""
    table = Table("Name", "Kind", "Listed for", box=None, pad_edge=False)
    for match in matches:
        years = " to ".join(map(str, sorted({match.years[0], match.years[-1]})))
        listed = f"preset: {match.title}" if match.is_preset else years
        table.add_row(*(Text(printable(cell)) for cell in (match.name, match.kind, listed)))
    return table


def vehicle_text(powertrain: Powertrain) -> Table:
    """A car's figures, which of them are estimates, and what the model makes of them."""
    table = Table.grid(Column(style="dim", no_wrap=True), Column(overflow="fold"), padding=(0, 2))
    car = powertrain.vehicle
    for label, value in (
        ("Name", car.name),
        ("Car", ", ".join(filter(None, (car.description, KINDS[car.kind])))),
        *_figures(car),
        ("Modes", ", ".join(car.modes)),
        ("Real-world allowance", f"{100 * car.real_world_allowance:g} %"),
        ("Everyday use, modelled", _per_100km(*powertrain.everyday)),
        ("Observed", _per_100km(car.observed_l_per_100km, car.observed_kwh_per_100km)),
        ("Label", _per_100km(car.label_l_per_100km, car.label_kwh_per_100km)),
        ("Expected error", car.expected_error),
        ("Source", car.source),
    ):
        if value:
            table.add_row(label, Text(printable(value)))
    return table


def _figures(car: Vehicle) -> Iterator[tuple[str, str]]:
    def marked(key: str, form: str) -> str:
        value = getattr(car, key)
        if not value:
            return ""
        text = form.format(*value) if key == "road_load" else form.format(value)
        if key in car.estimated:
            return f"{text} (estimated)"
        is_default = key.endswith("_factor") and value == 1
        return f"{text} (given)" if car.estimated and not is_default else text

    yield "Mass", marked("mass_kg", "{:g} kg with the driver")
    yield "Width", marked("width_m", "{:g} m")
    yield "Height", marked("height_m", "{:g} m")
    yield "Road load", marked("road_load", "{:.4g} {:+.4g} v {:+.4g} v² N, with v in m/s")
    if "rolling_resistance" in car.estimated:
        rolling = car.road_load[0] / car.mass_kg / GRAVITY_MPS2
        yield "Rolling resistance", f"{rolling:.4f} (estimated)"
    yield "Engine", marked("engine_kw", f"{car.engine_type}, {{:.0f}} kW")
    yield "Motor", marked("motor_kw", "{:.0f} kW")
    if car.motor_kw:
        yield "Battery", marked("battery_kwh", "{:.3g} kWh usable")
        yield "Electric power limit", f"{electric_limit_kw(car):.0f} kW"
    yield "Efficiency factor", marked("efficiency_factor", "{:.3g}")
    if car.engine_kw:
        yield "Engine factor", marked("engine_factor", "{:.3g}")


def _per_100km(fuel_l: float | None, wall_kwh: float | None) -> str:
    amounts = ((fuel_l, "L/100 km"), (wall_kwh, "kWh/100 km"))
    return " or ".join(f"{amount:.1f} {unit}" for amount, unit in amounts if amount)


def plot_curves(powertrain: Powertrain, path: StrPath | None = None) -> list["Axes"]:
    """Draw fuel against battery use, with a panel for each speed and a line for each grade."""
    with drawing(path, (11, 4)) as figure:
        for panel, speed_kmh in enumerate(_SPEEDS_KMH, start=1):
            axes = figure.add_subplot(1, len(_SPEEDS_KMH), panel)
            for grade, colour in _GRADE_COLOURS.items():
                corners = _corners(powertrain, speed_kmh, grade)
                label = f"{100 * grade:+g} %" if grade else "level"
                axes.plot(*corners, color=colour, marker="o", markevery=[0], label=label)
            axes.set(title=f"{speed_kmh} km/h", xlabel="Battery used, kWh/100 km")
            axes.grid(alpha=0.3)
        figure.axes[0].set_ylabel("Fuel, L/100 km")
        figure.axes[-1].legend(title="Grade")
        name = printable(powertrain.vehicle.name)
        figure.suptitle(f"{name}: fuel against battery use (the dot is α = 0)", parse_math=False)
    return figure.axes


def _corners(powertrain: Powertrain, speed_kmh: float, grade: float) -> tuple[Floats, Floats]:
    """The battery use and the litres at each corner of the curve for 100 km."""
    stretch = np.array([[1e5], [3.6e5 / speed_kmh], [1e5 * grade], [0.0], [0.0]])
    curves, rates = powertrain.curves(Stretches(*stretch)), powertrain.rates
    cost_kwh = curves.cost_kwh[0]
    use_kwh = np.append(np.diff(cost_kwh) / np.diff(rates), curves.least_kwh)
    return use_kwh, (cost_kwh - rates * use_kwh) / powertrain.vehicle.fuel_kwh_per_l
