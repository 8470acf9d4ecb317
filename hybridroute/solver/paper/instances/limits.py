"""Refusing a request at once if it is malformed or would take too much memory or time."""

import math
import numbers

from hybridroute.errors import InputError

MAX_BYTES = 2e9
MAX_STEPS = 2e10
STEPS_PER_SECOND = 2e8  # roughly, on one core; only messages use it
_VAST = 1e50  # far past any limit, and still safe to estimate with


def check_size(request: str, advice: str, *, memory_bytes: float, steps: float = 0) -> None:
    """Raise InputError, with the estimate, for a request that is past either limit."""
    excess = []
    if memory_bytes > MAX_BYTES:
        excess.append(
            f"{memory_bytes / 1e9:.3g} GB of memory (the limit is {MAX_BYTES / 1e9:g} GB)"
        )
    if steps > MAX_STEPS:
        excess.append(
            f"{steps:.2g} steps or {steps / STEPS_PER_SECOND:.3g} s (the limit is {MAX_STEPS:g} "
            f"steps, about {MAX_STEPS / STEPS_PER_SECOND:g} s)"
        )
    if excess:
        raise InputError(f"{request} would need an estimated {' and '.join(excess)}. {advice}")


def check_epsilon(epsilon: object) -> float:
    """ε as a float, if it is a positive number."""
    if isinstance(epsilon, numbers.Real) and 0 < float(epsilon) < math.inf:
        return max(float(epsilon), 1 / _VAST)
    raise InputError(f"epsilon must be a number above 0, such as 0.1 for 10 %, not {epsilon!r}.")


def check_levels(levels: object) -> int:
    """The number of levels as an int, if it is a positive whole number."""
    if isinstance(levels, numbers.Integral) and int(levels) >= 1:
        return min(int(levels), int(_VAST))
    raise InputError(f"levels must be a whole number from 1 up, such as 100, not {levels!r}.")
