"""What a route saves, in words. The terminal and the map both say it this way."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from hybridroute.export.summary import NO_FUEL_L, Figure, cruise, extent, money
from hybridroute.export.units import ENERGY, SHARE, US, Unit, Units, duration
from hybridroute.planning.answer.values import (
    BaseRoute,
    Comparison,
    Outlay,
)

_NOTABLE_S = 10.0
_NOTABLE_KWH = 0.1
_NOTABLE_STEPS = 15  # of the last digit shown. Of less, a percentage says nothing.


@dataclass(frozen=True)
class SavingWords:
    """The route against the usual drive. `parts` add up to the saving in `headline`."""

    headline: str
    usual: str
    is_gain: bool
    parts: tuple[Figure, ...]
    ideal: str  # what ideal use of the battery would save besides, if anything


class _Measure(NamedTuple):
    """The quantity that a saving is split up in."""

    key: str  # of an Outlay
    unit: Unit
    of_what: str = ""

    def of(self, outlay: Outlay) -> float:
        return float(getattr(outlay, self.key))


def _measure(route: BaseRoute, usual: Outlay, units: Units) -> _Measure:
    if route.objective == "cost":
        return _Measure("cost", money(route))
    if route.objective == "co2":
        return _Measure("co2_kg", units.mass, " of CO₂")
    if max(route.fuel_l, usual.fuel_l) < NO_FUEL_L and route.vehicle.kind != "ice":
        return _Measure("battery_kwh", ENERGY)
    return _Measure("fuel_l", units.fuel)


def saving_words(route: BaseRoute, units: Units) -> SavingWords | None:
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
    is_track = not route.detail.main_roads
    steps = {} if is_track else {"from the road": on_the_road}
    if route.cruise_kmh:
        steps[f"from easing off to {cruise(route.cruise_kmh, units)}"] = at_the_speed - on_the_road
    if route.vehicle.kind == "phev":
        steps["from the buttons"] = total - at_the_speed
    parts = tuple(Figure(name, unit(count * _step(unit))) for name, count in steps.items())
    return SavingWords(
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
    saved = drives.usual - drives.with_presses
    amount, whole = measure.of(saved), measure.of(drives.usual)
    total = _steps(amount, measure.unit)
    extra_s = route.duration_s - (route.baselines.usual or route).duration_s
    if not total:
        return "No saving"
    words = [measure.unit(abs(amount)) + measure.of_what]
    needs_no_fuel = measure.key == "fuel_l" and drives.with_presses.fuel_l < NO_FUEL_L
    if with_share and not needs_no_fuel and abs(amount) < 0.995 * whole:
        words[0] += f" ({SHARE(abs(amount) / whole)})"
    against: list[str] = []
    for key, unit in (("fuel_l", units.fuel), ("cost", money(route))):
        other = getattr(saved, key)
        if key != measure.key and _steps(other, unit):
            (words if other * total > 0 else against).append(unit(abs(other)))
    if measure.key == "fuel_l" and total > 0 and saved.battery_kwh < -_NOTABLE_KWH:
        against.insert(0, ENERGY(-saved.battery_kwh))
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
    if steps <= 0:
        return ""
    return f"These totals are for ideal use of the battery, {better} better than a driver gets."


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
        f"Easing off to {cruise(eased.cruise_kmh, units)} would save "
        f"{measure.unit(more)}{measure.of_what} over this drive, and take "
        f"{duration(eased.duration_s)}: add --ease-off."
    )


def _step(unit: Unit) -> float:
    """The last digit that is shown."""
    return unit.size / 10.0**unit.decimals


def _steps(quantity: float, unit: Unit) -> int:
    """The quantity in steps of the last digit that is shown."""
    return round(quantity / _step(unit))
