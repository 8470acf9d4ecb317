"""A Pareto front as a picture. It needs matplotlib, from the `plot` extra."""

import math

from hybridroute._compute import foreign
from hybridroute._files import StrPath
from hybridroute._plots import drawing
from hybridroute.solver.paper.methods.front import ParetoFront

_COLOUR = "#0072b2"
_MOST_MARKED = 60


def plot_front(front: ParetoFront, path: StrPath | None) -> "foreign.Axes":
    """Draw a front, as PNG, SVG or PDF if a path is given. An open circle is a beaten end."""
    with drawing(path, (6.4, 4)) as figure:
        axes = figure.subplots()
        _draw(front, axes)
    return axes


def _draw(front: ParetoFront, axes: "foreign.Axes") -> None:
    fuel = [value for each in front.segments for value in (*each.fuel, math.nan)]
    charge = [value for each in front.segments for value in (*each.charge, math.nan)]
    axes.plot(fuel, charge, color=_COLOUR)
    size = 36 if len(front.segments) <= _MOST_MARKED else 6
    for beaten, face in ((True, "white"), (False, _COLOUR)):
        ends = [(fuel, charge) for fuel, charge, is_beaten in _ends(front) if is_beaten == beaten]
        x, y = [fuel for fuel, _ in ends], [charge for _, charge in ends]
        axes.scatter(x, y, s=size, facecolor=face, edgecolor=_COLOUR, zorder=3)
    axes.set_title(f"Pareto-optimal labels at {front.node!r:.60}", parse_math=False)
    axes.set(xlabel="Fuel burnt", ylabel="Charge on arrival")
    axes.grid(alpha=0.3)


def _ends(front: ParetoFront) -> list[tuple[float, float, bool]]:
    """(fuel, charge, whether it is beaten) for both ends of each segment."""
    ends = [end for each in front.segments for end in zip(each.fuel, each.charge, strict=True)]
    beaten = [False] * len(ends)
    for upper in range(2, len(ends), 2):
        same_fuel, same_charge = map(math.isclose, ends[upper - 1], ends[upper])
        beaten[upper] = same_charge and not same_fuel
        beaten[upper - 1] = same_fuel and not same_charge
    return [(*end, flag) for end, flag in zip(ends, beaten, strict=True)]
