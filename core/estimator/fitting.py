"""What `fit` does with a sample: search for a partition, and bound it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.bounds.bound import Bound
from core.bounds.policy import best_bound, long_run_steps, outright_bound, tightened
from core.bounds.subject import Subject
from core.estimator.distances import distances_to_centres
from core.rows.arrays import Array, Labels
from core.rows.sample import Sample
from core.runtime.budget import Allowance, Budget
from core.runtime.threads import workers
from core.search.frame import search_frame
from core.search.nearest import cluster_means, nearest_centres, row_blocks
from core.search.plan import Search
from core.search.solution import Solution
from core.search.starts import Weighted

_SEARCH_TIME_SHARE = 0.6  # Of `max_time`; the rest is for the bound.


@dataclass
class Fit:
    """`init` is a name, or a function that gives centres in the sample's space. `report` hears of each stage."""

    sample: Sample
    n_clusters: int
    init: str | Callable[[], Array]
    n_starts: int
    max_iter: int
    effort: float
    tol: float
    rng: np.random.Generator
    allowance: Allowance
    budget: Budget
    report: Callable[[str], None]
    is_long: bool  # Whether the bound ends with a long run of the semidefinite one.
    first_prices: Array | None = None
    n_iter: int = 0

    def run(self) -> tuple[Subject, Bound]:
        """The partition has fewer than K clusters only if there are fewer distinct rows."""
        n_rows = len(self.sample.weights)
        if self.n_clusters == 1 or n_rows <= self.n_clusters:
            subject = Subject(self.sample, np.arange(n_rows) * (self.n_clusters > 1))
            return subject, Bound(subject.partition.cost)
        subject, bound = self._search()
        if bound is None:
            self.report("bounding")
            bound = best_bound(subject, self.allowance, self.tol, self.budget, self.first_prices)
            better = subject.improved(bound)
            if better is not subject:
                self.report(f"from the prices: cost {better.cost:.10g}")
            subject = better
            if self.is_long:
                bound = tightened(subject, bound, self.tol, long_run_steps(self.effort), self.budget)
        return subject, bound

    def _search(self) -> tuple[Subject, Bound | None]:
        """Stops at the first partition that is proved outright."""
        sample, budget = self.sample, self.budget.part(self.allowance.search, _SEARCH_TIME_SHARE)
        rows = Weighted(search_frame(sample.data, sample.weights, self.n_clusters), sample.weights)
        init = self.init if isinstance(self.init, str) else lambda: self._in_frame(rows)
        with workers() as threads:
            search = Search(
                rows, self.n_clusters, init, self.n_starts, self.max_iter, self.effort, self.rng, budget, threads
            )
            for stage, solution in search.improvements():
                subject = Subject(sample, _with_no_empty_cluster(rows, solution))
                self.report(f"{stage}: cost {subject.cost:.10g}")
                if bound := outright_bound(subject, self.allowance):
                    break
        self.n_iter = search.n_iter
        return subject, bound

    def _in_frame(self, rows: Weighted) -> Array:
        """The user's centres after one of Lloyd's steps, which is taken in the user's space."""
        assert callable(self.init)
        labels = nearest_centres(self.sample.data, self.init())
        centres = cluster_means(*rows, labels, self.n_clusters)
        # A centre that got no row is put beyond all of them, where descent finds it empty and gives it one.
        centres[np.bincount(labels, minlength=self.n_clusters) == 0] = 8.0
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
