"""Checks of the values that callers pass."""

import math
import numbers
import re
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


def one_of(value: object, what: str, paths: Collection[str]) -> None:
    """Refuse any value but the given words."""
    if not isinstance(value, str) or value not in paths:
        raise InputError(f"{what} must be one of {', '.join(paths)}, not {value!r}.")


MIN_GAIN_ML = 6  # what a manoeuvre or a press must save by default: about a cent

_PERCENT = re.compile(r"\s*([0-9]{1,6}(?:[.,][0-9]{1,17})?|[.,][0-9]{1,17})\s*(%?)\s*")


def parse_percent(text: str, what: str) -> float:
    """The fraction that "60" or "60 %" stands for. A bare "0.6" is refused as ambiguous."""
    match = _PERCENT.fullmatch(text)
    if not match:
        raise InputError(f"{what} must be a percentage such as 60 or 60%, not {text!r}.")
    percent = float(match[1].replace(",", "."))
    if 0 < percent <= 1 and not match[2] and not match[1].isdigit():
        raise InputError(
            f"{what} {match[1]} is ambiguous. Write {percent * 100:g} for {percent * 100:g} %, "
            f"or {match[1]}% if you mean so little."
        )
    return percent / 100


def parse_charge(text: str, what: str) -> float:
    """A percentage of the battery, as a fraction."""
    charge = parse_percent(text, what)
    if charge > 1:
        raise InputError(f"{what} must be from 0 to 100 %, not {charge * 100:g} %.")
    return charge
