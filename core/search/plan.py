"""The search follows a table of stages and a table of moves. docs/search.md describes both, and what each gains."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from core.rows.arrays import Array
from core.runtime.budget import MANY_CLUSTERS, Budget, merging_work, ranking_work
from core.runtime.threads import Workers
from core.search import starts
from core.search.breathing import breathe
from core.search.candidate import Candidate
from core.search.descended import local_minimum
from core.search.drawing import Guide, Weighted, guide_from, search_samples, thinned
from core.search.regions import improve_regions, is_affordable
from core.search.sketch import relaxation_work, relaxed_centres
from core.search.solution import IMPROVEMENT, Solution
from core.search.sparse import SparseCandidate

MECHANISMS = ("merged_seeds", "second_look", "more_starts", "further_samples", "swaps", "regions", "breathing")
"""`Search.without` can switch these mechanisms off, for `+exp=ablation`."""

_SAMPLE_ROWS, _SAMPLE_ROWS_PER_CLUSTER = 5000, 100
_SAMPLE_TIME_SHARE, _MERGING_TIME_SHARE = 0.5, 0.25  # Of what is left of `max_time`.
_MOST_GLOBAL_CLUSTERS = 20  # With more, a swap changes so few of them that it is better tried on a region.
_MOST_RESAMPLED_CLUSTERS = 40  # With more, a region is so small a part of the rows that swaps can use all of them.
_MOST_RELAXATION_WORK = 7.0  # For the first start of `init="relaxation"`.
_STARTS, _EACH_SAMPLE = 0.45, 0.15  # Shares of the search's work.
_SWAPS_PER_PAIR = 20  # Of clusters, at an effort of 1. More seldom find anything.
_PATIENCE = 4  # For each cluster, the regions that may fail in a row.


@dataclass
class Search:
    """A search looks for the best partition of rows from `search_frame`, of which more than K must be distinct.

    `init` is a name that `RiemannianKMeans` knows, or a function that gives the centres of each start.
    """

    rows: Weighted
    n_clusters: int
    init: str | Callable[[], Array]
    n_starts: int
    max_iter: int
    effort: float
    rng: np.random.Generator
    budget: Budget
    workers: Workers
    without: frozenset[str] = frozenset()
    n_iter: int = field(default=0, init=False)

    def improvements(self) -> Iterator[tuple[str, Solution]]:
        """Yield each new best partition with the stage that found it. Stop asking once one is proved."""
        self._work, n_rows, n_clusters = self.budget.left, len(self.rows.weights), self.n_clusters
        self._size = int(max(self.effort, 1) ** 0.5 * max(_SAMPLE_ROWS, _SAMPLE_ROWS_PER_CLUSTER * n_clusters))
        self._pass_work = n_rows * ranking_work(self.rows.data.shape[1], n_clusters)
        is_tall = n_rows > 2 * self._size and not sparse.issparse(self.rows.data)
        resamples = is_tall and n_clusters <= _MOST_RESAMPLED_CLUSTERS and self._uses("further_samples")
        stages: list[tuple[str, bool, Callable[[], Iterator[Solution]]]] = [
            ("more starts", self.n_starts > 1 and self._uses("more_starts"), lambda: self._more_starts(resamples)),
            ("further samples", self.effort > 0 and resamples, self._further_samples),
            ("last moves", self.effort > 0 and not resamples, self._last_moves),
        ]
        self.budget.announce("first start")
        name, self._best = self._first_start()
        yield name, self._best
        for name, is_due, stage in stages:
            self.budget.announce(name)
            for found in stage() if is_due and not self.budget.is_late else ():
                if found.cost < IMPROVEMENT * self._best.cost:
                    self._best = found
                    yield name, found

    def _first_start(self) -> tuple[str, Solution]:
        """Seed centres on a sample that has missed no costly rows, and descend on it and then on all rows."""

        def start(sample: Weighted) -> tuple[Array, tuple[str, Array]]:
            name, centres = self._start(sample, 0)
            # Given centres go straight to all rows, so that the result is never worse than a descent from them.
            if sample is not self.rows and not callable(self.init):
                centres = self._descended(sample, [centres], _SAMPLE_TIME_SHARE)[0].centres
            return centres, (name, centres)

        def may_look() -> bool:
            is_wanted = first is not self.rows and self._uses("second_look")
            return is_wanted and self.budget.work_in_time > 4 * self._pass_work

        first = self._draw(None)
        self._sample, (name, centres) = search_samples(first, self._draw, start, may_look)
        return name, self._descended(self.rows, [centres])[0]

    def _more_starts(self, resamples: bool) -> Iterator[Solution]:
        others = [self._start(self._sample, index)[1] for index in range(1, self.n_starts) if not self.budget.is_late]
        yield from self._through(self._sample, [self._best.centres, *others], _EACH_SAMPLE if resamples else _STARTS)

    def _further_samples(self) -> Iterator[Solution]:
        """Move centres on one fresh sample after another, since the noise of one can favour the wrong minimum."""
        last_round = 0.0
        while self.budget.left > last_round / 2 and not self.budget.is_late:
            before, sample = self.budget.spent, self._draw(guide_from(self._sample, self._best.centres))
            yield from self._through(sample, [self._best.centres], _EACH_SAMPLE)
            last_round = self.budget.spent - before

    def _last_moves(self) -> Iterator[Solution]:
        work = max(self.budget.left, (1 - _STARTS) * self._work if self._sample is self.rows else 0)
        yield self._moved(self.rows, [self._best], work)

    def _through(self, sample: Weighted, places: list[Array], share: float) -> Iterator[Solution]:
        """Descend from these centres and move them on a sample, and descend from the best outcome on all rows."""
        if self.budget.is_late:
            return
        found = self._moved(sample, self._descended(sample, places), share * self._work)
        if sample is self.rows:
            yield found
        elif not self.budget.is_late:
            yield self._descended(self.rows, [found.centres])[0]

    def _moved(self, rows: Weighted, solutions: list[Solution], work: float) -> Solution:
        """Spend this work on the moves that suit the rows, one after the other, and return the cheapest outcome."""
        (n_rows, n_features), n_clusters = rows.data.shape, self.n_clusters
        best, budget = _cheapest(solutions), self.budget.part(work, is_promised=True)
        is_sparse, is_short = sparse.issparse(rows.data), n_rows <= 2 * self._size
        is_global = is_sparse or (is_short and n_clusters <= _MOST_GLOBAL_CLUSTERS)
        is_local = n_clusters <= (MANY_CLUSTERS if is_short else _MOST_RESAMPLED_CLUSTERS)

        def affords_regions() -> bool:
            return (
                not is_sparse and self._uses("regions") and is_affordable(n_rows, n_features, n_clusters, budget.left)
            )

        if not self.effort or budget.is_spent:
            return best
        if is_global and self._uses("swaps"):
            return self._swapped(rows, solutions, work)
        if not (is_sparse or (is_local and affords_regions())) and self._uses("breathing"):
            best = breathe(*rows, best, self.rng, budget, self.workers)
        if affords_regions():
            patience = 1 + int(self.effort * _PATIENCE * n_clusters)
            best = improve_regions(*rows, best, patience, self.rng, budget, self.workers)
        return best

    def _swapped(self, rows: Weighted, solutions: list[Solution], work: float) -> Solution:
        """Try swaps on two solutions at a time. A lone one is tried twice, which takes no longer on two cores."""
        solutions = solutions * (1 + (len(solutions) == 1))
        count, each = int(self.effort * _SWAPS_PER_PAIR * self.n_clusters**2), work / -(-len(solutions) // 2)

        def swap(job: tuple[Solution, int]) -> Solution:
            candidate: Candidate | SparseCandidate
            if sparse.issparse(rows.data):
                candidate = SparseCandidate(*rows, job[0].centres, self.budget, self.workers)
            else:
                candidate = Candidate(*rows, job[0].centres, self.budget)
            candidate.try_swaps(count, each, np.random.default_rng(job[1]), self.budget, self.workers)
            return candidate.solution

        seeds = self.rng.integers(2**63, size=len(solutions))
        return _cheapest(self._paid(self.workers.map(swap, list(zip(solutions, seeds, strict=True)))))

    def _start(self, sample: Weighted, index: int) -> tuple[str, Array]:
        """Make a start. Every other one is plain K-means++. The first relaxation has rank K + 1, and later ones 2K."""
        n_clusters, (n_rows, n_features) = self.n_clusters, sample.data.shape
        if callable(self.init):
            return "given centres", self.init()
        if self.init == "random":
            return "random start", starts.random_centres(sample, n_clusters, self.rng)
        if self.init == "relaxation" and index % 2 == 0:
            rank = min(2 * n_clusters, n_rows) if index else n_clusters + 1
            if relaxation_work(sample, n_clusters, rank) <= (self._work if index else _MOST_RELAXATION_WORK):
                centres, n_iter = relaxed_centres(sample, n_clusters, rank, self.max_iter, self.rng, self.budget)
                self.n_iter += n_iter
                return f"relaxation at rank {rank}", centres
        if self.init == "auto" and index % 2 == 0 and self._uses("merged_seeds"):
            n_seeds = starts.SEEDS_PER_CLUSTER * n_clusters
            if merging_work(n_features, n_seeds, n_clusters) > _MERGING_TIME_SHARE * self.budget.work_in_time:
                n_seeds = n_clusters
            return "merged seeds", starts.merged_centres(sample, n_clusters, n_seeds, self.rng, self.budget)
        return "k-means++ start", starts.seeded_centres(sample, n_clusters, self.rng, self.budget)

    def _draw(self, guide: Guide | None) -> Weighted:
        self.budget.spend(0 if guide is None else self._pass_work)
        return thinned(self.rows, self._size, self.rng, guide, self.workers)

    def _descended(self, rows: Weighted, places: list[Array], time_share: float = 1.0) -> list[Solution]:
        workers, budget = self.workers if len(places) == 1 else self.workers.alone(), self.budget.part(0, time_share)
        return self._paid(self.workers.map(lambda centres: local_minimum(*rows, centres, budget, workers), places))

    def _paid(self, solutions: list[Solution]) -> list[Solution]:
        self.budget.spend_together([solution.work for solution in solutions])
        return solutions

    def _uses(self, mechanism: str) -> bool:
        return mechanism not in self.without


def _cheapest(solutions: list[Solution]) -> Solution:
    return min(solutions, key=lambda solution: solution.cost)
