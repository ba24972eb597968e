"""A seeding makes the starts of the search. One kind comes from the relaxation, which itself uses the search."""

from dataclasses import dataclass

import numpy as np

from core.estimator.sketch import relaxation_work, relaxed_centres
from core.rows.arrays import Array
from core.runtime.budget import Budget
from core.search.frame import frame_of
from core.search.interface import Start
from core.search.nearest import ranking_work
from core.search.rows import Rows
from core.search.starts import merged_centres, random_centres, seeded_centres

_MOST_RELAXATION_WORK = 7.0  # A dearer relaxation gives way to K-means++.
_PASSES_PER_START = 100  # A further start is made only if the deadline leaves time for so many passes for each.


@dataclass
class Seeding:
    """A seeding makes `n_starts` starts of a kind that `RiemannianKMeans` names, and counts the Newton iterations."""

    init: str
    n_starts: int
    max_iter: int = 30
    n_iter: int = 0

    def __call__(self, rows: Rows, n_clusters: int, rng: np.random.Generator, budget: Budget) -> list[Start]:
        if rows.n_rows <= n_clusters or n_clusters == 1:
            return [Start(rows.points(np.arange(n_clusters) % rows.n_rows))]
        frame = frame_of(rows, n_clusters)
        in_time = budget.work_in_time / (_PASSES_PER_START * rows.n_rows * ranking_work(rows.row_length, n_clusters))
        count = int(np.clip(in_time, 1, self.n_starts))
        return [Start(frame.restore(self._seed(frame.rows, n_clusters, index, rng, budget))) for index in range(count)]

    def _seed(self, rows: Rows, n_clusters: int, index: int, rng: np.random.Generator, budget: Budget) -> Array:
        """Make a start. Every other one is plain K-means++. The first relaxation has rank K + 1, and later ones 2K."""
        if self.init == "random":
            return random_centres(rows, n_clusters, rng)
        if self.init == "auto" and index % 2 == 0:
            return merged_centres(rows, n_clusters, rng, budget)
        rank = min(2 * n_clusters, rows.n_rows) if index else n_clusters + 1
        is_relaxed = self.init == "relaxation" and index % 2 == 0
        if is_relaxed and relaxation_work(rows, n_clusters, rank) <= _MOST_RELAXATION_WORK:
            budget.announce(f"relaxation at rank {rank}", is_stage=True)
            centres, n_iter = relaxed_centres(rows, n_clusters, rank, self.max_iter, rng, budget)
            self.n_iter += n_iter
            return centres
        return seeded_centres(rows, n_clusters, rng, budget)
