"""A data set gives each rung of the search its rows and its descent. The rows are in memory or in chunks."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from core.rows.arrays import Array
from core.rows.duplicates import merge_equal_rows
from core.rows.sample import Sample
from core.rows.source import Source
from core.runtime.budget import ROW_VISIT, TERM, Budget
from core.runtime.limits import check_memory
from core.runtime.threads import Workers
from core.search.interface import Constraints, Descent
from core.search.passes import PassesDescent, pass_work
from core.search.rows import Rows
from core.search.sampling import Guide, sample_source, subsample

_HOLDING_TIME_SHARE = 0.1  # Of `max_time`. A table is not held if copying, merging and measuring it would take more.
_ALWAYS_HELD = 2**16  # Entries.
_SAMPLE_ENTRIES, _MOST_SAMPLE_ROWS, _ROWS_PER_CLUSTER = 2**21, 100_000, 100  # The last is kept to, if memory allows.
_COPIES = 9  # Of a sample, that the search may hold.
_GUIDED_PASSES = 6  # A sample is drawn by its cost at the centres only if the deadline leaves time for so many passes.


class Rung(NamedTuple):
    """A rung of the search's ladder is a sample of about `size` rows, or all rows."""

    size: int
    is_sample: bool
    largest_sample: int  # Of the whole ladder.
    time_share: float  # Of the time that is left when the rung begins.


class Dataset(Protocol):
    @property
    def source(self) -> Source: ...

    @property
    def origin(self) -> Array | None:
        """This point has been subtracted from the user's rows, if any has."""

    @property
    def as_given(self) -> Any:
        """These are the user's rows, as a function in `init` gets them."""

    @property
    def n_rows(self) -> int: ...

    @property
    def row_length(self) -> float:
        """This is the mean number of values that are stored for a row."""

    def from_user(self, centres: Array) -> Array:
        """Map the user's centres to the space of the rows."""

    def largest_sample(self, n_clusters: int) -> int:
        """Return the number of rows that a rung may hold in memory."""

    def least_work(self, n_clusters: int) -> float:
        """Estimate the work of labelling all rows and measuring their cost, which no deadline can spare."""

    def sample(
        self, rung: Rung, guide: Guide | None, rng: np.random.Generator, budget: Budget, threads: Workers
    ) -> Rows:
        """Return the rows that a rung holds in memory, drawn by their cost at the guide's centres."""

    def descent(
        self, rung: Rung, rows: Rows, constraints: Constraints, n_clusters: int, effort: float, threads: Workers
    ) -> Descent:
        """Return the descent of a rung that holds these rows."""


def open_dataset(source: Source, n_clusters: int, max_time: float | None) -> Dataset:
    """Hold the rows if memory and time allow it, and refuse what could not be done either way."""
    n_rows, n_features = source.shape
    is_hurried = _holding_work(n_rows, n_features) > _HOLDING_TIME_SHARE * (max_time or np.inf)
    if source.table and (not source.fits() or (is_hurried and n_rows * n_features > _ALWAYS_HELD)):
        source.prepare(n_clusters)
        return InChunks(source)
    whole = source.whole().merged()
    n_floats = 3 * whole.data.size + len(whole.weights) * (20 + 3 * n_clusters * whole.is_sparse)
    n_floats += n_clusters * (24 * whole.data.shape[1] + n_features)
    check_memory(n_floats, "The search", "Fit a sample, then predict.")
    return InMemory(source, whole)


def _holding_work(n_rows: int, row_length: float) -> float:
    return n_rows * (50 * ROW_VISIT + 25 * row_length * TERM)


@dataclass(frozen=True)
class InMemory:
    """All rows are held in float64."""

    source: Source
    whole: Sample

    @property
    def origin(self) -> Array | None:
        return self.whole.origin

    @property
    def as_given(self) -> Any:
        return self.source.held[1]

    @property
    def rows(self) -> Rows:
        return Rows(self.whole.data, self.whole.weights)

    @property
    def n_rows(self) -> int:
        return self.rows.n_rows

    @property
    def row_length(self) -> float:
        return self.rows.row_length

    def from_user(self, centres: Array) -> Array:
        return self.whole.from_user(centres)

    def largest_sample(self, n_clusters: int) -> int:
        return self.n_rows

    def least_work(self, n_clusters: int) -> float:
        return pass_work(self.n_rows, self.row_length, n_clusters) + _holding_work(self.n_rows, self.row_length) / 2

    def sample(
        self, rung: Rung, guide: Guide | None, rng: np.random.Generator, budget: Budget, threads: Workers
    ) -> Rows:
        return subsample(self.rows, rung.size, rng, _if_affordable(guide, self, budget), threads)

    def descent(
        self, rung: Rung, rows: Rows, constraints: Constraints, n_clusters: int, effort: float, threads: Workers
    ) -> Descent:
        return constraints.descent(rows, n_clusters, rung.is_sample, threads)


@dataclass
class InChunks:
    """The rows are read a piece at a time, and can have no constraints.

    To save passes, the first draw takes the largest sample, and the smaller ones are drawn from that.
    """

    source: Source
    _drawn: Rows | None = None
    origin = None

    @property
    def as_given(self) -> Any:
        assert self.source.table
        return self.source.table.stored

    @property
    def n_rows(self) -> int:
        return self.source.shape[0]

    @property
    def row_length(self) -> int:
        return self.source.shape[1]

    def from_user(self, centres: Array) -> Array:
        return centres

    def largest_sample(self, n_clusters: int) -> int:
        wanted = max(min(_SAMPLE_ENTRIES // self.row_length, _MOST_SAMPLE_ROWS), _ROWS_PER_CLUSTER * n_clusters)
        in_memory = self.source.room // (8 * _COPIES * (self.row_length + 4))
        return max(min(wanted, in_memory, self.n_rows // 2), min(2 * n_clusters, self.n_rows - 1))

    def least_work(self, n_clusters: int) -> float:
        return pass_work(*self.source.shape, n_clusters)

    def sample(
        self, rung: Rung, guide: Guide | None, rng: np.random.Generator, budget: Budget, threads: Workers
    ) -> Rows:
        second_look = _if_affordable(guide, self, budget) if rung.size == rung.largest_sample else None
        if self._drawn is None or second_look:
            self._drawn = _merged(sample_source(self.source, rung.largest_sample, rng, second_look))
        is_largest = rung.size >= rung.largest_sample
        return self._drawn if is_largest else subsample(self._drawn, rung.size, rng, guide, threads)

    def descent(
        self, rung: Rung, rows: Rows, constraints: Constraints, n_clusters: int, effort: float, threads: Workers
    ) -> Descent:
        if rung.is_sample:
            return constraints.descent(rows, n_clusters, True, threads)
        self._drawn = None
        n_border_rows = min(self.largest_sample(n_clusters), self.n_rows // 8)
        return PassesDescent(self.source, n_clusters, n_border_rows, effort, threads)


def _if_affordable(guide: Guide | None, data: Dataset, budget: Budget) -> Guide | None:
    is_affordable = guide and budget.work_in_time > _GUIDED_PASSES * data.least_work(len(guide.centres))
    return guide if is_affordable else None


def _merged(rows: Rows) -> Rows:
    firsts, weights, _ = merge_equal_rows(*rows)
    return rows if len(firsts) == rows.n_rows else Rows(rows.data[firsts], weights)
