"""A source wraps whatever the user passes, so that its rows are either held whole or read in pieces.

Our threads read the pieces, except that those of a Dask array or frame become tasks of whichever scheduler is active.
The pieces depend on the table alone, and their results come in order, so neither threads nor workers change a result.
"""

import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from core.rows.arrays import Array, Labels, check_finite, check_rows, check_unmasked
from core.rows.sample import Sample, check_weight_range, check_weights, make_sample
from core.rows.tables import Table, as_floats, as_table, fetched
from core.runtime.deadline import StopSignal
from core.runtime.limits import check_memory, memory_limit
from core.runtime.threads import one_thread, workers

MOST_HELD = 2**24
"""A table of up to this many entries is held whole in float64, which the tightest bounds need."""

CHANGED_ROWS = (
    "The rows of X changed from one pass over them to the next, so no result would mean anything. "
    "If X is a Dask array or frame, pass X.persist(), or store it and pass that."
)

_MANY_ROWS = 10**6  # From here on, only a quarter as many entries are held, and work keeps to half the table's size.
_LEAST_ROOM = 2**24  # Bytes. With less, samples and blocks would be too small to be of use.
_PIECE_ENTRIES, _MOST_PIECE_ROWS = 2**20, 2**16  # Enough to outweigh a task's own cost, and still in cache.
_ROWS_PER_CLUSTER = 16  # Of a piece, so that its work outweighs its results, which have a row for each cluster.
_RUNS_PER_PIECE = 32  # A block is made of runs from all over the table, in case its rows are sorted.
_LANES = 509  # Of a checksum. It is a prime, so that a row which moves lands in other lanes.


class Piece(NamedTuple):
    """A piece holds some rows in float32 or float64. `rows` is their place in the table if they are consecutive."""

    rows: slice
    data: np.ndarray
    weights: Array
    labels: Labels | None
    is_stopped: Callable[[], bool]


