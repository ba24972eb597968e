"""Row loops on several threads, with results that do not depend on how many there are.

Rows are cut into chunks by n alone and the chunks' results are added in order. The kernels release the
interpreter lock and call BLAS on small tiles, so BLAS is held to one thread meanwhile.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import cache
from itertools import pairwise
from threading import Event, Lock, local
from typing import Any

import numba
import scipy.linalg  # noqa: F401  (loads the BLAS that the kernels call, so that the controller finds it)
from threadpoolctl import ThreadpoolController

from core.runtime.jit import plain_interrupts
from core.runtime.limits import most_threads

TILE = 256
"""Rows that a kernel handles at once; their working set stays in cache."""

_SMALLEST_CHUNK = 16 * TILE
_MOST_CHUNKS = 16
_WORTH_A_THREAD = 1.5e-4  # Seconds of work. Handing a job over takes about half of this.
_LONG_LAPACK_ORDER = 1000  # An eigenvalue problem of this order takes a few tenths of a second.


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


class _SingleThreadedBlas:
    """BLAS's limit is the whole process's. So the first call to enter sets it, and the last to leave lifts it."""

    def __init__(self) -> None:
        self._lock, self._holders, self._allowed = Lock(), 0, 1
        self._limit: Any = None

    def allowed_threads(self) -> int:
        """What the user allows, which our own limit may be hiding."""
        with self._lock:
            return self._allowed if self._holders else _blas_threads()

    def __enter__(self) -> None:
        with self._lock:
            if not self._holders:
                self._allowed, self._limit = _blas_threads(), _blas().limit(limits=1)
            self._holders += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._holders -= 1
            if not self._holders:
                self._limit.restore_original_limits()


def _blas_threads() -> int:
    return min([numba.config.NUMBA_NUM_THREADS, *(library.num_threads for library in _blas().lib_controllers)])


_SINGLE_THREADED_BLAS = _SingleThreadedBlas()
_THIS_THREAD = local()


class Workers:
    """Runs kernels on the calling thread and up to `n_threads` − 1 others."""

    def __init__(self, n_threads: int = 1, pool: ThreadPoolExecutor | None = None) -> None:
        self.n_threads = n_threads
        self._pool = pool
        self._cancelled = Event()

    @property
    def is_cancelled(self) -> bool:
        """Whether the caller has left, as on Ctrl-C. Long jobs on other threads then return."""
        return self._cancelled.is_set()

    def cancel(self) -> None:
        self._cancelled.set()

    def alone(self) -> "Workers":
        """For use inside a job, which must not wait for the threads that run it."""
        single = Workers()
        single._cancelled = self._cancelled
        return single

    def map(self, function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
        """[function(item) for item in items], each thread taking a run of items."""
        shares = min(self.n_threads, len(items))
        if self._pool is None or shares < 2:
            return [function(item) for item in items]

        def run(share: int) -> list[Any]:
            first, last = len(items) * share // shares, len(items) * (share + 1) // shares
            return [function(item) for item in items[first:last]]

        others = [self._pool.submit(run, share) for share in range(1, shares)]
        return run(0) + [result for future in others for result in future.result()]

    def share_rows(
        self, kernel: Callable[..., Any], first: int, end: int, row_work: float, *arguments: Any
    ) -> list[Any]:
        """kernel(first_row, end_row, *arguments) on runs of whole tiles, for a kernel that treats each tile alone."""
        n_tiles = -(-(end - first) // TILE)
        shares = max(min(self.n_threads, n_tiles, int((end - first) * row_work / _WORTH_A_THREAD)), 1)
        edges = [min(end, first + TILE * (n_tiles * share // shares)) for share in range(shares + 1)]
        return self.map(lambda rows: kernel(*rows, *arguments), list(pairwise(edges)))

    def sum_rows(self, kernel: Callable[..., Any], n_rows: int, *arguments: Any) -> Any:
        """The sum over chunks of kernel(first_row, end_row, *arguments), item by item where that is a tuple."""
        if n_rows < 2 * _SMALLEST_CHUNK:
            return kernel(0, n_rows, *arguments)
        n_tiles = -(-n_rows // TILE)
        n_chunks = min(_MOST_CHUNKS, 1 << ((n_rows // _SMALLEST_CHUNK).bit_length() - 1))
        edges = [min(n_rows, TILE * (n_tiles * chunk // n_chunks)) for chunk in range(n_chunks + 1)]
        shares = self.map(lambda rows: kernel(*rows, *arguments), list(pairwise(edges)))
        return tuple(map(sum, zip(*shares, strict=True))) if isinstance(shares[0], tuple) else sum(shares)


def interruptibly(function: Callable[[Any], Any], matrix: Any) -> Any:
    """function(matrix), where Ctrl-C need not wait for a long call to LAPACK, which is left to end by itself."""
    if min(matrix.shape) < _LONG_LAPACK_ORDER:
        return function(matrix)
    pool = ThreadPoolExecutor(1)
    try:
        return pool.submit(function, matrix).result()
    finally:
        pool.shutdown(wait=False)


@contextmanager
def workers(keep_blas: bool = False) -> Iterator[Workers]:
    """As many workers as BLAS may use now, so that threadpoolctl and OMP_NUM_THREADS govern both.

    BLAS's own threads only slow small matrices down; `keep_blas` leaves them on for large ones.
    """
    n_threads = (
        1 if getattr(_THIS_THREAD, "is_alone", False) else min(_SINGLE_THREADED_BLAS.allowed_threads(), most_threads())
    )
    with nullcontext() if keep_blas else _SINGLE_THREADED_BLAS, ThreadPoolExecutor(max(n_threads - 1, 1)) as pool:
        team = Workers(n_threads, pool)
        try:
            with plain_interrupts():
                yield team
        finally:
            team.cancel()


@contextmanager
def one_thread() -> Iterator[None]:
    """For a job that runs beside others, here or on a cluster: neither it nor BLAS takes more threads."""
    before, _THIS_THREAD.is_alone = getattr(_THIS_THREAD, "is_alone", False), True
    try:
        with _SINGLE_THREADED_BLAS, plain_interrupts():
            yield
    finally:
        _THIS_THREAD.is_alone = before
