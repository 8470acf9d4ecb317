"""What is usual for a car of each shape. scripts/fit_catalogue.py fits the road load."""

from typing import NamedTuple

from hybridroute.physics.air import GRAVITY_MPS2, LAB_DENSITY_KG_PER_M3

ROLLING_RESISTANCE = 0.0081
BATTERY_KG_PER_KWH = 6.5
FRONTAL_SHARE = 0.85  # of width times height
DRAG_PER_MASS = 0.3  # among cars of one body, drag grows with mass to this power


class Body(NamedTuple):
    """A typical hybrid of one shape. Only the drag area is fitted: the rest are round figures."""

    kerb_mass_kg: float
    width_m: float
    height_m: float
    drag_area_m2: float  # as coasting down shows it, so with the part of rolling that speed adds


BODIES = {
    "small": Body(1200, 1.75, 1.50, 0.79),
    "compact": Body(1400, 1.80, 1.47, 0.73),
    "saloon": Body(1600, 1.85, 1.45, 0.67),
    "estate": Body(1500, 1.82, 1.50, 0.81),
    "suv": Body(1650, 1.86, 1.66, 0.92),
    "large-suv": Body(2050, 1.96, 1.76, 0.99),
    "van": Body(2050, 1.98, 1.90, 0.95),
    "pickup": Body(2400, 2.03, 1.95, 1.24),
}


def drag_area_m2(body: Body, mass_kg: float, battery_kwh: float) -> float:
    """A heavier car is a larger one, unless its battery is what weighs."""
    bare_kg = max(mass_kg - BATTERY_KG_PER_KWH * battery_kwh, mass_kg / 2)
    return float(body.drag_area_m2 * (bare_kg / body.kerb_mass_kg) ** DRAG_PER_MASS)


def road_load(
    mass_kg: float, rolling_resistance: float, drag_m2: float
) -> tuple[float, float, float]:
    """The three terms of `Vehicle.road_load`."""
    return rolling_resistance * mass_kg * GRAVITY_MPS2, 0.0, LAB_DENSITY_KG_PER_M3 / 2 * drag_m2
