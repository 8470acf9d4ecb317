"""Whether the hours of a conditional tag hold at some moment."""

import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

Position = tuple[float, float]  # lat, lon

# Nobody can say when a season begins, so the months at its borders stay unknown.
_SEASONS = {
    "winter": ("Dec-Mar; Nov,Apr unknown", "Jun-Sep; May,Oct unknown"),
    "spring": ("Apr-May; Mar,Jun unknown", "Oct-Nov; Sep,Dec unknown"),
    "summer": ("Jun-Sep; May,Oct unknown", "Dec-Mar; Nov,Apr unknown"),
    "autumn": ("Oct-Nov; Sep,Dec unknown", "Apr-May; Mar,Jun unknown"),
}
SEASONS = frozenset(_SEASONS)
_NEEDS_PLACE = re.compile(r"PH|sun|dawn|dusk", re.IGNORECASE)
_SCHOOL_HOLIDAYS = re.compile(r"\bSH\b(?!\S* (off|closed))")  # the library knows of none
_NOONS = [datetime(2025, 1, 15, 12) + timedelta(weeks=52 * month // 12) for month in range(12)]


def holds(hours: str, moment: datetime, position: Position | None = None) -> bool | None:
    """Whether all the parts around ` AND ` hold at a local time. None if that cannot be told."""
    answers = [_part_holds(part, moment, position) for part in hours.split(" AND ")]
    return False if False in answers else None if None in answers else True


def months_by_day(hours: str) -> int:
    """In how many months some hours hold at noon in the middle of the week."""
    return sum(bool(holds(hours, noon)) for noon in _NOONS)


def is_always(hours: str) -> bool:
    """Whether some hours, such as `Mo-Su 00:00-24:00`, leave nothing out."""
    schedule = _parse(hours, None)
    return schedule is not None and str(schedule.normalize()) == "24/7"


def local_time(moment: datetime, position: Position) -> datetime:
    """What the clocks show at a position. A moment without a time zone is taken to be that."""
    if moment.tzinfo is None:
        return moment
    some_moment = _parse("10:00-12:00", position).next_change(datetime(2025, 1, 1))
    return moment.astimezone(some_moment.tzinfo).replace(tzinfo=None)


def _part_holds(text: str, moment: datetime, position: Position | None) -> bool | None:
    if text.lower() in _SEASONS:
        text = _SEASONS[text.lower()][bool(position and position[0] < 0)]
    # Finding a position's country and time zone takes a while.
    schedule = _parse(text, position if _NEEDS_PLACE.search(text) else None)
    if schedule is None:
        return None
    if schedule.is_closed(moment):
        return None if _SCHOOL_HOLIDAYS.search(text) else False
    return True if schedule.is_open(moment) and not schedule.state(moment)[1] else None


@lru_cache(maxsize=65_536)
def _parse(text: str, position: Position | None) -> Any:
    import opening_hours

    try:
        return opening_hours.OpeningHours(text, coords=position)
    except opening_hours.ParserError:  # type: ignore[attr-defined]
        return None
