"""These decorators compile and cache the kernels, and announce a compilation to the user."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import event

from core.runtime.kernel_cache import KernelCache, mention_unwritable

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_REORDERING = {"reassoc", "contract", "nsz"}
_UNCACHED: list[Any] = []


def kernel(function: Function) -> Function:
    """Compile with sums free to be reordered, so that loops vectorise.

    NaN and infinity keep their meaning, because failed steps are told by them.
    """
    return _compiled(function, _REORDERING)


def strict_kernel(function: Function) -> Function:
    """Compile with IEEE arithmetic in the order written, for code that a proof rests on.

    Write x * x and not x ** 2: numba compiles that helper once, with the flags of the first kernel to use it.
    """
    return _compiled(function, False)


def helper(function: Function) -> Function:
    """Compile a `kernel` that only other kernels call. That is quicker, since it needs no entry from Python.

    A call from Python crashes the process.
    """
    return numba.njit(**_OPTIONS, fastmath=_REORDERING, no_cpython_wrapper=True)(function)


def strict_helper(function: Function) -> Function:
    """Compile a `strict_kernel` that only other kernels call."""
    return numba.njit(**_OPTIONS, fastmath=False, no_cpython_wrapper=True)(function)


def read_only(array: np.ndarray) -> np.ndarray:
    """Return a read-only view. Kernels are compiled anew for each kind of array, so users' rows are always of this."""
    view = np.ascontiguousarray(array).view(np.ndarray)
    view.flags.writeable = False
    return view


def _compiled(function: Function, fastmath: set[str] | bool) -> Function:
    """Compile on first use, and keep the machine code on disk if any cache folder is writable."""
    if numba.config.DISABLE_JIT:
        return np.errstate(all="ignore")(function)  # As in compiled code, infinity and NaN arise silently.
    compiled = numba.njit(fastmath=fastmath, **_OPTIONS)(function)
    try:
        compiled._cache = KernelCache(compiled)
    except RuntimeError:
        _UNCACHED.append(function)
    return compiled


@contextmanager
def plain_interrupts() -> Iterator[None]:
    """Raise Ctrl-C as itself. In a kernel that returns several arrays, numba buries it under `SystemError`s."""
    try:
        yield
    except SystemError as error:
        cause = error.__cause__
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        if isinstance(cause, KeyboardInterrupt):
            raise cause from None
        raise


class _CompilationNotice(event.Listener):
    """This listener explains the pause, once, when one of our kernels is not in the cache."""

    shown = False

    def on_start(self, compilation: Any) -> None:
        function = compilation.data["dispatcher"].py_func
        if not self.shown and function.__module__.startswith("core."):
            self.shown = True
            later = "" if _UNCACHED else "; later runs load them from the cache"
            print(f"riemeans: compiling kernels{later}.", file=sys.stderr)
        if function in _UNCACHED:
            mention_unwritable("no folder for them can be written")

    def on_end(self, compilation: Any) -> None:
        return None


event.register("numba:compile", _CompilationNotice())


def can_cache() -> bool:
    """Tell whether every kernel has a folder that can be written."""
    return not _UNCACHED
