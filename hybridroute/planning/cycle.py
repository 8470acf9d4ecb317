"""A speed trace under lab conditions, through the curves and the battery planner of a route."""

from dataclasses import dataclass

from hybridroute.physics.operating import electric_limit_kw
from hybridroute.physics.powertrain import ScaledPowertrain
from hybridroute.physics.table import Phases
from hybridroute.physics.trace import Trace
from hybridroute.physics.vehicle import Vehicle
from hybridroute.solver.curves import Battery, Curves
from hybridroute.solver.path import best_battery_use


@dataclass(frozen=True)
class CycleResult:
    """What a car uses on a trace. A figure is None for a car that cannot run that way."""

    vehicle: str
    distance_m: float
    duration_s: float
    fuel_l_per_100km: float | None  # starting and ending at half charge
    wall_kwh_per_100km: float | None  # with the engine off, measured at the plug
    warnings: tuple[str, ...]


def run_cycle(trace: Trace, car: Vehicle) -> CycleResult:
    """Drive a trace with a warm car, no heating or cooling, and no real-world allowance."""
    table, phases = ScaledPowertrain(car).table, trace.phases(car)
    curves = table.curves(phases)
    half_kwh = car.battery_kwh / 2
    per_100km = 100_000 / trace.distance_m
    fuel_l = wall_kwh = None
    if car.engine_kw:
        plan = best_battery_use(
            Curves(table.rates, curves.cost_kwh, curves.least_kwh, curves.most_kwh),
            Battery(float(car.battery_kwh), half_kwh, half_kwh, spill=True),
        )
        fuel_l = float(plan.value) / car.fuel_kwh_per_l * per_100km
    if car.has_plug:
        wall_kwh = float(curves.electric_kwh.sum()) / car.charger_efficiency * per_100km
    duration_s = float(phases.duration_s.sum())
    return CycleResult(
        car.name,
        trace.distance_m,
        duration_s,
        fuel_l,
        wall_kwh,
        (*car.assumed, *_power_warnings(phases, car)),
    )


def _power_warnings(phases: Phases, car: Vehicle) -> tuple[str, ...]:
    limits_kw = {"car": car.engine_kw + electric_limit_kw(car)}
    if car.kind == "phev":
        limits_kw["motor alone"] = electric_limit_kw(car)
    return tuple(
        f"For {short_s:g} s the trace asks more than the {limit_kw:.0f} kW of the {source}. "
        "The figures assume that it keeps up."
        for source, limit_kw in limits_kw.items()
        if (short_s := phases.duration_s[phases.wheel_kw > limit_kw].sum())
    )
