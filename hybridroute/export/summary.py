"""What a route comes to, in words. The terminal and the map both say it this way."""

import math
from dataclasses import dataclass, replace

from hybridroute._compute.arrays import Ints
from hybridroute.export.units import CHARGE, ENERGY, SHARE, Unit, Units, duration, rounded
from hybridroute.physics.vehicle import Vehicle, preset_names
from hybridroute.planning.answer.values import Baseline, BaseRoute, Visit, Waypoint
from hybridroute.planning.range import BaseRange

GOALS = {
    "fuel": "least fuel",
    "cost": "least cost",
    "co2": "least CO₂",
    "time": "fastest road",
    "distance": "shortest road",
}
RANGE_REMARK = (
    "With the engine off, down to an empty battery. "
    "Distances are by road to the farthest point, within this network's roads."
)
_NO_FUEL_L = 1e-6
_NO_GAP = 1e-6
_NOTABLE_SNAP_M = 50.0


@dataclass(frozen=True)
class Figure:
    """One total, with a remark on it."""

    name: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class Saving:
    """The route against the usual drive. `parts` add up to the saving in `headline`."""

    headline: str
    usual: str
    is_gain: bool
    parts: tuple[Figure, ...]


@dataclass(frozen=True)
class Alternative:
    """One of the routes between fastest and thriftiest."""

    name: str
    time: str
    distance: str
    fuel: str
    battery: str
    cost: str


def car_name(vehicle: Vehicle) -> str:
    """A preset's make and model, or the name that a user gave."""
    return (vehicle.description if vehicle.name in preset_names() else "") or vehicle.name


def goal(route: BaseRoute) -> str:
    """What was optimised."""
    if route.objective == "fuel" and route.vehicle.kind == "bev":
        return "least energy"
    return GOALS[route.objective]


def _money(route: BaseRoute) -> Unit:
    return Unit(route.currency, 1.0, 2)


def figures(route: BaseRoute, units: Units) -> list[Figure]:
    """The totals that apply to this kind of car."""
    climb = f"{units.length(route.ascent_m)} up, {units.length(route.descent_m)} down"
    pace = ""
    if route.duration_s > 0:
        pace = f"{units.speed(route.distance_m / route.duration_s)} on average"
    found = [
        Figure("Distance", units.distance(route.distance_m), climb),
        Figure("Time", duration(route.duration_s), pace),
    ]
    if route.vehicle.kind != "bev":
        found.append(Figure("Fuel", units.fuel(route.fuel_l), _economy(route, units)))
    if route.vehicle.kind != "ice":
        charges = f"charge {CHARGE(route.charge_start)} → {CHARGE(route.charge_end)}"
        found.append(Figure("Battery", ENERGY(route.battery_kwh), charges))
    found.append(Figure("Cost", _money(route)(route.cost)))
    found.append(Figure("CO₂", units.mass(route.co2_kg)))
    return found


def _economy(route: BaseRoute, units: Units) -> str:
    if route.distance_m <= 0:
        return ""
    if route.fuel_l < _NO_FUEL_L:
        return "the engine stays off"
    return units.economy(route.fuel_l, route.distance_m)


def saving(route: BaseRoute, units: Units) -> Saving | None:
    """What the route saves, in the objective's own terms; None with nothing to compare."""
    usual, planned = route.baselines.usual, route.baselines.fastest_planned
    if usual is None or route.distance_m <= 0:
        return None
    unit, ours, by_usual, by_planned = _measure(route, usual, planned or usual, units)
    of_what = " of CO₂" if unit is units.mass else ""
    is_hybrid = route.vehicle.kind in ("hev", "phev")
    equal = " at equal final charge" if is_hybrid and unit is not ENERGY else ""
    if abs(_steps(by_usual - ours, unit)) < 5:  # or a short trip's few percent are rounded away
        unit = replace(unit, decimals=unit.decimals + 1)
    total = _steps(by_usual - ours, unit)
    share = f" ({SHARE(abs(by_usual - ours) / by_usual)})" if _steps(by_usual, unit) > 0 else ""
    amount = unit(abs(by_usual - ours)) + of_what + share
    verb = "Costs" if route.objective == "cost" else "Takes"
    headline = f"Saves {amount}" if total > 0 else f"{verb} {amount} more" if total else "No saving"

    parts: tuple[Figure, ...] = ()
    if planned is not None and is_hybrid:
        # The second part is the rest, so that the two add up as they are printed.
        by_road = _steps(by_planned - ours, unit)
        step = unit.size / 10**unit.decimals
        if total or by_road:
            parts = (
                Figure("from the route", unit(by_road * step)),
                Figure("from the ideal battery plan", unit((total - by_road) * step)),
            )
    described = f"{extent(usual, units)}, {unit(by_usual)}{equal}"
    return Saving(headline, described, total > 0, parts)


