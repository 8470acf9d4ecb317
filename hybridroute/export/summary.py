"""What a route comes to, in words. The terminal and the map both say it this way."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from hybridroute._compute.arrays import Ints
from hybridroute.export.units import CHARGE, ENERGY, SHARE, US, Unit, Units, duration, rounded
from hybridroute.physics.vehicle import Vehicle
from hybridroute.physics.vehicles.loading import preset_names
from hybridroute.planning.answer.values import (
    Baseline,
    BaseRoute,
    Comparison,
    Outlay,
    Visit,
    Waypoint,
)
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
_NOTABLE_S = 10.0
_NOTABLE_STEPS = 15  # of the last digit shown. Of less, a percentage says nothing.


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
    ideal: str  # what ideal use of the battery would save besides, if anything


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
    if route.cruise_kmh:
        pace += f", {cruise(route.cruise_kmh, units)} at most"
    found = [
        Figure("Distance", units.distance(route.distance_m), climb),
        Figure("Time", duration(route.duration_s), pace),
    ]
    if route.vehicle.kind != "bev":
        found.append(Figure("Fuel", units.fuel(route.fuel_l), _economy(route, units)))
    if route.vehicle.kind != "ice":
        charges = f"charge {CHARGE(route.charge_start)} → {CHARGE(route.charge_end)}"
        found.append(Figure("Battery", ENERGY(route.battery_kwh), charges))
    is_credited = route.vehicle.has_plug and route.charge_end > route.charge_start + 0.005
    credit = "less the worth of the charge gained" if is_credited else ""
    found.append(Figure("Cost", _money(route)(route.cost), credit))
    found.append(Figure("CO₂", units.mass(route.co2_kg)))
    return found


def _economy(route: BaseRoute, units: Units) -> str:
    if route.distance_m <= 0:
        return ""
    if route.fuel_l < _NO_FUEL_L:
        return "the engine stays off"
    return units.economy(route.fuel_l, route.distance_m)


class _Measure(NamedTuple):
    """The quantity that a saving is split up in."""

    key: str  # of an Outlay
    unit: Unit
    of_what: str = ""

    def of(self, outlay: Outlay) -> float:
        return float(getattr(outlay, self.key))


def _measure(route: BaseRoute, usual: Outlay, units: Units) -> _Measure:
    if route.objective == "cost":
        return _Measure("cost", _money(route))
    if route.objective == "co2":
        return _Measure("co2_kg", units.mass, " of CO₂")
    if max(route.fuel_l, usual.fuel_l) < _NO_FUEL_L and route.vehicle.kind != "ice":
        return _Measure("battery_kwh", ENERGY)
    return _Measure("fuel_l", units.fuel)


def saving(route: BaseRoute, units: Units) -> Saving | None:
    """What a driver can really save, in the objective's terms; None with nothing to compare."""
    drives, usual = route.detail.comparison, route.baselines.usual
    if drives is None or usual is None or route.distance_m <= 0:
        return None
    measure = _measure(route, drives.usual, units)
    saved = measure.of(drives.usual - drives.with_presses)
    is_notable = abs(saved) >= _step(measure.unit)
    is_notable &= measure.of(drives.usual) >= _NOTABLE_STEPS * _step(measure.unit)
    if (
        0.05 <= abs(saved) / _step(measure.unit) < 4.5
    ):  # or a short trip's few percent are rounded away
        measure = measure._replace(unit=replace(measure.unit, decimals=measure.unit.decimals + 1))
    unit, total = measure.unit, _steps(saved, measure.unit)
    # The parts are differences of rounded sums, so that they add up as they are printed.
    on_the_road, at_the_speed = (
        _steps(measure.of(drives.usual - each), unit)
        for each in (drives.on_the_road, drives.at_the_speed)
    )
    steps = {"from the road": on_the_road}
    if route.cruise_kmh:
        steps[f"from easing off to {cruise(route.cruise_kmh, units)}"] = at_the_speed - on_the_road
    if route.vehicle.kind == "phev":
        steps["from the buttons"] = total - at_the_speed
    parts = tuple(Figure(name, unit(count * _step(unit))) for name, count in steps.items())
    return Saving(
        headline=_headline(route, drives, measure, units, with_share=is_notable),
        usual=f"{extent(usual, units)}, {unit(measure.of(drives.usual))}{measure.of_what}",
        is_gain=total > 0,
        parts=parts if len(parts) > 1 and any(steps.values()) else (),
        ideal=_ideal(route, drives, measure),
    )


