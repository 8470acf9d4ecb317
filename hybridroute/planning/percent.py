"""Percentages as people type them."""

import re

from hybridroute.errors import InputError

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
