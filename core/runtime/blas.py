"""BLAS is held to one thread while any call needs that, and gets its threads back when the last call ends."""

import os
from functools import cache
from threading import RLock

import numba
import scipy.linalg  # noqa: F401  (loads the BLAS that the kernels call, so that the controller finds it)
from threadpoolctl import LibController, ThreadpoolController

_LOCK = RLock()
_HOLDERS: set[int] = set()  # The threads that need the limit now.
_USERS_LIMITS: dict[LibController, int] = {}  # Each library's threads before the first of them came.


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


def allowed_threads() -> int:
    """Return the number of threads that the user allows, which our own limit may be hiding."""
    with _LOCK:
        limits = list((_USERS_LIMITS if _HOLDERS else _present_limits()).values())
    if not limits:  # threadpoolctl cannot see every BLAS, such as Accelerate on macOS.
        outermost = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
        limits = [int(outermost)] if outermost.isdecimal() and int(outermost) else []
    return min([numba.config.NUMBA_NUM_THREADS, *limits])


def set_blas_hold(thread: int, is_held: bool) -> None:
    """Say whether the thread with this identifier needs BLAS held to one thread from now on."""
    if is_held == (thread in _HOLDERS):
        return
    with _LOCK:
        if not _HOLDERS:
            _USERS_LIMITS.update(_present_limits())
        if is_held:
            _HOLDERS.add(thread)
            _set_limits(dict.fromkeys(_USERS_LIMITS, 1))
        else:
            _HOLDERS.discard(thread)
            free = [library for library in _USERS_LIMITS if not (_HOLDERS and _is_process_wide(library))]
            _set_limits({library: _USERS_LIMITS[library] for library in free})


def _is_process_wide(library: LibController) -> bool:
    """Tell whether one limit holds for all threads. With MKL or OpenMP, each thread has to lift its own."""
    return getattr(library, "threading_layer", None) == "pthreads"


def _present_limits() -> dict[LibController, int]:
    """Return each library's threads. A build that has none, such as the one in SCS, says nothing of the user's wish."""
    libraries = _controller().lib_controllers
    return {each: each.num_threads for each in libraries if getattr(each, "threading_layer", None) != "disabled"}


def _set_limits(limits: dict[LibController, int]) -> None:
    for library, n_threads in limits.items():
        library.set_num_threads(n_threads)
    # From threadpoolctl 3.8 on, a thread that sets a limit owns it, and other threads' changes are ignored. Only the
    # end of a `with` block gives it up.
    with _controller().limit(limits=None):
        pass
