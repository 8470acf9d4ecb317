"""What a journey comes to, in words. The terminal and the map both say it this way."""

import math
from dataclasses import dataclass, replace

from hybridroute._arrays import Ints
from hybridroute.export.units import CHARGE, ENERGY, SHARE, Unit, Units, duration, rounded
from hybridroute.physics.vehicle import Vehicle, preset_names
from hybridroute.planning.journey import Baseline, Journey, Visit, Waypoint
from hybridroute.planning.reach import Reach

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
    """The journey against the usual drive. `parts` add up to the saving in `headline`."""

    headline: str
    usual: str
    is_gain: bool
    parts: tuple[Figure, ...]


@dataclass(frozen=True)
class Choice:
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


def goal(journey: Journey) -> str:
    """What was optimised."""
    if journey.objective == "fuel" and journey.vehicle.kind == "bev":
        return "least energy"
    return GOALS[journey.objective]


def _money(journey: Journey) -> Unit:
    return Unit(journey.currency, 1.0, 2)


def figures(journey: Journey, units: Units) -> list[Figure]:
    """The totals that apply to this kind of car."""
    climb = f"{units.length(journey.ascent_m)} up, {units.length(journey.descent_m)} down"
    pace = ""
    if journey.duration_s > 0:
        pace = f"{units.speed(journey.distance_m / journey.duration_s)} on average"
    found = [
        Figure("Distance", units.distance(journey.distance_m), climb),
        Figure("Time", duration(journey.duration_s), pace),
    ]
    if journey.vehicle.kind != "bev":
        found.append(Figure("Fuel", units.fuel(journey.fuel_l), _economy(journey, units)))
    if journey.vehicle.kind != "ice":
        charges = f"charge {CHARGE(journey.charge_start)} → {CHARGE(journey.charge_end)}"
        found.append(Figure("Battery", ENERGY(journey.battery_kwh), charges))
    found.append(Figure("Cost", _money(journey)(journey.cost)))
    found.append(Figure("CO₂", units.mass(journey.co2_kg)))
    return found


def _economy(journey: Journey, units: Units) -> str:
    if journey.distance_m <= 0:
        return ""
    if journey.fuel_l < _NO_FUEL_L:
        return "the engine stays off"
    return units.economy(journey.fuel_l, journey.distance_m)


def saving(journey: Journey, units: Units) -> Saving | None:
    """What the journey saves, in the objective's own terms; None with nothing to compare."""
    usual, planned = journey.baselines.usual, journey.baselines.fastest_planned
    if usual is None or journey.distance_m <= 0:
        return None
    unit, ours, by_usual, by_planned = _measure(journey, usual, planned or usual, units)
    of_what = " of CO₂" if unit is units.mass else ""
    is_hybrid = journey.vehicle.kind in ("hev", "phev")
    equal = " at equal final charge" if is_hybrid and unit is not ENERGY else ""
    if abs(_steps(by_usual - ours, unit)) < 5:  # or a short trip's few percent are rounded away
        unit = replace(unit, decimals=unit.decimals + 1)
    total = _steps(by_usual - ours, unit)
    share = f" ({SHARE(abs(by_usual - ours) / by_usual)})" if _steps(by_usual, unit) > 0 else ""
    amount = unit(abs(by_usual - ours)) + of_what + share
    verb = "Costs" if journey.objective == "cost" else "Takes"
    headline = f"Saves {amount}" if total > 0 else f"{verb} {amount} more" if total else "No saving"

    parts: tuple[Figure, ...] = ()
    if planned is not None and is_hybrid:
        # The second part is the rest, so that the two add up as they are printed.
        route = _steps(by_planned - ours, unit)
        step = unit.size / 10**unit.decimals
        if total or route:
            parts = (
                Figure("from the route", unit(route * step)),
                Figure("from the ideal battery plan", unit((total - route) * step)),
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
    journey: Journey, usual: Baseline, planned: Baseline, units: Units
) -> tuple[Unit, float, float, float]:
    """The unit to compare in, and the amounts of the journey and of its two baselines."""
    if journey.objective == "cost":
        return _money(journey), journey.cost, usual.cost, planned.cost
    if journey.objective == "co2":
        return units.mass, journey.co2_kg, usual.co2_kg, planned.co2_kg
    burnt_l = max(journey.fuel_l, usual.fuel_l)
    if burnt_l < _NO_FUEL_L and journey.vehicle.kind != "ice":
        return ENERGY, journey.battery_kwh, usual.battery_kwh, planned.battery_kwh
    return units.fuel, journey.fuel_l, usual.fuel_equal_charge_l, planned.fuel_equal_charge_l


def proof(journey: Journey) -> str:
    """How far from the optimum the journey can be."""
    if journey.gap < _NO_GAP:
        return "Proved optimal for this model of the car and the road."
    percent = rounded(math.ceil(1e4 * journey.gap) / 100, 2)
    return f"Proved within {percent} % of the optimum for this model of the car and the road."


def plan_fuel(journey: Journey, units: Units) -> str:
    """The fuel of the driver's steps beside the ideal; empty where there is no such choice."""
    plan, car = journey.plan, journey.vehicle
    if max(plan.fuel_l, journey.fuel_l) < _NO_FUEL_L:
        return ""
    amounts = f"{units.fuel(plan.fuel_l)}; the ideal is {units.fuel(journey.fuel_l)}"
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
    """What the table and the map call one of `Journey.alternatives`."""
    return f"Alternative {position + 1}"


def choices(journey: Journey, units: Units) -> list[Choice]:
    """The journey and its alternatives, fastest first; empty if it has none."""
    if not journey.alternatives:
        return []
    named = [(alternative_name(at), other) for at, other in enumerate(journey.alternatives)]
    named.append(("This route", journey))
    return [
        Choice(
            name=name,
            time=Unit("min", 60.0, 1)(route.duration_s),
            distance=units.distance(route.distance_m),
            fuel=units.fuel(route.fuel_l),
            battery=ENERGY(route.battery_kwh),
            cost=_money(route)(route.cost),
        )
        for name, route in sorted(named, key=lambda pair: pair[1].duration_s)
    ]


def range_figures(reach: Reach, units: Units) -> list[Figure]:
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
