"""The cells of a table, whatever its format."""

import datetime
import math
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

_SCIENTIFIC = re.compile(r"([-+]?\d*[.,]?\d+[eE][-+]?\d{1,2})\s*(%?)")


class Row(NamedTuple):
    """The cells of one row, and what is wrong with its form, if anything."""

    cells: Sequence[object]
    fault: str = ""


class Percentage(float):
    """A fraction that a workbook shows in percent."""


def as_text(cell: object) -> str:
    """A cell of any type as a spreadsheet would show it."""
    match cell:
        case None:
            return ""
        case Percentage():
            return f"{cell * 100:.10g}%"
        case float() if math.isnan(cell):
            return ""
        case float():
            return repr(cell).removesuffix(".0")
        case datetime.datetime() if cell.time() == datetime.time() and not cell.tzinfo:
            return cell.date().isoformat()
        case bytes():
            return cell.decode(errors="backslashreplace")
    return str(cell)


def without_exponent(text: str) -> str:
    """60 for `6.0E+01`. Any other text stays as it is."""
    if match := _SCIENTIFIC.fullmatch(text):
        return f"{Decimal(match[1].replace(',', '.')).normalize():f}{match[2]}"
    return text
