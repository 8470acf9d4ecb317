"""What a route comes to, in words. The terminal and the map both say it this way."""

import math
from dataclasses import dataclass

from hybridroute._compute.arrays import Ints
from hybridroute.export.units import CHARGE, ENERGY, SHARE, Unit, Units, duration, rounded
from hybridroute.physics.vehicle import Vehicle
from hybridroute.physics.vehicles.loading import preset_names
from hybridroute.planning.answer.values import (
    Baseline,
    BaseRoute,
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
NO_FUEL_L = 1e-6
_NO_GAP = 1e-6
_NOTABLE_SNAP_M = 50.0
_NOTABLE_M = 1000.0


@dataclass(frozen=True)
class Figure:
    """One total, with a remark on it."""

    name: str
    value: str
    note: str = ""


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


def money(route: BaseRoute) -> Unit:
    """The route's currency."""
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
    found.append(Figure("Cost", money(route)(route.cost), credit))
    found.append(Figure("CO₂", units.mass(route.co2_kg)))
    return found


def _economy(route: BaseRoute, units: Units) -> str:
    if route.distance_m > 0 and route.fuel_l < NO_FUEL_L:
        return "the engine stays off"
    if route.distance_m < _NOTABLE_M:  # it would be all cold start
        return ""
    return units.economy(route.fuel_l, route.distance_m)


def cruise(cruise_kmh: float, units: Units) -> str:
    """A top speed to set. It is rounded up, so that it keeps the trip in time."""
    whole = math.ceil(cruise_kmh / 3.6 / units.speed.size - 1e-6)
    return f"{whole} {units.speed.symbol}"


def extent(baseline: Baseline, units: Units) -> str:
    """The distance and the time of a baseline."""
    return f"{units.distance(baseline.distance_m)} in {duration(baseline.duration_s)}"


def proof(route: BaseRoute) -> str:
    """How far from the optimum the route can be."""
    if route.gap < _NO_GAP:
        return "Proved optimal for this model of the car and the road."
    percent = rounded(math.ceil(1e4 * route.gap) / 100, 2)
    return f"Proved within {percent} % of the optimum for this model of the car and the road."


def plan_fuel(route: BaseRoute, units: Units) -> str:
    """What the driver's steps burn, and what the presses gain; empty where there is no choice."""
    plan, car = route.plan, route.vehicle
    if max(plan.fuel_l, route.fuel_l) < NO_FUEL_L:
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
        if round(place.plugged_kwh, ENERGY.decimals):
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
            cost=money(each)(each.cost),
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
