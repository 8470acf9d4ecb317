"""A car's fuel/battery curve for each wheel power, and sums of them over time."""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute._compute.jit import subroutine, tight_kernel
from hybridroute.physics.operating import (
    Losses,
    OperatingPoints,
    electric_limit_kw,
    operating_points,
)
from hybridroute.physics.vehicle import Vehicle

RATE_COUNT = 15
LEAST, MOST, ELECTRIC = -3, -2, -1  # the last columns of a row

_STEPS = 400  # from no power to full power
_NEAR_FULL_CHARGING = 0.9
_HIGHEST_RATE = 20.0
_HARD_CHARGING_WEIGHT = 0.25  # few plans charge hard, so those rates may lie further apart


class EnergyCurves(NamedTuple):
    """For each row, fuel(x) = max over k of cost_kwh[k] - rates[k] * x, for battery use x."""

    cost_kwh: Floats  # [rows, rates]: the least fuel + rate * battery
    least_kwh: Floats  # x at the top rate
    most_kwh: Floats  # the smallest x that brings the fuel down to cost_kwh[0]
    electric_kwh: Floats  # x with the engine off, whatever the power limit


class Phases(NamedTuple):
    """Rows of driving, each made of a few spells at constant power. Both are [rows, spells]."""

    wheel_kw: Floats
    duration_s: Floats


class PowerTable(NamedTuple):
    """Curves per hour at evenly spaced wheel powers. A blend of two rows is again concave."""

    rates: Floats
    first_kw: float
    step_kw: float
    rows_kw: Floats  # the cost at each rate; then the least, the most and the electric use

    def curves(self, phases: Phases) -> EnergyCurves:
        """One curve for each row of phases."""
        total = np.zeros((len(phases.wheel_kw), self.rows_kw.shape[1]))
        _add_phases(self, Phases._make(np.array(each, np.float64) for each in phases), total)
        return EnergyCurves(total[:, :LEAST].copy(), *total[:, LEAST:].T.copy())


@subroutine
def add_spell(table: PowerTable, wheel_kw: float, duration_s: float, total: Floats) -> None:
    """Add a spell at one wheel power to a row of kWh."""
    rows, last = table.rows_kw, len(table.rows_kw) - 1
    # Beyond full power the car takes longer over the same work.
    hours = duration_s / 3600 * max(wheel_kw / (table.first_kw + last * table.step_kw), 1.0)
    position = (wheel_kw - table.first_kw) / table.step_kw
    position = min(position, last) if position > 0 else 0.0
    below = min(int(position), last - 1)
    upper = hours * (position - below)
    for column in range(len(total)):
        total[column] += (hours - upper) * rows[below, column] + upper * rows[below + 1, column]


@tight_kernel
def _add_phases(table: PowerTable, phases: Phases, total: Floats) -> None:
    for row in range(len(total)):
        for spell in range(phases.wheel_kw.shape[1]):
            add_spell(table, phases.wheel_kw[row, spell], phases.duration_s[row, spell], total[row])


def power_table(
    car: Vehicle, losses: Losses, *, typical: Phases, rates: Floats | None = None
) -> PowerTable:
    """Tabulate a car. Unless rates are given, they are placed to suit `typical` driving."""
    limit_kw = electric_limit_kw(car)
    step_kw = (car.engine_kw + limit_kw) / _STEPS
    # Harder braking changes nothing: recuperation is at its limit, and the fuel is cut off.
    braking_kw = max(limit_kw / losses.driveline.recuperated_share, car.engine_kw / 10)
    below = int(braking_kw / (losses.driveline.efficiency * car.efficiency_factor) / step_kw) + 1
    points = operating_points(car, step_kw * np.arange(-below, _STEPS + 1), losses)
    if car.kind in ("bev", "ice"):
        rows_kw = np.column_stack([points.fuel_kw, *[points.electric_kw] * 3])
        return PowerTable(np.zeros(1), -below * step_kw, step_kw, rows_kw)

    if rates is None:
        span = _lowest_rate(points), _highest_rate(points, standing=below)
        rates = _spread_rates(car, losses, typical, span)
    rows_kw = _tabulate(points, rates)
    if share := losses.warming_share:
        rows_kw += share * (_tabulate(points.with_engine_running(), rates) - rows_kw)
    return PowerTable(rates, -below * step_kw, step_kw, rows_kw)


def _tabulate(points: OperatingPoints, rates: Floats) -> Floats:
    cost_kw = np.column_stack([points.cost_kw(rate) for rate in rates])
    # The friction brakes can always take more, so harder braking never costs more.
    cost_kw = np.minimum.accumulate(cost_kw[::-1])[::-1]
    most_kw = np.where(
        cost_kw[:, 0] == 0, points.electric_kw, (cost_kw[:, 1] - cost_kw[:, 0]) / rates[1]
    )
    least_kw = np.minimum(points.best_battery_kw(rates[-1]), most_kw.clip(max=0.0))
    least_kw = np.minimum(least_kw, (cost_kw[:, -1] - cost_kw[:, -2]) / (rates[-1] - rates[-2]))
    return np.column_stack([cost_kw, least_kw, most_kw, points.electric_kw])


def _lowest_rate(points: OperatingPoints) -> float:
    """Just under the best rate at which starting the engine ever saves battery."""
    optional = points.fuel_kw[:, 0] == 0
    saved_kw = points.electric_kw[optional, None] - points.battery_kw[optional, 1:]
    return 0.99 / float((saved_kw / points.fuel_kw[optional, 1:]).max())


def _highest_rate(points: OperatingPoints, *, standing: int) -> float:
    """A rate at which the car charges at nearly full power, and never draws on the battery."""
    charging_kw = _NEAR_FULL_CHARGING * points.battery_kw[standing].min()
    rate = 1.2 * _lowest_rate(points)
    while rate < _HIGHEST_RATE:
        battery_kw = points.best_battery_kw(rate)
        if battery_kw[standing] <= charging_kw and battery_kw.max() < 0.01:
            break
        rate *= 1.04
    return rate


def _spread_rates(
    car: Vehicle, losses: Losses, typical: Phases, span: tuple[float, float]
) -> Floats:
    """Tangents miss a curve least when spaced by the root of how fast battery use changes."""
    points = operating_points(car, typical.wheel_kw.ravel(), losses)
    trial = np.geomspace(*span, 100)
    use = np.array([points.best_battery_kw(p) @ typical.duration_s.ravel() for p in trial])
    need = np.sqrt(np.abs(np.diff(use)) * np.diff(trial))
    need += 0.5 * need.mean() + 1e-9  # some rates everywhere, for driving that is not typical
    need[use[1:] < -use[0]] *= _HARD_CHARGING_WEIGHT
    progress = np.concatenate([[0.0], need.cumsum()])
    spread = np.interp(np.linspace(0, progress[-1], RATE_COUNT - 1), progress, trial)
    return np.concatenate([[0.0], spread])
