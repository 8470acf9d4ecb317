"""A column of departure times, as spreadsheets write them."""

import re
from dataclasses import dataclass, field
from datetime import datetime

from hybridroute.errors import InputError
from hybridroute.planning.request.depart import parse_depart

_TIME = r"\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]\.?m\.?)?"
_DATE_AND_TIME = re.compile(rf"(.*\d.*?),? +{_TIME}", re.IGNORECASE)
_YEAR_LAST = re.compile(r"(\d\d?)([./-]) ?(\d\d?)\2 ?(\d\d|\d{4})")
_YEAR_FIRST = re.compile(r"\d{4}([./-])\d\d?\1\d\d?")
_MONTH_NAME = re.compile(r"(\w+,? )?(\d\d?[ -][a-z]{3,9}|[a-z]{3,9} \d\d?),?[ -]\d{4}", re.I)
_MONTHS = 12


@dataclass
class Departures:
    """What a column's cells tell about each other: 13/02/2027 settles what 01/02/2027 means."""

    has_times: bool = False  # whether any cell has both a date and a time of day
    day_is_first: set[bool] = field(default_factory=set)

    def survey(self, text: str) -> None:
        """Take note of one cell."""
        match = _date_and_time(text)
        self.has_times |= bool(match or re.match(r"\d{4}-?\d\d-?\d\d[T ]\d", text, re.IGNORECASE))
        if match and (date := _YEAR_LAST.fullmatch(match[1])):
            first, second = int(date[1]), int(date[3])
            if min(first, second) <= _MONTHS < max(first, second):
                self.day_is_first.add(first > second)

    def read(self, text: str) -> datetime | None:
        """The moment in a cell that is not empty."""
        from dateutil import parser

        match = _date_and_time(text)
        date = match[1] if match else ""
        year_last = _YEAR_LAST.fullmatch(date)
        if not (
            match and (year_last or _YEAR_FIRST.fullmatch(date) or _MONTH_NAME.fullmatch(date))
        ):
            return parse_depart(text)
        try:
            moment = parser.parse(match[0], dayfirst=bool(year_last and self._day_first(year_last)))
        except InputError:
            raise
        except (ValueError, OverflowError):
            return parse_depart(text)
        return parse_depart(moment)

    def _day_first(self, date: re.Match[str]) -> bool:
        first, second = int(date[1]), int(date[3])
        if max(first, second) > _MONTHS or first == second:
            return first > second
        if len(self.day_is_first) == 1:
            return True in self.day_is_first
        if date[2] == "." and not self.day_is_first:  # no country puts the month first with dots
            return True
        raise InputError(
            f"The date {date[0]} is ambiguous: either number could be the month. "
            "Write it as 2027-01-15 07:30, or save the table as xlsx."
        )


def _date_and_time(text: str) -> re.Match[str] | None:
    return _DATE_AND_TIME.fullmatch(" ".join(text[:60].split()))
