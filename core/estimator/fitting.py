"""What `fit` does with a sample: search for a partition, and bound it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.bounds.bound import Bound
from core.bounds.policy import best_bound, long_run_steps, outright_bound, tightened
from core.bounds.subject import Subject
from core.estimator.compiling import compile_prices_meanwhile
from core.estimator.distances import distances_to_centres
from core.rows.arrays import Array, Labels, row_blocks
from core.rows.sample import Sample
from core.runtime.budget import CALL, MANY_CLUSTERS, ROW_VISIT, TERM, Allowance, Budget
from core.runtime.threads import workers
from core.search.frame import search_frame
from core.search.nearest import cluster_means, nearest_centres
from core.search.plan import Search
from core.search.solution import Solution
from core.search.starts import Weighted

_SEARCH_TIME_SHARE = 0.6  # Of `max_time`; the rest is for the bound, if a useful one may be had.
_FEW_COLUMNS = 4  # With more, no bound on many clusters is worth a share of the time.
_PRICED_COLUMNS = 30  # With more, the prices are seldom in reach.
_DEFAULT_STARTS = 4


@dataclass(frozen=True, kw_only=True)
class Settings:
    """As `RiemannianKMeans` has them. `tol` is at least that of a proof, and `n_starts` is None for the default."""

    n_clusters: int
    n_starts: int | None
    max_iter: int
    effort: float
    tol: float
    certificate: str

    @property
    def long_steps(self) -> float:
        """Of the long run of the semidefinite bound."""
        return long_run_steps(self.effort) if self.certificate == "sdp" else 0

    def allowance(self, n_rows: int, row_length: float) -> Allowance:
        return Allowance.for_fit(n_rows, row_length, self.n_clusters, self.effort, self.certificate != "linear")

    def search_time_share(self, n_features: int) -> float:
        is_hopeless = self.n_clusters > MANY_CLUSTERS and n_features > _FEW_COLUMNS and self.certificate == "linear"
        return 1.0 if self.tol >= 1 or is_hopeless else _SEARCH_TIME_SHARE


@dataclass
class Fit:
    """`init` is a name, or a function that gives centres in the sample's space. `report` hears of each stage."""

    sample: Sample
    init: str | Callable[[], Array]
    settings: Settings
    allowance: Allowance
    rng: np.random.Generator
    budget: Budget
    report: Callable[[str], None] = lambda stage: None
    first_prices: Array | None = None
    n_iter: int = 0

    def run(self) -> tuple[Subject, Bound]:
        """The partition has fewer than K clusters only if there are fewer distinct rows."""
        n_rows, n_clusters, tol = len(self.sample.weights), self.settings.n_clusters, self.settings.tol
        if n_clusters == 1 or n_rows <= n_clusters:
            subject = Subject(self.sample, np.arange(n_rows) * (n_clusters > 1))
            return subject, Bound(subject.partition.cost)
        if tol < 1 and self.sample.data.shape[1] <= _PRICED_COLUMNS:
            compile_prices_meanwhile()
        subject, bound = self._search()
        if bound is None:
            self.report("bounding")
            bound = best_bound(subject, self.allowance, tol, self.budget, self.first_prices)
            better = subject.improved(bound)
            if better is not subject:
                self.report(f"from the prices: cost {better.cost:.10g}")
            subject = better
            if self.settings.long_steps:
                bound = tightened(subject, bound, tol, self.settings.long_steps, self.budget)
        return subject, bound

    def _search(self) -> tuple[Subject, Bound | None]:
        """Stops at the first partition that is proved outright."""
        sample, settings, n_clusters = self.sample, self.settings, self.settings.n_clusters
        exact_cost = 20 * CALL + 6 * TERM * (sample.data.size + 8 * n_clusters * sample.data.shape[1])
        exact_cost += 15 * ROW_VISIT * len(sample.weights)
        budget = self.budget.part(
            self.allowance.search, settings.search_time_share(sample.data.shape[1]), kept=exact_cost
        )
        rows = Weighted(search_frame(sample.data, sample.weights, n_clusters), sample.weights)
        n_starts = settings.n_starts or (_DEFAULT_STARTS if n_clusters <= MANY_CLUSTERS else 1)
        init = self.init if isinstance(self.init, str) else lambda: self._in_frame(rows)
        with workers() as threads:
            search = Search(
                rows, n_clusters, init, n_starts, settings.max_iter, settings.effort, self.rng, budget, threads
            )
            for stage, solution in search.improvements():
                subject = Subject(sample, _with_no_empty_cluster(rows, solution))
                self.report(f"{stage}: cost {subject.cost:.10g}")
                if bound := outright_bound(subject, self.allowance, self.budget):
                    break
        self.n_iter = search.n_iter
        return subject, bound

    def _in_frame(self, rows: Weighted) -> Array:
        """The user's centres after one of Lloyd's steps, which is taken in the user's space."""
        assert callable(self.init)
        labels = nearest_centres(self.sample.data, self.init())
        centres = cluster_means(*rows, labels, self.settings.n_clusters)
        # A centre that got no row is put beyond all of them, where descent finds it empty and gives it one.
        centres[np.bincount(labels, minlength=self.settings.n_clusters) == 0] = 8.0
        return centres


def _with_no_empty_cluster(rows: Weighted, solution: Solution) -> Labels:
    """Where weights differ vastly, the search's sums lose the light rows. A row set apart never raises the cost."""
    labels, n_clusters = solution.labels.copy(), len(solution.centres)
    for empty in np.flatnonzero(np.bincount(labels, minlength=n_clusters) == 0):
        means = cluster_means(*rows, labels, n_clusters)
        distances = np.concatenate(
            [distances_to_centres(rows.data[block], means).min(axis=1) for block in row_blocks(len(labels), n_clusters)]
        )
        labels[np.where(np.bincount(labels)[labels] > 1, rows.weights * distances**2, -1).argmax()] = empty
    return labels
