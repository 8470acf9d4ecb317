"""How functions become compiled kernels.

numba notices a change only in a kernel's own file: after editing a `subroutine` that other files
call, run `make clean`.
"""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event
from numba.core.runtime import rtsys
from numba.extending import register_jitable

_Function = TypeVar("_Function", bound=Callable[..., Any])

# There is no fastmath, which would assume that no value is infinite.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile on first use, keep the result on disk, and run without the GIL."""
    return _compile(function, _OPTIONS)


def tight_kernel(function: _Function) -> _Function:
    """A kernel that makes no arrays, and so need not count references to them.

    It compiles sooner, and a loop that calls subroutines runs about twice as fast.
    """
    return _compile(function, {**_OPTIONS, "_nrt": False})


def subroutine(function: _Function) -> _Function:
    """Compile into each kernel that calls it. Called from Python, it stays Python."""
    return cast("_Function", register_jitable(forceinline=True, **_OPTIONS)(function))


def _compile(function: _Function, options: dict[str, Any]) -> _Function:
    try:
        compiled = numba.njit(function, cache=True, **options)
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        _CompileNotice.why = "No folder can keep the result: set NUMBA_CACHE_DIR to one that can."
        return cast("_Function", numba.njit(function, **options))
    if hasattr(compiled, "_cache") and hasattr(_QuickCache, "_load_overload"):
        compiled._cache = _QuickCache(function)
    return cast("_Function", compiled)


class _QuickCache(caching.FunctionCache):  # type: ignore[misc]
    """Loads a kernel without first importing numba's whole compiler, which takes half a second.

    It leans on numba's internals, and so is used only where they are as expected.
    """

    def load_overload(self, signature: object, context: object) -> object:
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # a damaged or outdated entry is simply compiled again
            self.flush()
            return None


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Says once why the first run is slow."""

    told = False
    why = "That is needed only the first time that a feature is used."

    def on_start(self, compiling: event.Event) -> None:
        if not self.told and compiling.data["dispatcher"].__module__.startswith("hybridroute"):
            self.told = True
            logging.getLogger("hybridroute").warning(
                "Compiling for this machine, which can take half a minute. %s", self.why
            )

    def on_end(self, compiled: event.Event) -> None:
        pass


event.register("numba:compile", _CompileNotice())
