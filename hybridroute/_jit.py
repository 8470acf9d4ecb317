"""The one way in which a function becomes a compiled kernel."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile on first use, keep the result on disk, and run without the GIL.

    There is no fastmath, which would assume that no value is infinite. numba notices a change only
    in a kernel's own file: after editing one that other files call, run `make clean`.
    """
    try:
        compiled = numba.njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        compiled = numba.njit(function, nogil=True, error_model="numpy")
    return cast("_Function", compiled)
