"""`hybridroute solve`: the paper's methods on an instance file."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.table import Table

from hybridroute import solver
from hybridroute._extras import require_extra
from hybridroute._files import check_writable
from hybridroute.cli.console import stdout, tell, warn
from hybridroute.errors import InputError

if TYPE_CHECKING:
    from hybridroute.solver import Check, Instance, ParetoFront, Solution

_ROWS_SHOWN = 40
_EDGES_SHOWN = 12


def solve(
    file: Annotated[Path, typer.Argument(metavar="INSTANCE.json", help="See docs/paper.md.")],
    method: Annotated[
        str, typer.Option(metavar="exact|expanded|fptas", help="Which of the methods to use.")
    ] = "exact",
    levels: Annotated[
        int | None,
        typer.Option(help="For expanded: equal steps to cut the battery into.", show_default="100"),
    ] = None,
    epsilon: Annotated[
        float | None,
        typer.Option(
            help="Stay within 1 + this times the least fuel. For expanded, it picks the levels.",
            show_default="0.1 for fptas",
        ),
    ] = None,
    front: Annotated[
        str | None,
        typer.Option(metavar="NODE", help="Give the Pareto front of fuel and charge at this node."),
    ] = None,
    budget: Annotated[
        float | None, typer.Option(metavar="FUEL", help="End the front at this much fuel.")
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Draw the front (at the target unless told) as PNG, SVG or PDF."
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
) -> None:
    """Solve an instance of the paper's problem, and check its cycle conditions."""
    wants_front = front is not None or plot is not None
    if wants_front and (method, levels, epsilon) != ("exact", None, None):
        raise InputError("The front is always exact. Leave out --method, --levels and --epsilon.")
    if budget is not None and not wants_front:
        raise InputError("--budget limits the Pareto front. Add --front NODE or --plot FILE.")
    if plot is not None:
        check_writable(plot)
        require_extra("matplotlib", "plot", "A plot")
    instance = solver.load_instance(file)

    if wants_front:
        pareto = solver.pareto_front(instance, front, budget=budget)
        if plot is not None:
            solver.plot_front(pareto, plot)
            tell(f"Wrote {plot}")
        if as_json:
            print(json.dumps(pareto.to_dict()))
        else:
            _print_front(pareto)
        return

    solution = solver.solve(instance, method, levels=levels, epsilon=epsilon)
    if as_json:
        print(json.dumps(solution.to_dict()))
    else:
        _print_solution(instance, solution)
    warn(solution.warnings)


def _print_solution(instance: "Instance", solution: "Solution") -> None:
    levels = f", {solution.levels:,} levels" if solution.levels else ""
    stdout.print(
        f"Fuel {solution.fuel:.9g}, lower bound {solution.lower_bound:.9g} "
        f"({solution.method}{levels})"
    )
    rows = [
        (
            str(step.edge),
            _printable(instance.nodes[instance.tail[step.edge]]),
            _printable(instance.nodes[instance.head[step.edge]]),
            *(f"{value:.6g}" for value in (step.alpha, step.fuel, step.charge)),
        )
        for step in solution.path
    ]
    _print_table(("Edge", "From", "To", "α", "Fuel", "Charge"), rows)
    for name, check in (
        ("Conservative", solution.conditions.conservative),
        ("Condition I", solution.conditions.condition_i),
        ("Condition II", solution.conditions.condition_ii),
    ):
        stdout.print(f"{name + ':':<14}{_verdict(check)}", soft_wrap=True)


def _verdict(check: "Check") -> str:
    if check.holds:
        return "holds"
    return f"fails: {check.cycle or f'no α on edge {check.edge} leaves the charge as it is'}"


def _print_front(front: "ParetoFront") -> None:
    stdout.print(f"Pareto front at {_printable(front.node)}")
    rows = [
        (
            _span(*segment.fuel),
            _span(*segment.charge),
            " ".join(map(str, segment.edges[:_EDGES_SHOWN]))
            + (" ..." if len(segment.edges) > _EDGES_SHOWN else ""),
        )
        for segment in front.segments
    ]
    _print_table(("Fuel", "Charge", "Edges"), rows)


def _print_table(headers: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> None:
    table = Table(*headers, box=None)
    for row in rows[:_ROWS_SHOWN]:
        table.add_row(*row)
    stdout.print(table)
    if len(rows) > _ROWS_SHOWN:
        stdout.print(f" ... and {len(rows) - _ROWS_SHOWN:,} more; --json lists them all.")


def _span(low: float, high: float) -> str:
    return f"{low:.6g}" if low == high else f"{low:.6g} to {high:.6g}"


def _printable(name: str) -> str:
    return name if name.isprintable() else repr(name)
