"""A dense table that is too large to copy, read a piece at a time wherever it is stored.

NumPy arrays, memory maps and Zarr arrays are read by our threads. The pieces of a Dask array become tasks of
whichever scheduler is active. The pieces depend on the table alone, and their results come in order, so neither
threads nor workers change a result.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from core.rows.arrays import Array, Labels, check_finite
from core.runtime.limits import memory_limit
from core.runtime.threads import one_thread, workers

# Entries. A table up to this size is held whole, in doubles, which the tightest bounds need.
MOST_HELD, MOST_FETCHED = 2**24, 2**22  # In memory, and stored elsewhere.

_PIECE_ENTRIES, _MOST_PIECE_ROWS = 2**20, 2**16  # Enough to outweigh a task's own cost, and still in cache.
_FEWEST_PIECES, _FEWEST_PIECE_ROWS = 2, 2048
_ROWS_PER_CLUSTER = 16  # Of a piece, so that its work outweighs its results, which have a row for each cluster.
_MEMORY_SHARE = 1 / 16  # For the results of the pieces that are in hand at once.
_LARGEST_EXACT = 2**53


class Piece(NamedTuple):
    """Rows in single or double precision. `first` is the first one's place in the table."""

    first: int
    data: np.ndarray
    weights: Array
    labels: Labels | None


def as_table(X: Any) -> Any | None:
    """X as something that gives runs of rows without a copy of all, or None if it is no table of plain numbers."""
    if hasattr(X, "iloc") and getattr(X, "ndim", 0) == 2 and len(kinds := set(X.dtypes)) == 1:
        X = X.to_numpy() if isinstance(kinds.pop(), np.dtype) else None
    is_array = type(X) in (np.ndarray, np.memmap) or (hasattr(X, "chunks") and not hasattr(X, "dims"))
    if not is_array or len(X.shape) != 2 or X.dtype.kind not in "biuf" or X.dtype.itemsize > 8:
        return None
    if _is_dask(X):
        if not isinstance(X._meta, np.ndarray):
            raise ValueError(f"The chunks of a Dask array must be NumPy arrays, not {type(X._meta).__name__}.")
        X = X.copy().compute_chunk_sizes() if np.isnan(X.shape).any() else X
    elif type(X) is np.ndarray and X.dtype.kind in "iu" and X.size and _is_too_wide(X):
        return None  # Held whole, it keeps its digits.
    return X if 0 not in X.shape else None


def is_too_large(table: Any, copies: float) -> bool:
    """To be held whole, by work that takes this many copies in doubles."""
    n_rows, n_features = table.shape
    most = MOST_HELD if type(table) is np.ndarray else MOST_FETCHED
    return n_rows * n_features > most or 8 * n_rows * (copies * n_features + 20) > memory_limit()


@dataclass(frozen=True)
class Chunks:
    """`table` is from `as_table`. `weights` are checked, or None if all are 1."""

    table: Any
    weights: Array | None
    n_clusters: int

    @property
    def shape(self) -> tuple[int, int]:
        return int(self.table.shape[0]), int(self.table.shape[1])

    @cached_property
    def runs(self) -> list[slice]:
        """All rows in order, in runs that cut no stored chunk."""
        n_rows, n_features = self.shape
        entries = min(_PIECE_ENTRIES, memory_limit() // 256)
        step = min(entries // n_features, _MOST_PIECE_ROWS, max(-(-n_rows // _FEWEST_PIECES), _FEWEST_PIECE_ROWS))
        step, edges = max(step, min(_ROWS_PER_CLUSTER * self.n_clusters, -(-n_rows // 2))), [0]
        stored = getattr(self.table, "chunks", (step,))[0]
        for end in np.cumsum(stored).tolist() if isinstance(stored, tuple) else range(stored, n_rows, stored):
            if end - edges[-1] >= step and end < n_rows:
                edges.append(end)
        return [slice(first, end) for first, end in pairwise([*edges, n_rows])]

    def map(
        self,
        function: Callable[[Piece], Any],
        labels: np.ndarray | None = None,
        pieces: Sequence[Sequence[slice]] | None = None,
        result_floats: float = 0,
        checks: bool = False,
    ) -> Iterator[Any]:
        """The function's result for each piece, which by default is one of `runs`. It must be picklable.

        `result_floats` is the size of a result, beyond a few numbers for each row and each centre's columns. If it
        `checks`, a value that is not finite is refused.
        """
        pieces = [[run] for run in self.runs] if pieces is None else pieces
        size = result_floats + 4 * self.n_clusters * self.shape[1] + 2 * sum(run.stop - run.start for run in pieces[0])
        job, at_once = partial(_work_on, function, checks), int(_MEMORY_SHARE * memory_limit() / (8 * size))

        def arguments(runs: Sequence[slice]) -> tuple[Any, ...]:
            beside = (None if values is None else _joined(values, runs) for values in (self.weights, labels))
            return runs[0].start, _joined(self.table, runs), *beside

        with workers() as threads:
            at_once = max(at_once if _is_dask(self.table) else min(at_once, 4 * threads.n_threads), threads.n_threads)
            for first in range(0, len(pieces), at_once):
                wave = pieces[first : first + at_once]
                if _is_dask(self.table):
                    yield from _on_dask(job, [arguments(runs) for runs in wave])
                else:
                    yield from threads.map(lambda runs: job(*arguments(runs)), wave)


def _on_dask(job: Callable[..., Any], tasks: list[tuple[Any, ...]]) -> Sequence[Any]:
    import dask

    shared = dask.delayed(job, traverse=False)  # So that the centres are sent once.
    return dask.compute(*(shared(*arguments) for arguments in tasks))


def _is_dask(table: Any) -> bool:
    return hasattr(table, "__dask_graph__")


def _joined(values: Any, runs: Sequence[slice]) -> Any:
    return values[runs[0]] if len(runs) == 1 else np.concatenate([values[run] for run in runs])


def _is_too_wide(whole: np.ndarray) -> bool:
    return whole.dtype.itemsize == 8 and max(int(whole.max()), -int(whole.min())) > _LARGEST_EXACT


def _work_on(
    function: Callable[[Piece], Any],
    checks: bool,
    first: int,
    rows: Any,
    weights: Array | None,
    labels: np.ndarray | None,
) -> Any:
    if checks and rows.dtype.kind in "iu" and _is_too_wide(rows):
        raise ValueError("X holds whole numbers beyond 2⁵³, which would be rounded. Subtract an offset from them.")
    data = np.ascontiguousarray(rows, np.promote_types(rows.dtype.newbyteorder("="), np.float32))
    weights = np.ones(len(data)) if weights is None else weights
    with one_thread():
        if checks:
            _check_finite(first, data)
        return function(Piece(first, data, weights, None if labels is None else labels.astype(np.intp)))


def _check_finite(first: int, data: np.ndarray) -> None:
    with np.errstate(all="ignore"):
        if not np.isfinite(np.vdot(data, data)):  # Quicker than a look at each entry, but it can overflow.
            check_finite(data, first)
