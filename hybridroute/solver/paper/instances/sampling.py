"""Turning a Python function of α into corners that are joined by straight lines."""

import math
from collections.abc import Callable

import numpy as np

from hybridroute.errors import InputError

MAX_CORNERS = 2_000
_NARROWEST = 2.0**-40
# Unevenly spaced, so that no periodic function can be straight at all of them by chance.
_PROBES = np.sort(np.arange(1, 32) * (math.sqrt(5) - 1) / 2 % 1)


def sample(
    function: Callable[[float], float], field: str, *, tolerance: float
) -> tuple[list[float], list[float]]:
    """Values of α and of the function, which messages call `field`.

    An interval is halved until the function, at 31 points inside it, is off the straight line by at
    most `tolerance` times its own largest magnitude.
    """

    def at(alpha: float) -> float:
        try:
            value = float(function(float(alpha)))
        except (ArithmeticError, TypeError, ValueError) as error:
            raise InputError(f"{field} gives no number at α = {alpha:g}: {error}.") from error
        if not math.isfinite(value):
            raise InputError(f"{field} is {value} at α = {alpha:g}. It must be finite.")
        return value

    allowed = tolerance * max(abs(at(alpha)) for alpha in (0, *_PROBES, 1))
    alphas, values = [0.0], [at(0)]
    ahead = [1.0]
    while ahead:
        left, right, value = alphas[-1], ahead[-1], at(ahead[-1])
        line = values[-1] + _PROBES * (value - values[-1])
        inside = [at(alpha) for alpha in left + _PROBES * (right - left)]
        if np.abs(inside - line).max() <= allowed:
            alphas.append(ahead.pop())
            values.append(value)
        elif right - left > _NARROWEST and len(alphas) < MAX_CORNERS:
            ahead.append((left + right) / 2)
        else:
            raise InputError(
                f"{field} jumps or bends too much near α = {left:.6g} to be followed within "
                f"{tolerance:g} by {MAX_CORNERS:,} corners. Raise the tolerance, or give each "
                "side of a jump its own edge."
            )
    return alphas, values
