"""Cars for the terminal, and a car's curves as a picture."""

from collections.abc import Iterable, Iterator

import numpy as np
from rich.table import Column, Table
from rich.text import Text

from hybridroute._compute.arrays import Floats
from hybridroute._files import StrPath
from hybridroute._plots import drawing
from hybridroute.export.names import printable
from hybridroute.physics.operating import electric_limit_kw
from hybridroute.physics.powertrain import Powertrain, Stretches
from hybridroute.physics.vehicle import KINDS, Vehicle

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


def vehicle_text(powertrain: Powertrain) -> Table:
    """A car's figures, and what the model makes of them."""
    table = Table.grid(Column(style="dim", no_wrap=True), Column(overflow="fold"), padding=(0, 2))
    for label, value in _figures(powertrain):
        if value:
            table.add_row(label, Text(printable(value)))
    return table


def _figures(powertrain: Powertrain) -> Iterator[tuple[str, str]]:
    car = powertrain.vehicle
    yield "Name", car.name
    yield "Car", ", ".join(filter(None, (car.description, KINDS[car.kind])))
    yield "Mass", f"{car.mass_kg:g} kg"
    yield "Road load", "{:.4g} {:+.4g} v {:+.4g} v² N, with v in m/s".format(*car.road_load)
    if car.engine_kw:
        yield "Engine", f"{car.engine_kw:g} kW, {car.engine_type}"
    if car.motor_kw:
        yield "Motor", f"{car.motor_kw:g} kW"
        yield "Battery", f"{car.battery_kwh:g} kWh usable, {electric_limit_kw(car):.0f} kW"
    yield "Modes", ", ".join(car.modes)
    yield "Efficiency factor", f"{car.efficiency_factor:g}"
    yield "Real-world allowance", f"{100 * car.real_world_allowance:g} %"
    yield "Everyday use, modelled", _per_100km(*powertrain.everyday)
    yield "Observed", _per_100km(car.observed_l_per_100km, car.observed_kwh_per_100km)
    yield "Label", _per_100km(car.label_l_per_100km, car.label_kwh_per_100km)
    yield "Source", car.source


def _per_100km(fuel_l: float | None, wall_kwh: float | None) -> str:
    amounts = ((fuel_l, "L/100 km"), (wall_kwh, "kWh/100 km"))
    return " or ".join(f"{amount:.1f} {unit}" for amount, unit in amounts if amount)


def plot_curves(powertrain: Powertrain, path: StrPath) -> None:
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


def _corners(powertrain: Powertrain, speed_kmh: float, grade: float) -> tuple[Floats, Floats]:
    """The battery use and the litres at each corner of the curve for 100 km."""
    stretch = np.array([[1e5], [3.6e5 / speed_kmh], [1e5 * grade], [0.0], [0.0]])
    curves, rates = powertrain.curves(Stretches(*stretch)), powertrain.rates
    cost_kwh = curves.cost_kwh[0]
    use_kwh = np.append(np.diff(cost_kwh) / np.diff(rates), curves.least_kwh)
    return use_kwh, (cost_kwh - rates * use_kwh) / powertrain.vehicle.fuel_kwh_per_l
