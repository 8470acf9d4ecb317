"""The time of departure, as callers give it."""

import re
from datetime import datetime

from hybridroute.errors import InputError

_HAS_TIME = re.compile(r"\d[T ]\d")
_SHORT_HOUR = re.compile(r"(?<=\d[T ])(?=\d:)")
_YEARS = range(1900, 3000)


def parse_depart(value: datetime | str | None) -> datetime | None:
    """A datetime, or a text such as `2027-01-15T07:30`. Without a time zone it is local time."""
    if value is None:
        return None
    moment = _read(value) if isinstance(value, str) else value
    if not isinstance(moment, datetime) or moment.year not in _YEARS:
        raise InputError(
            "The time of departure must be a date and a time of day, such as 2027-01-15T07:30, "
            f"not {value!r:.60}."
        )
    return moment


def _read(text: str) -> datetime | None:
    """A date alone is refused: midnight would be a guess, and seldom the one meant."""
    text = _SHORT_HOUR.sub("0", " ".join(text.upper().split()))
    try:
        return datetime.fromisoformat(text) if _HAS_TIME.search(text) else None
    except ValueError:
        return None
