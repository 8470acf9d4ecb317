"""How functions become compiled kernels, and where those are kept.

numba notices a change only in a kernel's own file, though a kernel holds subroutines and constants
from others, and pip leaves its cache behind in an upgrade. So the kernels are kept in a folder that
is named after the source of the whole package.
"""

import functools
import hashlib
import logging
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import caching, event
from numba.core.runtime import rtsys
from numba.extending import register_jitable

_PACKAGE = Path(__file__).resolve().parents[1]
_QUICK_LOAD_TESTED = (0, 61), (0, 68)  # the first and the last version of numba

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


@functools.cache
def source_digest() -> str:
    """A short name for the source of this version of the package."""
    digest = hashlib.sha256()
    for path in sorted(_PACKAGE.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


@functools.cache
def _kernel_folder() -> Path | None:
    """The first folder that can be written. It forgets the kernels of this install's past."""
    install = hashlib.sha256(bytes(_PACKAGE)).hexdigest()[:6]
    homes = [_PACKAGE / "__pycache__", platformdirs.user_cache_path("hybridroute")]
    if numba.config.CACHE_DIR:
        homes.insert(0, Path(numba.config.CACHE_DIR))
    for home in homes:
        folder = home / f"kernels-{install}" / source_digest()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            # As long a name as numba's, since Windows limits the length of a path.
            tempfile.NamedTemporaryFile(prefix="x" * 120, dir=folder).close()
        except OSError:
            continue
        for outdated in set(folder.parent.iterdir()) - {folder}:
            shutil.rmtree(outdated, ignore_errors=True)
        return folder
    _CompileNotice.why = "No folder can keep the result: set NUMBA_CACHE_DIR to one that can."
    return None


def _compile(function: _Function, options: dict[str, Any]) -> _Function:
    folder = _kernel_folder()
    if folder is None or numba.config.DISABLE_JIT:
        return cast("_Function", numba.njit(function, **options))
    # numba reads this setting when a function is decorated, so other libraries never see ours.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        compiled = numba.njit(function, cache=True, **options)
        if _QUICK_LOAD_TESTED[0] <= numba.version_info.short <= _QUICK_LOAD_TESTED[1]:
            compiled._cache = _QuickCache(function)
    finally:
        numba.config.CACHE_DIR = usual
    return cast("_Function", compiled)


class _QuickCache(caching.FunctionCache):  # type: ignore[misc]
    """Loads a kernel without first importing numba's whole compiler, which takes half a second.

    It leans on numba's internals, and so is used only with the versions that it was tested on.
    """

    def load_overload(self, signature: object, context: object) -> object:
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # a damaged entry is simply compiled again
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
