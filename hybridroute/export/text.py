"""A route for the terminal. Every cell is a `Text`, so no name is read as markup."""

from collections.abc import Iterable, Iterator
from dataclasses import astuple

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

from hybridroute.export import summary
from hybridroute.export.directions import Row, legs, remarks, shortfall
from hybridroute.export.names import printable
from hybridroute.export.saving import SavingWords, easing_hint, saving_words
from hybridroute.export.units import Units, UnitSystem, units_named
from hybridroute.planning.answer.values import BaseRoute, Waypoint
from hybridroute.planning.range import BaseRange


def route_text(
    route: BaseRoute, *, units: UnitSystem = "metric", directions: bool = False
) -> RenderableType:
    """What was matched, the saving, the totals, the driver's steps and the alternatives."""
    shown = units_named(units)
    saving = saving_words(route, shown)
    ideal = [_text(saving.ideal, "dim")] if saving and saving.ideal else []
    hint = easing_hint(route, shown)
    return _paragraphs(
        _trip(route, shown),
        _saving(saving) if saving else [],
        [_text(hint, "bold")] if hint else [],
        [*_figures(summary.figures(route, shown)), *ideal],
        _steps(route, shown, turns=directions),
        _alternatives(route, shown),
        [_text(summary.proof(route), "dim")],
    )


def range_text(reach: BaseRange, *, units: UnitSystem = "metric") -> RenderableType:
    """What was matched, and how far the charge lasts from there."""
    shown = units_named(units)
    start = [("From", _place(reach.origin, shown)), ("Car", _noted(reach.vehicle.name, ""))]
    return _paragraphs(
        [_labelled(start)],
        _figures(summary.range_figures(reach, shown)),
        [_text(summary.RANGE_REMARK, "dim")],
    )


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)


def _paragraphs(*paragraphs: Iterable[RenderableType]) -> Group:
    lines: list[RenderableType] = []
    for paragraph in map(list, paragraphs):
        if paragraph:
            lines += [*paragraph, Text()]
    return Group(*lines[:-1])


def _labelled(rows: Iterable[tuple[str, Text]]) -> Table:
    table = Table.grid(Column(min_width=9, no_wrap=True), Column(overflow="fold"), padding=(0, 1))
    for label, value in rows:
        table.add_row(_text(label, "dim"), value)
    return table


def _noted(value: str, note: str) -> Text:
    return Text.assemble(_text(value, "bold"), _text(f"  ({note})" if note else ""))


def _place(place: Waypoint, units: Units) -> Text:
    return _noted(place.label, summary.place_note(place, units))


def _trip(route: BaseRoute, units: Units) -> Iterator[RenderableType]:
    yield _labelled(
        [
            ("From", _place(route.origin, units)),
            *(("Via", _place(stop, units)) for stop in route.via),
            ("To", _place(route.destination, units)),
            ("Car", _noted(route.vehicle.name, summary.goal(route))),
        ]
    )


def _figures(figures: Iterable[summary.Figure]) -> Iterator[RenderableType]:
    yield _labelled((figure.name, _noted(figure.value, figure.note)) for figure in figures)


def _margined(content: RenderableType) -> Padding:
    return Padding(content, (0, 0, 0, 2), expand=False)


def _indented(rows: Iterable[tuple[str, Text]]) -> Padding:
    table = Table.grid(
        Column(justify="right", no_wrap=True), Column(overflow="fold"), padding=(0, 2)
    )
    for amount, words in rows:
        table.add_row(_text(amount), words)
    return _margined(table)


def _saving(saving: SavingWords) -> Iterator[RenderableType]:
    yield _text(saving.headline, "bold green" if saving.is_gain else "bold")
    if saving.parts:
        yield _indented((part.value, _text(part.name)) for part in saving.parts)
    yield _margined(_text(f"Against the usual drive: {saving.usual}."))


def _steps(route: BaseRoute, units: Units, *, turns: bool) -> Iterator[RenderableType]:
    """Each leg's main roads, ferries and what to do with the car; with `turns`, all directions."""
    yield _text("For the driver", "bold")
    for leg in legs(route, units):
        if leg.title:
            yield _margined(_text(leg.title, "bold" if turns and route.via else ""))
        if rows := [row for row in leg.rows if turns or row.direction.type == "notification"]:
            yield _indented((row.at, _step(row)) for row in rows)
    for remark in filter(None, (*remarks(route), summary.plan_fuel(route, units))):
        yield _margined(_text(remark))
    if turns and (why := shortfall(route)):
        yield _margined(_text(why, "dim"))


def _step(row: Row) -> Text:
    words = _text(row.text, "bold cyan" if row.direction.action else "")
    return Text.assemble(words, _text(f"  Then {row.onward}." if row.onward else "", "dim"))


def _alternatives(route: BaseRoute, units: Units) -> Iterator[RenderableType]:
    choices = summary.choices(route, units)
    if not choices:
        return
    amounts = ("Time", "Distance", "Fuel", "Battery", "Cost")
    columns = (Column(name, justify="right", overflow="fold") for name in amounts)
    table = Table("Routes", *columns, box=None, pad_edge=False)
    for choice in choices:
        table.add_row(*map(_text, astuple(choice)))
    yield table
