"""The order of the search: a first start, more starts on a sample, and moves of centres from the best."""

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
from core.search.large import descend_all
from core.search.regions import improve_regions, is_affordable
from core.search.sketch import relaxation_work, relaxed_centres
from core.search.solution import IMPROVEMENT, Solution
from core.search.sparse import SparseCandidate
from core.search.starts import Weighted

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
    n_iter: int = field(default=0, init=False)

    def improvements(self) -> Iterator[tuple[str, Solution]]:
        """Yield each new best partition with the stage that found it. Stop asking once one is proved."""
        rows, budget, n_clusters, work = self.rows, self.budget, self.n_clusters, self.budget.left
        size = int(max(self.effort, 1) ** 0.5 * max(_POOL_ROWS, _POOL_ROWS_PER_CLUSTER * n_clusters))
        pool = starts.thinned(rows, size, self.rng)
        budget.announce("first start")
        name, centres = self._start(pool, 0, work)
        is_many = n_clusters > MANY_CLUSTERS and not sparse.issparse(rows.data)
        if is_many and self.effort and self.n_starts == 1:
            rough = _ROUGH_PASSES * len(rows.weights) * ranking_work(rows.data.shape[1], n_clusters)
            best = self._paid([descend_all(*rows, centres, budget, self.workers, rough)])[0]
            yield name, best
            if not budget.is_late:
                budget.announce("splits and mergers")
                yield "splits and mergers", self._breathe(rows, best, max(budget.left, 0))
            return
        if pool is rows or callable(self.init) or budget.is_late:  # Never worse than a descent from given centres.
            best = self._descend(rows, [centres])[0]
            candidates = [best] if pool is rows or budget.is_late else self._descend(pool, [best.centres])
        else:  # A poor start would make the descent on all rows long, and on the pool it is cheap to mend.
            early = replace(self, budget=budget.part(np.inf, _POOL_TIME_SHARE))
            swaps = _MENDING_SWAPS_PER_CLUSTER * n_clusters
            candidates = early._swap(pool, early._descend(pool, [centres]), swaps, _MENDING * work)
            best = self._descend(rows, [candidates[0].centres])[0]
        yield name, best
        if budget.is_late or (self.n_starts == 1 and not self.effort):
            return

        budget.announce("more starts")
        others = [self._start(pool, index, work)[1] for index in range(1, self.n_starts) if not budget.is_late]
        if budget.is_late:
            return
        candidates += self._descend(pool, others)
        resamples = len(rows.weights) > 2 * len(pool.weights) and n_clusters <= _MOST_RESAMPLED_CLUSTERS
        count, share = _START_SWAPS_PER_PAIR * n_clusters**2, (_EACH_SAMPLE if resamples else _STARTS) * work
        finalists = _cheapest(self._swap(pool, candidates, count, share))
        if pool is not rows and budget.is_late:
            return
        if pool is not rows:
            finalists = _cheapest([best, *self._descend(rows, _centres(finalists))])
        if finalists[0].cost < IMPROVEMENT * best.cost:
            best = finalists[0]
            yield "more starts", best

        budget.announce("centre swaps")
        if resamples:  # One sample's noise can favour the wrong minimum, and swaps on all rows are too dear.
            last_round = 0.0
            while self.effort and budget.left > last_round / 2 and not budget.is_late:
                pool, before = starts.thinned(rows, size, self.rng), budget.spent
                trials = self._swap(pool, self._descend(pool, _centres(finalists)), count, share)
                if budget.is_late:
                    return
                finalists = _cheapest(finalists + self._descend(rows, _centres(trials)))
                last_round = budget.spent - before
                if finalists[0].cost < IMPROVEMENT * best.cost:
                    best = finalists[0]
                    yield "swaps on another sample", best
            return
        left = max(budget.left, (1 - _STARTS) * work if pool is rows else 0)
        winner = _cheapest(self._swap(rows, finalists, _FINAL_SWAPS_PER_PAIR * n_clusters**2, left, is_final=True))[0]
        if winner.cost < IMPROVEMENT * best.cost:
            yield "centre swaps", winner

    def _start(self, pool: Weighted, index: int, work: float) -> tuple[str, Array]:
        """Every other start is plain K-means++. The first relaxation has rank K + 1, and later ones 2K."""
        n_clusters, (n_rows, n_features) = self.n_clusters, pool.data.shape
        if callable(self.init):
            return "given centres", self.init()
        if self.init == "random":
            return "random start", starts.random_centres(pool, n_clusters, self.rng)
        if self.init != "k-means++" and index % 2 == 0:
            if self.init == "relaxation":
                rank = min(2 * n_clusters, n_rows) if index else n_clusters + 1
                allowed = work if index else _MOST_RELAXATION_WORK
            else:  # Never the first start, so that a fit which is soon proved does not pay for it.
                is_wide = n_features >= max(_WIDE * n_rows / n_clusters, _FEWEST_WIDE_COLUMNS)
                rank = n_clusters + 1
                allowed = work / 2 if is_wide and index == 2 and not sparse.issparse(pool.data) else 0.0
            if relaxation_work(pool, n_clusters, rank) <= allowed:
                centres, n_iter = relaxed_centres(pool, n_clusters, rank, self.max_iter, self.rng, self.budget)
                self.n_iter += n_iter
                return f"relaxation at rank {rank}", centres
            if self.init == "auto":
                n_seeds = _SEEDS_PER_CLUSTER * n_clusters
                if merging_work(n_features, n_seeds, n_clusters) > _MERGING_TIME_SHARE * self.budget.seconds_left:
                    n_seeds = n_clusters
                return "merged seeds", starts.merged_centres(pool, n_clusters, n_seeds, self.rng, self.budget)
        return "k-means++ start", starts.seeded_centres(pool, n_clusters, self.rng, self.budget)

    def _descend(self, rows: Weighted, places: list[Array]) -> list[Solution]:
        workers = self.workers if len(places) == 1 else self.workers.alone()
        return self._paid(self.workers.map(lambda centres: local_minimum(*rows, centres, self.budget, workers), places))

    def _breathe(self, rows: Weighted, solution: Solution, work: float) -> Solution:
        """Any work that it leaves goes to regions."""
        budget = self.budget.part(work, is_promised=True)
        solution = breathe(*rows, solution, self.rng, budget, self.workers)
        if is_affordable(len(rows.weights), rows.data.shape[1], self.n_clusters, budget.left):
            return improve_regions(*rows, solution, self._patience, self.rng, budget, self.workers)
        return solution

    @property
    def _patience(self) -> int:
        return 1 + int(self.effort * _PATIENCE * self.n_clusters)

    def _swap(
        self, rows: Weighted, solutions: list[Solution], count: int, work: float, is_final: bool = False
    ) -> list[Solution]:
        """Give each up to this many swaps at an effort of 1, and all of them this much work."""
        count, n_rows = int(self.effort * count), len(rows.weights)
        if not count or work <= 0 or self.budget.is_late:
            return solutions
        is_small = self.n_clusters <= _MOST_GLOBAL_CLUSTERS and (not is_final or n_rows <= 2 * _POOL_ROWS)
        if sparse.issparse(rows.data) or is_small:
            each = work / -(-len(solutions) // 2)  # Two run at a time.

            def swap(job: tuple[Solution, int]) -> Solution:
                candidate = self._candidate(rows, job[0].centres)
                candidate.try_swaps(count, each, np.random.default_rng(job[1]), self.budget, self.workers)
                return candidate.solution

            seeds = self.rng.integers(2**63, size=len(solutions))
            return self._paid(self.workers.map(swap, list(zip(solutions, seeds, strict=True))))
        is_broad = is_final and self.n_clusters > _MOST_RESAMPLED_CLUSTERS and n_rows > 2 * _POOL_ROWS
        if (
            is_broad
            or self.n_clusters > MANY_CLUSTERS
            or not is_affordable(n_rows, rows.data.shape[1], self.n_clusters, work)
        ):
            return [self._breathe(rows, _cheapest(solutions)[0], work)] if is_final else solutions
        chosen = _cheapest(solutions)[: 1 if is_final else _FINALISTS]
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


def _centres(solutions: list[Solution]) -> list[Array]:
    return [solution.centres for solution in solutions]


def _cheapest(solutions: list[Solution]) -> list[Solution]:
    return sorted(solutions, key=lambda solution: solution.cost)[:_FINALISTS]
