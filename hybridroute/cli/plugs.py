"""The text of --plug: which stop, how much it gives, and at what price."""

import re

from hybridroute.errors import InputError

_EXAMPLES = (
    "Write it as 5kWh or 7.4kW,90min, with @0.45 after it for a price and 2: before it for a stop."
)
_NUMBER = r"([0-9]{1,9}(?:\.[0-9]{1,9})?)"
_PLUG = re.compile(
    rf"(?:([0-9]{{1,3}}):)?(?:{_NUMBER}kwh|{_NUMBER}kw,{_NUMBER}(h|min))(?:@{_NUMBER})?",
    re.IGNORECASE,
)


def parse_plugs(texts: list[str], stop_count: int) -> list[dict[str, float]]:
    """For each stop, the keywords of its `Stop`."""
    plugs: list[dict[str, float]] = [{} for _ in range(stop_count)]
    for text in texts:
        match = _PLUG.fullmatch("".join(text.split()))
        if not match:
            raise InputError(f"Cannot read --plug {text!r}. {_EXAMPLES}")
        stop, kwh, kw, duration, unit, price = match.groups()
        if not stop_count:
            raise InputError("--plug needs a stop on the way. Add --via or --round-trip.")
        if (stop is None and stop_count > 1) or not 1 <= int(stop or 1) <= stop_count:
            raise InputError(
                f"--plug {text!r} must begin with the number of its stop, from 1: to {stop_count}:."
            )
        plug = plugs[int(stop or 1) - 1]
        if plug:
            raise InputError(
                f"Stop {stop or 1} is given two plugs. Give --plug once for each stop."
            )
        if kwh:
            plug["plug_kwh"] = float(kwh)
        else:
            plug["plug_kw"] = float(kw)
            plug["plug_minutes"] = float(duration) * (60 if unit.lower() == "h" else 1)
        if price:
            plug["price_per_kwh"] = float(price)
    return plugs