def _headline(
    route: BaseRoute, drives: Comparison, measure: _Measure, units: Units, *, with_share: bool
) -> str:
    """The objective's own amount, then fuel and money, and the time that it takes."""
    saved, money = drives.usual - drives.with_presses, _money(route)
    amount, whole = measure.of(saved), measure.of(drives.usual)
    total = _steps(amount, measure.unit)
    extra_s = route.duration_s - (route.baselines.usual or route).duration_s
    if not total:
        return "No saving"
    words = [measure.unit(abs(amount)) + measure.of_what]
    needs_no_fuel = measure.key == "fuel_l" and drives.with_presses.fuel_l < _NO_FUEL_L
    if with_share and not needs_no_fuel and abs(amount) < 0.995 * whole:
        words[0] += f" ({SHARE(abs(amount) / whole)})"
    against: list[str] = []
    for key, unit in (("fuel_l", units.fuel), ("cost", money)):
        other = getattr(saved, key)
        if key != measure.key and _steps(other, unit):
            (words if other * total > 0 else against).append(unit(abs(other)))
    text = f"Saves {' and '.join(words)}" if total > 0 else f"Takes {' and '.join(words)} more"
    if against:
        text += f", but {' and '.join(against)} {'more' if total > 0 else 'less'}"
    if extra_s >= _NOTABLE_S:
        text += f" for an extra {duration(extra_s)}"
    return f"Needs no fuel. {text}" if needs_no_fuel else text


def _ideal(route: BaseRoute, drives: Comparison, measure: _Measure) -> str:
    ours = Outlay(route.fuel_l, route.battery_kwh, route.cost, route.co2_kg)
    steps = _steps(measure.of(drives.with_presses), measure.unit) - _steps(
        measure.of(ours), measure.unit
    )
    better = measure.unit(steps * _step(measure.unit))
    return (
        f"The figures above are for ideal use of the battery, {better} better." if steps > 0 else ""
    )


def cruise(cruise_kmh: float, units: Units) -> str:
    """A top speed to set. It is rounded up, so that it keeps the trip in time."""
    whole = math.ceil(cruise_kmh / 3.6 / units.speed.size - 1e-6)
    return f"{whole} {units.speed.symbol}"


def easing_hint(route: BaseRoute, units: Units) -> str:
    """What easing off would save besides, if it was not asked for; else nothing."""
    drives = route.detail.comparison
    eased = drives and route.detail.eased("us" if units is US else "metric")
    if not (drives and eased and eased.cruise_kmh and eased.detail.comparison):
        return ""
    measure = _measure(route, drives.with_presses, units)
    more = measure.of(drives.with_presses - eased.detail.comparison.with_presses)
    if _steps(more, measure.unit) <= 0:
        return ""
    return (
        f"Easing off to {cruise(eased.cruise_kmh, units)} would save another "
        f"{measure.unit(more)}{measure.of_what}, arriving after {duration(eased.duration_s)}: "
        "add --ease-off."
    )


def extent(baseline: Baseline, units: Units) -> str:
    """The distance and the time of a baseline."""
    return f"{units.distance(baseline.distance_m)} in {duration(baseline.duration_s)}"


def _step(unit: Unit) -> float:
    """The last digit that is shown."""
    return unit.size / 10.0**unit.decimals


def _steps(quantity: float, unit: Unit) -> int:
    """The quantity in steps of the last digit that is shown."""
    return round(quantity / _step(unit))


def proof(route: BaseRoute) -> str:
    """How far from the optimum the route can be."""
    if route.gap < _NO_GAP:
        return "Proved optimal for this model of the car and the road."
    percent = rounded(math.ceil(1e4 * route.gap) / 100, 2)
    return f"Proved within {percent} % of the optimum for this model of the car and the road."


def plan_fuel(route: BaseRoute, units: Units) -> str:
    """What the driver's steps burn, and what the presses gain; empty where there is no choice."""
    plan, car = route.plan, route.vehicle
    if max(plan.fuel_l, route.fuel_l) < _NO_FUEL_L:
        return ""
    if car.kind == "hev":
        return f"Left to itself, the car burns {units.fuel(plan.fuel_l)}."
    if not any(step.mode in car.modes for step in plan.steps):
        return ""
    worth = "" if route.objective in ("fuel", "time", "distance") else "the worth of "
    gain = f" The presses gain {worth}{units.fuel(plan.gain_l)}." if plan.gain_l else ""
    if route.detail.zones and len(plan.steps) > 1 and not gain:
        gain = " The presses keep the engine off in the zones."
    return f"Driving like this burns {units.fuel(plan.fuel_l)}.{gain}"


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
