"""The one way in which a function becomes a compiled kernel."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

_Function = TypeVar("_Function", bound=Callable[..., Any])

# There is no fastmath, which would assume that no value is infinite.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile on first use, keep the result on disk, and run without the GIL.

    numba notices a change only in a kernel's own file: after editing one that other files call,
    run `make clean`.
    """
    try:
        compiled = numba.njit(function, cache=True, **_OPTIONS)
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        compiled = numba.njit(function, **_OPTIONS)
    return cast("_Function", compiled)


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Says once why the first run is slow."""

    told = False

    def on_start(self, compiling: event.Event) -> None:
        if not self.told and compiling.data["dispatcher"].__module__.startswith("hybridroute"):
            self.told = True
            logging.getLogger("hybridroute").warning(
                "Compiling for this machine. It takes up to half a minute, the first time only."
            )

    def on_end(self, compiled: event.Event) -> None:
        pass


event.register("numba:compile", _CompileNotice())
