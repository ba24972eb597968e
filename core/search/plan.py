"""The order of the search, and its budget. Work is counted, not timed, so a seed fixes the result."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.arrays import Array, Labels
from core.search.candidate import Candidate
from core.search.starts import Sketch, sample_rows, seeded_centres
from core.threads import Workers

_BASE_WORK = 6e8  # A unit is about one term of a distance; this many take a core about 0.2 s.
_FULL_PASSES = 60  # On large data, the work of this many complete assignments.
_POOL_ROWS = 5000
_FINALISTS = 2
_MOST_RELAXATION_WORK = 2e10


@dataclass
class Search:
    """Looks for the best partition of centred data with more than K distinct rows."""

    data: Array
    n_clusters: int
    n_starts: int
    relax: bool
    max_iter: int
    effort: float
    rng: np.random.Generator
    workers: Workers
    n_iter: int = 0

    def improvements(self) -> Iterator[tuple[str, Labels]]:
        """Yield each new best partition with the stage that found it. Stop asking once one is proved."""
        data, n_clusters = self.data, self.n_clusters
        work = self.effort * _BASE_WORK * min(max(1, n_clusters / 10) ** 2, 16)
        pool = sample_rows(data, max(_POOL_ROWS, 100 * n_clusters), self.rng)
        starts = self._starts(pool)

        name, centres = next(starts)
        candidates = [Candidate(pool, centres)]
        if pool is data:
            best = candidates[0]
        else:
            # A poor start would make the descent on all rows long, and on the pool it is cheap to mend.
            self._swap(candidates, 10 * n_clusters, work / 2)
            best = Candidate(data, candidates[0].centres, self.workers)
        best_cost = best.cost
        yield name, best.labels.copy()

        others = [centres for _, centres in starts]
        candidates += self.workers.map(lambda centres: Candidate(pool, centres), others)
        self._swap(candidates, 15 * n_clusters**2, work / 4)
        finalists = sorted(candidates, key=lambda candidate: candidate.cost)[:_FINALISTS]
        if pool is not data:
            finalists = self.workers.map(lambda candidate: Candidate(data, candidate.centres), finalists)
            finalists = sorted([best, *finalists], key=lambda candidate: candidate.cost)[:_FINALISTS]
        del best, candidates
        for stage in ("more starts", "centre swaps"):
            if stage == "centre swaps":
                full_work = self.effort * _FULL_PASSES * len(data) * n_clusters * (data.shape[1] + 24)
                self._swap(finalists, 30 * n_clusters**2, max(work / 2, full_work))
            winner = min(finalists, key=lambda candidate: candidate.cost)
            if winner.cost < best_cost * (1 - 1e-12):
                best_cost = winner.cost
                yield stage, winner.labels.copy()

    def _starts(self, pool: Array) -> Iterator[tuple[str, Array]]:
        """Relaxations and K-means++ seedings in turn. The first relaxation has rank K + 1 and later ones 2K."""
        sketch = Sketch(pool, self.n_clusters, self.rng) if self.relax else None
        for index in range(self.n_starts):
            rank = min(2 * self.n_clusters, len(pool)) if index else self.n_clusters + 1
            allowed = self.effort * _BASE_WORK if index else _MOST_RELAXATION_WORK
            if sketch and index % 2 == 0 and sketch.relaxation_work(rank) <= allowed:
                centres, n_iter = sketch.relaxed_centres(rank, self.max_iter, self.rng)
                self.n_iter += n_iter
                yield f"relaxation at rank {rank}", centres
            else:
                yield "k-means++ start", seeded_centres(self.data, self.n_clusters, self.rng)

    def _swap(self, candidates: list[Candidate], count: int, work: float) -> None:
        """Give each candidate up to this many swaps and this much work, on a thread of its own."""
        count = min(int(self.effort * count), int(work / 1000))
        jobs = list(zip(candidates, self.rng.integers(2**63, size=len(candidates)), strict=True))
        self.workers.map(lambda job: job[0].try_swaps(count, work, np.random.default_rng(job[1])), jobs)
