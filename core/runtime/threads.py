"""Loops over rows run on several threads, with results that do not depend on how many there are.

Rows are cut into chunks by n alone and the chunks' results are added in order. The kernels release the
interpreter lock and call BLAS on small tiles, so BLAS is held to one thread meanwhile.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from threading import Event, get_ident, local
from typing import Any

from core.runtime.blas import allowed_threads, set_blas_hold
from core.runtime.jit import plain_interrupts
from core.runtime.limits import most_threads

TILE = 256
"""Rows that a kernel handles at once; their working set stays in cache."""

_SMALLEST_CHUNK = 16 * TILE
_MOST_CHUNKS = 16
_WORTH_A_THREAD = 1.5e-4  # Seconds of work. Handing a job over takes about half of this.
_LONG_LAPACK_ORDER = 1000  # An eigenvalue problem of this order takes a few tenths of a second.


class Workers:
    """This runs kernels on the calling thread and up to `n_threads` − 1 others."""

    def __init__(self, n_threads: int = 1, pool: ThreadPoolExecutor | None = None) -> None:
        self.n_threads = n_threads
        self._pool = pool
        self._cancelled = Event()

    @property
    def is_cancelled(self) -> bool:
        """Tell whether the caller has left, as on Ctrl-C. Long jobs on other threads then return."""
        return self._cancelled.is_set()

    def cancel(self) -> None:
        """Tell the jobs to return, and wait for them."""
        self._cancelled.set()
        if self._pool:
            self._pool.shutdown()

    def alone(self) -> "Workers":
        """Return workers for use inside a job, which must not wait for the threads that run it."""
        single = Workers()
        single._cancelled = self._cancelled
        return single

    def map(self, function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
        """Return [function(item) for item in items], each thread taking a run of items."""
        shares = min(self.n_threads, len(items))
        if self._pool is None or shares < 2:
            return [function(item) for item in items]
        single = self.alone()

        def run(share: int) -> list[Any]:
            first, last = len(items) * share // shares, len(items) * (share + 1) // shares
            with _entered(_Block(single, _THIS_THREAD.holds_blas, is_alone=True)):
                return [function(item) for item in items[first:last]]

        others = [self._pool.submit(run, share) for share in range(1, shares)]
        return run(0) + [result for future in others for result in future.result()]

    def share_rows(
        self, kernel: Callable[..., Any], first: int, end: int, row_work: float, *arguments: Any
    ) -> list[Any]:
        """Call kernel(first_row, end_row, *arguments) on runs of whole tiles. It must treat each tile alone."""
        n_tiles = -(-(end - first) // TILE)
        shares = max(min(self.n_threads, n_tiles, int((end - first) * row_work / _WORTH_A_THREAD)), 1)
        edges = [min(end, first + TILE * (n_tiles * share // shares)) for share in range(shares + 1)]
        return self.map(lambda rows: kernel(*rows, *arguments), list(pairwise(edges)))

    def sum_rows(self, kernel: Callable[..., Any], n_rows: int, *arguments: Any) -> Any:
        """Sum kernel(first_row, end_row, *arguments) over chunks of the rows, item by item where it is a tuple."""
        if n_rows < 2 * _SMALLEST_CHUNK:
            return kernel(0, n_rows, *arguments)
        n_chunks = min(_MOST_CHUNKS, 1 << ((n_rows // _SMALLEST_CHUNK).bit_length() - 1))
        return self.sum_chunks(kernel, n_rows, n_chunks, *arguments)

    def sum_chunks(self, kernel: Callable[..., Any], n_rows: int, n_chunks: int, *arguments: Any) -> Any:
        """Do as `sum_rows` does, with this many chunks."""
        n_tiles = -(-n_rows // TILE)
        edges = [min(n_rows, TILE * (n_tiles * chunk // n_chunks)) for chunk in range(n_chunks + 1)]
        shares = self.map(lambda rows: kernel(*rows, *arguments), list(pairwise(edges)))
        return tuple(map(sum, zip(*shares, strict=True))) if isinstance(shares[0], tuple) else sum(shares)


def interruptibly(function: Callable[[Any], Any], matrix: Any) -> Any:
    """Return function(matrix). Ctrl-C need not wait for a long call to LAPACK, which is left to end by itself."""
    if min(matrix.shape) < _LONG_LAPACK_ORDER:
        return function(matrix)
    pool = ThreadPoolExecutor(1)
    try:
        return pool.submit(function, matrix).result()
    finally:
        pool.shutdown(wait=False)


@contextmanager
def workers(keep_blas: bool = False) -> Iterator[Workers]:
    """Yield as many workers as BLAS may use now, so that threadpoolctl and OMP_NUM_THREADS govern both.

    A call has one pool of threads: a block inside another gets the same workers, and one inside a job gets no others.
    BLAS's own threads only slow small matrices down; `keep_blas` turns them on for large ones.
    """
    blocks = _THIS_THREAD.blocks
    team = blocks[-1].team if blocks else _new_team()
    is_alone = bool(blocks) and blocks[-1].is_alone
    with _entered(_Block(team, is_alone or not keep_blas, is_alone)), plain_interrupts():
        yield team


@contextmanager
def one_thread() -> Iterator[None]:
    """Keep a job that runs beside others, here or on a cluster, and its BLAS to the calling thread."""
    blocks = _THIS_THREAD.blocks
    single = blocks[-1].team.alone() if blocks else Workers()
    with _entered(_Block(single, holds_blas=True, is_alone=True)), plain_interrupts():
        yield


def _new_team() -> Workers:
    n_threads = min(allowed_threads(), most_threads())
    return Workers(n_threads, ThreadPoolExecutor(max(n_threads - 1, 1)))


@dataclass(eq=False)
class _Block:
    team: Workers
    holds_blas: bool
    is_alone: bool  # Whether it runs beside other jobs.


class _ThisThread(local):
    def __init__(self) -> None:
        self.blocks: list[_Block] = []  # The open ones, of which the last is in force.

    @property
    def holds_blas(self) -> bool:
        return bool(self.blocks) and self.blocks[-1].holds_blas


_THIS_THREAD = _ThisThread()
if hasattr(os, "register_at_fork"):  # A forked process has the pool but not its threads.
    os.register_at_fork(after_in_child=_THIS_THREAD.__init__)  # type: ignore[misc]


@contextmanager
def _entered(block: _Block) -> Iterator[None]:
    """Put a block in force. One in a generator may end out of turn, so the last to leave a team dismisses it."""
    blocks, thread = _THIS_THREAD.blocks, get_ident()
    blocks.append(block)
    try:
        set_blas_hold(thread, block.holds_blas)
        yield
    finally:
        blocks.remove(block)
        try:
            if not block.is_alone and all(other.team is not block.team for other in blocks):
                block.team.cancel()
        finally:
            set_blas_hold(thread, bool(blocks) and blocks[-1].holds_blas)
