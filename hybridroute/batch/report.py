"""A run's totals as text. The figures are those of the drive that a driver can follow."""

from collections.abc import Iterator, Mapping, Sequence

from hybridroute.batch.fleet import Settings
from hybridroute.batch.totals import MOST_CHAINS, ChainTally, Tally, Totals
from hybridroute.export.names import printable
from hybridroute.export.units import CHARGE, ENERGY, SHARE, Unit, Units, duration
from hybridroute.planning.request.prices import load_prices

_NOTABLE_STEPS = 15  # of the last digit shown. Of less, a percentage says nothing.
# A plug-in can swap all its litres for kWh, so only what counts both gets a percentage.
_WITH_SHARE = ("cost", "co2_kg")
_HIGH_FOR_A_HYBRID = 0.7
_NAMES = {"cost": "Cost", "fuel_l": "Fuel", "battery_kwh": "Battery", "co2_kg": "CO₂"}


class Report:
    """The closing text of a run."""

    def __init__(self, totals: Totals, settings: Settings, units: Units) -> None:
        self._totals, self._settings, self._units = totals, settings, units
        money = Unit(load_prices(settings.prices).currency, 1.0, 2)
        self._unit = {"cost": money, "fuel_l": units.fuel, "battery_kwh": ENERGY}
        self._unit["co2_kg"] = units.mass

    def __str__(self) -> str:
        facts = "\n".join(f"{name:<13}{printable(text)}" for name, text in self._facts())
        return "\n\n".join([facts, *self._tables()])

    def _facts(self) -> Iterator[tuple[str, str]]:
        totals, whole, cars = self._totals, self._totals.whole, self._settings.compare
        counts = f"{whole.routed:,} routed, {whole.failed:,} failed"
        if len(cars) > 1:
            yield "Trips", f"{totals.rows:,} for each of {len(cars)} cars: {counts}"
        else:
            yield "Trips", counts
            yield "Distance", self._units.distance(whole.sums["distance_m"])
        if len(totals.by_car) == 1:
            yield "Car", next(iter(totals.by_car))
        for at, text in enumerate(self._assumed()):
            yield "" if at else "Assumed", text
        for text in totals.shared_warnings:
            yield "Warning", text
        if totals.with_own_warnings:
            trips = _count(totals.with_own_warnings, "trip")
            yield "Warnings", f"for {trips}, in the column `warnings`"
        if whole.without_baseline:
            trips = _count(whole.without_baseline, "trip")
            yield "No saving", f"counted for {trips} whose usual drive would run the battery flat"
        if whole.failed:
            yield "First error", totals.first_error

    def _assumed(self) -> Iterator[str]:
        assumed = self._totals.assumptions
        if assumed.without_car:
            trips = _count(assumed.without_car, "trip")
            yield f"{self._settings.vehicle.name} for {trips} with no car given"
        for charge, count in assumed.without_charge.items():
            battery = "a full battery" if charge == 1 else f"a charge of {CHARGE(charge)}"
            starts = _count(count, "chain" if self._totals.by_chain else "trip")
            yield f"{battery} at the start of {starts} with no charge given"
        hybrids = [car.name for car in self._settings.compare if car.kind == "hev"]
        if hybrids and assumed.highest_charge > _HIGH_FOR_A_HYBRID:
            yield (
                f"the given charge for {', '.join(hybrids)} too. "
                "A hybrid that must stay nearly full burns more in the hills."
            )
        if assumed.unused_charges:
            rows = _count(assumed.unused_charges, "later row")
            yield f"the charge that the last trip left, and not the one given, in {rows} of chains"

    def _tables(self) -> Iterator[str]:
        totals, is_comparison = self._totals, len(self._settings.compare) > 1
        if not totals.whole.routed:
            return
        if not is_comparison:
            yield self._against_usual(totals.whole)
        if len(totals.by_car) > 1:
            yield self._savings(totals.by_car)
            if is_comparison and 0 < len(totals.by_chain) <= MOST_CHAINS:
                yield self._costs_by_chain(totals.by_chain)
            yield self._outlays("As driven", totals.by_car)
        common = min((tally.routed for tally in totals.in_common.values()), default=0)
        if is_comparison and any(tally.routed > common for tally in totals.by_car.values()):
            # A car that fails the long trips would else look cheap.
            if common:
                yield self._outlays("Trips that all made", totals.in_common)
            else:
                yield "No trip was made by every car, so these totals are not like for like."

    def _against_usual(self, tally: Tally) -> str:
        sums, rows = tally.sums, [["", "As driven", "Usual drive", "Saving"]]
        for key, unit in self._unit.items():
            driven, saved = sums[f"driven.{key}"], sums[f"saving.{key}"]
            if key == "cost" or {unit(driven), unit(driven + saved)} != {unit(0)}:
                rows.append(
                    [_NAMES[key], unit(driven), unit(driven + saved), self._saved(tally, key)]
                )
        driven_s, extra_s = sums["duration_s"], sums["saving.extra_s"]
        rows.append(["Time", duration(driven_s), duration(driven_s - extra_s), _extra(extra_s)])
        return _aligned(rows)

    def _saved(self, tally: Tally, key: str) -> str:
        unit, saved = self._unit[key], tally.sums[f"saving.{key}"]
        usual, step = tally.sums[f"driven.{key}"] + saved, unit.size / 10**unit.decimals
        is_notable = usual >= _NOTABLE_STEPS * step and step <= abs(saved) < 0.995 * usual
        if key in _WITH_SHARE and is_notable:
            return f"{unit(saved)} ({SHARE(saved / usual)})"
        return unit(saved)

    def _savings(self, by_car: Mapping[str, Tally]) -> str:
        rows = [["Saving", *_NAMES.values(), "Time"]]
        for car, tally in by_car.items():
            saved = [self._saved(tally, key) for key in _NAMES]
            rows.append([car, *saved, _extra(tally.sums["saving.extra_s"])])
        return _aligned(rows)

    def _outlays(self, title: str, by_car: Mapping[str, Tally]) -> str:
        rows = [[title, "Trips", "Failed", "Distance", *_NAMES.values(), "Electric"]]
        for car, tally in by_car.items():
            counts = f"{tally.routed:,}", f"{tally.failed:,}"
            outlay = [unit(tally.sums[f"driven.{key}"]) for key, unit in self._unit.items()]
            distance = self._units.distance(tally.sums["distance_m"])
            rows.append([car, *counts, distance, *outlay, _electric(tally)])
        return _aligned(rows)

    def _costs_by_chain(self, by_chain: Mapping[str, ChainTally]) -> str:
        cars = list(self._totals.by_car)
        rows = [["Cost of each chain", *cars]]
        for name, chain in by_chain.items():
            costs = [
                f"fails {_count(tally.failed, 'trip')}"
                if tally.failed
                else self._unit["cost"](tally.sums["driven.cost"])
                for tally in chain.by_car.values()
            ]
            note = f", but for {_count(chain.left_out, 'trip')}" if chain.left_out else ""
            rows.append([name + note, *costs] if costs else [name, *["fails"] * len(cars)])
        return _aligned(rows)


def _count(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _extra(extra_s: float) -> str:
    if not round(extra_s):
        return "the same"
    return f"{duration(abs(extra_s))} {'longer' if extra_s > 0 else 'shorter'}"


def _electric(tally: Tally) -> str:
    electric_m, distance_m = tally.sums["driven.electric_m"], tally.sums["distance_m"]
    if not electric_m:
        return "none"
    return "all" if electric_m == distance_m else SHARE(min(electric_m / distance_m, 0.999))


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    """A table that is never wrapped or cut, so that it can be copied from a log."""
    from rich.cells import cell_len

    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        pads = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        figures = (pad + cell for pad, cell in zip(pads[1:], row[1:], strict=True))
        lines.append("  ".join([row[0] + pads[0], *figures]))
    return "\n".join(lines)
