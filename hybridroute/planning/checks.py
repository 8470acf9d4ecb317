"""Checks of the values that callers pass."""

import math
import numbers
from collections.abc import Collection

from hybridroute.errors import InputError


def number(value: object, what: str, lowest: float, highest: float, hint: str = "") -> float:
    """The value as a float, if it is a finite number within the range."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        result = float(value)
        if lowest <= result <= highest and math.isfinite(result):
            return result
    span = f"from {lowest:g} to {highest:g}" if highest < math.inf else f"of at least {lowest:g}"
    raise InputError(f"{what} must be a number {span}, not {value!r}. {hint}".strip())


def top_speed_mps(max_speed_kmh: float | None) -> float:
    """A caller's top speed; infinite if there is none."""
    if max_speed_kmh is None:
        return math.inf
    return number(max_speed_kmh, "The top speed in km/h", 10, 400) / 3.6


def one_of(value: object, what: str, choices: Collection[str]) -> None:
    """Refuse any value but the given words."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{what} must be one of {', '.join(choices)}, not {value!r}.")
