"""The search, as a table of stages. docs/search.md says what each mechanism gains.

| Stage | On | What it does |
|---|---|---|
| first start | a sample, then all rows | Seeds centres, mends them by a few swaps, and descends. |
| more starts | the sample | Seeds and descends again, tries swaps on each start, and descends the best on all rows. |
| further samples | new samples | Tries swaps on fresh samples, if there are few clusters and many rows. |
| last moves | all rows | Spends what is left on the kind of move that suits the rows. |
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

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

MECHANISMS = (
    "merged_seeds", "relaxation", "second_look", "mending", "rough_descent", "more_starts", "finalists",
    "further_samples", "swaps", "regions", "breathing",
)  # fmt: skip
"""What `Search.without` can switch off, for `+exp=ablation`."""

_SEEDS_PER_CLUSTER = 2  # Halving cuts some true clusters and joins others, and twice as many groups seldom do.
_ROUGH_PASSES = 8  # The work of a first descent that breathing will follow.
_POOL_TIME_SHARE, _MERGING_TIME_SHARE = 0.5, 0.25  # Of what is left of `max_time`.
_POOL_ROWS, _POOL_ROWS_PER_CLUSTER = 5000, 100
_FINALISTS = 2
_MOST_GLOBAL_CLUSTERS = 20  # With more, a swap changes so few of them that it is better tried on a region.
_MOST_RESAMPLED_CLUSTERS = 40  # With more, a region is so small a part of the rows that swaps can use all of them.
_MOST_RELAXATION_WORK = 7.0  # For a first start that was asked for by name.
_WIDE = 0.5  # Columns for each row of a cluster, from which noise makes the relaxation the better single start.
_FEWEST_WIDE_COLUMNS = 100  # With fewer, it would take over a tenth of a fit's time.
# Shares of the search's work, and the most swaps for each candidate at an effort of 1.
_MENDING, _MENDING_SWAPS_PER_CLUSTER = 0.1, 10
_STARTS, _START_SWAPS_PER_PAIR = 0.45, 15
_EACH_SAMPLE, _FINAL_SWAPS_PER_PAIR = 0.15, 30
_PATIENCE = 4  # For each cluster, the regions that may fail in a row.


@dataclass
class Search:
    """Looks for the best partition of rows from `search_frame`, more than K of them distinct.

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
        self._work, self._finalists = self.budget.left, list[Solution]()
        self._size = int(max(self.effort, 1) ** 0.5 * max(_POOL_ROWS, _POOL_ROWS_PER_CLUSTER * self.n_clusters))
        stages = {
            "first start": self._first_start,
            "more starts": self._more_starts,
            "further samples": self._further_samples,
            "last moves": self._last_moves,
        }
        lowest = np.inf
        for name, stage in stages.items():
            self.budget.announce(name)
            for solutions in stage():
                self._finalists = self._cheapest(solutions)
                if self._finalists[0].cost < IMPROVEMENT * lowest or self._is_rough:
                    lowest = self._finalists[0].cost
                    yield name, self._finalists[0]
            if self.budget.is_late:
                return

    def _first_start(self) -> Iterator[list[Solution]]:
        def may_look() -> bool:
            is_wanted = pool is not self.rows and "second_look" not in self.without
            return is_wanted and self.budget.work_in_time > 4 * self._pass_work

        def start(pool: Weighted) -> tuple[Array, list[Solution]]:
            centres = self._start(pool, 0)
            # Given centres go straight to all rows, so that the result is never worse than a descent from them.
            if pool is self.rows or callable(self.init) or self._is_rough or self.budget.is_late:
                return centres, [Solution(np.empty(0, np.intp), centres, np.inf, 0.0)]
            early = replace(self, budget=self.budget.part(np.inf, _POOL_TIME_SHARE))
            count = 0 if "mending" in self.without else _MENDING_SWAPS_PER_CLUSTER * self.n_clusters
            mended = early._moved(pool, early._descended(pool, [centres]), count, _MENDING * self._work)
            return mended[0].centres, mended

        pool = self._sample(None)
        self._pool, self._candidates = search_samples(pool, self._sample, start, may_look)
        most_work = _ROUGH_PASSES * self._pass_work if self._is_rough else np.inf
        yield self._descended(self.rows, _centres(self._candidates), most_work)

    def _more_starts(self) -> Iterator[list[Solution]]:
        pool, n_starts = self._pool, 1 if "more_starts" in self.without else self.n_starts
        if self._is_rough or (n_starts == 1 and not self.effort):
            return
        candidates = self._finalists if pool is self.rows else self._candidates
        if candidates[0].cost == np.inf:
            candidates = self._descended(pool, _centres(self._finalists))
        others = [self._start(pool, index) for index in range(1, n_starts) if not self.budget.is_late]
        if self.budget.is_late:
            return
        share = _EACH_SAMPLE if self._resamples else _STARTS
        yield from self._from_pool(pool, candidates + self._descended(pool, others), share)

    def _further_samples(self) -> Iterator[list[Solution]]:
        """One sample's noise can favour the wrong minimum, and swaps on all rows are too dear."""
        last_round = 0.0
        while self._resamples and self.effort and self.budget.left > last_round / 2 and not self.budget.is_late:
            before, pool = self.budget.spent, self._sample(guide_from(self._pool, self._finalists[0].centres))
            yield from self._from_pool(pool, self._descended(pool, _centres(self._finalists)), _EACH_SAMPLE)
            last_round = self.budget.spent - before

    def _last_moves(self) -> Iterator[list[Solution]]:
        work = max(self.budget.left, (1 - _STARTS) * self._work if self._pool is self.rows else 0)
        if self._is_rough:
            yield [self._breathe(self.rows, self._finalists[0], max(self.budget.left, 0))]
        elif not self._resamples:
            yield self._moved(self.rows, self._finalists, _FINAL_SWAPS_PER_PAIR * self.n_clusters**2, work, True)

    @property
    def _is_rough(self) -> bool:
        is_many = self.n_clusters > MANY_CLUSTERS and not sparse.issparse(self.rows.data)
        return is_many and self.effort > 0 and self.n_starts == 1 and not self.without & {"rough_descent", "breathing"}

    @property
    def _resamples(self) -> bool:
        is_many = len(self.rows.weights) > 2 * len(self._pool.weights)
        return is_many and self.n_clusters <= _MOST_RESAMPLED_CLUSTERS and "further_samples" not in self.without

    @property
    def _pass_work(self) -> float:
        return len(self.rows.weights) * ranking_work(self.rows.data.shape[1], self.n_clusters)

    def _sample(self, guide: Guide | None) -> Weighted:
        pool = thinned(self.rows, self._size, self.rng, guide, self.workers)
        self.budget.spend(0 if guide is None else self._pass_work)
        return pool

    def _from_pool(self, pool: Weighted, candidates: list[Solution], share: float) -> Iterator[list[Solution]]:
        """Try swaps on the sample, and descend the best outcomes on all rows."""
        count = _START_SWAPS_PER_PAIR * self.n_clusters**2
        best = self._cheapest(self._moved(pool, candidates, count, share * self._work))
        if pool is self.rows:
            yield best
        elif not self.budget.is_late:
            yield self._finalists + self._descended(self.rows, _centres(best))

    def _start(self, pool: Weighted, index: int) -> Array:
        """Every other start is plain K-means++. The first relaxation has rank K + 1, and later ones 2K."""
        n_clusters, (n_rows, n_features), work = self.n_clusters, pool.data.shape, self._work
        if callable(self.init):
            return self.init()
        if self.init == "random":
            return starts.random_centres(pool, n_clusters, self.rng)
        if self.init != "k-means++" and index % 2 == 0:
            if self.init == "relaxation":
                rank = min(2 * n_clusters, n_rows) if index else n_clusters + 1
                allowed = work if index else _MOST_RELAXATION_WORK
            else:  # Never the first start, so that a fit which is soon proved does not pay for it.
                is_wide = n_features >= max(_WIDE * n_rows / n_clusters, _FEWEST_WIDE_COLUMNS)
                rank, is_wide = n_clusters + 1, is_wide and "relaxation" not in self.without
                allowed = work / 2 if is_wide and index == 2 and not sparse.issparse(pool.data) else 0.0
            if relaxation_work(pool, n_clusters, rank) <= allowed:
                centres, n_iter = relaxed_centres(pool, n_clusters, rank, self.max_iter, self.rng, self.budget)
                self.n_iter += n_iter
                return centres
            if self.init == "auto" and "merged_seeds" not in self.without:
                n_seeds = _SEEDS_PER_CLUSTER * n_clusters
                if merging_work(n_features, n_seeds, n_clusters) > _MERGING_TIME_SHARE * self.budget.work_in_time:
                    n_seeds = n_clusters
                return starts.merged_centres(pool, n_clusters, n_seeds, self.rng, self.budget)
        return starts.seeded_centres(pool, n_clusters, self.rng, self.budget)

    def _descended(self, rows: Weighted, places: list[Array], most_work: float = np.inf) -> list[Solution]:
        workers = self.workers if len(places) == 1 else self.workers.alone()
        return self._paid(
            self.workers.map(lambda centres: local_minimum(*rows, centres, self.budget, workers, most_work), places)
        )

    def _breathe(self, rows: Weighted, solution: Solution, work: float) -> Solution:
        """Split costly clusters and merge cheap ones, then spend what is left of the work on local regions."""
        budget = self.budget.part(work, is_promised=True)
        if "breathing" not in self.without:
            solution = breathe(*rows, solution, self.rng, budget, self.workers)
        if self._affords_regions(rows, budget.left):
            return improve_regions(*rows, solution, self._patience, self.rng, budget, self.workers)
        return solution

    def _affords_regions(self, rows: Weighted, work: float) -> bool:
        return "regions" not in self.without and is_affordable(
            len(rows.weights), rows.data.shape[1], self.n_clusters, work
        )

    @property
    def _patience(self) -> int:
        return 1 + int(self.effort * _PATIENCE * self.n_clusters)

    def _moved(
        self, rows: Weighted, solutions: list[Solution], count: int, work: float, is_final: bool = False
    ) -> list[Solution]:
        """Give each up to this many swaps at an effort of 1, and all of them this much work."""
        count, n_rows = int(self.effort * count), len(rows.weights)
        if not count or work <= 0 or self.budget.is_late:
            return solutions
        is_small = self.n_clusters <= _MOST_GLOBAL_CLUSTERS and (not is_final or n_rows <= 2 * _POOL_ROWS)
        if sparse.issparse(rows.data) and "swaps" in self.without:
            return solutions
        if sparse.issparse(rows.data) or (is_small and "swaps" not in self.without):
            each = work / -(-len(solutions) // 2)  # Two run at a time.

            def swap(job: tuple[Solution, int]) -> Solution:
                candidate = self._candidate(rows, job[0].centres)
                candidate.try_swaps(count, each, np.random.default_rng(job[1]), self.budget, self.workers)
                return candidate.solution

            seeds = self.rng.integers(2**63, size=len(solutions))
            return self._paid(self.workers.map(swap, list(zip(solutions, seeds, strict=True))))
        is_broad = is_final and self.n_clusters > _MOST_RESAMPLED_CLUSTERS and n_rows > 2 * _POOL_ROWS
        if is_broad or is_small or self.n_clusters > MANY_CLUSTERS or not self._affords_regions(rows, work):
            return [self._breathe(rows, self._cheapest(solutions)[0], work)] if is_final else solutions
        chosen = self._cheapest(solutions)[: 1 if is_final else _FINALISTS]
        budgets = [self.budget.part(work / len(chosen), is_promised=True) for _ in chosen]
        return [
            improve_regions(*rows, solution, self._patience, self.rng, budget, self.workers)
            for solution, budget in zip(chosen, budgets, strict=True)
        ]

    def _candidate(self, rows: Weighted, centres: Array) -> Candidate | SparseCandidate:
        if sparse.issparse(rows.data):
            return SparseCandidate(*rows, centres, self.budget, self.workers)
        return Candidate(*rows, centres, self.budget)

    def _paid(self, solutions: list[Solution]) -> list[Solution]:
        self.budget.spend_together([solution.work for solution in solutions])
        return solutions

    def _cheapest(self, solutions: list[Solution]) -> list[Solution]:
        return sorted(solutions, key=lambda solution: solution.cost)[: 1 if "finalists" in self.without else _FINALISTS]


def _centres(solutions: list[Solution]) -> list[Array]:
    return [solution.centres for solution in solutions]