class Source:
    """A source supplies rows with their weights, for work with K clusters.

    Sparse rows, and values that need more than a cast, have no `table`, and are always held. `convert` checks rows
    that are to be held, and returns them in float64.
    """

    def __init__(self, X: Any, sample_weight: ArrayLike | None, convert: Callable[[Any], Any] = check_rows) -> None:
        self.table: Table | None = as_table(X)
        self._given, self._sample_weight, self._convert = X, sample_weight, convert
        self.n_clusters = 1
        self._checksums: dict[int, int | None] = {}  # By the first row of each run that has been read and checked.

    @property
    def shape(self) -> tuple[int, int]:
        return self.table.shape if self.table else self.held[1].shape

    def fits(self, copies: float = 3) -> bool:
        """Tell whether the rows are to be held whole, by work that takes this many copies of them in float64."""
        if self.table is None:
            return True
        n_rows, n_features = self.table.shape
        most = MOST_HELD if n_rows < _MANY_ROWS else MOST_HELD // 4
        return n_rows * n_features <= most and 8 * n_rows * (copies * n_features + 20) <= memory_limit()

    @cached_property
    def held(self) -> tuple[Any, Any]:
        """Return all rows as they were given, and the same in float64."""
        if self.table and not self.table.is_private:
            advice = "Use a sample of the rows."
            check_memory(np.prod(self.table.shape, dtype=float), "Holding all of X, as this call must,", advice)
        X = self.table.whole() if self.table else fetched(self._given)
        check_unmasked(X)
        return X, self._convert(X)

    def whole(self) -> Sample:
        return make_sample(self.held[0], self._sample_weight, self.held[1])

    @cached_property
    def weights(self) -> Array | None:
        """Return the checked weights, or None if all are 1."""
        if self._sample_weight is None:
            return None
        check_weight_range(weights := check_weights(self._sample_weight, self.shape[0]))
        return weights

    @cached_property
    def room(self) -> int:
        """Return the bytes that work on the pieces should keep to, beside a label for each row."""
        assert self.table
        n_rows = self.shape[0]
        wanted = max(n_rows * self.table.row_bytes // 2, _LEAST_ROOM) if n_rows >= _MANY_ROWS else memory_limit()
        return min(wanted, memory_limit())

    def prepare(self, n_clusters: int) -> None:
        """Size the pieces for this many clusters, and refuse what could not be done in memory."""
        assert self.table
        self.n_clusters = n_clusters
        n_rows, n_features = self.shape
        n_floats = n_rows * (1.3 + (self.weights is not None)) + 64 * n_clusters * n_features
        check_memory(n_floats, "The labels and the centres", "Fit a sample, then predict in parts.")
        tallest = max(run.stop - run.start for run in self.runs)
        check_memory(tallest * self.table.row_bytes / 2, f"Reading chunks of {tallest:,} rows", self._rechunking)

    @cached_property
    def piece_rows(self) -> int:
        n_rows, n_features = self.shape
        rows = min(_PIECE_ENTRIES // n_features, _MOST_PIECE_ROWS, self.room // (128 * (n_features + 4)))
        # Pieces of whole runs, equal in size and even in number, keep two threads equally busy.
        count = 2 * -(-n_rows // (2 * max(rows, _ROWS_PER_CLUSTER * self.n_clusters)))
        rows = -(-n_rows // count)
        return rows + -rows % _RUNS_PER_PIECE * (rows > _RUNS_PER_PIECE)

    @cached_property
    def runs(self) -> list[slice]:
        """Cut all rows into the shortest runs that are ever read, none of which cuts a stored chunk."""
        assert self.table
        n_rows, step, edges = self.shape[0], max(self.piece_rows // _RUNS_PER_PIECE, 1), [0]
        stride = -(-step // self.table.chunk_rows) * self.table.chunk_rows
        for end in self.table.chunk_ends or range(stride, n_rows, stride):
            if end - edges[-1] >= step and end < n_rows:
                edges.append(end)
        return [slice(first, end) for first, end in pairwise([*edges, n_rows])]

    def blocks(self, size: int) -> list[Sequence[slice]]:
        """Group the runs for `map` to deal into blocks of about this size. Each group spans the table."""
        assert self.table
        run_rows = self.shape[0] / len(self.runs)
        affordable = int(self.room / (8 * self.table.row_bytes * run_rows))
        count = -(-len(self.runs) // max(min(_RUNS_PER_PIECE // 2, affordable), int(size / run_rows), 1))
        return [self.runs[first::count] for first in range(count)]

    def map(
        self,
        function: Callable[[Piece], Any],
        labels: np.ndarray | None = None,
        blocks: tuple[Sequence[Sequence[slice]], int] | None = None,
        result_floats: float = 0,
    ) -> Iterator[Any]:
        """Yield the function's result for each piece, in the order of the rows. The function must be picklable.

        With `blocks`, a list of groups and a size, the pieces are those groups' rows dealt into blocks of that size.
        `result_floats` is the size of a result, beyond a few numbers for each row and each centre's columns.
        Every value is checked when it is first read, and every later read of storage is compared with the first.
        """
        assert self.table
        groups, size = blocks or (self._consecutive_runs(), self.piece_rows)
        job = _Job(function, size, bool(blocks), not self.table.is_private, StopSignal())
        floats = result_floats + 4 * self.n_clusters * self.shape[1] + size
        at_once = int(self.room / (32 * floats * max(self.shape[0] / len(groups) / size, 1)))
        with workers() as threads:
            at_once = max(at_once if self.table.is_dask else min(at_once, 4 * threads.n_threads), threads.n_threads)
            for first in range(0, len(groups), at_once):
                wave = groups[first : first + at_once]
                try:
                    if self.table.is_dask:
                        outcomes = _on_dask(job, [self._arguments(runs, labels) for runs in wave])
                    else:
                        outcomes = threads.map(lambda runs: job(*self._arguments(runs, labels)), wave)
                except BaseException as error:
                    job.is_stopped.send()
                    if isinstance(error, MemoryError) and (self.table.is_dask or self.table.chunk_rows > 1):
                        raise ValueError(f"A chunk of X does not fit in memory. {self._rechunking}") from error
                    raise
                for checksums, results in outcomes:
                    if any(self._checksums.setdefault(row, checksum) != checksum for row, checksum in checksums):
                        raise ValueError(CHANGED_ROWS)
                    yield from results

    @property
    def _rechunking(self) -> str:
        chunks = f"({self.piece_rows}, {self.shape[1]})"
        return f"Store X in shorter chunks, as dask.array.from_array(X).rechunk({chunks}).to_zarr(PATH) does."

    def _consecutive_runs(self) -> list[Sequence[slice]]:
        groups: list[list[slice]] = [[]]
        for run in self.runs:
            if groups[-1] and run.stop - groups[-1][0].start > self.piece_rows:
                groups.append([])
            groups[-1].append(run)
        return list(groups)

    @cached_property
    def _dask_chunks(self) -> dict[int, list[Any]]:
        """List the chunks of each run, by its first row."""
        assert self.table and self.table.chunk_ends
        starts = np.array([run.start for run in self.runs])
        chunks = dict[int, list[Any]]()
        owners = starts[np.searchsorted(starts, [0, *self.table.chunk_ends[:-1]], "right") - 1]
        for owner, chunk in zip(owners.tolist(), self.table.dask_chunks, strict=True):
            chunks.setdefault(owner, []).append(chunk)
        return chunks

    def _arguments(self, runs: Sequence[slice], labels: np.ndarray | None) -> tuple[Any, ...]:
        assert self.table
        reads = _joined_runs(runs)
        if self.table.is_dask:
            parts = [chunk for run in runs for chunk in self._dask_chunks[run.start]]
        else:
            parts = [self.table.rows(run) for run in reads]
        beside = (None if each is None else _stacked([each[run] for run in reads]) for each in (self.weights, labels))
        is_new = any(run.start not in self._checksums for run in runs)
        return np.array([(run.start, run.stop) for run in runs]), parts, *beside, is_new


@dataclass(frozen=True)
class _Job:
    """A job processes one read of a table, on whichever thread or machine that read is made."""

    function: Callable[[Piece], Any]
    size: int
    is_dealt: bool
    may_change: bool
    is_stopped: StopSignal

    def __call__(
        self, runs: np.ndarray, parts: list[Any], weights: Array | None, labels: np.ndarray | None, is_new: bool
    ) -> tuple[list[tuple[int, int | None]], list[Any]]:
        """Return each run's first row with its checksum, and the function's results."""
        first = int(runs[0, 0])
        edges = np.r_[0, np.cumsum(runs[:, 1] - runs[:, 0])]
        results = []
        starts = first + np.cumsum([0, *map(len, parts)])
        if starts[-1] - first != edges[-1]:
            raise ValueError(CHANGED_ROWS)
        data = _stacked([as_floats(part, row, is_new) for part, row in zip(parts, starts, strict=False)])
        own = [(int(row), data[top:bottom]) for row, (top, bottom) in zip(runs[:, 0], pairwise(edges), strict=True)]
        count = -(-len(data) // self.size)
        with one_thread():
            with np.errstate(all="ignore"):  # A sum of squares is quicker than a look at each entry, but may overflow.
                for row, values in own if is_new and not np.isfinite(np.vdot(data, data)) else ():
                    check_finite(values, row)
            for index in range(count):
                top, bottom = len(data) * index // count, len(data) * (index + 1) // count
                rows = slice(index, None, count) if self.is_dealt else slice(top, bottom)
                if self.is_stopped():
                    break
                values = np.ascontiguousarray(data[rows])
                beside = np.ones(len(values)) if weights is None else np.ascontiguousarray(weights[rows])
                known = None if labels is None else labels[rows].astype(np.intp)
                results.append(
                    self.function(Piece(slice(first + top, first + bottom), values, beside, known, self.is_stopped))
                )
        return [(row, _checksum(values) if self.may_change else None) for row, values in own], results


def _checksum(values: np.ndarray) -> int:
    """Add up the bits in lanes, which is as quick as reading them, and digest the lanes."""
    words = values.reshape(-1).view(f"u{values.itemsize}")
    end = len(words) - len(words) % _LANES
    return zlib.crc32(words[end:].data, zlib.crc32(words[:end].reshape(-1, _LANES).sum(0, words.dtype).data))


def _on_dask(job: _Job, tasks: list[tuple[Any, ...]]) -> Sequence[Any]:
    import dask

    shared = dask.delayed(job, traverse=False)  # So that the centres are sent once.
    return dask.compute(*(shared(*arguments) for arguments in tasks))


def _joined_runs(runs: Sequence[slice]) -> Sequence[slice]:
    is_one = all(before.stop == after.start for before, after in pairwise(runs))
    return [slice(runs[0].start, runs[-1].stop)] if is_one else runs


def _stacked(parts: list[np.ndarray]) -> np.ndarray:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)
