"""A data set gives each rung of the search its rows and its descent. The rows are in memory or in chunks."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from core.rows.arrays import Array, Labels
from core.rows.duplicates import merge_equal_rows
from core.rows.sample import Sample, make_sample
from core.rows.source import Source
from core.runtime.budget import ROW_VISIT, TERM, Budget
from core.runtime.limits import check_memory
from core.runtime.threads import Workers
from core.search.interface import Descent, Search
from core.search.nearest import nearest_centres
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


class Dataset(ABC):
    """A data set holds the user's rows as the search sees them."""

    source: Source
    as_given: Any  # The rows that a function in `init` gets.
    n_rows: int
    row_length: float  # The mean number of values that are stored for a row.
    origin: Array | None = None  # This point has been subtracted from the user's rows.

    def from_user(self, centres: Array) -> Array:
        """Map the user's centres to the space of the rows."""
        return centres

    @abstractmethod
    def held(self, size: int, rng: np.random.Generator) -> Sample:
        """Return all rows if they are in memory, and otherwise a sample of about this size."""

    def held_labels(self, held: Sample, labels: Labels, means: Array) -> Labels:
        """Label the rows that `held` returned, from the labels and the means of a partition of the user's rows."""
        return nearest_centres(held.data, means)

    @abstractmethod
    def largest_sample(self, n_clusters: int) -> int:
        """Return the number of rows that a rung may hold in memory."""

    @abstractmethod
    def least_work(self, n_clusters: int) -> float:
        """Estimate the work of labelling all rows and measuring their cost, which no deadline can spare."""

    @abstractmethod
    def sample(
        self, rung: Rung, guide: Guide | None, rng: np.random.Generator, budget: Budget, threads: Workers
    ) -> Rows:
        """Return the rows that a rung holds in memory, drawn by their cost at the guide's centres."""

    def descent(self, rung: Rung, rows: Rows, search: Search, threads: Workers) -> Descent:
        """Return the descent of a rung that holds these rows."""
        return search.constraints.descent(rows, search.n_clusters, rung.is_sample, threads)

    def _if_affordable(self, guide: Guide | None, budget: Budget) -> Guide | None:
        is_affordable = guide and budget.work_in_time > _GUIDED_PASSES * self.least_work(len(guide.centres))
        return guide if is_affordable else None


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


class InMemory(Dataset):
    """All rows are held in float64."""

    def __init__(self, source: Source, whole: Sample) -> None:
        self.source, self.whole, self.rows = source, whole, Rows(whole.data, whole.weights)
        self.as_given, self.origin = source.held[1], whole.origin
        self.n_rows, self.row_length = self.rows.n_rows, self.rows.row_length

    def from_user(self, centres: Array) -> Array:
        return self.whole.from_user(centres)

    def held(self, size: int, rng: np.random.Generator) -> Sample:
        return self.whole

    def held_labels(self, held: Sample, labels: Labels, means: Array) -> Labels:
        return held.gather(labels)

    def largest_sample(self, n_clusters: int) -> int:
        return self.n_rows

    def least_work(self, n_clusters: int) -> float:
        return pass_work(self.n_rows, self.row_length, n_clusters) + _holding_work(self.n_rows, self.row_length) / 2

    def sample(
        self, rung: Rung, guide: Guide | None, rng: np.random.Generator, budget: Budget, threads: Workers
    ) -> Rows:
        return subsample(self.rows, rung.size, rng, self._if_affordable(guide, budget), threads)


class InChunks(Dataset):
    """The rows are read a piece at a time, and can have no constraints.

    To save passes, the first draw takes the largest sample, and the smaller ones are drawn from that.
    """

    row_length: int

    def __init__(self, source: Source) -> None:
        assert source.table
        self.source, self.as_given = source, source.table.stored
        self.n_rows, self.row_length = source.shape
        self._drawn: Rows | None = None

    def held(self, size: int, rng: np.random.Generator) -> Sample:
        return make_sample(*sample_source(self.source, size, rng)).merged()

    def largest_sample(self, n_clusters: int) -> int:
        wanted = max(min(_SAMPLE_ENTRIES // self.row_length, _MOST_SAMPLE_ROWS), _ROWS_PER_CLUSTER * n_clusters)
        in_memory = self.source.room // (8 * _COPIES * (self.row_length + 4))
        return max(min(wanted, in_memory, self.n_rows // 2), min(2 * n_clusters, self.n_rows - 1))

    def least_work(self, n_clusters: int) -> float:
        return pass_work(*self.source.shape, n_clusters)

    def sample(
        self, rung: Rung, guide: Guide | None, rng: np.random.Generator, budget: Budget, threads: Workers
    ) -> Rows:
        second_look = self._if_affordable(guide, budget) if rung.size == rung.largest_sample else None
        if self._drawn is None or second_look:
            self._drawn = _merged(sample_source(self.source, rung.largest_sample, rng, second_look))
        is_largest = rung.size >= rung.largest_sample
        return self._drawn if is_largest else subsample(self._drawn, rung.size, rng, guide, threads)

    def descent(self, rung: Rung, rows: Rows, search: Search, threads: Workers) -> Descent:
        if rung.is_sample:
            return super().descent(rung, rows, search, threads)
        self._drawn = None
        n_border_rows = min(self.largest_sample(search.n_clusters), self.n_rows // 8)
        return PassesDescent(self.source, search.n_clusters, n_border_rows, search.effort, threads)


def _merged(rows: Rows) -> Rows:
    firsts, weights, _ = merge_equal_rows(*rows)
    return rows if len(firsts) == rows.n_rows else Rows(rows.data[firsts], weights)
