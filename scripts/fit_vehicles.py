"""Fit the engines and drivelines to EPA's tests again, and cross-validate the shared ones."""

import argparse
import dataclasses
from pathlib import Path
from typing import NamedTuple

import numpy as np
from epa_tests import (
    DEFAULT_FOLDER,
    TestedCar,
    listed_cars,
    preset_cars,
    read_cycles,
    reference_cars,
)
from scipy.optimize import least_squares

from hybridroute._compute.arrays import Floats
from hybridroute.physics.components import DRIVELINES, ENGINES, Driveline, Engine
from hybridroute.physics.operating import Losses, operating_points
from hybridroute.physics.trace import Trace
from hybridroute.planning.cycle import run_cycle

# What textbooks would guess, and how far to trust it. This settles what the tests leave open.
PRIORS = {
    "atkinson": ((0.04, 0.42), (0.001, 0.03)),
    "otto": ((0.055, 0.40), (0.002, 0.03)),
    "turbo": ((0.05, 0.40), (0.002, 0.03)),
    "direct": ((0.97, 0.9), (0.005, 0.02)),
    "hybrid": ((0.94, 0.85, 0.003), (0.005, 0.015, 0.002)),
    "gearbox": ((0.9, 0.7, 0.005), (0.005, 0.015, 0.002)),
}
FOLDS = (
    {"toyota", "volvo", "tesla"},
    {"hyundai", "bmw", "nissan"},
    {"ford", "audi", "porsche"},
    {"honda", "chevrolet", "mercedes-benz", "jeep"},
)
TYPICAL_ERROR = 0.05
POWER_BINS = 30
TRIAL_RATES = np.linspace(2.0, 3.8, 10)


class Measurement(NamedTuple):
    """One test of one car, with the cycle reduced to a few wheel powers."""

    tested: TestedCar
    is_fuel: bool
    value: float
    wheel_kw: Floats
    hours_per_100km: Floats


def measurements(cars: list[TestedCar], cycles: dict[str, Trace]) -> list[Measurement]:
    """Every test of these cars."""
    found = []
    for tested in cars:
        for is_fuel, values in ((True, tested.fuel_l), (False, tested.wall_kwh)):
            for name, value in values.items():
                wheel_kw = np.sort(cycles[name].phases(tested.car).wheel_kw.ravel())
                bins = np.array_split(wheel_kw, POWER_BINS)
                hours = (
                    np.array([len(part) for part in bins]) / 3600 * 1e5 / cycles[name].distance_m
                )
                means_kw = np.array([part.mean() for part in bins])
                found.append(Measurement(tested, is_fuel, value, means_kw, hours))
    return found


def by_name(figures: Floats) -> dict[str, list[float]]:
    """A flat vector of figures, split up like PRIORS."""
    rest = iter(figures.tolist())
    return {name: [next(rest) for _ in guess] for name, (guess, _) in PRIORS.items()}


def error(figures: Floats, test: Measurement) -> float:
    """The model's relative error on a test. Standard cycles hardly fill or empty a battery."""
    car = test.tested.car
    named = by_name(figures)
    engine, driveline = Engine(*named[car.engine_type]), Driveline(*named[car.driveline_type])
    losses = Losses(engine, driveline, car.auxiliary_kw + driveline.standby * car.engine_kw)
    points = operating_points(car, test.wheel_kw, losses)
    if test.is_fuel:
        fuel_kwh = max(points.cost_kw(rate) @ test.hours_per_100km for rate in TRIAL_RATES)
        return float(fuel_kwh / car.fuel_kwh_per_l / test.value - 1)
    return float(
        points.electric_kw @ test.hours_per_100km / car.charger_efficiency / test.value - 1
    )


def fit(tests: list[Measurement]) -> Floats:
    """The figures that suit these tests best."""
    guess, trust = (np.concatenate([prior[part] for prior in PRIORS.values()]) for part in (0, 1))
    weights = np.array([_weight(test) for test in tests])
    tests = [test for test, weight in zip(tests, weights, strict=True) if weight]

    def residuals(figures: Floats) -> Floats:
        errors = np.array([error(figures, test) for test in tests]) * weights[weights > 0]
        return np.concatenate([errors / TYPICAL_ERROR, (figures - guess) / trust])

    result = least_squares(residuals, guess, bounds=(0, np.inf), x_scale=trust, ftol=1e-3)
    return np.asarray(result.x)


def _weight(test: Measurement) -> float:
    """The defaults are for a car of about 2022. Scarce kinds of test count for more."""
    car = test.tested.car
    if not test.is_fuel or car.kind == "ice":
        return 3.0
    return float(test.tested.mainstream) if car.engine_type == "atkinson" else 0.5


def best_factor(tested: TestedCar, cycles: dict[str, Trace]) -> float:
    """The one efficiency factor, to a hundredth, that suits all of a car's tests."""

    def squared_error(factor: float) -> float:
        car = dataclasses.replace(tested.car, efficiency_factor=factor)
        runs = {name: run_cycle(trace, car) for name, trace in cycles.items()}
        pairs = [(runs[name].fuel_l_per_100km, value) for name, value in tested.fuel_l.items()]
        pairs += [(runs[name].wall_kwh_per_100km, value) for name, value in tested.wall_kwh.items()]
        return sum(((modelled or 0.0) / measured - 1) ** 2 for modelled, measured in pairs)

    return min((percent / 100 for percent in range(80, 106)), key=squared_error)


def report(title: str, errors: list[tuple[Measurement, float]]) -> None:
    """Print the mean error for each group of cars."""
    groups: dict[str, list[float]] = {}
    for test, value in errors:
        group = "mainstream" if test.tested.mainstream else f"other {test.tested.car.engine_type}"
        groups.setdefault(f"fuel, {group}" if test.is_fuel else "electricity", []).append(value)
    print(f"\n{title}")
    for group, values in sorted(groups.items()):
        size, bias = np.abs(values).mean(), np.mean(values)
        print(f"  {group:22} {len(values):3} tests, mean error {size:5.1%}, bias {bias:+.1%}")


def main() -> None:
    """Print the fitted figures beside those in use, and the error on makers left out."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DEFAULT_FOLDER, help="the reference data")
    folder = parser.parse_args().data
    if not folder.is_dir():
        parser.error(f"there is no folder {folder}: give the reference data with --data")
    cars, cycles = reference_cars(folder) + listed_cars(folder), read_cycles(folder)
    for preset in preset_cars(cars):
        factor, stated = best_factor(preset, cycles), preset.car.efficiency_factor
        print(f"{preset.car.name:18} factor fitted {factor:.2f}   in use {stated:.2f}")
    tests = measurements(cars, cycles)
    figures = fit(tests)
    for name, fitted in by_name(figures).items():
        in_use = dataclasses.astuple((ENGINES | DRIVELINES)[name])[: len(fitted)]
        print(f"{name:9} fitted {np.round(fitted, 4)}  in use {in_use}")
    report("Fitted to all, no factor for any car", [(test, error(figures, test)) for test in tests])
    left_out = []
    for makers in FOLDS:
        figures = fit([test for test in tests if test.tested.maker not in makers])
        left_out += [(test, error(figures, test)) for test in tests if test.tested.maker in makers]
    report("Each maker left out of the fit in turn", left_out)


if __name__ == "__main__":
    main()
