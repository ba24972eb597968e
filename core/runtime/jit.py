"""How kernels are compiled, cached and announced."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile with sums free to be reordered, so that loops vectorise.

    NaN and infinity keep their meaning, because failed steps are told by them.
    """
    return _compiled(function, {"reassoc", "contract", "nsz"})


def strict_kernel(function: Function) -> Function:
    """Compile with IEEE arithmetic in the order written, for code that a proof rests on.

    Write x * x and not x ** 2: numba compiles that helper once, with the flags of the first kernel to use it.
    """
    return _compiled(function, False)


def _compiled(function: Function, fastmath: set[str] | bool) -> Function:
    """Compile on first use, and keep the machine code on disk if any cache folder is writable."""
    options = {"nogil": True, "error_model": "numpy", "fastmath": fastmath, "no_cfunc_wrapper": True}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return numba.njit(**options)(function)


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
    """Explains the pause, once, when one of our kernels is not in the cache."""

    shown = False

    def on_start(self, compilation: Any) -> None:
        if not self.shown and compilation.data["dispatcher"].py_func.__module__.startswith("core."):
            self.shown = True
            print("riemeans: compiling kernels; later runs load them from the cache.", file=sys.stderr)

    def on_end(self, compilation: Any) -> None:
        return None


event.register("numba:compile", _CompilationNotice())
