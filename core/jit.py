"""How kernels are compiled, cached and announced."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# Reordering sums lets loops vectorise. NaN and infinity keep their meaning, because failed steps are told by them.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk if any cache folder is writable."""
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return numba.njit(**_OPTIONS)(function)


class _CompilationNotice(event.Listener):
    """Explains the pause, once, when one of our kernels is not in the cache."""

    shown = False

    def on_start(self, compilation: Any) -> None:
        if not self.shown and compilation.data["dispatcher"].py_func.__module__.startswith("core."):
            self.shown = True
            print("riemeans: compiling kernels; later runs load them from the cache.", file=sys.stderr)

    def on_end(self, compilation: Any) -> None:
        return None


event.register("numba:compile", _CompilationNotice())
