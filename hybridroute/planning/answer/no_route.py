"""Why a trip cannot be made, and what would work instead.

Each suggestion is found by planning the changed trip, so it is known to work as typed.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hybridroute.network.places.locate import Located
from hybridroute.physics.vehicle import Vehicle
from hybridroute.planning.driving.course import Course
from hybridroute.planning.request.trip import Trip
from hybridroute.solver.curves import Battery
from hybridroute.solver.path import best_battery_use

_MAX_DELAY_PERCENT = 320
_MAX_CHARGING_DELAY_PERCENT = 40  # nobody drives further round only so that the engine can charge


def what_would_work(trip: Trip, fastest: Course, is_possible: Callable[[Trip], bool]) -> str:
    """The message for a trip that the battery cannot make."""
    if not trip.battery.capacity and _place_in_a_zone(trip):
        return f"{_obstacle(trip)} {_last_resort(trip, fastest)}"
    options = _charge_options(
        trip.battery, trip.tariff.vehicle, lambda other: is_possible(replace(trip, battery=other))
    )
    if (percent := _delay_needed(trip, is_possible)) is not None:
        options.append(f"allow a delay of {percent} %")
    if not (trip.ease_off or trip.has_fixed_road) and is_possible(replace(trip, ease_off=True)):
        options.append("ease off (--ease-off)")
    if trip.has_fixed_road and is_possible(trip.for_least_fuel()):
        options.append("use the objective fuel, which may take another road")
    return f"{_obstacle(trip)} {_offer(options) or _last_resort(trip, fastest)}"


def what_would_work_on_track(course: Course, battery: Battery, vehicle: Vehicle) -> str:
    """The message for a recorded track that the battery cannot make."""
    options = _charge_options(
        battery, vehicle, lambda other: best_battery_use(course.curves, other).value < math.inf
    )
    needed = max(math.ceil(100 * _needed_charge(course, battery)), 101)
    advice = _offer(options) or f"It needs a charge of {needed} %. Charge on the way."
    start, end = _percentages(battery)
    return (
        f"{vehicle.name} cannot drive this track from {start:.3g} % and arrive with {end:.3g} %. "
        f"{advice}"
    )


def _charge_options(
    battery: Battery, vehicle: Vehicle, is_possible: Callable[[Battery], bool]
) -> list[str]:
    if not battery.capacity:
        return []

    def starting(percent: int) -> bool:
        return is_possible(battery._replace(initial=percent / 100 * battery.capacity))

    def arriving(shortfall_percent: int) -> bool:
        final = (100 - shortfall_percent) / 100 * battery.capacity
        return is_possible(battery._replace(final=final))

    options = []
    start, end = _percentages(battery)
    if (percent := _least(starting, math.floor(start + 1e-9), 100)) is not None:
        # A hybrid's arrival charge follows its starting charge unless it is given.
        kept = f" and arrive with {end:.3g} %" if vehicle.kind == "hev" else ""
        options.append(f"start with a charge of {percent} %{kept}")
    if (shortfall := _least(arriving, math.floor(100 - end + 1e-9), 100)) is not None:
        options.append(f"arrive with {100 - shortfall} %, the highest reachable charge")
    return options


def _offer(options: list[str]) -> str:
    return f"What would work: {'; or '.join(options)}." if options else ""


def _percentages(battery: Battery) -> tuple[float, float]:
    return 100 * battery.initial / battery.capacity, 100 * battery.final / battery.capacity


def _needed_charge(course: Course, battery: Battery) -> float:
    """The starting charge that a course takes, as a fraction, were the battery large enough."""
    used_kwh = np.cumsum(course.curves.least)
    return float(max(used_kwh.max(), used_kwh[-1] + battery.final) / battery.capacity)


def _obstacle(trip: Trip) -> str:
    battery, name = trip.battery, trip.tariff.vehicle.name
    if not battery.capacity:
        return f"No route was found that keeps {name}, which has no motor, out of the zones."
    start, end = _percentages(battery)
    zones = ", with the engine off in the zones" if trip.zones else ""
    return (
        f"No route was found on which {name} starts with {start:.3g} % and arrives with "
        f"{end:.3g} %{zones}."
    )


def _last_resort(trip: Trip, fastest: Course) -> str:
    battery = trip.battery
    if trip.tariff.vehicle.kind == "bev":
        needed = _needed_charge(fastest, battery)
        if needed > 1:
            return (
                f"The fastest route needs a charge of {math.ceil(100 * needed)} %, more than the "
                "battery holds. Add a stop with a plug."
            )
    if trip.zones is None:
        return "No one change of charge or delay is enough. Start with more and arrive with less."
    if place := _place_in_a_zone(trip):
        return f"{place.label} lies in a zone. Choose a place outside it."
    return "No one change of charge or delay is enough to get through or round the zones."


def _place_in_a_zone(trip: Trip) -> Located | None:
    zones = trip.zones
    return next((place for place in trip.places if zones and zones.links[place.snap.link]), None)


def _delay_needed(trip: Trip, is_possible: Callable[[Trip], bool]) -> int | None:
    if trip.has_fixed_road or trip.max_delay == math.inf:
        return None
    # Doubling keeps the corridors small, where trying the longest delay first would not.
    failed = math.floor(100 * trip.max_delay + 1e-9)
    is_for_charging = trip.tariff.vehicle.engine_kw and not trip.zones
    most = _MAX_CHARGING_DELAY_PERCENT if is_for_charging else _MAX_DELAY_PERCENT
    while failed < most:
        tried = min(max(2 * failed, 10), most)
        percent = _least(
            lambda each: is_possible(replace(trip, max_delay=each / 100)), failed, tried
        )
        if percent is not None:
            return percent
        failed = tried
    return None


def _least(works: Callable[[int], bool], failed: int, highest: int) -> int | None:
    """The least whole number above `failed` that works, by bisection; None if `highest` fails."""
    if highest <= failed or not works(highest):
        return None
    while highest - failed > 1:
        middle = (failed + highest) // 2
        failed, highest = (failed, middle) if works(middle) else (middle, highest)
    return highest