def extent(baseline: Baseline, units: Units) -> str:
    """The distance and the time of a baseline."""
    return f"{units.distance(baseline.distance_m)} in {duration(baseline.duration_s)}"


def _steps(quantity: float, unit: Unit) -> int:
    """The quantity in steps of the last digit that is shown."""
    return round(quantity / unit.size * 10.0**unit.decimals)


def _measure(
    route: BaseRoute, usual: Baseline, planned: Baseline, units: Units
) -> tuple[Unit, float, float, float]:
    """The unit to compare in, and the amounts of the route and of its two baselines."""
    if route.objective == "cost":
        return _money(route), route.cost, usual.cost, planned.cost
    if route.objective == "co2":
        return units.mass, route.co2_kg, usual.co2_kg, planned.co2_kg
    burnt_l = max(route.fuel_l, usual.fuel_l)
    if burnt_l < _NO_FUEL_L and route.vehicle.kind != "ice":
        return ENERGY, route.battery_kwh, usual.battery_kwh, planned.battery_kwh
    return units.fuel, route.fuel_l, usual.fuel_equal_charge_l, planned.fuel_equal_charge_l


def proof(route: BaseRoute) -> str:
    """How far from the optimum the route can be."""
    if route.gap < _NO_GAP:
        return "Proved optimal for this model of the car and the road."
    percent = rounded(math.ceil(1e4 * route.gap) / 100, 2)
    return f"Proved within {percent} % of the optimum for this model of the car and the road."


def plan_fuel(route: BaseRoute, units: Units) -> str:
    """The fuel of the driver's steps beside the ideal; empty where there is no such choice."""
    plan, car = route.plan, route.vehicle
    if max(plan.fuel_l, route.fuel_l) < _NO_FUEL_L:
        return ""
    amounts = f"{units.fuel(plan.fuel_l)}; the ideal is {units.fuel(route.fuel_l)}"
    if car.kind == "hev":
        return f"Left to itself, the car burns {amounts}."
    is_followable = any(step.mode in car.modes for step in plan.steps)
    return f"Driving like this burns {amounts}." if is_followable else ""


def place_note(place: Waypoint, units: Units) -> str:
    """Where on the trip a stop comes, what its plug gives, and any walk from the road."""
    notes = []
    if isinstance(place, Visit):
        notes.append(f"after {units.distance(place.at_m)}")
        if _steps(place.plugged_kwh, ENERGY):
            notes.append(f"plug in for {ENERGY(place.plugged_kwh)}")
    if place.snap_m >= _NOTABLE_SNAP_M:
        notes.append(f"{units.length(place.snap_m)} from the road")
    return ", ".join(notes)


def alternative_name(position: int) -> str:
    """What the table and the map call one of `BaseRoute.alternatives`."""
    return f"Alternative {position + 1}"


def choices(route: BaseRoute, units: Units) -> list[Alternative]:
    """The route and its alternatives, fastest first; empty if it has none."""
    if not route.alternatives:
        return []
    named = [(alternative_name(at), other) for at, other in enumerate(route.alternatives)]
    named.append(("This route", route))
    return [
        Alternative(
            name=name,
            time=Unit("min", 60.0, 1)(each.duration_s),
            distance=units.distance(each.distance_m),
            fuel=units.fuel(each.fuel_l),
            battery=ENERGY(each.battery_kwh),
            cost=_money(each)(each.cost),
        )
        for name, each in sorted(named, key=lambda pair: pair[1].duration_s)
    ]


def range_figures(reach: BaseRange, units: Units) -> list[Figure]:
    """How far a charge lasts."""
    length_m = reach.network.links.length_m

    def figure(name: str, farthest_m: float, links: Ints) -> Figure:
        share = SHARE(float(length_m[links].sum() / length_m.sum()))
        return Figure(name, f"up to {units.distance(farthest_m)}", f"{share} of the roads")

    stored = ENERGY(reach.charge * reach.vehicle.battery_kwh)
    return [
        figure("One way", reach.one_way_m, reach.one_way),
        figure("There and back", reach.round_trip_m, reach.round_trip),
        Figure("Charge", CHARGE(reach.charge), stored),
    ]
