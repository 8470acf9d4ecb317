"""Lists, lengths and weights as mappers write them."""

import re

_NUMBER = r"(\d{1,6}(?:[.,]\d{1,9})?)"
_METRIC = re.compile(rf"{_NUMBER} ?(m|cm)?")
_FEET = re.compile(r"(\d{1,3}) ?(?:'|ft) ?(?:(\d{1,2}) ?(?:\"|''|in))?")
_WEIGHT = re.compile(rf"{_NUMBER} ?(t|kg|lbs?|st|lt)?")
_KG_PER_UNIT = {"kg": 1.0, "lb": 0.45359, "lbs": 0.45359, "st": 907.18, "lt": 1016.05}


def listed(value: str) -> list[str]:
    """The items of a tag value such as `agricultural; Forestry`."""
    return [item.strip() for item in re.split(r"[;,|]", value.lower())]


def length_m(value: str) -> float | None:
    """A width or height such as `2.1`, `2,1 m` or `6'6"`; None if it is not one."""
    if match := _METRIC.fullmatch(value.strip()):
        return float(match[1].replace(",", ".")) / (100 if match[2] == "cm" else 1)
    if match := _FEET.fullmatch(value.strip()):
        return 0.3048 * int(match[1]) + 0.0254 * int(match[2] or 0)
    return None


def weight_kg(value: str) -> float | None:
    """A weight such as `3.5`, `3,5 t`, `1500 kg` or `6,000 lbs`; None if it is not one."""
    if match := _WEIGHT.fullmatch(re.sub(r",(?=\d{3} ?(lb|kg))", "", value.strip().lower())):
        return float(match[1].replace(",", ".")) * _KG_PER_UNIT.get(match[2], 1000.0)
    return None
