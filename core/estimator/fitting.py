"""From top to bottom, the stages of `fit` draw a sample, search it, refine on all rows, and bound the result.

Rows that fit in memory, and in the time allowed, are their own sample, and so need no refinement.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from core.bounds.blocks import certify_by_blocks
from core.bounds.certificate import Certificate, certificate_of
from core.bounds.certify import labels_for_all_rows
from core.bounds.policy import bounded
from core.estimator.compiling import compile_prices_meanwhile
from core.estimator.searching import Found, Init, search_sample
from core.estimator.settings import Settings
from core.rows.arrays import Array, Labels, in_order_of_rows, row_blocks
from core.rows.sample import Sample, make_sample
from core.rows.source import Source
from core.rows.tables import Table
from core.runtime.budget import ROW_VISIT, TERM, Allowance, Budget, ranking_work
from core.runtime.limits import check_memory
from core.runtime.threads import workers
from core.search.batches import moved_by_batches
from core.search.drawing import Weighted, draw_rows, glance_at_rows, search_samples
from core.search.passes import Passes, pass_work
from core.search.rush import rushed_search
from core.search.splitting import halving_work

_SAMPLE_ENTRIES, _MOST_SAMPLE_ROWS, _ROWS_PER_CLUSTER = 2**21, 100_000, 100  # The last is kept to, if memory allows.
_COPIES = 9  # Of the sample, that the search may hold.
_MOST_PASSES = 30  # At an effort of 1. Only rows without any groups need more, and gain next to nothing by them.
_PRICED_COLUMNS = 30  # With more, the prices are seldom in reach.
_BLOCK_GAP = 2e-3  # Blocks prove no optimum, so at its default `fit` spends nothing on a smaller gap than this.
# Under a deadline.
_SAMPLE_TIME_SHARE = 0.5
_SAMPLE_PASSES = 25  # That a sample's search should have time for,
_FEW_ROWS_PER_CLUSTER = 32  # unless that leaves fewer rows than this. Then it is better to seed more and descend less.
_HURRIED_PASSES = 40  # With time for fewer, the sample is drawn without a pass, and batches follow it.
_RUSHED_PASSES = 6  # With time for fewer, preparing a search of the sample costs more than the search gains.
_NEVER_HURRIED = 2**16  # Entries.


class Fitted(NamedTuple):
    """A fit yields the labels of all rows, the means of the nonempty clusters, a certificate, and the search's result.

    The means are in the user's columns, measured from the sample's origin.
    """

    labels: np.ndarray
    means: Array
    proof: Certificate
    found: Found | None  # None if there was no time to search a sample.

    def order_of_rows(self, source: Source) -> Labels:
        """List the clusters in the order of their first rows that have any weight."""
        weights = source.weights
        return in_order_of_rows(self.labels if weights is None else self.labels[weights > 0], len(self.means))


def renumbered(labels: np.ndarray, order: Labels) -> Labels:
    """Number the clusters as `order` lists them. Going by runs spares a second array of all labels."""
    numbers, result = order.argsort(), np.empty(len(labels), np.intp)
    for rows in row_blocks(len(labels), 1):
        result[rows] = numbers[labels[rows]]
    return result


@dataclass
class Fit:
    """A `Fit` clusters one source, for one K or for several in turn. `report` is told of each stage."""

    source: Source
    rng: np.random.Generator
    whole: Sample | None  # The distinct rows, if they are held.
    report: Callable[[str], None] = lambda stage: None

    @classmethod
    def of(cls, source: Source, settings: Settings, max_time: float | None, rng: np.random.Generator) -> "Fit":
        """Hold the rows if memory and time allow it, and refuse what could not be done either way."""
        (n_rows, n_features), n_clusters = source.shape, settings.n_clusters
        work = (max_time or np.inf) * settings.search_time_share(n_rows, n_features, max_time or np.inf)
        is_rushed = work < _RUSHED_PASSES * pass_work(n_rows, n_features, n_clusters)
        is_short = is_rushed or 2 * _rows_in_time(n_features, n_clusters, work) < n_rows
        is_hurried = is_short and n_rows * n_features > _NEVER_HURRIED
        if source.table and (is_hurried or not source.fits()):
            source.prepare(n_clusters)
            return cls(source, rng, None)
        whole = source.whole().merged()
        n_floats = 3 * whole.data.size + len(whole.weights) * (20 + 3 * n_clusters * whole.is_sparse)
        n_floats += n_clusters * (24 * whole.data.shape[1] + n_features)
        check_memory(n_floats, "The search", "Fit a sample, then predict.")
        return cls(source, rng, whole)

    def allowance(self, settings: Settings) -> Allowance:
        whole = self.whole
        return settings.allowance(*((len(whole.weights), whole.row_length) if whole else self.source.shape))

    def run(
        self, settings: Settings, starts: Callable[[Sample], Init], budget: Budget, first_prices: Array | None = None
    ) -> Fitted:
        """Cluster the rows and bound the result.

        `starts` gives the kind of start for a sample. `first_prices` start the price bound, and apply only to rows that
        are held in memory.
        """
        allowance, tol, long_steps = self.allowance(settings), settings.tol, settings.long_steps
        if tol < 1 and self.source.shape[1] <= _PRICED_COLUMNS:
            compile_prices_meanwhile()
        if self.whole:
            found = search_sample(self.whole, starts(self.whole), settings, self.rng, budget, self.report)
            subject, bound, _ = found
            if bound is None:
                self.report("bounding")
                subject, bound = bounded(subject, allowance, tol, long_steps, budget, first_prices)
                if subject is not found.subject:
                    self.report(f"from the prices: cost {subject.cost:.10g}")
            labels, means = labels_for_all_rows(subject, *self.source.held), subject.partition.means
            proof = subject.certificate(bound)
            return Fitted(labels, self.whole.with_all_columns(means), proof, found._replace(subject=subject))

        return self._rushed(settings, budget) or self._by_pieces(settings, starts, budget)

    def _rushed(self, settings: Settings, budget: Budget) -> Fitted | None:
        """Fit without a bound if the deadline is very short. Return None if it is not, or if the rush gives up."""
        table = self._table_in_a_hurry(settings.n_clusters, budget, _RUSHED_PASSES)
        if not (table and settings.chooses_starts and settings.n_clusters > 1):
            return None
        if (rushed := rushed_search(table, settings.n_clusters, self.rng, budget)) is None:
            return None
        self.report(f"in a rush: cost {rushed.cost:.10g}")
        return Fitted(rushed.labels, rushed.means, certificate_of(rushed.cost, 0.0, False), None)

    def _by_pieces(self, settings: Settings, starts: Callable[[Sample], Init], budget: Budget) -> Fitted:
        """Search a sample, refine its centres on all rows, and bound the result block by block."""
        allowance, tol, long_steps = self.allowance(settings), settings.tol, settings.long_steps
        search = budget.part(np.inf, settings.search_time_share(*self.source.shape, budget.work_in_time))
        count = self._sample_size(settings.n_clusters, search)
        table = self._table_in_a_hurry(settings.n_clusters, search, _HURRIED_PASSES)
        found = self._search_samples(count, table, replace(settings, tol=1, certificate="linear"), starts, search)
        centres = found.subject.partition.means
        if table and len(centres) == settings.n_clusters > 1:
            with workers() as threads:
                last_pass = pass_work(*table.shape, len(centres))
                centres = moved_by_batches(table, centres, count, last_pass, self.rng, search, threads)
        passes = Passes(self.source, settings.n_clusters, min(count, self.source.shape[0] // 8), search, self.rng)
        summary = passes.descend(centres, int(_MOST_PASSES * max(settings.effort, 1)))
        self.report(f"passes over all rows: cost {summary.cost:.10g}")
        tol = max(tol, _BLOCK_GAP / max(settings.effort, 1) * (settings.certificate == "linear"))
        proof = certify_by_blocks(self.source, passes.labels, summary, allowance, tol, long_steps, budget)
        is_filled, labels = summary.masses > 0, passes.labels
        if not is_filled.all():  # Rows of weight zero may be with a centre that no other row has.
            labels = np.maximum(np.cumsum(is_filled) - 1, 0).astype(labels.dtype)[labels]
        return Fitted(labels, summary.means[is_filled], proof, found)

    def _table_in_a_hurry(self, n_clusters: int, budget: Budget, n_passes: int) -> Table | None:
        """Return the table if there is no time for `n_passes` passes and it is an unweighted NumPy array."""
        table, one_pass = self.source.table, pass_work(*self.source.shape, n_clusters)
        is_plain = table and isinstance(table.stored, np.ndarray) and self.source.weights is None
        return table if is_plain and budget.work_in_time < n_passes * one_pass else None

    def _sample_size(self, n_clusters: int, budget: Budget) -> int:
        n_rows, n_features = self.source.shape
        count = max(min(_SAMPLE_ENTRIES // n_features, _MOST_SAMPLE_ROWS), _ROWS_PER_CLUSTER * n_clusters)
        work = budget.work_in_time - pass_work(n_rows, n_features, n_clusters)
        count = int(min(count, n_rows / 2, _rows_in_time(n_features, n_clusters, work)))
        return max(min(count, self.source.room // (8 * _COPIES * (n_features + 4))), 2 * n_clusters)

    def _search_samples(
        self, count: int, table: Table | None, settings: Settings, starts: Callable[[Sample], Init], budget: Budget
    ) -> Found:
        """Search a sample of this size, and another if that one has missed costly rows.

        If `table` is given, the first sample is drawn from it directly, without a pass over all rows.
        """
        source, one_pass = self.source, pass_work(*self.source.shape, settings.n_clusters)

        def may_look() -> bool:
            return budget.work_in_time > 6 * one_pass and "second_look" not in settings.without

        def search(rows: Weighted) -> tuple[Array, Found]:
            # If there is no time for several passes, and no way to draw batches, the sample gets all but the last pass.
            share = _SAMPLE_TIME_SHARE if table or budget.work_in_time > 8 * one_pass else 1
            part = budget.part(np.inf, share, kept=one_pass)
            sample = make_sample(*rows, rows.data).merged()
            found = search_sample(
                sample, starts(sample), settings, self.rng, part, lambda stage: self.report(f"on a sample, {stage}")
            )
            return found.subject.partition.means, found

        budget.announce("drawing a sample")
        glance = glance_at_rows(table.stored, count, self.rng) if table else None
        draw = partial(draw_rows, source, count, self.rng)
        return search_samples(glance or draw(), draw, search, may_look)[1]


def _rows_in_time(n_features: int, n_clusters: int, work: float) -> float:
    """Estimate how many rows can be held and searched with the work that fits before the deadline."""
    seeding = 20 * n_features * TERM + 50 * ROW_VISIT + halving_work(n_features, 2 * n_clusters)
    ranking, work = ranking_work(n_features, n_clusters), _SAMPLE_TIME_SHARE * max(work, 0)
    few = min(_FEW_ROWS_PER_CLUSTER * n_clusters, work / (seeding + 2 * ranking))
    return max(work / (seeding + _SAMPLE_PASSES * ranking), few)
